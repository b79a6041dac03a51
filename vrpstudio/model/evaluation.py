"""The one judge: every figure and broken rule that a user sees is worked out here."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from vrpstudio.model.fleet import Posting
from vrpstudio.model.plan import Breach, Itinerary, Plan, Route, Unserved
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.reasons import explain
from vrpstudio.model.routes import drive
from vrpstudio.model.words import counted


def evaluate(problem: Problem, itineraries: Iterable[Itinerary]) -> Plan:
    """Judge routes against a problem, which may have been edited since they were made.

    Stops that are excluded or no longer exist are passed over, and a route whose vehicle or depot
    is gone takes the closest match. Stops on no route are unserved, each with its reason.
    """
    itineraries = list(itineraries) if problem.postings else []
    taken = {itinerary.number for itinerary in itineraries}
    unused = (number for number in count(1) if number not in taken)
    postings = {(posting.vehicle.id, posting.start.id): posting for posting in problem.postings}
    index, stops, excluded = problem.index, len(problem.stops), problem.excluded
    routes, visits = [], Counter[int]()
    for ids, vehicle, depot, number, turned, locks in itineraries:
        known = (at for id in ids if (at := index.get(id, stops)) < stops)
        if indices := [at for at in known if at not in excluded]:
            posting = postings.get((vehicle or "", depot or "")) or _match(problem, vehicle, depot)
            ways = None if turned is None else [problem.stops[at].id in turned for at in indices]
            route = drive(problem, posting, indices, number or next(unused), ways)
            routes.append(replace(route, locks=locks) if locks.is_set else route)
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


def no_vehicle_left(available: int) -> Breach:
    text = f"no vehicle is left for it: the fleet has {counted(available, 'vehicle')}"
    return Breach("count", text)


def _match(problem: Problem, vehicle: str | None, depot: str | None) -> Posting:
    return max(problem.postings, key=lambda p: (p.start.id == depot, p.vehicle.id == vehicle))


def _with_shared_rules(routes: Sequence[Route], repeated: set[str]) -> Iterator[Route]:
    """Add what no route breaks alone: more routes than vehicles, and stops served twice."""
    used = Counter[tuple[str, str]]()
    for route in routes:
        broken = [
            Breach("id", f"{stop.label} is served more than once", stop)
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
