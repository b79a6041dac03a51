"""What is printed: an overview, then each driver's pages with their lists of stops."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vrpstudio.formats.reports.entries import (
    BREAK,
    DEADHEAD,
    RELOAD,
    STOP,
    ReportRow,
    carried,
    rows_of,
    shown_id,
    unserved_rows,
)
from vrpstudio.formats.reports.tables import CellStyle, Column, Columns, routes_table, visits_table
from vrpstudio.formats.reports.tracks import credit_for
from vrpstudio.formats.reports.verdicts import (
    broken_rules,
    job_lines,
    route_summary,
    route_title,
    verdict,
)
from vrpstudio.gui.map.chart import Chart, chart_of
from vrpstudio.gui.printing.maps import colour_of, draw_badge, draw_route, draw_whole
from vrpstudio.gui.printing.pages import (
    BODY,
    HEADING,
    QUIET,
    SMALL,
    STRONG,
    TITLE,
    TROUBLE,
    Field,
    Ink,
    Pages,
    Run,
    add_table,
    add_wide_table,
    apart,
)
from vrpstudio.gui.widgets.theme import LIGHT
from vrpstudio.model import Plan, Problem, Route, Stop
from vrpstudio.model.units import in_km, stop_noun, time_span
from vrpstudio.model.words import counted

NOTE = SMALL._replace(colour=LIGHT.danger, bold=True)
MOST_LOADS = 2
"""More kinds of load than this are stacked in one column."""
OVERVIEW_MAP = 470
DRIVER_MAPS = (420, 340, 260)
"""Heights. A driver's map is the tallest that costs no further page."""
BROKEN = TROUBLE._replace(bold=False)
ALARM = HEADING._replace(colour=LIGHT.danger)


def stop_fields(problem: Problem, route: Route, entries: Sequence[ReportRow]) -> list[Field]:
    columns, colour = visits_table(problem, entries), colour_of(route)
    inks = [QUIET if entry.kind == DEADHEAD else BODY for entry in entries]

    def plain(key: str) -> list[Field]:
        return [_field(columns[key], inks)] if key in columns else []

    marks = [[(mark, SMALL)] if isinstance(mark, str) else [] for mark in columns["number"].values]
    badges = [
        partial(draw_badge, number=entry.number, colour=colour) if entry.number else None
        for entry in entries
    ]
    boxes = [_draw_box if entry.kind == STOP else None for entry in entries]
    return [
        Field("No.", marks, signs=badges),
        Field(stop_noun(problem).title(), [identity(problem, entry) for entry in entries], False),
        *plain("from"),
        *plain("to"),
        *_windows(columns, len(entries)),
        *plain("arrival"),
        *plain("departure"),
        *_loads(columns, entries),
        *plain("profit"),
        *plain("leg"),
        Field("Done", [[]] * len(entries), signs=boxes),
    ]


def _field(column: Column, inks: Sequence[Ink]) -> Field:
    cells = [[(column.text(value), ink)] for value, ink in zip(column.values, inks, strict=True)]
    return Field(column.header, cells, column.kind != CellStyle.TEXT)


def identity(problem: Problem, entry: ReportRow) -> list[Run]:
    """Its name and address, then in small type its id and whatever else the file says of it."""
    place = entry.place
    if entry.kind == DEADHEAD:
        return [(place.name or place.id, QUIET)]
    if entry.kind == BREAK:
        return [(" · ".join(_day_facts(problem, entry)), STRONG)]
    facts = [apart(shown_id(place))] if place.name else []
    if in_km(problem) and not place.address and place.x is not None:
        facts.append(f"{place.y:.5f},\u00a0{place.x:.5f}")
    if isinstance(place, Stop) and place.skills:
        facts.append(f"needs {', '.join(map(apart, sorted(place.skills)))}")
    facts += [f"{apart(header)}:\u00a0{apart(cell)}" for header, cell in carried(problem, place)]
    name = place.name or shown_id(place)
    note = entry.note if entry.kind == STOP else ""
    lines = [(name, STRONG), (place.address, BODY), (" · ".join(_day_facts(problem, entry)), BODY)]
    return [*lines, (" · ".join(facts), SMALL), (note, NOTE)]


def _day_facts(problem: Problem, entry: ReportRow) -> Iterator[str]:
    """What the driver must know, and no column says."""
    place, timed = entry.place, entry.timed
    if (other := problem.partners.get(at := problem.index.get(place.id, -1))) is not None:
        yield f"{'For' if at in problem.pairs else 'From'} {apart(problem.stops[other].label)}"
    if entry.kind == RELOAD and entry.activity and any(entry.activity.load):
        yield f"Load for trip {entry.trip}"
    if timed and timed.wait >= 1:
        yield f"Wait {time_span(problem, round(timed.wait))}"
    if timed and entry.kind == BREAK:
        yield f"Rest for {time_span(problem, timed.departure - timed.start)}"
    if timed and timed.late_cost:
        yield f"{time_span(problem, timed.lateness)} late"


def _windows(columns: Columns, rows: int) -> list[Field]:
    def texts(key: str) -> list[str]:
        column = columns.get(key)
        return list(map(column.text, column.values)) if column else [""] * rows

    def window(opens: str, closes: str) -> str:
        if opens and closes:
            return f"{opens}–{closes}"
        return f"from {opens}" if opens else f"by {closes}" if closes else ""

    firsts = map(window, texts("window_start"), texts("window_end"))
    cells = [
        [(text, QUIET) for text in (first, *others.split(", ")) if text]
        for first, others in zip(firsts, texts("further_windows"), strict=True)
    ]
    return [Field("Window", cells)] if any(cells) else []


def _loads(columns: Columns, entries: Sequence[ReportRow]) -> list[Field]:
    """What each stop gets and gives, under what the vehicle takes on for that trip."""

    def cell(key: str, at: int, entry: ReportRow, label: str) -> Run:
        column, (name, dimension) = columns[key], key.split()
        loading = entry.activity if name == "demand" and (not at or entry.kind == RELOAD) else None
        text = column.text(loading.load[int(dimension)] if loading else column.values[at])
        return text and label + text, STRONG if loading else BODY

    def cells(key: str, label: str = "") -> list[Run]:
        return [cell(key, at, entry, label) for at, entry in enumerate(entries)]

    keys = [key for key in columns if key.startswith(("demand ", "pickup "))]
    if len(keys) <= MOST_LOADS:
        return [Field(columns[key].header, [[run] for run in cells(key)]) for key in keys]
    labelled = (cells(key, f"{apart(columns[key].header)} ") for key in keys)
    return [Field("Load", list(zip(*labelled, strict=True)))]


def _draw_box(painter: QPainter, x: float, y: float) -> None:
    painter.setPen(QPen(LIGHT.muted, 0.8))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(QRectF(x - 6, y - 6, 13, 13), 2, 2)


def booklet(plan: Plan, paper: QSizeF) -> Iterator[Pages]:
    chart = chart_of(plan.problem)
    yield _overview(plan, chart, paper)
    for route in plan.routes:
        fields = stop_fields(plan.problem, route, rows_of(plan.problem, route))
        layouts = []
        for height in DRIVER_MAPS:
            layouts.append(_driver(plan, route, fields, chart, paper, height))
            if len(layouts[0]) > 3 or len(layouts[-1]) == 1:
                break
        yield min(layouts, key=len)


def _overview(plan: Plan, chart: Chart, paper: QSizeF) -> Pages:
    problem = plan.problem
    pages = Pages(paper, "Overview", problem.name)
    pages.write([(problem.name or "Routes", TITLE)], after=4)
    pages.write([(verdict(plan), STRONG if plan.feasible else TROUBLE)], after=2)
    pages.write([(line, QUIET) for line in job_lines(plan)])
    if credit := credit_for(problem):
        pages.write([(f"Map data {credit}", SMALL)])
    _add_map(pages, OVERVIEW_MAP, partial(draw_whole, chart=chart, plan=plan))
    if plan.routes:
        add_wide_table(pages, _route_fields(plan))
    if broken := broken_rules(plan):
        _add_heading(pages, "Broken rules", ALARM)
        pages.write([(line, BODY) for line in broken])
    noun = stop_noun(problem)
    by_choice = (
        f"{noun.title()}s left out by choice" if problem.excluded else f"Optional {noun}s left out"
    )
    for required, title in (True, "Not served"), (False, by_choice):
        entries = zip(plan.unserved, unserved_rows(plan), strict=True)
        if chosen := [e for left, e in entries if problem.is_required(left.stop) == required]:
            _add_heading(pages, title, ALARM if required else HEADING)
            who = [identity(problem, entry) for entry in chosen]
            why = [[(entry.note, BODY)] for entry in chosen]
            add_table(pages, [Field(noun.title(), who, False), Field("Why", why, False)])
    return pages


def _route_fields(plan: Plan) -> list[Field]:
    def field(column: Column) -> Field:
        listed = _field(column, [BROKEN if route.broken else BODY for route in plan.routes])
        return listed._replace(cells=[*listed.cells, [(column.text(column.total), STRONG)]])

    badges = [partial(draw_badge, number=r.number, colour=colour_of(r)) for r in plan.routes]
    first = Field("Route", [*[[]] * len(badges), [("Total", STRONG)]], signs=[*badges, None])
    columns = routes_table(plan)[1:]
    fields = [first, *map(field, columns)]
    stacked = all(column.kind == CellStyle.TEXT for column in columns[:2])
    if stacked:  # no room for them side by side
        vehicles, depots = fields[1].cells, [*columns[1].values, ""]
        cells = [[*cell, (str(depot), SMALL)] for cell, depot in zip(vehicles, depots, strict=True)]
        fields[1:3] = [Field("Vehicle and depot", cells, False)]
    return fields


def _driver(
    plan: Plan, route: Route, fields: Sequence[Field], chart: Chart, paper: QSizeF, height: int
) -> Pages:
    title = route_title(plan.problem, route)
    pages = Pages(paper, title, plan.problem.name)
    pages.write([(title, TITLE), (route_summary(plan.problem, route), Ink(13))], indent=18)
    pages.add(partial(_draw_bar, height=pages.y, colour=colour_of(route)))
    if route.broken:
        pages.y += 8
        pages.write([(f"This route breaks {counted(len(route.broken), 'rule')}:", TROUBLE)])
        lines = [violation.text for violation in route.broken if not violation.stop]
        if at_stops := len(route.broken) - len(lines):
            lines.append(f"{at_stops:,} noted in the list below")
        pages.write([(line, BROKEN) for line in lines], indent=18)
    _add_map(pages, height, partial(draw_route, chart=chart, plan=plan, route=route))
    add_table(pages, fields)
    return pages


def _draw_bar(painter: QPainter, height: float, colour: QColor) -> None:
    painter.fillRect(QRectF(0, 3, 6, height - 3), colour)


def _add_heading(pages: Pages, text: str, ink: Ink) -> None:
    pages.y += 20
    pages.need(120)
    pages.write([(text, ink)], after=4)


def _add_map(pages: Pages, height: int, draw: Callable[[QPainter, QRectF], None]) -> None:
    pages.y += 12
    pages.need(height)
    area = QRectF(0, pages.y, pages.width, height)

    def stroke(painter: QPainter) -> None:
        draw(painter, area)
        painter.setPen(QPen(LIGHT.border, 0.8))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(area, 4, 4)

    pages.add(stroke)
    pages.y += height + 10
