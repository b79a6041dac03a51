"""First routes that need no compiler, to show while the solver is being compiled.

They are built one at a time by cheapest insertion (Solomon 1987), and keep every rule.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from vrpstudio.model.arrays import Indices, in_every_column
from vrpstudio.model.entities import VehicleType
from vrpstudio.model.insertion import Gaps
from vrpstudio.model.objective import loss
from vrpstudio.model.placements import Request, placements
from vrpstudio.model.plan import FleetUse, Route
from vrpstudio.model.presolve import Presolve
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.simulation import call_indices, evaluate_route
from vrpstudio.model.visits import Visits

CIRCLES = 12, 200  # how many of the nearest stops are tried: at first, and if none of those fits
MOST_REQUESTS, MOST_PLACEMENTS = 6, 3  # that are driven through, in each circle


def construct(problem: Problem) -> Iterator[list[Route]]:
    """The routes so far, each time that one has gained a visit."""
    waiting = np.ones(len(problem.stops), bool)
    waiting[[*problem.excluded, *problem.once(Presolve).unservable]] = False
    routes, useless = list[Route](), set[object]()
    while spare := [t for t in FleetUse(routes).spare_types(problem) if t.key not in useless]:
        vehicle_type = max(spare, key=lambda each: each.vehicle.limit())
        route, last = None, problem.index[vehicle_type.start.id]
        while found := _extended(
            problem, route or vehicle_type, _by_distance(problem, last, waiting)
        ):
            route, request = found
            waiting[list(request.rows)], last = False, request.first[0]
            yield [*routes, route]
        if route:
            routes.append(route)
        else:
            useless.add(vehicle_type.key)


def _by_distance(problem: Problem, origin: int, waiting: np.ndarray) -> Indices:
    """The nearest of the stops that wait, nearest first."""
    stops = np.flatnonzero(waiting)
    legs = problem.travel.distances(problem.sites[[origin]], problem.sites[stops])
    nearest = np.argpartition(legs, CIRCLES[1])[: CIRCLES[1]] if len(stops) > CIRCLES[1] else ...
    return stops[nearest][np.argsort(legs[nearest], kind="stable")]


def _extended(
    problem: Problem, host: Route | VehicleType, stops: Indices
) -> tuple[Route, Request] | None:
    """With one more request, if any of those stops' fits."""
    gaps = Gaps(problem, host)
    stops = stops[~np.any([check.fails for check in gaps.carrying(stops)], axis=0)]
    for circle in filter(len, np.split(stops, CIRCLES[:1])):
        tried = gaps.filled_with(circle)
        hopeful = tried.faults == 0
        cost = np.where(hopeful, tried.cost, math.inf).min(axis=(0, 1))
        for column in np.argsort(cost, kind="stable")[: np.isfinite(cost).sum()][:MOST_REQUESTS]:
            request = problem.once(Visits).request(int(circle[column]))
            if route := _with(problem, gaps, request):
                return route, request
    return None


def _with(problem: Problem, gaps: Gaps, request: Request) -> Route | None:
    before, vehicle_type = [gaps.route] if gaps.route else [], gaps.vehicle_type
    calls = call_indices(problem, vehicle_type, gaps.route.itinerary) if gaps.route else []
    hopeful = (gaps.filled_with(np.array(request.rows)).faults == 0).any(axis=1)
    first, second = map(in_every_column, np.hsplit(hopeful, [len(request.first)]))
    stops = [problem.stops[at] for at in request.rows]
    must_pay = problem.objective != Objective.PROFIT and not problem.required[request.first[0]]
    ways = placements(problem, vehicle_type, calls, request, (first, second))
    for placed in islice(ways, MOST_PLACEMENTS):
        route = evaluate_route(problem, vehicle_type, placed)
        pays = not must_pay or loss(problem, [route], ()) < loss(problem, before, stops)
        if pays and not route.broken:
            return route
    return None
