"""The days of a plan: replacing one, and how the work is shared among them."""

import math
from collections.abc import Iterable

from vrpstudio.model.days import day_shares
from vrpstudio.model.plan import Itinerary, Plan
from vrpstudio.model.problem import Problem


def with_day(
    routes: Iterable[Itinerary], day: int, new: Iterable[Itinerary]
) -> tuple[Itinerary, ...]:
    """With that day's routes replaced by `new`, whatever days those have."""
    others = (route for route in routes if route.day != day)
    return (*others, *(route._replace(day=day) for route in new))


def day_workloads(plan: Plan) -> dict[int, float]:
    """The sums of `Plan.workloads`, for the days that have routes."""
    works = list(zip(plan.routes, plan.workloads, strict=True))
    days = sorted({route.day for route in plan.routes})
    return {day: math.fsum(work for route, work in works if route.day == day) for day in days}


def day_spread(plan: Plan, week: Problem | None = None) -> float:
    """The most that a day has beyond its share of the work, and the most that one falls short."""
    works, shares = day_workloads(plan), day_shares(week or plan.problem)
    total = sum(works.get(day, 0.0) for day in shares)
    beyond = [works.get(day, 0.0) - share * total for day, share in shares.items()]
    return max(beyond, default=0.0) - min(beyond, default=0.0)
