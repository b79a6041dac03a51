"""What needs the planner's attention: the gravest first, and those of one kind together."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from vrpstudio.formats.outdated import ignores_road_users
from vrpstudio.gui.tables.columns import load_field
from vrpstudio.gui.tables.faults import LOADS, Cell, broken_cell, cell_in, unfinished, unserved_cell
from vrpstudio.gui.tables.fleet import carrying
from vrpstudio.gui.widgets.messages import Level
from vrpstudio.model import (
    Cause,
    InputError,
    Plan,
    Problem,
    Route,
    Rule,
    Unserved,
    Violation,
    needs_fleet_size,
    unservable,
)
from vrpstudio.model.cautions import Caution, Risk, cautions
from vrpstudio.model.notices import ROAD_TOPICS, Notice, Remedy, Topic
from vrpstudio.model.roster import route_name
from vrpstudio.model.units import hours_text, on_clock, stop_noun, time_span
from vrpstudio.model.words import amount, counted

LEAST_GROUPED = 3
LONGEST_DAY = 13 * 60  # minutes that a route may take without remark
RISKS = {
    Risk.LONG_WAIT: "long waits",
    Risk.OVERTIME: "routes run into overtime",
    Risk.JUST_IN_TIME: "stops are reached only just in time",
}


class Kind(NamedTuple):
    """What makes findings alike."""

    heading: str
    """Of a group. It follows their number."""
    key: Hashable = None
    gives_example: bool = True


class Finding(NamedTuple):
    level: Level
    text: str
    cell: Cell | None = None
    places: frozenset[str] = frozenset()
    """The stops that it is about, to be chosen."""
    route: int | None = None
    oversize: str | None = None
    """The stop whose order could be split."""
    short_of: str | None = None
    """The row of the fleet that could do with one more vehicle."""
    untimed: bool = False
    """Whether the remedy is a service time."""
    is_problem: bool = True
    kind: Kind | None = None
    members: tuple["Finding", ...] = ()
    """Those that it stands for, if it is a group."""


def grouped(found: Iterable[Finding]) -> Iterator[Finding]:
    """Each group takes the place of its first member, and has that one's figures and remedy."""
    groups: dict[Kind | int, list[Finding]] = {}
    for at, finding in enumerate(found):
        groups.setdefault(finding.kind or at, []).append(finding)
    for kind, members in groups.items():
        if isinstance(kind, int) or len(members) < LEAST_GROUPED:
            yield from members
        else:
            first = members[0]
            example = f" For example: {first.text}" if kind.gives_example else ""
            places = frozenset(id for member in members for id in member.places)
            text = f"{len(members):,} {kind.heading}.{example}"
            yield Finding(first.level, text, places=places, kind=kind, members=tuple(members))


def findings(problem: Problem, plan: Plan | None) -> Iterator[Finding]:
    """What bars solving; broken rules; stops left out, or sure to be; risks; notes on the file."""
    yield from _obstacles(problem)
    for route in plan.routes if plan else ():
        yield from _off_the_roads(problem, route)
        for violation in route.broken:
            yield _broken(problem, route, violation)
    unserved = plan.unserved if plan else _foreseen(problem)
    if not any(left.cause == Cause.FLEET_FULL for left in unserved):
        yield from _shortfalls(problem)
    unserved = [left for left in unserved if not left.stop.excluded]
    required = (left for left in unserved if problem.is_required(left.stop))
    yield from (_left_out(problem, left, is_foreseen=plan is None) for left in required)
    yield from (*_risks(plan), *_without_hours(plan)) if plan else ()
    yield from _untimed(problem)
    yield from _skipped(problem, [u for u in unserved if not problem.is_required(u.stop)], plan)
    yield from _excluded(problem)
    yield from _remarks(plan) if plan else ()
    unused = [Notice(Topic.NOT_ON_ROADS)] * ignores_road_users(problem)  # perhaps since an edit
    warnings = [*problem.warnings, *(each for each in unused if each not in problem.warnings)]
    yield from (_warned(problem, Notice.of(warning)) for warning in warnings)


def capacity_cell(problem: Problem, load: str) -> Cell | None:
    """The first vehicle's, for the load of that name."""
    if not (problem.fleet and load in problem.loads):
        return None
    return cell_in(problem.fleet[0], load_field("capacity", problem.loads.index(load), load))


def _warned(problem: Problem, notice: Notice) -> Finding:
    if notice.topic in (*ROAD_TOPICS, Topic.NOT_ON_ROADS):
        return Finding("warning", notice.plain)
    lacks_capacity = notice.topic.remedy is Remedy.SET_CAPACITY
    cell = capacity_cell(problem, notice.figures.get("load", "")) if lacks_capacity else None
    kind = Kind("notes on how the file was read", gives_example=False)
    return Finding("warning", f"When it was read: {notice.plain}", cell, kind=kind)


def _off_the_roads(problem: Problem, route: Route) -> Iterator[Finding]:
    """An edit has left such a stop on its route, where it explains the legs that are missing."""
    if route.broken and (roads := problem.roads_for(route.vehicle)):
        for stop in route.stops:
            if trouble := roads.trouble_with(stop):
                text, cell = f"Stop {stop.label} {trouble}.", Cell(stop.id, "lat")
                kind = Kind("stops are off the roads")
                yield Finding("error", text, cell, frozenset({stop.id}), kind=kind)


def _foreseen(problem: Problem) -> Sequence[Unserved]:
    try:
        return unservable(problem)
    except InputError:  # positions are missing, which is a finding of its own
        return ()


def _risks(plan: Plan) -> Iterator[Finding]:
    found = [(route, caution) for route in plan.routes for caution in route.once(cautions)]
    found.sort(key=lambda each: (each[1].risk.value, -each[1].gravity))
    return (_risk(plan.problem, route, caution) for route, caution in found)


def _risk(problem: Problem, route: Route, caution: Caution) -> Finding:
    return Finding(
        "warning",
        f"{route_name(problem, route)} {caution.text(problem)}.",
        places=frozenset({caution.stop.id} if caution.stop else ()),
        route=route.number,
        is_problem=False,
        kind=Kind(RISKS[caution.risk]),
    )


def _goes_by_the_clock(problem: Problem) -> bool:
    """Whether time matters to the plan, and is in minutes of a real day."""
    return problem.has_clock and on_clock(problem)


def _without_hours(plan: Plan) -> Iterator[Finding]:
    """Nothing else shows that nobody has said when the day starts, or how long it may be."""
    problem = plan.problem
    free = [route for route in plan.routes if route.vehicle_type.latest == math.inf]
    if not (free and _goes_by_the_clock(problem)):
        return
    longest = max(free, key=lambda route: route.duration)
    early = next((route for route in free if route.leaves == 0), None)
    if longest.duration > LONGEST_DAY and longest.vehicle.max_duration == math.inf:
        route, fault = longest, f"takes {hours_text(problem, longest.duration)}"
    elif early and any(stop.has_window for stop in problem.stops):
        route, fault = early, "leaves at midnight"
    else:
        return
    text = f"{route_name(problem, route)} {fault}: click here to give its vehicle a shift."
    yield Finding("warning", text, cell_in(route.vehicle, "shift_start"))


def _untimed(problem: Problem) -> Iterator[Finding]:
    """An export of orders seldom says how long a call takes, and without it no time is right."""
    is_timed = _goes_by_the_clock(problem) and not problem.has_streets
    if is_timed and problem.stops and not any(s.service or s.setup for s in problem.stops):
        text = "No stop has a service time, so the plan allows none for the calls themselves."
        yield Finding("info", text, untimed=True, is_problem=False)


def _remarks(plan: Plan) -> Iterator[Finding]:
    """What breaks no rule, though a planner should know of it."""
    problem = plan.problem
    for route in plan.routes if Rule.LATENESS in problem.rules else ():
        for stop, service in zip(route.stops, route.services, strict=True):
            if price := service.late_cost:
                late = time_span(problem, service.lateness)
                text = f"{stop.label} is served {late} late, at a cost of {amount(price)}."
                places, kind = frozenset({stop.id}), Kind("stops are served late, at a price")
                yield Finding("info", text, places=places, is_problem=False, kind=kind)
    yield from (Finding("info", notice, is_problem=False) for notice in plan.notices)


def _obstacles(problem: Problem) -> Iterator[Finding]:
    for cell, text in problem.once(unfinished).items():
        yield Finding("error", text, cell, kind=Kind("cells must be put right", cell[1:]))
    if needs_fleet_size(problem):
        unlimited = next(vehicle for vehicle in problem.fleet if vehicle.count is None)
        text = "Least waiting needs the number of vehicles, or every stop would get its own."
        yield Finding("error", text, Cell(unlimited.id, "count", "vehicle"))
    try:
        _ = problem.sites
    except InputError as error:
        x, y = ("lon", "lat") if problem.travel.geographic else ("x", "y")
        lacking = sorted(problem.unplaced, key=lambda place: problem.index[place.id])
        cells = (Cell(place.id, x if place.x is None else y) for place in lacking)
        count = len(problem.awaiting)
        text = f"{counted(count, 'place')} to find by address: choose Map > Find addresses."
        yield Finding("error", text if count else error.plain, next(cells, None))


def _shortfalls(problem: Problem) -> Iterator[Finding]:
    limited = [vehicle for vehicle in problem.fleet if vehicle.count is not None]
    for verdict in carrying(problem) if limited else ():
        if not verdict.fits:
            largest = max(limited, key=lambda vehicle: vehicle.limit(verdict.dimension)).id
            cell = Cell(largest, "count", "vehicle")
            yield Finding("error", verdict.sentence, cell, short_of=largest)


def _broken(problem: Problem, route: Route, violation: Violation) -> Finding:
    return Finding(
        "error",
        f"{route_name(problem, route)}: {violation.text}.",
        broken_cell(problem, route, violation),
        frozenset({violation.stop.id} if violation.stop else ()),
        route.number,
        short_of=route.vehicle.id if violation.field == "count" else None,
        kind=Kind("times, one rule is broken", violation.constraint),
    )


def _left_out(problem: Problem, left: Unserved, is_foreseen: bool) -> Finding:
    fate = "cannot be served" if is_foreseen else "are not served"
    stop, vehicle = left.stop, left.vehicle or (problem.fleet[0].id if problem.fleet else None)
    return Finding(
        "error",
        f"{stop_noun(problem).capitalize()} {stop.label}: {left.reason}.",
        unserved_cell(problem, left),
        frozenset({stop.id}),
        oversize=stop.id if left.cause == Cause.OVERSIZE and left.field in LOADS else None,
        short_of=vehicle if left.cause == Cause.FLEET_FULL else None,
        kind=Kind(f"{stop_noun(problem)}s {fate}", (left.cause, left.field)),
    )


def _skipped(problem: Problem, skipped: Sequence[Unserved], plan: Plan | None) -> Iterator[Finding]:
    """One calm line for all: leaving optional stops out is what the planner asked for."""
    if not skipped:
        return
    stops = counted(len(skipped), f"optional {stop_noun(problem)}")
    profit = math.fsum(left.stop.profit for left in skipped)
    worth = f", worth {amount(profit)}," if profit else ""
    fate = f"{'is' if len(skipped) == 1 else 'are'} skipped" if plan else "cannot be served"
    why = f": {skipped[0].reason}" if len(skipped) == 1 else ""
    ids = frozenset(left.stop.id for left in skipped)
    yield Finding("info", f"{stops}{worth} {fate}{why}.", places=ids, is_problem=False)


def _excluded(problem: Problem) -> Iterator[Finding]:
    if ids := frozenset(problem.stops[at].id for at in problem.excluded):
        text = f"{counted(len(ids), stop_noun(problem))} excluded for today."
        yield Finding("info", text, places=ids, is_problem=False)
