"""The one judge: every figure and broken rule that a user sees is worked out here."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, repeat
from operator import attrgetter, is_

from vrpstudio.model.diagnosis import explain
from vrpstudio.model.entities import Stop, VehicleType
from vrpstudio.model.plan import FleetUse, Itinerary, Plan, Route
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.simulation import evaluate_route
from vrpstudio.model.violations import Constraint, Violation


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
    index, stops, excluded = problem.index, len(problem.stops), problem.excluded
    routes, visits, reusable = [], Counter[int](), _reusable(earlier, problem)
    for ids, vehicle, depot, number, turned, locks in itineraries:
        found = map(index.get, ids, repeat(stops))
        if indices := [at for at in found if at < stops and at not in excluded]:
            vehicle_type = problem.vehicle_type_of.get((vehicle, depot)) or _match(
                problem, vehicle, depot
            )
            ways = None if turned is None else [problem.stops[at].id in turned for at in indices]
            route = reusable.get(number or 0)
            if route is None or not _is_same_drive(route, problem, vehicle_type, indices, ways):
                route = evaluate_route(problem, vehicle_type, indices, number or next(unused), ways)
            routes.append(route if route.locks == locks else replace(route, locks=locks))
            visits.update(indices)
    routes.sort(key=lambda route: route.number)
    repeated = {problem.stops[at].id for at, times in visits.items() if times > 1}
    routes = list(_with_shared_rules(problem, routes, repeated))
    unserved = explain(problem, routes, [at for at in range(stops) if at not in visits])
    return Plan(
        problem=problem,
        routes=tuple(routes),
        unserved=unserved,
        value=objective_value(problem, routes, (left.stop for left in unserved)),
        distance=math.fsum(route.distance for route in routes),
    )


def objective_value(problem: Problem, routes: Sequence[Route], left_out: Iterable[Stop]) -> float:
    """The one cost function. An optional stop that is left out costs its profit."""
    if problem.objective == Objective.PROFIT:
        return math.fsum(stop.profit for route in routes for stop in route.stops)
    if problem.objective == Objective.WAITING:
        return math.fsum(latency for route in routes for latency in route.latencies)
    prizes = math.fsum(stop.profit for stop in left_out if stop.optional and not stop.excluded)
    return math.fsum(route.cost for route in routes) + prizes


def no_vehicle_left(problem: Problem, route: Route) -> Violation:
    count = route.vehicle.count or 0
    return Violation(problem, route.vehicle_type, Constraint.FLEET_SIZE, count + 1, count)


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


def _with_shared_rules(
    problem: Problem, routes: Sequence[Route], repeated: set[str]
) -> Iterator[Route]:
    """Add what no route breaks alone: more routes than vehicles, and stops served twice."""
    used = FleetUse()
    for route in routes:
        twice = [stop for stop in route.stops if stop.id in repeated] if repeated else []
        broken = [
            Violation(problem, route.vehicle_type, Constraint.ONE_VISIT, stop=s) for s in twice
        ]
        used[route.type_key] += 1
        if used.spare(route.vehicle_type) < 0:
            broken.append(no_vehicle_left(problem, route))
        yield replace(route, broken=(*route.broken, *broken)) if broken else route
