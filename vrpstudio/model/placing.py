"""Where a stop fits best, with the rest of the plan left as it is."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.moves import Locked, Routes, driven_count, insert, numbered, start_route
from vrpstudio.model.openings import Gaps
from vrpstudio.model.plan import Itinerary
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.travel import Floats
from vrpstudio.model.trials import Trial, Trials

EFFORT = 400
"""How many visits are driven through to confirm a route's most promising gaps."""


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
    for vehicle_type in spare_vehicle_types(trials):
        with suppress(Locked):
            found.append(assign_to_new(trials, [id], vehicle_type))
    return sorted(found, key=lambda trial: trial.rank)


def spare_vehicle_types(trials: Trials) -> Iterator[VehicleType]:
    used = Counter((route.vehicle, route.depot) for route in trials.routes)
    for vehicle_type in trials.problem.vehicle_types:
        count = vehicle_type.vehicle.count
        if count is None or used[vehicle_type.vehicle.id, vehicle_type.start.id] < count:
            yield vehicle_type


def _added(trials: Trials, routes: Routes, ids: Sequence[str], number: int) -> Routes:
    for id in ids:
        gap = _promising_gaps(trials, numbered(routes, number), id)[0]
        routes = insert(routes, [id], number, gap)
    return routes


def _promising_gaps(trials: Trials, route: Itinerary, id: str) -> list[int]:
    """As `insert` counts them. The feasible ones come first, and of those the cheapest."""
    problem, stops = trials.problem, route.stops
    now = stops.index(id) if id in stops else len(stops)
    if id in stops and (route.locks.whole or now < driven_count(route)):
        return [now]
    rest = route._replace(stops=stops[:now] + stops[now + 1 :])
    turned = trials.drive(rest).turned if problem.has_streets and rest.stops else ()
    aboard = [problem.index[other] for other in rest.stops]
    with np.errstate(invalid="ignore"):  # a route may have a drive that is impossible
        gaps = Gaps(problem, trials.vehicle_type(route), aboard, turned)
        distance, checks = gaps.filled_with(np.array([problem.index[id]]))
        faults = np.sum([check.fails for check in checks], axis=0).min(axis=(1, 2))
        cost = distance.min(axis=(1, 2))
        if problem.objective == Objective.WAITING and rest.stops:
            cost = _added_waiting(problem, trials, rest, id)
    order = np.lexsort((cost, faults))
    return [gap + (gap > now) for gap in order[order >= driven_count(route)].tolist()]


def _added_waiting(problem: Problem, trials: Trials, route: Itinerary, id: str) -> Floats:
    """By gap: the stop's own wait, and the delay to all after it if none was waiting to open."""
    driven, at = trials.drive(route), problem.index[id]
    sites = problem.sites[[problem.index[place.id] for place in (driven.depot, *driven.stops)]]
    leaves = np.array([timing.departure for timing in driven.timings[: len(sites)]])
    site, stop = problem.sites[[at]], problem.stops[at]
    starts = np.maximum(leaves + problem.travel.durations(sites, site), stop.window_start)
    resumes = starts[:-1] + problem.arrays.work[at] + problem.travel.durations(site, sites[1:])
    delays = resumes - [timing.start for timing in driven.timings[1 : len(sites)]]
    waiting: Floats = starts + np.append(delays.clip(0) * np.arange(len(delays), 0, -1), 0.0)
    return waiting
