"""When a vehicle is where."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.places import Stop, Street
from vrpstudio.model.stop_arrays import Flags
from vrpstudio.model.travel import Floats


class Timing(NamedTuple):
    arrival: float
    start: float
    departure: float

    @property
    def wait(self) -> float:
        return self.start - self.arrival


def schedule(
    vehicle_type: VehicleType,
    stops: Sequence[Stop],
    drives: Sequence[float],
    leave_late: bool = True,
    pace: float = 0.0,
) -> tuple[Timing, ...]:
    """Timings for the depot, each stop, and the end depot if there is one.

    The vehicle leaves as late as helps: later while that cuts waiting and makes no stop late.
    Serving a street includes driving its length at `pace`.
    """
    early = _drive(vehicle_type.earliest, stops, drives, pace)
    waited, delay = 0.0, max(0.0, vehicle_type.start.window_end - vehicle_type.earliest)
    for stop, timing in zip(stops, early[1:], strict=False):
        waited += timing.wait
        delay = min(delay, waited + max(0.0, stop.window_end - timing.start))
    delay = min(delay, waited) if leave_late else 0.0
    timings = _drive(vehicle_type.earliest + delay, stops, drives, pace) if delay else early
    if vehicle_type.end:
        back = timings[-1].departure + drives[-1]
        timings.append(Timing(back, back, back))
    return tuple(timings)


def exceeds(value: float, limit: float) -> bool:
    """Whether a sum of floats is past its limit by more than rounding can explain."""
    return value > limit + 1e-7 and not math.isclose(value, limit, rel_tol=1e-11)


def beyond(values: Floats, limits: Floats | float) -> Flags:
    """`exceeds`, for arrays."""
    return values > limits + np.maximum(1e-7, np.abs(limits) * 1e-11)


def _drive(now: float, stops: Sequence[Stop], drives: Sequence[float], pace: float) -> list[Timing]:
    timings = [Timing(now, now, now)]
    for stop, drive in zip(stops, drives, strict=False):
        start = max(now + drive, stop.window_start)
        work = stop.service + (stop.length * pace if isinstance(stop, Street) else 0.0)
        timings.append(Timing(now + drive, start, start + work))
        now = start + work
    return timings
