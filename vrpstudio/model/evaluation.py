"""The one judge: every figure and broken rule that a user sees is worked out here."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, repeat
from operator import attrgetter, is_

from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.plan import Itinerary, Plan, Route, Unserved, Violation
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.reasons import explain
from vrpstudio.model.routes import drive
from vrpstudio.model.words import counted


def evaluate(
    problem: Problem, itineraries: Iterable[Itinerary], earlier: Plan | None = None
) -> Plan:
    """Judge routes against a problem, which may have been edited since they were made.

    Stops that are excluded or no longer exist are passed over, and a route whose vehicle or depot
    is gone takes the closest match. Stops on no route are unserved, each with its reason.
    An `earlier` plan changes nothing but the time taken: its routes are used where they still hold.
    """
    itineraries = list(itineraries) if problem.vehicle_types else []
    taken = {itinerary.number for itinerary in itineraries}
    unused = (number for number in count(1) if number not in taken)
    vehicle_types = {
        (vehicle_type.vehicle.id, vehicle_type.start.id): vehicle_type
        for vehicle_type in problem.vehicle_types
    }
    index, stops, excluded = problem.index, len(problem.stops), problem.excluded
    routes, visits, reusable = [], Counter[int](), _reusable(earlier, problem)
    for ids, vehicle, depot, number, turned, locks in itineraries:
        found = map(index.get, ids, repeat(stops))
        if indices := [at for at in found if at < stops and at not in excluded]:
            vehicle_type = vehicle_types.get((vehicle or "", depot or "")) or _match(
                problem, vehicle, depot
            )
            ways = None if turned is None else [problem.stops[at].id in turned for at in indices]
            route = reusable.get(number or 0)
            if route is None or not _is_same_drive(route, problem, vehicle_type, indices, ways):
                route = drive(problem, vehicle_type, indices, number or next(unused), ways)
            routes.append(route if route.locks == locks else replace(route, locks=locks))
            visits.update(indices)
    routes.sort(key=lambda route: route.number)
    repeated = {problem.stops[at].id for at, times in visits.items() if times > 1}
    routes = list(_with_shared_rules(routes, repeated))
    unserved = explain(problem, routes, [at for at in range(stops) if at not in visits])
    return Plan(
        problem=problem,
        routes=tuple(routes),
        unserved=unserved,
        value=_value(problem, routes, unserved),
        distance=math.fsum(route.distance for route in routes),
    )


def no_vehicle_left(available: int) -> Violation:
    text = f"no vehicle is left for it: the fleet has {counted(available, 'vehicle')}"
    return Violation("count", text)


def _reusable(earlier: Plan | None, problem: Problem) -> dict[int, Route]:
    """By number. A violation may depend on other routes, so a route that has one is driven anew."""
    if earlier is None or earlier.problem.travel is not problem.travel:
        return {}
    terms = attrgetter("objective", "has_clock", "loads")
    routes = earlier.routes if terms(earlier.problem) == terms(problem) else ()
    return {route.number: route for route in routes if not route.broken}


def _is_same_drive(
    route: Route,
    problem: Problem,
    vehicle_type: VehicleType,
    indices: list[int],
    ways: list[bool] | None,
) -> bool:
    return (
        len(route.stops) == len(indices)
        and all(map(is_, route.stops, map(problem.stops.__getitem__, indices)))
        and route.vehicle_type == vehicle_type
        and (not problem.has_streets or list(route.turned) == ways)
    )


def _match(problem: Problem, vehicle: str | None, depot: str | None) -> VehicleType:
    return max(problem.vehicle_types, key=lambda p: (p.start.id == depot, p.vehicle.id == vehicle))


def _with_shared_rules(routes: Sequence[Route], repeated: set[str]) -> Iterator[Route]:
    """Add what no route breaks alone: more routes than vehicles, and stops served twice."""
    used = Counter[tuple[str, str]]()
    for route in routes:
        broken = [
            Violation("id", f"{stop.label} is served more than once", stop)
            for stop in (route.stops if repeated else ())
            if stop.id in repeated
        ]
        used[route.vehicle.id, route.depot.id] += 1
        available = route.vehicle.count
        if available is not None and used[route.vehicle.id, route.depot.id] > available:
            broken.append(no_vehicle_left(available))
        yield replace(route, broken=(*route.broken, *broken)) if broken else route


def _value(problem: Problem, routes: Sequence[Route], unserved: Sequence[Unserved]) -> float:
    if problem.objective == Objective.PROFIT:
        return math.fsum(stop.profit for route in routes for stop in route.stops)
    if problem.objective == Objective.WAITING:
        return math.fsum(wait for route in routes for wait in route.waits)
    wanted = (left.stop for left in unserved if not left.stop.excluded)
    forgone = math.fsum(stop.profit for stop in wanted if stop.optional)
    return math.fsum(route.cost for route in routes) + forgone
