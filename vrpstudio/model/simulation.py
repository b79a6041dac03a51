"""The one simulation of a route: its activities, their figures, and the constraints it breaks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress, repeat
from typing import NamedTuple

import numpy as np

from vrpstudio.model.arrays import Flags
from vrpstudio.model.entities import Stop, VehicleType
from vrpstudio.model.plan import Activity, ActivityKind, Route, Timing
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.travel import Floats, Sites
from vrpstudio.model.violations import Constraint, Violation

NO_WAY = 1e18  # dearer than any real route, so that the fewest impossible drives are chosen


def evaluate_route(
    problem: Problem,
    vehicle_type: VehicleType,
    indices: Sequence[int],
    number: int = 0,
    turned: Sequence[bool] | None = None,
) -> Route:
    """The route on which a vehicle serves the stops at `indices`, in that order.

    `turned` says of each street whether it is served from its end; None chooses the best way.
    """
    indices, (_, start, end) = list(indices), vehicle_type
    if not problem.has_streets:
        turned = [False] * len(indices)
    elif turned is None:
        turned = best_directions(problem, vehicle_type, indices)
    sites = sites_along(problem, vehicle_type, indices, turned)
    legs = problem.travel.distances(sites[:-1], sites[1:])
    # A drive that is impossible is a violation; counting it as endless would spoil every figure.
    possible = np.isfinite(legs)
    legs = np.where(possible, legs, 0.0)
    drives = np.where(possible, problem.travel.durations(sites[:-1], sites[1:]), 0.0).tolist()
    stops, last = [problem.stops[at] for at in indices], [end] if end else []
    lengths = problem.arrays.length[indices]
    along = math.fsum(lengths)

    if problem.has_clock:
        times = _schedule(problem, vehicle_type, stops, drives)
        duration = times[-1].departure - times[0].departure
    else:
        times = [Timing(0.0, 0.0, 0.0)] * len(sites)
        duration = math.fsum(drives) + along * problem.pace
    driven = np.concatenate([[0.0], legs])
    driven[1 : 1 + len(stops)] += lengths
    loads = problem.whole_loads
    aboard = np.zeros((len(sites), len(problem.loads)), np.int64)
    aboard[: len(stops)] = loads.demand[indices[::-1]].cumsum(axis=0)[::-1]
    columns = (
        [ActivityKind.START, *repeat(ActivityKind.SERVICE, len(stops)), ActivityKind.END],
        [start, *stops, *last],
        [False, *map(bool, turned), False],
        [0.0, *legs.tolist()],
        driven.cumsum().tolist(),
        zip(*(aboard / loads.scale).T.tolist(), strict=True),
        *zip(*times, strict=True),
    )
    route = Route(
        number=number,
        vehicle_type=vehicle_type,
        activities=tuple(map(Activity._make, zip(*columns, strict=False))),
        distance=math.fsum(legs) + along,
        duration=duration,
        has_clock=problem.has_clock,
    )
    overloaded = aboard[0] > loads.capacity(vehicle_type.vehicle)
    broken = tuple(_violations(problem, route, possible, overloaded))
    return replace(route, broken=broken) if broken else route


def sites_along(
    problem: Problem, vehicle_type: VehicleType, indices: Sequence[int], turned: Sequence[bool]
) -> Sites:
    """The sites of a route's places, with each street the way round that it is served."""
    ends = [problem.index[vehicle_type.end.id]] if vehicle_type.end else []
    sites = problem.sites[[problem.index[vehicle_type.start.id], *indices, *ends]]
    if any(turned):
        rows = np.flatnonzero(turned) + 1
        sites[rows] = sites[rows, ::-1]
    return sites


def exceeds(value: float, limit: float) -> bool:
    """Whether a sum of floats is past its limit by more than rounding can explain."""
    return value > limit + 1e-7 and not math.isclose(value, limit, rel_tol=1e-11)


def beyond(values: Floats, limits: Floats | float) -> Flags:
    """`exceeds`, for arrays."""
    return values > limits + np.maximum(1e-7, np.abs(limits) * 1e-11)


def _served(stop: Stop, arrival: float, pace: float) -> Timing:
    """Serving a street includes driving its length at `pace`."""
    start = max(arrival, stop.window_start)
    return Timing(arrival, start, start + (stop.service + stop.served_length * pace))


def _schedule(
    problem: Problem, vehicle_type: VehicleType, stops: Sequence[Stop], drives: Sequence[float]
) -> list[Timing]:
    """The vehicle leaves later while that cuts waiting and makes no stop late.

    Where the customers' waiting is the objective, it leaves at once.
    """

    def leaving_at(now: float) -> list[Timing]:
        times = [Timing(now, now, now)]
        for stop, drive in zip(stops, drives, strict=False):
            times.append(_served(stop, times[-1].departure + drive, pace))
        return times

    pace, earliest = problem.pace, vehicle_type.earliest
    times = leaving_at(earliest)
    waited, delay = 0.0, max(0.0, vehicle_type.start.window_end - earliest)
    for stop, (arrival, start, _) in zip(stops, times[1:], strict=True):
        waited += start - arrival
        delay = min(delay, waited + max(0.0, stop.window_end - start))
    if (delay := min(delay, waited)) and problem.objective != Objective.WAITING:
        times = leaving_at(earliest + delay)
    if vehicle_type.end:
        back = times[-1].departure + drives[-1]
        times.append(Timing(back, back, back))
    return times


def _violations(
    problem: Problem, route: Route, possible: Flags, overloaded: Flags
) -> Iterator[Violation]:
    vehicle, stops = route.vehicle, route.stops
    broken = partial(Violation, problem, route.vehicle_type)

    def past(
        constraint: Constraint, needs: float, allowed: float, stop: Stop | None = None
    ) -> list[Violation]:
        return [broken(constraint, needs, allowed, stop=stop)] if exceeds(needs, allowed) else []

    for street in compress(stops, route.turned):
        if problem.arrays.one_way[problem.index[street.id]] and len({*street.junctions()}) > 1:
            yield broken(Constraint.ONE_WAY, stop=street)
    for at in np.flatnonzero(~possible).tolist():
        stop = stops[min(at, len(stops) - 1)]
        yield broken(Constraint.WAY, stop=stop, leg=route.places[at : at + 2])
    for at in np.flatnonzero(overloaded).tolist():
        yield broken(Constraint.LOAD, route.load[at], vehicle.limit(at), dimension=at)
    yield from past(Constraint.DISTANCE, route.distance, vehicle.max_distance)
    yield from past(Constraint.DURATION, route.duration, vehicle.max_duration)
    yield from past(Constraint.STOPS, len(stops), vehicle.max_stops or math.inf)
    for stop in stops:
        if not stop.is_compatible(vehicle):
            yield broken(Constraint.COMPATIBILITY, stop=stop)
    if route.has_clock:
        yield from past(Constraint.DEPARTURE, route.leaves, route.depot.window_end)
        for stop, service in zip(stops, route.services, strict=True):
            if service.start > stop.window_end:
                yield from past(Constraint.WINDOW, service.start, stop.window_end, stop)
        yield from past(Constraint.FINISH, route.finishes, route.vehicle_type.latest)


class _Label(NamedTuple):
    """One way to serve a route's streets so far."""

    distance: float
    time: float
    turned: bool
    before: "_Label | None"


def best_directions(
    problem: Problem, vehicle_type: VehicleType, indices: Sequence[int]
) -> list[bool]:
    """For each street, whether to serve it from its end to its start, by dynamic programming.

    These are the shortest directions that are on time; or, if none are, simply the shortest.
    """
    depots = vehicle_type.start, vehicle_type.end or vehicle_type.start
    start, end = (problem.index[depot.id] for depot in depots)
    sites = problem.sites[[start, *indices, end]]
    ways = np.stack([sites, sites[:, ::-1]], axis=1)
    # By the direction of the place before each leg, and of the place after.
    legs = np.minimum(problem.travel.distances(ways[:-1, :, None], ways[1:, None, :]), NO_WAY)
    legs[-1] *= bool(vehicle_type.end)
    stops = [*(problem.stops[at] for at in indices), Stop("end", window_end=vehicle_type.latest)]
    one_way = [*problem.arrays.one_way[list(indices)].tolist(), True]

    def shortest(stops: Sequence[Stop], pace: float) -> _Label | None:
        labels = [_Label(0.0, vehicle_type.earliest, False, None)]
        for leg, stop, only_forwards in zip(legs.tolist(), stops, one_way, strict=True):
            extended = []
            for turned in (False,) if only_forwards else (False, True):
                soonest = math.inf
                for label in sorted(labels, key=lambda l: l.distance + leg[l.turned][turned]):  # noqa: E741
                    length = leg[label.turned][turned]
                    _, start, departure = _served(stop, label.time + length * pace, pace)
                    # A longer way is worth keeping only if it is ready sooner.
                    if start < soonest and not exceeds(start, stop.window_end):
                        soonest = start
                        extended.append(_Label(label.distance + length, departure, turned, label))
            labels = extended
        return labels[0] if labels else None

    label = shortest(stops, problem.pace) if any(s.has_window for s in stops[:-1]) else None
    label, turned = label or shortest([Stop("untimed")] * len(stops), 0.0), []
    while label:
        turned.append(label.turned)
        label = label.before
    return turned[-2:0:-1]
