"""The outline of `grasp-vnd`: Algorithm 1 of Ban (2017). An iteration is one descent."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.contract import Run, Step
from vrpsolvers.instance import Instance, routes_of, visits_of
from vrpsolvers.randomness import Dice, below, new_dice
from vrpsolvers.repairmen.construction import construct, insert_pending, nearest_stops, shed_excess
from vrpsolvers.repairmen.descent import descend
from vrpsolvers.repairmen.parameters import GraspVndParameters
from vrpsolvers.repairmen.routes import (
    Routes,
    empty_routes,
    exchange,
    load,
    put,
    refresh,
    size,
    stops_of,
    take,
)
from vrpsolvers.terrain import Terrain, terrain_of
from vrpsolvers.threads import SPELL, Report, Team, relay

NONE = -1


@helper
def random_route(routes: Routes, but: int, dice: Dice) -> int:
    """One that has stops, other than `but`; NONE if there is no such route."""
    chosen, seen = NONE, 0
    for route in range(len(routes.totals)):
        if route != but and size(routes, route):
            seen += 1
            if below(dice, seen) == 0:
                chosen = route
    return chosen


@helper
def shake_one_route(routes: Routes, route: int, swaps: int, dice: Dice) -> None:
    stops = size(routes, route)
    for _ in range(swaps if stops > 1 else 0):
        source, target = below(dice, stops), below(dice, stops - 1)
        put(routes, route, target + (target >= source), take(routes, route, source + 1))


@helper
def shake_two_routes(routes: Routes, route: int, other: int, swaps: int, dice: Dice) -> None:
    for _ in range(swaps):
        position, partner = below(dice, size(routes, route)), below(dice, size(routes, other))
        exchange(routes, route, position + 1, other, partner + 1)


@kernel
def shake(terrain: Terrain, routes: Routes, swaps: int, dice: Dice) -> None:
    route = random_route(routes, NONE, dice)
    other = random_route(routes, route, dice)
    if other == NONE or below(dice, 2):
        shake_one_route(routes, route, swaps, dice)
    else:
        shake_two_routes(routes, route, other, swaps, dice)
        refresh(terrain, routes, other)
    refresh(terrain, routes, route)


class Feasible(NamedTuple):
    """A plan within every limit. Less is better."""

    left_out: float
    waiting: float
    stops: list[list[int]]


NO_PLAN = Feasible(math.inf, math.inf, [])


def search(
    instance: Instance, parameters: GraspVndParameters, run: Run
) -> Generator[Step, None, None]:
    terrain = terrain_of(instance)
    nearest = nearest_stops(terrain)
    earlier = [] if run.start is None else [stops for _, stops in routes_of(run.start)]

    def one_run(number: int) -> Iterator[Report]:
        walk = Walk(instance, terrain, parameters, np.random.default_rng([run.seed, number]))
        yield from walk.reports(nearest, [] if number else earlier)

    runs = [one_run(number) for number in range(parameters.runs)]
    best, done = NO_PLAN, 0
    with Team(run.threads, racing=False) as team:
        for reports in relay(runs, team, run.threads):
            for report in reports:
                if report.found and report.found < best:
                    best = report.found
                    visits = visits_of([(0, stops) for stops in best.stops], len(instance.stops))
                done += report.iterations
                if done == run.iterations:
                    yield Step(visits, done)
                    return
            yield Step(visits, done)


class Walk:
    """One run. Its routes hold every stop, and may be over their limits at a penalty."""

    def __init__(
        self,
        instance: Instance,
        terrain: Terrain,
        parameters: GraspVndParameters,
        generator: np.random.Generator,
    ) -> None:
        self.terrain, self.parameters, self.stops = terrain, parameters, len(instance.stops)
        self.routes = empty_routes(instance, terrain, parameters.penalty)
        self._spare = empty_routes(instance, terrain, parameters.penalty)
        self.dice = new_dice(generator)
        self.best, self.idle = NO_PLAN, 0

    def reports(self, nearest: np.ndarray, earlier: list[list[int]]) -> Iterator[Report]:
        terrain, routes, parameters = self.terrain, self.routes, self.parameters
        pending = load(terrain, routes, earlier)
        if earlier:
            yield self._report(0, mend=True)
        construct(terrain, routes, nearest, pending, parameters.candidates, self.dice)
        yield self._report(len(pending) ** 2, mend=True)
        insert_pending(terrain, routes, pending, False)
        while self.idle < parameters.patience:
            self.idle += 1
            settled = False
            while not settled:
                settled, effort = descend(terrain, routes, SPELL // 2)
                yield self._report(effort, iterations=int(settled))
            shake(terrain, routes, parameters.swaps, self.dice)

    def _report(self, effort: int, iterations: int = 0, mend: bool = False) -> Report:
        routes, stops = self.routes, self.stops
        if mend or routes.totals["excess"].any():
            routes, effort = self._mended(), effort + stops**2
        standing = stops - int(routes.totals["size"].sum()), sum(routes.totals["waiting"].tolist())
        if standing >= self.best[:2]:
            return Report(effort, iterations)
        self.best, self.idle = Feasible(*standing, stops_of(routes)), 0
        return Report(effort, iterations, self.best)

    def _mended(self) -> Routes:
        """A feasible copy of the routes, which leaves out the stops that fit nowhere."""
        pending = load(self.terrain, self._spare, stops_of(self.routes))
        shed_excess(self.terrain, self._spare, pending)
        insert_pending(self.terrain, self._spare, pending, True)
        return self._spare
