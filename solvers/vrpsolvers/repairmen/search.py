"""The outline of `grasp-vnd`: Algorithm 1 of Ban (2017). An iteration is one descent."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.contract import Descent, Run, Step
from vrpsolvers.instance import Instance, Visits, routes_of, visits_of
from vrpsolvers.leg_table import LegTable, leg_table
from vrpsolvers.randomness import Rng, below, new_rng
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
from vrpsolvers.threads import SPELL, Report, ThreadPool, relay

NONE = -1
Stops = list[list[int]]


@helper
def random_route(routes: Routes, but: int, rng: Rng) -> int:
    """One that has stops, other than `but`; NONE if there is no such route."""
    chosen, seen = NONE, 0
    for route in range(len(routes.totals)):
        if route != but and size(routes, route):
            seen += 1
            if below(rng, seen) == 0:
                chosen = route
    return chosen


@helper
def shake_one_route(routes: Routes, route: int, swaps: int, rng: Rng) -> None:
    stops = size(routes, route)
    for _ in range(swaps if stops > 1 else 0):
        source, target = below(rng, stops), below(rng, stops - 1)
        put(routes, route, target + (target >= source), take(routes, route, source + 1))


@helper
def shake_two_routes(routes: Routes, route: int, other: int, swaps: int, rng: Rng) -> None:
    for _ in range(swaps):
        position, partner = below(rng, size(routes, route)), below(rng, size(routes, other))
        exchange(routes, route, position + 1, other, partner + 1)


@kernel
def shake(table: LegTable, routes: Routes, swaps: int, rng: Rng) -> None:
    route = random_route(routes, NONE, rng)
    other = random_route(routes, route, rng)
    if other == NONE or below(rng, 2):
        shake_one_route(routes, route, swaps, rng)
    else:
        shake_two_routes(routes, route, other, swaps, rng)
        refresh(table, routes, other)
    refresh(table, routes, route)


class Feasible(NamedTuple):
    """A plan within every limit. Less is better."""

    left_out: float
    waiting: float
    stops: Stops
    milestones: list[Stops]
    """Its run's routes as built, and after the first descent. Either may be over the limits."""


NO_PLAN = Feasible(math.inf, math.inf, [], [])


def search(
    instance: Instance, parameters: GraspVndParameters, run: Run
) -> Generator[Step, None, None]:
    table = leg_table(instance)
    nearest = nearest_stops(table)
    earlier = [] if run.start is None else [stops for _, stops in routes_of(run.start)]

    def one_run(number: int) -> Iterator[Report]:
        walk = Walk(instance, table, parameters, np.random.default_rng([run.seed, number]))
        yield from walk.reports(nearest, [] if number else earlier)

    def as_visits(routes: Stops) -> Visits:
        return visits_of([(0, stops) for stops in routes], len(instance.stops))

    def step() -> Step:
        has_descended = len(best.milestones) == len(Descent._fields)
        descent = Descent(*map(as_visits, best.milestones)) if has_descended else None
        return Step(visits, done, descent=descent)

    runs = [one_run(number) for number in range(parameters.runs)]
    best, done = NO_PLAN, 0
    with ThreadPool(run.threads, racing=False) as thread_pool:
        for reports in relay(runs, thread_pool, run.threads):
            for report in reports:
                if report.found and report.found[:3] < best[:3]:
                    best, visits = report.found, as_visits(report.found.stops)
                done += report.iterations
                if done == run.iterations:
                    yield step()
                    return
            yield step()


class Walk:
    """One run. Its routes hold every stop, and may be over their limits at a penalty."""

    def __init__(
        self,
        instance: Instance,
        table: LegTable,
        parameters: GraspVndParameters,
        generator: np.random.Generator,
    ) -> None:
        self.table, self.parameters, self.stops = table, parameters, len(instance.stops)
        self.routes = empty_routes(instance, table, parameters.penalty)
        self._spare = empty_routes(instance, table, parameters.penalty)
        self.rng = new_rng(generator)
        self.best, self.idle = NO_PLAN, 0
        self._milestones: list[Stops] = []

    def reports(self, nearest: np.ndarray, earlier: Stops) -> Iterator[Report]:
        table, routes, parameters = self.table, self.routes, self.parameters
        pending = load(table, routes, earlier)
        if earlier:
            yield self._report(0, mend=True)
        construct(table, routes, nearest, pending, parameters.candidates, self.rng)
        yield self._report(len(pending) ** 2, mend=True)
        insert_pending(table, routes, pending, False)
        self._milestones.append(stops_of(routes))
        while self.idle < parameters.patience:
            self.idle += 1
            settled = False
            while not settled:
                settled, effort = descend(table, routes, SPELL // 2)
                if settled and len(self._milestones) == 1:
                    self._milestones.append(stops_of(routes))
                yield self._report(effort, iterations=int(settled))
            shake(table, routes, parameters.swaps, self.rng)

    def _report(self, effort: int, iterations: int = 0, mend: bool = False) -> Report:
        routes, stops = self.routes, self.stops
        if mend or routes.totals["excess"].any():
            routes, effort = self._mended(), effort + stops**2
        standing = stops - int(routes.totals["size"].sum()), sum(routes.totals["waiting"].tolist())
        if standing >= self.best[:2]:
            return Report(effort, iterations)
        self.best, self.idle = Feasible(*standing, stops_of(routes), self._milestones), 0
        return Report(effort, iterations, self.best)

    def _mended(self) -> Routes:
        """A feasible copy of the routes, which leaves out the stops that fit nowhere."""
        pending = load(self.table, self._spare, stops_of(self.routes))
        shed_excess(self.table, self._spare, pending)
        insert_pending(self.table, self._spare, pending, True)
        return self._spare
