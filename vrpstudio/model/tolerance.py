"""Limits eased to what a route already needs, so that a broken route can still take stops."""

from dataclasses import replace
from typing import NamedTuple

from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.places import Stop
from vrpstudio.model.plan import Route

MARGIN = 1 + 1e-4  # the solvers round every leg up, and must still find the route within its limits


class Tolerance(NamedTuple):
    """Under these terms the route breaks no rule, and whatever makes it worse does."""

    vehicle_type: VehicleType
    stops: dict[str, Stop]
    """Those whose window or skills had to be eased, by id."""


def tolerance(route: Route) -> Tolerance | None:
    """None if it has a drive that no limit would make possible."""
    vehicle, start, end = route.vehicle_type
    broken, stops = {violation.field for violation in route.broken}, {}
    if "one_way" in broken or not route.is_connected:
        return None
    if "capacity" in broken:
        limits = (max(load, vehicle.limit(at)) for at, load in enumerate(route.load))
        vehicle = replace(vehicle, capacity=tuple(limits))
    if "max_stops" in broken:
        vehicle = replace(vehicle, max_stops=len(route.stops))
    if "max_distance" in broken:
        vehicle = replace(vehicle, max_distance=route.distance * MARGIN)
    if "max_duration" in broken:
        vehicle = replace(vehicle, max_duration=route.duration * MARGIN)
    if "shift_start" in broken:
        start = replace(start, window_end=route.timings[0].departure)
    if "shift_end" in broken:
        finish = route.timings[-1].departure * MARGIN
        vehicle = replace(vehicle, shift_end=finish)
        end = end and replace(end, window_end=finish)
    at_fault = {
        (violation.field, violation.stop.id) for violation in route.broken if violation.stop
    }
    for at, stop in enumerate(route.stops, 1):
        if ("window_end", stop.id) in at_fault:
            stop = stops[stop.id] = replace(stop, window_end=route.timings[at].start * MARGIN)
        if ("skills", stop.id) in at_fault:
            stops[stop.id] = replace(stop, skills=stop.skills & vehicle.skills)
    return Tolerance(VehicleType(vehicle, start, end), stops)
