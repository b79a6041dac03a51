"""Moves between the days of a plan, and their locks."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from vrpstudio.model.day_views import day_view
from vrpstudio.model.days import calendars, horizon_of, on_day, working_days
from vrpstudio.model.edits.day_trials import DayTrials, require_unlocked
from vrpstudio.model.edits.routes import Locked, Routes, lock_routes, take_off
from vrpstudio.model.edits.trials import Trial, Trials, assign, assign_to_new, with_companions
from vrpstudio.model.entities import Street
from vrpstudio.model.evaluation import evaluate
from vrpstudio.model.horizon import Calendar, Horizon
from vrpstudio.model.plan import FleetUse, Plan, Route
from vrpstudio.model.problem import Problem
from vrpstudio.model.violations import Violation
from vrpstudio.model.week import day_workloads, with_day
from vrpstudio.model.words import capitalised


class DayTrial(NamedTuple):
    plan: Plan
    """After the move."""
    value: float
    """The change in the plan's value."""
    broken: tuple[tuple[Route, Violation], ...]
    """The rules that are newly broken, on any day."""


def move_to_day(
    plan: Plan,
    ids: Sequence[str],
    origin: int | None,
    day: int,
    place: Callable[[Trials], Trial] | None = None,
) -> DayTrial:
    """Move a visit of each stop to its best place on `day`, or to where `place` puts it.

    It is the visit of `origin`, if the stop has one then. Otherwise a stop that lacks visits gains
    one, and any other gives up the visit that its calendar can best do without. An unserved stop
    gets its further visits too, on the quietest days that suit.

    Raises Locked, also if that day has no vehicle for them or they are already served then.
    """
    problem, routes = plan.problem, plan.itineraries
    require_unlocked(problem, day)
    ids = with_companions(on_day(problem, day), ids)
    for id in (id for id in ids if day in _days_of(plan, id)):
        name = capitalised(horizon_of(problem).name(day))
        raise Locked(f"{name} already has a visit to {problem.place(id).label}.")
    origins = {id: _origin(plan, id, origin, day) for id in ids}
    for left in sorted(set(filter(None, origins.values()))):
        require_unlocked(problem, left)
        own = tuple(route for route in routes if route.day == left)
        routes = with_day(routes, left, take_off(own, [id for id in ids if origins[id] == left]))
    trials = DayTrials(day_view(plan, day))
    best = place(trials) if place else _best_on(trials, plan, ids, day)
    routes = with_day(routes, day, best.routes)
    return _judged(plan, _completed(plan, routes, ids, day))


def _days_of(plan: Plan, id: str) -> set[int]:
    return {route.day for route in plan.routes_of.get(id, ())}


def _calendar_of(plan: Plan, id: str) -> Calendar:
    return calendars(plan.problem)[plan.problem.index[id]]


def _origin(plan: Plan, id: str, wanted: int | None, day: int) -> int | None:
    days, calendar = _days_of(plan, id), _calendar_of(plan, id)
    if wanted in days:
        return wanted

    def harm(left: int) -> tuple[bool, bool, int, int]:
        is_wrong = not calendar.allows(days - {left} | {day})
        return left in calendar.horizon.locked, is_wrong, abs(left - day), left

    return min(days, key=harm) if days and len(days) >= calendar.visits else None


def _best_on(trials: Trials, plan: Plan, ids: Sequence[str], day: int) -> Trial:
    tried = []
    for route in trials.plan.routes:
        with suppress(Locked):
            tried.append(assign(trials, ids, route.number))
    spare = FleetUse(trials.routes).spare_types(trials.problem)
    tried += [assign_to_new(trials, ids, vehicle_type) for vehicle_type in spare]
    if not tried:
        name = capitalised(horizon_of(plan.problem).name(day))
        raise Locked(f"{name} has no vehicle that works and is not locked.")
    return min(tried, key=lambda trial: trial.rank)


def _completed(plan: Plan, routes: Routes, ids: Sequence[str], day: int) -> Routes:
    """With the further visits of those that `plan` leaves unserved, as far as there are days."""
    free = working_days(plan.problem) - horizon_of(plan.problem).locked
    works, further = day_workloads(plan), defaultdict[int, list[str]](list)
    for id in (id for id in ids if id not in plan.routes_of):
        rest = _calendar_of(plan, id).after([day]).within(free)
        while rest.visits and (days := [d for d in rest.days if rest.after([d]).is_possible]):
            chosen = min(days, key=lambda each: (works.get(each, 0.0), each))
            further[chosen].append(id)
            rest = rest.after([chosen])
    for other, own in sorted(further.items()):
        so_far = evaluate(plan.problem, routes, plan, hasty=True)
        with suppress(Locked):
            best = _best_on(DayTrials(day_view(so_far, other)), so_far, own, other)
            routes = with_day(routes, other, best.routes)
    return routes


def _judged(plan: Plan, routes: Routes) -> DayTrial:
    """A route that gains no stop is not blamed for a rule that it broke before."""
    after = evaluate(plan.problem, routes, plan, hasty=True)
    before, new = {(r.day, r.number): r for r in plan.routes}, list[tuple[Route, Violation]]()
    for route in after.routes:
        old = before.get((route.day, route.number))
        key = attrgetter("text" if old and len(route.stops) > len(old.stops) else "subject")
        known = set(map(key, old.broken if old else ()))
        new += [(route, each) for each in route.broken if key(each) not in known]
    return DayTrial(after, after.value - plan.value, tuple(new))


def lock_day(plan: Plan, day: int, on: bool = True) -> tuple[Problem, Routes]:
    horizon = horizon_of(plan.problem)
    locked = horizon.locked | {day} if on else horizon.locked - {day}
    routes = tuple(
        route._replace(locks=route.locks._replace(whole=on)) if route.day == day else route
        for route in plan.itineraries
    )
    return replace(plan.problem, horizon=replace(horizon, locked=locked)), routes


def unlock_days(problem: Problem) -> Problem:
    horizon = problem.horizon
    return (
        replace(problem, horizon=Horizon(horizon.days)) if horizon and horizon.locked else problem
    )


def for_dispatch(plan: Plan, day: int) -> Plan:
    """An ordinary one-day plan of that day, with no calendars and no lock on the day."""
    view, horizon = day_view(plan, day), horizon_of(plan.problem)
    ids = {*view.route_of, *(left.stop.id for left in view.unserved)}
    own = {stop.id: stop for stop in view.problem.stops if stop.id in ids}
    alone = replace(view.problem, stops=tuple(own.values()))
    rows = (  # the streets of other days stay, to be driven along
        replace(row, required=False)
        if isinstance(row, Street) and row.id not in own
        else own.get(row.id, row)
        for row in alone.rows
    )
    problem = replace(
        alone.with_rows(replace(r, days=frozenset(), visits=1, spacing=0.0) for r in rows),
        fleet=tuple(replace(vehicle, days=frozenset()) for vehicle in alone.fleet),
        name=", ".join(filter(None, (plan.problem.name, horizon.name(day)))),
        even_days=False,
        one_driver=False,
    )
    numbers = [route.number for route in view.routes if view.is_locked]
    routes = tuple(route._replace(day=1) for route in view.itineraries)
    return evaluate(problem, lock_routes(routes, numbers, on=False))


def with_horizon(
    problem: Problem, routes: Routes, horizon: Horizon | None
) -> tuple[Problem, Routes]:
    """A route or a lock stays on the day of the same name. One day alone becomes the first."""
    old = problem.horizon
    moved = {1: 1}
    if old and horizon:
        numbers = {horizon.name(day): day for day in horizon.numbers}
        moved = {day: numbers[old.name(day)] for day in old.numbers if old.name(day) in numbers}
        if horizon.naming is not old.naming:
            moved = _renamed(old, horizon)
        horizon = replace(horizon, locked=frozenset(moved[d] for d in old.locked if d in moved))
    kept = tuple(route._replace(day=moved[route.day]) for route in routes if route.day in moved)
    return replace(problem, horizon=horizon), kept


def _renamed(old: Horizon, new: Horizon) -> dict[int, int]:
    """Between weekdays and dates a day keeps its weekday, and otherwise its number."""
    free, moved = list(new.numbers), {}
    for day in old.numbers:
        names = {old.weekday_of(day), new.weekday_of(1)}
        same = (each for each in free if old.weekday_of(day) == new.weekday_of(each))
        if (match := day if None in names else next(same, 0)) in free:
            moved[day] = match
            free.remove(match)
    return moved
