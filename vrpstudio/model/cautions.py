"""What breaks no rule, but a driver would remark on: long waits, overtime and near misses."""

from enum import Enum, auto
from typing import NamedTuple

from vrpstudio.model.entities import Place, Stop
from vrpstudio.model.plan import Activity, Route
from vrpstudio.model.problem import Problem
from vrpstudio.model.schedule import exceeds
from vrpstudio.model.units import hours_text, time_of_day

LONG_WAIT, LEAST_OVERTIME, SAFE_MARGIN = 30.0, 1.0, 5.0  # minutes


class Risk(Enum):
    """In the order in which they are told."""

    LONG_WAIT = auto()
    OVERTIME = auto()
    JUST_IN_TIME = auto()


class Caution(NamedTuple):
    risk: Risk
    minutes: float
    """Waited, worked over, or to spare."""
    activity: Activity | None = None

    @property
    def stop(self) -> Stop | None:
        place = self.activity and self.activity.place
        return place if isinstance(place, Stop) else None

    @property
    def gravity(self) -> float:
        """Among those of its risk."""
        return -self.minutes if self.risk is Risk.JUST_IN_TIME else self.minutes

    def text(self, problem: Problem) -> str:
        """What the route does."""
        span = hours_text(problem, round(self.minutes))
        if self.activity is None:
            return f"works {span} of overtime"
        place, start = self.activity.place.label, time_of_day(problem, self.activity.start)
        if self.risk is Risk.LONG_WAIT:
            return f"waits {span} at {place}, until {start}"
        spare = span if self.minutes >= 1 else "no time"
        return f"reaches {place} at {start}, with {spare} to spare"


def cautions(route: Route) -> list[Caution]:
    if not route.has_clock:
        return []
    waits = (each for each in route.activities if each.wait >= LONG_WAIT)
    found = [Caution(Risk.LONG_WAIT, each.wait, each) for each in waits]
    if route.overtime >= LEAST_OVERTIME:
        found.append(Caution(Risk.OVERTIME, route.overtime))
    for service in route.services:
        spare = _closing(service.place, service.start) - (service.start - service.wait)
        if spare < SAFE_MARGIN and not service.lateness:
            found.append(Caution(Risk.JUST_IN_TIME, max(spare, 0.0) // 1, service))
    return found


def _closing(place: Place, start: float) -> float:
    """Of the window in which service starts."""
    return next((end for _, end in place.windows if not exceeds(start, end)), place.closes)
