"""A problem of several days, seen one stop or one day at a time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from vrpstudio.model.entities import Stop, VehicleType
from vrpstudio.model.horizon import Calendar, Days, Horizon
from vrpstudio.model.problem import Problem

ONE_DAY = Horizon.of(1)
ANY_DAY_ONCE = Stop("").timetable


def horizon_of(problem: Problem) -> Horizon:
    return problem.horizon or ONE_DAY


def same_day(before: Problem, day: int, after: Problem) -> int | None:
    """The number in `after` of the day that has the same name, if it is still planned."""
    name, horizon = horizon_of(before).name(day), after.horizon
    return next((d for d in horizon.numbers if horizon.name(d) == name), None) if horizon else None


def calendars(problem: Problem) -> tuple[Calendar, ...]:
    """One for each stop. An end of a pair that says nothing of days has the other's."""
    return problem.once(_calendars)


def _calendars(problem: Problem) -> tuple[Calendar, ...]:
    tables = [stop.timetable if problem.horizon else ANY_DAY_ONCE for stop in problem.stops]
    for at, other in problem.partners.items():
        tables[at] = tables[other] if tables[at] == ANY_DAY_ONCE else tables[at]
    calendar = cache(horizon_of(problem).calendar)
    return tuple(calendar(*table) for table in tables)


def on_day(problem: Problem, day: int) -> Problem:
    """One day's problem, with all the stops in the same order. Who does not work then is off."""
    return problem.once(_days)[day - 1]


def _days(problem: Problem) -> list[Problem]:
    if (horizon := problem.horizon) is None:
        return [problem]
    working = [horizon.meant_by(vehicle.days) for vehicle in problem.fleet]
    stops = _with_labels_apart(problem)

    @cache
    def with_fleet(works: tuple[bool, ...]) -> Problem:
        rows = zip(problem.fleet, works, strict=True)
        fleet = tuple(vehicle if is_on else replace(vehicle, off=True) for vehicle, is_on in rows)
        return replace(problem, horizon=None, stops=stops, fleet=fleet)

    return [with_fleet(tuple(day in days for days in working)) for day in horizon.numbers]


def _with_labels_apart(problem: Problem) -> tuple[Stop, ...]:
    """Rows are served together only if they have the same calendar."""
    stops, own = list(problem.stops), calendars(problem)
    for label, rows in problem.labelled("together").items():
        groups = defaultdict[Calendar, list[int]](list)
        for at in rows:
            groups[own[at]].append(at)
        for number, group in enumerate(list(groups.values())[1:], 2):
            for at in group:
                stops[at] = replace(stops[at], together=f"{label} ({number})")
    return tuple(stops)


def shifts(problem: Problem) -> Iterator[tuple[int, VehicleType]]:
    """Each day with each type of vehicle, which has a count of none if it does not work then."""
    for day in horizon_of(problem).numbers:
        yield from ((day, each) for each in on_day(problem, day).vehicle_types)


def working_days(problem: Problem) -> Days:
    """Also while there is no depot yet for the vehicles to start from."""
    days = horizon_of(problem).numbers
    return frozenset(day for day in days if on_day(problem, day).fleet_size != 0)


def day_shares(problem: Problem) -> dict[int, float]:
    """Of the work on days that are not locked: by their vehicles, or else all the same."""
    days = sorted(working_days(problem) - horizon_of(problem).locked)
    sizes = {day: on_day(problem, day).fleet_size for day in days}
    weights = {day: 1 if None in sizes.values() else size or 0 for day, size in sizes.items()}
    return {day: weight / sum(weights.values()) for day, weight in weights.items()}
