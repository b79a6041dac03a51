"""When a vehicle is where."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from vrpstudio.model.fleet import Posting
from vrpstudio.model.places import Stop


class Timing(NamedTuple):
    arrival: float
    start: float
    departure: float

    @property
    def wait(self) -> float:
        return self.start - self.arrival


def schedule(
    posting: Posting, stops: Sequence[Stop], drives: Sequence[float], leave_late: bool = True
) -> tuple[Timing, ...]:
    """Timings for the depot, each stop, and the end depot if there is one.

    The vehicle leaves as late as helps: later while that cuts waiting and makes no stop late.
    """
    early = _drive(posting.earliest, stops, drives)
    waited, delay = 0.0, max(0.0, posting.start.window_end - posting.earliest)
    for stop, timing in zip(stops, early[1:], strict=False):
        waited += timing.wait
        delay = min(delay, waited + max(0.0, stop.window_end - timing.start))
    delay = min(delay, waited) if leave_late else 0.0
    timings = _drive(posting.earliest + delay, stops, drives) if delay else early
    if posting.end:
        back = timings[-1].departure + drives[-1]
        timings.append(Timing(back, back, back))
    return tuple(timings)


def exceeds(value: float, limit: float) -> bool:
    """Whether a sum of floats is past its limit by more than rounding can explain."""
    return value > limit + 1e-7 and not math.isclose(value, limit, rel_tol=1e-11)


def _drive(now: float, stops: Sequence[Stop], drives: Sequence[float]) -> list[Timing]:
    timings = [Timing(now, now, now)]
    for stop, drive in zip(stops, drives, strict=False):
        start = max(now + drive, stop.window_start)
        timings.append(Timing(now + drive, start, start + stop.service))
        now = start + stop.service
    return timings
