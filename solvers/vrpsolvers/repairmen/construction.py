"""Step 1: the greedy randomised construction (Algorithm 2), and what to do when stops are left."""

import math

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.leg_table import LegTable
from vrpsolvers.randomness import Rng, below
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

NONE = -1
Flags = NDArray[np.bool_]


def nearest_stops(table: LegTable) -> NDArray[np.intp]:
    """For each place, all the stops, nearest first."""
    return np.argsort(table.legs["length"][:, : table.vehicle.start], axis=1, kind="stable")


@helper
def next_stop(
    table: LegTable,
    routes: Routes,
    route: int,
    nearest: NDArray,
    pending: Flags,
    candidates: int,
    rng: Rng,
) -> int:
    """A random stop that fits: from the restricted candidate list, or else from all."""
    trip = up_to(routes, route, size(routes, route))
    chosen, seen, fitting = NONE, 0, 0
    for stop in nearest[trip.place]:
        if pending[stop]:
            seen += 1
            if not excess(table, routes.prices, visit(table, trip, stop)):
                fitting += 1
                if below(rng, fitting) == 0:
                    chosen = stop
            if seen == candidates and fitting:
                break
    return chosen


@kernel
def construct(
    table: LegTable, routes: Routes, nearest: NDArray, pending: Flags, candidates: int, rng: Rng
) -> None:
    """Extend random routes until none has room for any stop that is still pending."""
    count = len(routes.totals)
    for _ in range(len(pending)):
        first, stop = below(rng, count), NONE
        for turn in range(count):
            route = (first + turn) % count
            stop = next_stop(table, routes, route, nearest, pending, candidates, rng)
            if stop != NONE:
                put(routes, route, size(routes, route), stop)
                refresh(table, routes, route)
                pending[stop] = False
                break
        if stop == NONE:
            return


@kernel
def insert_pending(table: LegTable, routes: Routes, pending: Flags, feasibly: bool) -> None:
    """Put each pending stop where W' rises least; if `feasibly`, only where it fits."""
    for stop in range(len(pending)):
        least, best_route, best_after = math.inf, NONE, 0
        for route in range(len(routes.totals) if pending[stop] else 0):
            for after in range(size(routes, route) + 1):
                trip = spliced(table, routes, route, after, stop, after + 1)
                rise = score(table, routes.prices, trip) - routes.totals[route].score
                if rise < least and not (feasibly and excess(table, routes.prices, trip)):
                    least, best_route, best_after = rise, route, after
        if best_route != NONE:
            put(routes, best_route, best_after, stop)
            refresh(table, routes, best_route)
            pending[stop] = False


@kernel
def shed_excess(table: LegTable, routes: Routes, pending: Flags) -> None:
    """Take stops off each route that is over a limit, the one that helps most first."""
    for route in range(len(routes.totals)):
        while routes.totals[route].excess:
            least, best = (math.inf, 0), 0
            for position in range(1, size(routes, route) + 1):
                trip = without(table, routes, route, position)
                left = excess(table, routes.prices, trip), trip.waiting
                if left < least:
                    least, best = left, position
            pending[take(routes, route, best)] = True
            refresh(table, routes, route)
