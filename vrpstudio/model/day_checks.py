"""The rules that no one day breaks alone: which days a stop is served on, and by whom."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from vrpstudio.model.days import calendars
from vrpstudio.model.plan import Route
from vrpstudio.model.problem import Problem
from vrpstudio.model.violations import Constraint, Violation


def with_calendar_rules(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """`routes` are in order of their days."""
    visits = defaultdict[str, list[int]](list)
    for at, route in enumerate(routes):
        for stop in route.stops:
            visits[stop.id].append(at)
    broken = defaultdict[int, list[Violation]](list)
    for id, positions in visits.items():
        by_day = {routes[at].day: at for at in positions}  # twice in a day is that day's fault
        for day, violation in _faults(problem, id, [routes[at] for at in by_day.values()]):
            broken[by_day[day]].append(violation)
    return [
        replace(route, broken=(*route.broken, *broken[at])) if at in broken else route
        for at, route in enumerate(routes)
    ]


def calendar_faults(problem: Problem, id: str, routes: Sequence[Route]) -> list[Violation]:
    """Those of one stop, were it served by these routes. With none it is merely unserved."""
    in_order = sorted(routes, key=lambda route: route.day)
    return [violation for _, violation in _faults(problem, id, in_order)] if routes else []


def _faults(problem: Problem, id: str, routes: Sequence[Route]) -> Iterator[tuple[int, Violation]]:
    """Each with the day of the visit that is blamed."""
    stop, calendar = problem.stops[problem.index[id]], calendars(problem)[problem.index[id]]
    days, first = [route.day for route in routes], routes[0]
    is_allowed = calendar.allows(days)
    for before, route in zip((None, *routes), routes, strict=False):
        fault = partial(Violation, problem, route.vehicle_type, stop=stop)
        if problem.one_driver and (route.number, route.type_key) != (first.number, first.type_key):
            yield route.day, fault(Constraint.DRIVER, route.day, first.day)
        if is_allowed:
            continue
        if route.day not in calendar.horizon.meant_by(stop.days):
            yield route.day, fault(Constraint.DAY, route.day)
        elif before and calendar.clash(before.day, route.day):
            yield route.day, fault(Constraint.SPACING, route.day, before.day)
        elif len(days) != calendar.visits:
            yield route.day, fault(Constraint.VISITS, len(days), calendar.visits)
        elif calendar.patterns is not None or not calendar.days.issuperset(days):
            yield route.day, fault(Constraint.PATTERN, route.day)
