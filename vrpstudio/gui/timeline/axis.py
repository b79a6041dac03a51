"""Between times and pixels."""

import math
from typing import NamedTuple

from vrpstudio.model import Plan

CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)
"""The minutes between ticks that read well on a clock."""
TICK_ROOM = 56
"""The least number of pixels between ticks."""


class Axis(NamedTuple):
    first: float
    last: float
    left: float
    right: float

    def x(self, time: float) -> float:
        """Times beyond either end, such as that of a window which never closes, stop there."""
        share = (time - self.first) / (self.last - self.first)
        return self.left + min(max(share, 0.0), 1.0) * (self.right - self.left)

    def time(self, x: float) -> float:
        return self.first + (x - self.left) / (self.right - self.left) * (self.last - self.first)

    def ticks(self, on_a_clock: bool) -> list[float]:
        least = self.time(self.left + TICK_ROOM) - self.first
        power = 10.0 ** math.floor(math.log10(least))
        steps = [*(CLOCK_STEPS if on_a_clock else ()), *(s * power for s in (1, 2, 5, 10))]
        step = next(step for step in steps if step >= least)
        turns = range(math.ceil(self.first / step), math.floor(self.last / step) + 1)
        return [turn * step for turn in turns]


def working_day(plan: Plan) -> tuple[float, float]:
    """From just before the first departure to just after the last return."""
    ends = (route.timings[at].departure for route in plan.routes if route.timings for at in (0, -1))
    times = [time for time in ends if math.isfinite(time)] or [0.0]
    margin = 0.02 * (max(times) - min(times)) or 1.0
    return max(min(times) - margin, 0.0), max(times) + margin
