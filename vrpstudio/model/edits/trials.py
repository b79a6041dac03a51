"""What a move would do to a plan, from only the routes it changes; and where stops fit best."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vrpstudio.model.edits.routes import Locked, Routes, insert, numbered, start_route
from vrpstudio.model.entities import VehicleType
from vrpstudio.model.evaluation import no_vehicle_left, objective_value
from vrpstudio.model.insertion import Gaps
from vrpstudio.model.plan import FleetUse, Itinerary, Plan, Route
from vrpstudio.model.problem import Objective
from vrpstudio.model.simulation import evaluate_route
from vrpstudio.model.violations import Constraint, Violation

EFFORT = 400
"""How many visits are driven through to confirm a route's most promising gaps."""


class Trial(NamedTuple):
    routes: Routes
    """The whole plan after the move, ready for `evaluate`."""
    changed: tuple[Route, ...]
    value: float
    """The change in the plan's value."""
    distance: float
    """The change in its distance."""
    broken: tuple[tuple[int, Violation], ...]
    """With their routes' numbers: rules newly broken, and any on a route that gains a stop."""
    rank: tuple[int, float, float]
    """Less is better."""


class Trials:
    """Tries moves on one plan. `routes` are its itineraries, to make the moves on."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.problem, self.routes = plan, plan.problem, plan.itineraries
        self._before = {route.number: route for route in plan.routes}
        self._itineraries = dict(zip(self._before, self.routes, strict=True))
        self.evaluated = lru_cache(maxsize=64)(self._evaluated)  # a stop leaves one route for many

    def of(self, routes: Routes) -> Trial:
        after = {route.number or 0: route for route in routes}
        new = {n: self.evaluated(r) for n, r in after.items() if r != self._itineraries.get(n)}
        old = [route for n, route in self._before.items() if n in new or n not in after]
        distance = math.fsum(r.distance for r in new.values()) - math.fsum(r.distance for r in old)
        value = self._value(list(new.values()), old) - self._value(old, new.values())
        broken = [(n, violation) for n, route in new.items() for violation in self._blame(route)]
        broken += self._shortages(routes, new)
        loss = -value if self.problem.objective == Objective.PROFIT else value
        return Trial(
            tuple(new[n].itinerary if n in new else route for n, route in after.items()),
            tuple(new.values()),
            value,
            distance,
            tuple(broken),
            (len(broken), round(loss, 9), distance),
        )

    def vehicle_type(self, route: Itinerary) -> VehicleType:
        return self.problem.vehicle_type_of[route.type_key]

    def _value(self, routes: Sequence[Route], others: Iterable[Route]) -> float:
        """As if the stops of the `others` were left out, which cancels for those on both."""
        return objective_value(self.problem, routes, (s for route in others for s in route.stops))

    def _evaluated(self, route: Itinerary) -> Route:
        """Streets are served whichever way is best, but for those already driven."""
        problem, vehicle_type, number = self.problem, self.vehicle_type(route), route.number or 0
        indices = [problem.index[id] for id in route.stops]
        ways = None if route.turned is None else [id in route.turned for id in route.stops]
        driven = evaluate_route(problem, vehicle_type, indices, number, ways)
        if problem.has_streets and number in self._before and (done := route.driven_count):
            kept = self._before[number].turned[:done]
            if kept != driven.turned[:done]:
                driven = evaluate_route(
                    problem, vehicle_type, indices, number, kept + driven.turned[done:]
                )
        return replace(driven, locks=route.locks)

    def _blame(self, route: Route) -> Iterator[Violation]:
        old = self._before.get(route.number)
        same_load = old and old.vehicle == route.vehicle and len(route.stops) <= len(old.stops)
        known = {_subject(violation) for violation in old.broken} if old and same_load else set()
        return (violation for violation in route.broken if _subject(violation) not in known)

    def _shortages(self, routes: Routes, new: dict[int, Route]) -> Iterator[tuple[int, Violation]]:
        used = FleetUse(routes)
        for number, route in new.items():
            old = self._before.get(number)
            if (old and old.type_key) != route.type_key and used.spare(route.vehicle_type) < 0:
                yield number, no_vehicle_left(self.problem, route)


def _subject(violation: Violation) -> tuple[Constraint, str | None]:
    return violation.constraint, violation.stop.id if violation.stop else None


def assign(trials: Trials, ids: Sequence[str], number: int) -> Trial:
    """Put stops on a route, each where it breaks the fewest rules and then costs least."""
    *first, last = ids
    routes = _added(trials, trials.routes, first, number)
    gaps = _promising_gaps(trials, numbered(routes, number), last)
    confirmed = 1 if first else max(2, EFFORT // len(numbered(routes, number).stops))
    tried = (trials.of(insert(routes, [last], number, gap)) for gap in gaps[:confirmed])
    return min(tried, key=lambda trial: trial.rank)


def assign_to_new(trials: Trials, ids: Sequence[str], vehicle_type: VehicleType) -> Trial:
    routes = start_route(trials.routes, ids[:1], vehicle_type)
    return trials.of(_added(trials, routes, ids[1:], routes[-1].number or 0))


def best_places(trials: Trials, id: str) -> list[Trial]:
    """The best gap of each route that locks allow, and each spare vehicle. Best first."""
    found = []
    for route in trials.plan.routes:
        with suppress(Locked):
            found.append(assign(trials, [id], route.number))
    for vehicle_type in FleetUse(trials.routes).spare_types(trials.problem):
        with suppress(Locked):
            found.append(assign_to_new(trials, [id], vehicle_type))
    return sorted(found, key=lambda trial: trial.rank)


def _added(trials: Trials, routes: Routes, ids: Sequence[str], number: int) -> Routes:
    for id in ids:
        gap = _promising_gaps(trials, numbered(routes, number), id)[0]
        routes = insert(routes, [id], number, gap)
    return routes


def _promising_gaps(trials: Trials, route: Itinerary, id: str) -> list[int]:
    """As `insert` counts them. The feasible ones come first, and of those the cheapest."""
    problem, stops = trials.problem, route.stops
    now = stops.index(id) if id in stops else len(stops)
    if id in stops and (route.locks.whole or now < route.driven_count):
        return [now]
    rest = route._replace(stops=stops[:now] + stops[now + 1 :])
    gaps = Gaps(problem, trials.evaluated(rest) if rest.stops else trials.vehicle_type(route))
    tried = gaps.filled_with(np.array([problem.index[id]]))
    keys = tried.distance, np.where(np.isinf(tried.distance), np.inf, tried.cost), tried.faults
    order = np.lexsort([key.min(axis=(1, 2)) for key in keys])
    return [gap + (gap > now) for gap in order[order >= route.driven_count].tolist()]
