"""Step 1: the greedy randomised construction (Algorithm 2), and what to do when stops are left."""

import math

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.randomness import Dice, below
from vrpsolvers.repairmen.routes import (
    Routes,
    excess,
    put,
    refresh,
    score,
    size,
    spliced,
    take,
    up_to,
    visit,
    without,
)
from vrpsolvers.terrain import Terrain

NONE = -1
Flags = NDArray[np.bool_]


def nearest_stops(terrain: Terrain) -> NDArray[np.intp]:
    """For each place, all the stops, nearest first."""
    return np.argsort(terrain.legs["length"][:, : terrain.vehicle.start], axis=1, kind="stable")


@helper
def next_stop(
    terrain: Terrain,
    routes: Routes,
    route: int,
    nearest: NDArray,
    pending: Flags,
    candidates: int,
    dice: Dice,
) -> int:
    """A random stop that fits: from the restricted candidate list, or else from all."""
    trip = up_to(routes, route, size(routes, route))
    chosen, seen, fitting = NONE, 0, 0
    for stop in nearest[trip.place]:
        if pending[stop]:
            seen += 1
            if not excess(terrain, routes.prices, visit(terrain, trip, stop)):
                fitting += 1
                if below(dice, fitting) == 0:
                    chosen = stop
            if seen == candidates and fitting:
                break
    return chosen


@kernel
def construct(
    terrain: Terrain, routes: Routes, nearest: NDArray, pending: Flags, candidates: int, dice: Dice
) -> None:
    """Extend random routes until none has room for any stop that is still pending."""
    count = len(routes.totals)
    for _ in range(len(pending)):
        first, stop = below(dice, count), NONE
        for turn in range(count):
            route = (first + turn) % count
            stop = next_stop(terrain, routes, route, nearest, pending, candidates, dice)
            if stop != NONE:
                put(routes, route, size(routes, route), stop)
                refresh(terrain, routes, route)
                pending[stop] = False
                break
        if stop == NONE:
            return


@kernel
def insert_pending(terrain: Terrain, routes: Routes, pending: Flags, feasibly: bool) -> None:
    """Put each pending stop where W' rises least; if `feasibly`, only where it fits."""
    for stop in range(len(pending)):
        least, best_route, best_after = math.inf, NONE, 0
        for route in range(len(routes.totals) if pending[stop] else 0):
            for after in range(size(routes, route) + 1):
                trip = spliced(terrain, routes, route, after, stop, after + 1)
                rise = score(terrain, routes.prices, trip) - routes.totals[route].score
                if rise < least and not (feasibly and excess(terrain, routes.prices, trip)):
                    least, best_route, best_after = rise, route, after
        if best_route != NONE:
            put(routes, best_route, best_after, stop)
            refresh(terrain, routes, best_route)
            pending[stop] = False


@kernel
def shed_excess(terrain: Terrain, routes: Routes, pending: Flags) -> None:
    """Take stops off each route that is over a limit, the one that helps most first."""
    for route in range(len(routes.totals)):
        while routes.totals[route].excess:
            least, best = (math.inf, 0), 0
            for position in range(1, size(routes, route) + 1):
                trip = without(terrain, routes, route, position)
                left = excess(terrain, routes.prices, trip), trip.waiting
                if left < least:
                    least, best = left, position
            pending[take(routes, route, best)] = True
            refresh(terrain, routes, route)
