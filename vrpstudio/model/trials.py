"""What a move would do to a plan, from driving only the routes that it changes."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from vrpstudio.model.evaluation import no_vehicle_left
from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.moves import Routes, driven_count
from vrpstudio.model.plan import Itinerary, Plan, Route, Violation
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.routes import drive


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
        self._vehicle_types = {(p.vehicle.id, p.start.id): p for p in plan.problem.vehicle_types}
        self.drive = lru_cache(maxsize=64)(self._drive)  # a stop leaves one route for many

    def of(self, routes: Routes) -> Trial:
        after = {route.number or 0: route for route in routes}
        new = {n: self.drive(r) for n, r in after.items() if r != self._itineraries.get(n)}
        old = [route for n, route in self._before.items() if n in new or n not in after]
        distance = math.fsum(r.distance for r in new.values()) - math.fsum(r.distance for r in old)
        value = math.fsum(worth(self.problem, route) for route in new.values())
        value -= math.fsum(worth(self.problem, route) for route in old)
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
        return self._vehicle_types[route.vehicle or "", route.depot or ""]

    def _drive(self, route: Itinerary) -> Route:
        """Streets are served whichever way is best, but for those already driven."""
        problem, vehicle_type, number = self.problem, self.vehicle_type(route), route.number or 0
        indices = [problem.index[id] for id in route.stops]
        ways = None if route.turned is None else [id in route.turned for id in route.stops]
        driven = drive(problem, vehicle_type, indices, number, ways)
        if problem.has_streets and number in self._before and (done := driven_count(route)):
            kept = self._before[number].turned[:done]
            if kept != driven.turned[:done]:
                driven = drive(problem, vehicle_type, indices, number, kept + driven.turned[done:])
        return replace(driven, locks=route.locks)

    def _blame(self, route: Route) -> Iterator[Violation]:
        old = self._before.get(route.number)
        same_load = old and old.vehicle == route.vehicle and len(route.stops) <= len(old.stops)
        known = {_subject(violation) for violation in old.broken} if old and same_load else set()
        return (violation for violation in route.broken if _subject(violation) not in known)

    def _shortages(self, routes: Routes, new: dict[int, Route]) -> Iterator[tuple[int, Violation]]:
        used = Counter((route.vehicle, route.depot) for route in routes)
        for number, route in new.items():
            old, count = self._before.get(number), route.vehicle.count
            takes_one = old is None or old.vehicle_type != route.vehicle_type
            if takes_one and count is not None and used[route.vehicle.id, route.depot.id] > count:
                yield number, no_vehicle_left(count)


def worth(problem: Problem, route: Route) -> float:
    """What a route adds to the value of a plan."""
    if problem.objective == Objective.PROFIT:
        return route.profit
    if problem.objective == Objective.WAITING:
        return math.fsum(route.waits)
    return route.cost - math.fsum(stop.profit for stop in route.stops if stop.optional)


def _subject(violation: Violation) -> tuple[str, str | None]:
    return violation.field, violation.stop.id if violation.stop else None
