"""The number of vehicles and their capacity, set against the demand that they must carry."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from vrpstudio.formats.headers.names import field_name
from vrpstudio.gui.document import Document
from vrpstudio.gui.tables.columns import (
    AS_NEEDED,
    COUNT,
    UNLIMITED,
    Column,
    attribute,
    declared_columns,
    load_field,
)
from vrpstudio.gui.widgets.controls import is_undo_or_redo, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.messages import CheckedLineEdit, InlineMessage
from vrpstudio.gui.widgets.panel import SideBySide
from vrpstudio.model import InputError, Objective, Problem, Rule, Vehicle, arrays, flaws_of
from vrpstudio.model.days import calendars, horizon_of, on_day
from vrpstudio.model.totals import total_capacities, visits_needed
from vrpstudio.model.units import load_text
from vrpstudio.model.words import counted, quantity

ONE_LINE = 500  # pixels, for the boxes with the verdict beside them


class Carrying(NamedTuple):
    dimension: int
    sentence: str
    fits: bool


def carrying(problem: Problem) -> list[Carrying]:
    """A verdict on each kind of load that any stop needs.

    Only the stops that must be served, and that fit a vehicle, call for room. Of the goods that go
    out and those that come back, the greater count. Over several days, so does every visit.
    """
    loads = problem.depot_loads
    vehicles = [vehicle for vehicle in problem.stationed_fleet if vehicle.count != 0]
    fitting, required = np.zeros(len(problem.stops), bool), problem.required
    for limits in {tuple(loads.capacity(vehicle)) for vehicle in vehicles}:
        fitting |= (np.maximum(loads.demand, loads.pickup) <= limits).all(axis=1)
    verdicts, visits = [], visits_needed(problem)
    for dimension, (out, back) in enumerate(zip(loads.demand.T, loads.pickup.T, strict=True)):
        name, each = ("pickup", back) if back @ visits > out @ visits else ("demand", out)
        demands = each * visits
        total, whole = int(demands.sum()), int(demands[fitting & required].sum())
        unit = loads.scale[dimension]
        if not total and (problem.objective != Objective.COST or problem.pairs):
            continue
        text = f"Total {name} {load_text(problem, total / unit, dimension)}"
        if problem.horizon:
            text += f" in {counted(int(np.sum(visits)), 'visit')}"
        if 0 < whole < total:
            excluded = np.isin(np.arange(len(required)), list(problem.excluded))
            apart = {
                "excluded": excluded,
                "optional": ~required & ~excluded,
                "oversize": required & ~fitting,
            }
            kinds = " and ".join(kind for kind, stops in apart.items() if demands[stops].any())
            text += f", or {quantity(whole / unit)} without {kinds} orders"
        ending, fits = _verdict(problem, dimension, whole)
        if fits and (overfull := _overfull_day(problem, dimension, each * (fitting & required))):
            ending, fits = overfull, False
        verdicts.append(Carrying(dimension, f"{text}{ending}.", fits))
    return verdicts


def _overfull_day(problem: Problem, dimension: int, demands: NDArray[np.int64]) -> str:
    """How the sentence ends if the visits that have no other day are too much for one."""
    if not (horizon := problem.horizon):
        return ""
    needs, unit = Counter[int](), problem.whole_loads.scale[dimension]
    for own, demand in zip(calendars(problem), demands.tolist(), strict=True):
        if len(own.days) == own.visits:
            needs.update(dict.fromkeys(own.days, demand))
    for day, need in sorted(needs.items()):
        fleet = problem.whole_loads.capacities(on_day(problem, day).stationed_fleet)[dimension]
        if need > fleet.total:
            room = f"its vehicles carry {quantity(fleet.nominal / unit)}"
            return f", but {horizon.name(day)} needs {quantity(need / unit)} and {room}"
    return ""


def _verdict(problem: Problem, dimension: int, need: int) -> tuple[str, bool]:
    """How the sentence ends for a need of so many whole units, and whether that much fits."""
    fleet, days = total_capacities(problem)[dimension], len(horizon_of(problem))
    if problem.fleet_size == 0:
        return ", but there are no vehicles", False
    if not need or fleet.largest == fleet.total == arrays.UNLIMITED:
        return "", True
    if fleet.daily == arrays.UNLIMITED > fleet.largest > 0:
        return f": at least {counted(-(-need // fleet.largest), 'trip')}", True
    if fleet.total == arrays.UNLIMITED:
        return f": at least {counted(fleet.routes_for(need) or 0, 'route')}", True
    room = quantity(fleet.nominal / problem.whole_loads.scale[dimension])
    room += " on all its trips" * (Rule.TRIPS in problem.rules)
    room += f" over {days} days" * (days > 1)
    if need > fleet.total:
        return f", but the fleet carries {room}", False
    return f": {fleet.share(need):.0%} of the fleet's {room}", True


class FleetEntry(CheckedLineEdit):
    """One column of a fleet that has a single row."""

    given_up = Signal()

    def __init__(self, column: Column) -> None:
        super().__init__()
        self.column = column
        self.setAccessibleName(column.header)
        self.setPlaceholderText(AS_NEEDED if column.kind is COUNT else UNLIMITED)

    def event(self, event: QEvent) -> bool:
        """Esc gives up what is being typed. With nothing being typed, Undo is the window's."""
        if isinstance(event, QKeyEvent):
            typing = self.isModified() or bool(self.refusal)
            if event.key() == Qt.Key.Key_Escape and typing:
                if event.type() == QEvent.Type.KeyPress:
                    self.given_up.emit()
                event.accept()
                return True
            overriding = event.type() == QEvent.Type.ShortcutOverride
            if overriding and not typing and is_undo_or_redo(event):
                event.ignore()
                return False
        return super().event(event)


class FleetBox(QWidget):
    rebuilt = Signal()
    """`entries` holds other boxes."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.entries: dict[str, FleetEntry] = {}
        self.notice = InlineMessage()
        self.summary = Label(scale=0.92, wrap=True)
        self.falls_short = False
        self._form = QWidget()
        self._row = SideBySide(self._form, (self.summary, 1), width=ONE_LINE)
        vbox(self._row, self.notice, on=self, margins=(4, 0, 0, 0))
        document.opened.connect(self._give_up)
        document.problem_changed.connect(self._follow_problem)
        self._follow_problem()

    @Slot()
    def commit(self) -> bool:
        """Take what has been typed, and say whether all of it was good."""
        for entry in list(self.entries.values()):
            if entry.isModified():
                try:
                    self._enter(entry)
                    entry.refuse("")
                except InputError as error:
                    entry.refuse(str(error))
        self._follow_problem()
        return not any(entry.refusal for entry in self.entries.values())

    def _enter(self, entry: FleetEntry) -> None:
        problem = self.document.editable
        vehicle = entry.column.entered(problem.fleet[0], entry.text())
        for flaw in flaws_of(vehicle):
            raise InputError(f"The {flaw.text}.")
        entry.setModified(False)
        text = f"change {entry.column.header.lower()}"
        self.document.store(text, {vehicle.id: vehicle})

    @Slot()
    def _give_up(self) -> None:
        for entry in self.entries.values():
            entry.setModified(False)
            entry.refuse("")
        self._follow_problem()

    @Slot()
    def _follow_problem(self) -> None:
        problem = self.document.problem
        columns = list(_columns(problem)) if problem and len(problem.fleet) == 1 else []
        if [c.header for c in columns] != [e.column.header for e in self.entries.values()]:
            self._build(columns)
        for entry in self.entries.values():
            if problem and not entry.isModified():
                entry.setText(entry.column.exact_text(problem.fleet[0]))
        self.notice.say("\n".join(e.refusal for e in self.entries.values() if e.refusal), True)
        loads = carrying(problem) if problem else []
        self.falls_short = not all(load.fits for load in loads)
        verdicts = "\n".join(load.sentence for load in loads)
        self.summary.say_or_hide(verdicts, "danger" if self.falls_short else "muted")

    def _build(self, columns: list[Column]) -> None:
        form = QWidget()
        grid = QGridLayout(form)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        self.entries = {column.field: FleetEntry(column) for column in columns}
        for at, entry in enumerate(self.entries.values()):
            row, side = divmod(at, 2)
            label = QLabel(entry.column.header, textFormat=Qt.TextFormat.PlainText)
            entry.setMinimumWidth(50)
            entry.setMaximumWidth(
                label.fontMetrics().horizontalAdvance(entry.placeholderText()) + 26
            )
            grid.setColumnStretch(2 * side + 1, entry.maximumWidth())
            grid.addWidget(label, row, 2 * side)
            grid.addWidget(entry, row, 2 * side + 1)
            entry.editingFinished.connect(self.commit)
            entry.given_up.connect(self._give_up)
        grid.setColumnStretch(4, 1)
        self._row.box.replaceWidget(self._form, form)
        form.setVisible(bool(columns))
        self._form.hide()
        self._form.deleteLater()
        self._form = form
        self.rebuilt.emit()


def _columns(problem: Problem) -> Iterator[Column]:
    at_each = len(problem.bases) > 1 and problem.fleet[0].depot is None
    name = field_name(problem, Vehicle, "count")
    yield attribute("count", name + " at each depot" * at_each, COUNT)
    columns = declared_columns(problem, Vehicle, ())
    yield from (columns[load_field("capacity", *each)] for each in enumerate(problem.loads))
