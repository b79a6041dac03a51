"""What needs the planner's attention, each with the cell to look at and any one-click remedy."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Literal, NamedTuple

from vrpstudio.formats.osm.addresses import awaiting
from vrpstudio.formats.osm.roads import FALLBACK, is_road_note
from vrpstudio.gui.editor.carrying import carrying
from vrpstudio.gui.editor.columns import load_field
from vrpstudio.gui.widgets.banner import Level
from vrpstudio.gui.widgets.labels import sentence
from vrpstudio.model import (
    Breach,
    Cause,
    InputError,
    Plan,
    Problem,
    Route,
    Stop,
    Unserved,
    Vehicle,
    foresee,
    needs_fleet_size,
)
from vrpstudio.model.units import stop_noun
from vrpstudio.model.words import amount, counted

VEHICLE_FIELDS = {field.name for field in fields(Vehicle)} - {field.name for field in fields(Stop)}
STREET_ENDS = {"start": "from", "end": "to"}


class Cell(NamedTuple):
    id: str
    field: str
    of: Literal["place", "vehicle"] = "place"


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
    is_problem: bool = True


def findings(problem: Problem, plan: Plan | None) -> Iterator[Finding]:
    """What bars solving; broken rules; stops left out, or sure to be; then the file's warnings."""
    yield from _obstacles(problem)
    for route in plan.routes if plan else ():
        yield from _off_the_roads(problem, route)
        for breach in route.broken:
            yield _broken(problem, route, breach)
    unserved = plan.unserved if plan else _foreseen(problem)
    if not any(left.cause == Cause.FLEET_FULL for left in unserved):
        yield from _shortfalls(problem)
    unserved = [left for left in unserved if not left.stop.excluded]
    yield from _skipped(problem, [u for u in unserved if not problem.is_required(u.stop)], plan)
    yield from (_left_out(problem, left) for left in unserved if problem.is_required(left.stop))
    yield from _excluded(problem)
    yield from map(_warned, problem.warnings)


def _warned(warning: str) -> Finding:
    if warning == FALLBACK:
        return Finding("info", warning, is_problem=False)
    text = warning if is_road_note(warning) else f"When it was read: {sentence(warning)}"
    return Finding("warning", text)


def _off_the_roads(problem: Problem, route: Route) -> Iterator[Finding]:
    """An edit has left such a stop on its route, where it explains the legs that are missing."""
    if route.broken and (roads := problem.roads):
        for stop in route.stops:
            if trouble := roads.trouble_with(stop):
                text, cell = f"Stop {stop.label} {trouble}.", Cell(stop.id, "lat")
                yield Finding("error", text, cell, frozenset({stop.id}))


def _foreseen(problem: Problem) -> Sequence[Unserved]:
    try:
        return foresee(problem)
    except InputError:  # positions are missing, which is a finding of its own
        return ()


def _obstacles(problem: Problem) -> Iterator[Finding]:
    if needs_fleet_size(problem):
        unlimited = next(vehicle for vehicle in problem.fleet if vehicle.count is None)
        text = "Least waiting needs the number of vehicles, or every stop would get its own."
        yield Finding("error", text, Cell(unlimited.id, "count", "vehicle"))
    try:
        _ = problem.sites
    except InputError as error:
        x, y = ("lon", "lat") if problem.travel.geographic else ("x", "y")
        lacking = (p for p in problem.places if None in (p.x, p.y) and not problem.has_streets)
        cells = (Cell(place.id, x if place.x is None else y) for place in lacking)
        count = len(awaiting(problem))
        text = f"{counted(count, 'place')} to find by address: choose Map > Find addresses."
        yield Finding("error", text if count else str(error), next(cells, None))


def _shortfalls(problem: Problem) -> Iterator[Finding]:
    if not any(vehicle.count is not None for vehicle in problem.fleet):
        return
    for verdict in carrying(problem):
        if not verdict.fits:
            limited = (vehicle for vehicle in problem.fleet if vehicle.count is not None)
            largest = max(limited, key=lambda vehicle: vehicle.limit(verdict.dimension)).id
            cell = Cell(largest, "count", "vehicle")
            yield Finding("error", verdict.sentence, cell, short_of=largest)


def _broken(problem: Problem, route: Route, breach: Breach) -> Finding:
    text, vehicle = f"Route {route.number}: {breach.text}.", route.vehicle
    if breach.stop:
        id = breach.stop.id
        return Finding("error", text, Cell(id, breach.field), frozenset({id}), route.number)
    cell = Cell(vehicle.id, breach.field, "vehicle")
    if breach.field == "shift_end" and route.end and route.end.window_end < vehicle.shift_end:
        cell = Cell(route.end.id, "window_end")
    elif breach.field == "capacity":
        fullest = max(range(len(route.load)), key=lambda at: route.load[at] - vehicle.limit(at))
        cell = cell._replace(field=load_field("capacity", fullest, problem.loads[fullest]))
    short_of = vehicle.id if breach.field == "count" else None
    return Finding("error", text, cell, route=route.number, short_of=short_of)


def _left_out(problem: Problem, left: Unserved) -> Finding:
    stop, vehicle = left.stop, left.vehicle or (problem.fleet[0].id if problem.fleet else None)
    cell = Cell(stop.id, STREET_ENDS.get(left.field, left.field))
    if left.field == "x" and problem.travel.geographic:
        cell = Cell(stop.id, "lat")
    if left.cause == Cause.OVERSIZE and len(problem.loads) > 1:
        largest = [max(v.limit(at) for v in problem.fleet) for at in range(len(problem.loads))]
        at = next((at for at, limit in enumerate(largest) if stop.amount(at) > limit), 0)
        cell = Cell(stop.id, load_field("demand", at, problem.loads[at]))
    if vehicle and (left.field in VEHICLE_FIELDS or left.field.startswith("capacity")):
        cell = Cell(vehicle, left.field, "vehicle")
    return Finding(
        "error",
        f"{stop_noun(problem).capitalize()} {stop.label}: {left.reason}.",
        cell,
        frozenset({stop.id}),
        oversize=stop.id if left.cause == Cause.OVERSIZE else None,
        short_of=vehicle if left.cause == Cause.FLEET_FULL else None,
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
