"""Snapshots side by side: a column for each, and a row for each figure."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from vrpstudio.gui.panels import figures
from vrpstudio.gui.panels.figures import Figure, Reading, figures_for
from vrpstudio.gui.widgets.labels import tooltip
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model import Plan, Problem
from vrpstudio.model.changes import Changes
from vrpstudio.model.words import amount

COLUMN_WIDTH = 168


class Entry(NamedTuple):
    name: str
    problem: Problem
    plan: Plan | None
    edited: bool


class SnapshotTable(QTableWidget):
    """The first column is the yardstick: the others show how they differ from it."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Figures of the work now and of each snapshot")
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectColumns)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.horizontalHeader().setDefaultSectionSize(COLUMN_WIDTH)
        self.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        )
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)

    def show_entries(self, entries: Sequence[Entry]) -> None:
        columns = [_readings(entry, entries[0], _figures(entries)) for entry in entries]
        self.setColumnCount(len(entries))
        self.setRowCount(len(columns[0]))
        self.setVerticalHeaderLabels(list(columns[0]))
        for at, (entry, readings) in enumerate(zip(entries, columns, strict=True)):
            header = QTableWidgetItem(entry.name)
            header.setToolTip(tooltip(entry.name))
            self.setHorizontalHeaderItem(at, header)
            for row, reading in enumerate(readings.values()):
                self.setItem(row, at, self._cell(reading))
            self.setColumnWidth(at, max(COLUMN_WIDTH, self.sizeHintForColumn(at) + 12))

    def _cell(self, reading: Reading) -> QTableWidgetItem:
        cell = QTableWidgetItem(f"{reading.text}   {reading.change}".strip())
        if tone := "danger" if reading.alarming else reading.tone != "muted" and reading.tone:
            cell.setForeground(getattr(colours(self), tone))
        return cell


def _figures(entries: Sequence[Entry]) -> dict[str, Figure]:
    shown = {name: read for entry in entries for name, read in figures_for(entry.problem).items()}
    return shown | {"Routes": figures.routes, "Rules broken": _broken, "On another route": _moved}


def _readings(entry: Entry, first: Entry, shown: dict[str, Figure]) -> dict[str, Reading]:
    plan, own = entry.plan, figures_for(entry.problem)
    comparable = first.plan if first.problem.objective == entry.problem.objective else None
    readings = {"Plan": _standing(entry)}
    for name, read in shown.items():
        # Cost and profit both read `Plan.value`, which means nothing in another job.
        applies = name in own or read not in (figures.cost, figures.profit)
        readings[name] = read(plan, comparable or plan) if plan and applies else Reading("–")
    return readings | {name: Reading(tell(entry.problem)) for name, tell in FACTS.items()}


def _standing(entry: Entry) -> Reading:
    if entry.plan is None:
        return Reading("Not solved")
    return Reading("Edited since solving", tone="warning") if entry.edited else Reading("Solved")


def _broken(plan: Plan, _: Plan) -> Reading:
    count = sum(len(route.broken) for route in plan.routes)
    return Reading(f"{count:,}", alarming=bool(count))


def _moved(plan: Plan, before: Plan) -> Reading:
    return Reading("–" if plan is before else f"{len(Changes(before, plan).moved):,}")


def _demand(problem: Problem) -> str:
    stops = [stop for stop in problem.stops if not stop.excluded]
    totals = (sum(stop.amount(at) for stop in stops) for at in range(len(problem.loads)))
    return "; ".join(map(amount, totals))


def _vehicles(problem: Problem) -> str:
    return "As many as needed" if problem.fleet_size is None else amount(problem.fleet_size)


FACTS: dict[str, Callable[[Problem], str]] = {
    "Total demand": _demand,
    "Vehicles available": _vehicles,
    "Excluded for today": lambda problem: f"{len(problem.excluded):,}",
}
