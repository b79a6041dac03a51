"""Shifts that run past midnight, on a plan's one clock: 06:00 on the next day is 30:00."""

from collections.abc import Callable
from dataclasses import replace

from vrpstudio.formats.text.nights import is_night
from vrpstudio.formats.text.times import parse_windows, split_date
from vrpstudio.model import Problem, Stop, Vehicle
from vrpstudio.model.words import MINUTES_A_DAY, abridged

LONGEST_SHIFT = 16 * 60
"""In minutes. 9:00 to 5:00 is more likely a slip for 17:00 than a shift of twenty hours."""


def is_span(cell: str) -> bool:
    try:
        return not split_date(cell)[0] and bool(parse_windows(cell, None))
    except ValueError:
        return False


def is_overnight(vehicle: Vehicle) -> bool:
    return is_night(vehicle.shift_start, vehicle.shift_end, LONGEST_SHIFT)


def overnight(vehicle: Vehicle) -> Vehicle:
    """With the end of a night shift, and any break after midnight, on the next day."""
    if not is_overnight(vehicle):
        return vehicle
    breaks = {field: getattr(vehicle, field) for field in ("break_start", "break_end")}
    late = {f: time + MINUTES_A_DAY for f, time in breaks.items() if 0 < time <= vehicle.shift_end}
    return replace(vehicle, shift_end=vehicle.shift_end + MINUTES_A_DAY, **late)


def with_night_windows(problem: Problem, warn: Callable[[str], None]) -> Problem:
    """A window that closes before anyone starts is on the next day, if someone still works then."""
    first = min(vehicle.shift_start for vehicle in problem.fleet)
    last = max(vehicle.shift_end for vehicle in problem.fleet)

    def is_next_day(stop: Stop) -> bool:
        closes = max((stop.window_end, *(end for _, end in stop.further_windows)))
        return closes <= first and stop.window_start + MINUTES_A_DAY < last

    if not (late := [stop.label for stop in problem.stops if is_next_day(stop)]):
        return problem
    warn(f"Taken to be after midnight, so that 02:00 is 26:00: the times of {abridged(late, 5)}.")
    stops = (_a_day_later(stop) if is_next_day(stop) else stop for stop in problem.stops)
    return replace(problem, stops=tuple(stops))


def _a_day_later(stop: Stop) -> Stop:
    day = MINUTES_A_DAY
    further = tuple((start + day, end + day) for start, end in stop.further_windows)
    start, end = stop.window_start + day, stop.window_end + day
    return replace(stop, window_start=start, window_end=end, further_windows=further)
