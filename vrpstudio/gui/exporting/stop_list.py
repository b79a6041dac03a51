"""The list on a driver's page: where, when and how much, with a box to tick."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from vrpstudio.formats.reports.entries import DEADHEAD, STOP, Entry, carried
from vrpstudio.formats.reports.junctions import shown_id
from vrpstudio.formats.reports.tables import Column, Columns, Kind, visits_table
from vrpstudio.gui.exporting.maps import colour_of, draw_badge
from vrpstudio.gui.exporting.tables import Cell, Field
from vrpstudio.gui.exporting.text import BODY, QUIET, SMALL, STRONG, Run, apart
from vrpstudio.gui.widgets.theme import LIGHT
from vrpstudio.model import Problem, Route, Stop
from vrpstudio.model.units import in_km, stop_noun

NOTE = SMALL._replace(colour=LIGHT.danger, bold=True)
MOST_LOADS = 2
"""More kinds of load than this are stacked in one column."""


def stop_fields(problem: Problem, route: Route, entries: Sequence[Entry]) -> list[Field]:
    columns, colour = visits_table(problem, entries), colour_of(route)
    inks = [QUIET if entry.kind == DEADHEAD else BODY for entry in entries]

    def plain(key: str) -> list[Field]:
        if (column := columns.get(key)) is None:
            return []
        cells = [[(column.text(v), ink)] for v, ink in zip(column.values, inks, strict=True)]
        return [Field(column.header, cells, column.kind != Kind.TEXT)]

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
        *_loads(columns, route),
        *plain("profit"),
        *plain("leg"),
        Field("Done", [[]] * len(entries), signs=boxes),
    ]


def identity(problem: Problem, entry: Entry) -> list[Run]:
    """Its name and address, then in small type its id and whatever else the file says of it."""
    place = entry.place
    if entry.kind == DEADHEAD:
        return [(place.name or place.id, QUIET)]
    facts = [apart(shown_id(place))] if place.name else []
    if in_km(problem) and not place.address and place.x is not None:
        facts.append(f"{place.y:.5f},\u00a0{place.x:.5f}")
    if isinstance(place, Stop) and place.skills:
        facts.append(f"needs {', '.join(map(apart, sorted(place.skills)))}")
    facts += [f"{apart(header)}:\u00a0{apart(cell)}" for header, cell in carried(problem, place)]
    name = place.name or shown_id(place)
    note = entry.note if entry.kind == STOP else ""
    return [(name, STRONG), (place.address, BODY), (" · ".join(facts), SMALL), (note, NOTE)]


def _windows(columns: Columns, rows: int) -> list[Field]:
    def texts(key: str) -> list[str]:
        column = columns.get(key)
        return list(map(column.text, column.values)) if column else [""] * rows

    def window(opens: str, closes: str) -> str:
        if opens and closes:
            return f"{opens}–{closes}"
        return f"from {opens}" if opens else f"by {closes}" if closes else ""

    windows = list(map(window, texts("window_start"), texts("window_end")))
    return [Field("Window", [[(text, QUIET)] for text in windows])] if any(windows) else []


def _loads(columns: Columns, route: Route) -> list[Field]:
    """What each stop gets, under what the vehicle takes on at its depot."""

    def cells(key: str, label: str = "") -> list[Run]:
        column: Column = columns[key]
        whole = route.load[int(key.split()[1])]
        texts = [column.text(whole), *map(column.text, column.values[1:])]
        return [(text and label + text, BODY if at else STRONG) for at, text in enumerate(texts)]

    keys = [key for key in columns if key.startswith("demand ")]
    if len(keys) <= MOST_LOADS:
        return [Field(columns[key].header, [[run] for run in cells(key)]) for key in keys]
    stacked: list[Cell] = list(
        zip(*(cells(key, f"{apart(columns[key].header)} ") for key in keys), strict=True)
    )
    return [Field("Load", stacked)]


def _draw_box(painter: QPainter, x: float, y: float) -> None:
    painter.setPen(QPen(LIGHT.muted, 0.8))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(QRectF(x - 6, y - 6, 13, 13), 2, 2)
