"""The tables of a report, as typed columns that the workbook and the PDF each set in their way."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from vrpstudio.formats.reports.entries import DEADHEAD, DEPOT, ReportRow, shown_id
from vrpstudio.formats.reports.verdicts import depot_names
from vrpstudio.formats.saving.stops_csv import load_headers
from vrpstudio.model import Activity, Objective, Plan, Problem, Route, Stop
from vrpstudio.model.units import in_km, on_clock, stop_noun
from vrpstudio.model.words import capitalised, clock

Value = str | float | None


class CellStyle(Enum):
    TEXT = auto()
    COUNT = auto()
    MEASURE = auto()
    """A distance, a cost or a plain time, which is shown to two decimals at most."""
    EXACT = auto()
    """A load or a coordinate, which is shown with every decimal."""
    MINUTES = auto()
    CLOCK = auto()
    SPAN = auto()
    """Minutes, shown as hours and minutes."""
    SHARE = auto()


@dataclass(frozen=True)
class Column:
    header: str
    kind: CellStyle
    values: Sequence[Value]
    """None where there is no figure, or no limit."""
    adds_up: bool = False

    @cached_property
    def decimals(self) -> int:
        """The fewest that show every value in full, up to what its kind allows."""
        most = {CellStyle.MEASURE: 2, CellStyle.EXACT: 9}.get(self.kind, 0)
        numbers = {round(v, most) for v in self.values if isinstance(v, float | int)}
        return next(d for d in range(most + 1) if all(round(n, d) == n for n in numbers))

    @property
    def total(self) -> float | None:
        numbers = [value for value in self.values if isinstance(value, float | int)]
        return math.fsum(numbers) if self.adds_up and len(numbers) == len(self.values) else None

    def text(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if self.kind in (CellStyle.CLOCK, CellStyle.SPAN):
            return clock(value) if self.kind == CellStyle.CLOCK else clock(value).removeprefix("0")
        if self.kind == CellStyle.SHARE:
            return f"{value + 1e-9:.0%}"  # halves go up, as they do in a spreadsheet
        return f"{value:,.{self.decimals}f}"


Columns = dict[str, Column]


def column(header: str, kind: CellStyle, values: Iterable[Value], adds_up: bool = False) -> Column:
    finite = [None if isinstance(v, float) and not math.isfinite(v) else v for v in values]
    return Column(header, kind, finite, adds_up)


def time_kinds(problem: Problem) -> tuple[CellStyle, CellStyle]:
    """Of a time of day, and of a length of time."""
    return (
        (CellStyle.CLOCK, CellStyle.SPAN)
        if on_clock(problem)
        else (CellStyle.MEASURE, CellStyle.MEASURE)
    )


def load_names(problem: Problem) -> dict[int, str]:
    """Each dimension in which anything is carried, by the header that the planner gave it."""
    found, fields = dict(problem.columns), load_headers(problem, "demand")
    names = {
        at: found[field] if found.get(field, field) != field else problem.loads[at] or "demand"
        for at, field in enumerate(fields)
        if problem.whole_loads.demand[:, at].any()
    }
    return {at: capitalised(name) for at, name in names.items()}


def routes_table(plan: Plan) -> list[Column]:
    """A row for each route."""
    problem, columns = plan.problem, list[Column]()
    moment, span = time_kinds(problem)

    def add(
        header: str, kind: CellStyle, of: Callable[[Route], Value], adds_up: bool = False
    ) -> None:
        columns.append(column(header, kind, map(of, plan.routes), adds_up))

    add("Route", CellStyle.COUNT, lambda route: route.number)
    if len(problem.fleet) > 1 or not all(vehicle.id.isdigit() for vehicle in problem.fleet):
        add("Vehicle", CellStyle.TEXT, lambda route: route.vehicle.id)
    if len(problem.depots) > 1:
        add("Depot", CellStyle.TEXT, depot_names)
    add(f"{stop_noun(problem).title()}s", CellStyle.COUNT, lambda route: len(route.stops), True)
    add(_distance("Distance", problem), CellStyle.MEASURE, lambda route: route.distance, True)
    if problem.has_streets:
        add("Deadhead", CellStyle.MEASURE, lambda route: route.deadhead, True)
    if problem.has_clock:
        add("Leaves", moment, lambda route: route.leaves)
        add("Ends", moment, lambda route: route.finishes)
    if problem.has_clock or in_km(problem) or (problem.has_streets and span == CellStyle.SPAN):
        add("Duration", span, lambda route: route.duration, True)
    if problem.objective == Objective.WAITING:
        add("Longest wait", span, lambda route: max(route.latencies))
    if any(stop.profit for stop in problem.stops):
        add("Profit", CellStyle.MEASURE, lambda route: route.profit, True)
    if problem.objective == Objective.PROFIT and any(r.budget_used for r in plan.routes):
        add("Budget used", CellStyle.SHARE, lambda route: route.budget_used)
    for at, name in load_names(problem).items():
        columns.append(column(name, CellStyle.EXACT, (r.load[at] for r in plan.routes), True))
    if any(route.fill for route in plan.routes):
        add("Full", CellStyle.SHARE, lambda route: route.fill)
    if problem.has_costs:
        add("Cost", CellStyle.MEASURE, lambda route: route.cost, True)
    return columns


def visits_table(problem: Problem, entries: Sequence[ReportRow]) -> Columns:
    """A row for each entry, by field. Columns with nothing in them are left out."""
    columns = {
        **_who(problem, entries),
        **_when(problem, entries),
        **_what(problem, entries),
        "note": column("Note", CellStyle.TEXT, (entry.note for entry in entries)),
    }
    filled = {f: c for f, c in columns.items() if any(v not in (None, "") for v in c.values)}
    for at, header in enumerate(problem.extra_columns):
        cells = ("".join(entry.place.extra[at : at + 1]) for entry in entries)
        filled[f"carried {at}"] = column(header, CellStyle.TEXT, cells)
    axes = {"y": "Latitude", "x": "Longitude"} if in_km(problem) else {"x": "x", "y": "y"}
    for axis, header in axes.items():
        if any(getattr(entry.place, axis) is not None for entry in entries):
            filled[axis] = column(
                header, CellStyle.EXACT, (getattr(e.place, axis) for e in entries)
            )
    return filled


def _who(problem: Problem, entries: Sequence[ReportRow]) -> Columns:
    def text(header: str, of: Callable[[ReportRow], str]) -> Column:
        return column(header, CellStyle.TEXT, map(of, entries))

    def end(entry: ReportRow, last: bool) -> str:
        network = problem.network if entry.kind != DEPOT else None
        return network.landmark(entry.place, entry.junctions[last]) if network else ""

    def action(entry: ReportRow) -> str:
        if entry.kind == DEPOT:
            return "Start" if entry is entries[0] else "End"
        return "Pass" if entry.kind == DEADHEAD else ""

    return {
        "number": column(
            "No.", CellStyle.COUNT, (entry.number or action(entry) for entry in entries)
        ),
        "id": text("Id", lambda entry: shown_id(entry.place)),
        "name": text("Name", lambda entry: entry.place.name),
        "address": text("Address", lambda entry: entry.place.address),
        "from": text("From", lambda entry: end(entry, last=False)),
        "to": text("To", lambda entry: end(entry, last=True)),
    }


def _when(problem: Problem, entries: Sequence[ReportRow]) -> Columns:
    moment, _ = time_kinds(problem)
    brief, unit = (
        (CellStyle.MINUTES, " (min)") if moment == CellStyle.CLOCK else (CellStyle.MEASURE, "")
    )
    timings = [entry.timed for entry in entries]
    places = [None if entry.kind == DEADHEAD else entry.place for entry in entries]
    arrivals = [None, *(timing and timing.arrival for timing in timings[1:])]
    departures = [timing and timing.departure for timing in timings]
    if entries and entries[-1].kind == DEPOT:
        departures[-1] = None
    opens = (p.window_start if p and p.window_start else None for p in places)
    services = (p.service or None if isinstance(p, Stop) else None for p in places)
    waits = (t.wait if t and t.wait > 1e-6 else None for t in timings)
    return {
        "window_start": column("Opens", moment, opens),
        "window_end": column("Closes", moment, (p.window_end if p else None for p in places)),
        "arrival": column("Arrive", moment, arrivals),
        "wait": column(f"Wait{unit}", brief, waits),
        "service": column(f"Service{unit}", brief, services),
        "departure": column("Leave", moment, departures),
    }


def _what(problem: Problem, entries: Sequence[ReportRow]) -> Columns:
    def done(header: str, of: Callable[[Activity], Value]) -> Column:
        driven = [entry.activity and of(entry.activity) for entry in entries[1:]]
        if problem.has_streets and entries[-1].kind == DEPOT:
            driven[-1] = None  # the last street has brought it home
        return column(_distance(header, problem), CellStyle.MEASURE, [None, *driven])

    stops = [e.place if isinstance(e.place, Stop) and e.kind != DEADHEAD else None for e in entries]
    columns, names = Columns(), load_names(problem)
    for at, name in names.items():
        left = f"{name} on\u00a0board" if len(names) > 1 else "On board"
        amounts = (stop.amount(at) if stop else None for stop in stops)
        aboard = (entry.activity and entry.activity.load[at] for entry in entries)
        columns[f"demand {at}"] = column(name, CellStyle.EXACT, amounts)
        columns[f"load {at}"] = column(left, CellStyle.EXACT, aboard)
    skills = (", ".join(sorted(stop.skills)) if stop else None for stop in stops)
    return columns | {
        "profit": column(
            "Profit", CellStyle.MEASURE, (s.profit or None if s else None for s in stops)
        ),
        "skills": column("Needs", CellStyle.TEXT, skills),
        "leg": done("Length" if problem.has_streets else "Leg", lambda visit: visit.leg),
        "distance": done("So far", lambda visit: visit.distance),
    }


def _distance(header: str, problem: Problem) -> str:
    return f"{header} (km)" if in_km(problem) else header
