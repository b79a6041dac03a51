"""One route's figures, and the rules it breaks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from vrpstudio.model.directions import best_directions
from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.places import Street
from vrpstudio.model.plan import Route, Violation
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.schedule import exceeds, schedule
from vrpstudio.model.travel import Sites
from vrpstudio.model.units import on_clock
from vrpstudio.model.words import amount, clock, quantity


def drive(
    problem: Problem,
    vehicle_type: VehicleType,
    indices: Sequence[int],
    number: int = 0,
    turned: Sequence[bool] | None = None,
) -> Route:
    """The route on which `vehicle_type` serves the stops at `indices`, in that order.

    `turned` says of each street whether it is served from its end; None chooses the best way.
    """
    indices, network = list(indices), problem.network
    if not network:
        turned = ()
    elif turned is None:
        turned = best_directions(problem, vehicle_type, indices)
    sites = sites_along(problem, vehicle_type, indices, turned)
    legs = problem.travel.distances(sites[:-1], sites[1:])
    # A drive that is impossible is a violation; counting it as endless would spoil every figure.
    possible = np.isfinite(legs)
    legs = np.where(possible, legs, 0.0)
    drives = np.where(possible, problem.travel.durations(sites[:-1], sites[1:]), 0.0).tolist()
    stops = tuple(problem.stops[at] for at in indices)
    along, pace = (math.fsum(problem.arrays.length[indices]), network.pace) if network else (0, 0)
    leave_late = problem.objective != Objective.WAITING
    timings = schedule(vehicle_type, stops, drives, leave_late, pace) if problem.has_clock else ()
    driving = math.fsum(drives) + along * pace
    loads = problem.whole_loads
    load = loads.demand[indices].sum(axis=0)
    route = Route(
        number=number,
        vehicle=vehicle_type.vehicle,
        depot=vehicle_type.start,
        end=vehicle_type.end,
        stops=stops,
        turned=tuple(map(bool, turned)),
        legs=tuple(legs.tolist()),
        timings=timings,
        distance=math.fsum(legs) + along,
        duration=timings[-1].departure - timings[0].departure if timings else driving,
        load=tuple((load / loads.scale).tolist()),
        broken=(),
        is_connected=bool(possible.all()),
    )
    overloaded = np.flatnonzero(load > loads.capacity(vehicle_type.vehicle))
    broken = (
        *_wrong_ways(route, np.flatnonzero(~possible).tolist()),
        *(_overload(problem, route, dimension) for dimension in overloaded.tolist()),
        *_past_limits(problem, route),
        *_lateness(problem, route, vehicle_type),
    )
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


def time_of_day(problem: Problem, time: float) -> str:
    return clock(time) if on_clock(problem) else amount(time)


def time_span(problem: Problem, time: float) -> str:
    return f"{amount(time, 1)} min" if on_clock(problem) else amount(time)


def load_text(problem: Problem, load: float, dimension: int) -> str:
    """ "140", or "140 (volume)" for a load with a name."""
    name = problem.loads[dimension]
    return f"{quantity(load)} ({name})" if name else quantity(load)


def _wrong_ways(route: Route, impossible_legs: Sequence[int]) -> Iterator[Violation]:
    for street, turned in zip(route.stops, route.turned, strict=False):
        if turned and isinstance(street, Street) and street.one_way and street.start != street.end:
            text = f"wrong way: {street.label} is one-way, from {street.start} to {street.end}"
            yield Violation("one_way", text, street)
    for leg in impossible_legs:
        origin, destination = route.places[leg : leg + 2]
        text = (
            f"no way leads from {origin.label} to {destination.label}, "
            "so the figures leave that drive out"
        )
        yield Violation("id", text, route.stops[min(leg, len(route.stops) - 1)])


def _overload(problem: Problem, route: Route, dimension: int) -> Violation:
    load = load_text(problem, route.load[dimension], dimension)
    limit = quantity(route.vehicle.limit(dimension))
    return Violation("capacity", f"overloaded: carries {load}, but the vehicle takes {limit}")


def _past_limits(problem: Problem, route: Route) -> Iterator[Violation]:
    vehicle = route.vehicle
    if exceeds(route.distance, vehicle.max_distance):
        far, limit = amount(route.distance), amount(vehicle.max_distance)
        yield Violation("max_distance", f"too far: drives {far}, but the limit is {limit}")
    if exceeds(route.duration, vehicle.max_duration):
        long, limit = time_span(problem, route.duration), time_span(problem, vehicle.max_duration)
        yield Violation("max_duration", f"too long: takes {long}, but the limit is {limit}")
    if vehicle.max_stops is not None and len(route.stops) > vehicle.max_stops:
        text = f"too many stops: has {len(route.stops)}, but the limit is {vehicle.max_stops}"
        yield Violation("max_stops", text)
    for stop in route.stops:
        if not stop.skills <= vehicle.skills:
            lacking = ", ".join(f"'{skill}'" for skill in sorted(stop.skills - vehicle.skills))
            yield Violation(
                "skills", f"{stop.label} needs {lacking}, which the vehicle lacks", stop
            )


def _lateness(problem: Problem, route: Route, vehicle_type: VehicleType) -> Iterator[Violation]:
    if not route.timings:
        return

    def late(what: str, time: float, whose: str, limit: float) -> str:
        return (
            f"{what} at {time_of_day(problem, time)}, but {whose} at {time_of_day(problem, limit)}"
        )

    leaves, ends = route.timings[0].departure, route.timings[-1].departure
    if exceeds(leaves, route.depot.window_end):
        text = late("leaves", leaves, "the depot closes", route.depot.window_end)
        yield Violation("shift_start", text)
    for stop, timing in zip(route.stops, route.timings[1:], strict=False):
        if exceeds(timing.start, stop.window_end):
            text = late(f"reaches {stop.label}", timing.start, "its window closes", stop.window_end)
            yield Violation("window_end", f"late: {text}", stop)
    if exceeds(ends, vehicle_type.latest):
        shift = vehicle_type.latest == route.vehicle.shift_end
        whose = "the shift ends" if shift else "the depot closes"
        yield Violation("shift_end", f"late: {late('finishes', ends, whose, vehicle_type.latest)}")
