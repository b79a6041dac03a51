"""The list of problems. Each entry leads to its cell, or to its remedy, and a group unfolds."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, QSize, Qt, Signal, Slot
from PySide6.QtGui import QIcon, QKeyEvent
from PySide6.QtWidgets import QPushButton, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.findings import Finding, Kind, findings, grouped
from vrpstudio.gui.tables.faults import Cell
from vrpstudio.gui.tables.fleet import carrying
from vrpstudio.gui.widgets.controls import Stretch, hbox, vbox
from vrpstudio.gui.widgets.labels import tooltip
from vrpstudio.gui.widgets.messages import InlineMessage, Level
from vrpstudio.gui.widgets.number_box import NumberBox
from vrpstudio.gui.widgets.painting import ENTER, Index, Rows, RowsView
from vrpstudio.gui.widgets.theme import TONES, icon
from vrpstudio.gui.widgets.value_dialog import ValueDialog
from vrpstudio.model import InputError, Problem
from vrpstudio.model.day_views import view_of
from vrpstudio.model.edits.fleet import one_more_trip, one_more_vehicle
from vrpstudio.model.edits.places import set_service, split_orders
from vrpstudio.model.itinerary import day_and_number
from vrpstudio.model.units import stop_noun

MOST_LISTED = 200  # of a group: wrapped rows are laid out one by one, and nobody reads further
USUAL_SERVICE, LONGEST_SERVICE = 5, 600  # minutes
GRAVE: tuple[Level, ...] = "error", "warning"


class ProblemList(QWidget):
    cell_chosen = Signal(str, str)
    """A place's id, and the field to look at."""
    counted = Signal()
    """`count` or `level` has changed."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._found: list[Finding] = []
        self._groups: list[Finding] = []
        self._findings = _Findings()
        self.count = 0
        self.level: Level | None = None
        """Of the gravest entry, unless all are only notes."""
        self.view = _View("Problems")
        self.view.setModel(self._findings)
        self.view.setWordWrap(True)
        self.view.setIconSize(QSize(16, 16))
        self.view.setResizeMode(RowsView.ResizeMode.Adjust)
        self.view.setStyleSheet("QListView { border: none; } QListView::item { padding: 3px 0; }")
        self.setBackgroundRole(self.palette().ColorRole.Base)
        self.setAutoFillBackground(True)
        self.notice = InlineMessage()
        self.split_button = self._button(self._split)
        self.split_button.setToolTip("Into the fewest equal parts that fit a vehicle")
        self.vehicle_button = self._button(self._add_vehicle)
        self.vehicle_button.setText("Add a vehicle")
        self.trip_button = self._button(self._add_trip)
        self.trip_button.setText("Allow another trip")
        self.trip_button.setToolTip("Each vehicle may come back and reload once more")
        self.service_button = self._button(self._ask_for_service)
        self.service_button.setText("Give a service time…")
        remedies = self.split_button, self.vehicle_button, self.trip_button, self.service_button
        foot = hbox(*remedies, Stretch(), margins=(4, 0, 0, 3), spacing=4)
        vbox((self.view, 1), self.notice, foot, on=self, margins=(4, 3, 0, 0), spacing=3)
        self.view.clicked.connect(self._follow)
        self.view.entered_by_key.connect(self._follow)
        self.view.selectionModel().selectionChanged.connect(self._offer_remedies)
        document.opened.connect(self._findings.unfolded.clear)
        document.plan_changed.connect(self._refill)
        document.problem_changed.connect(self.notice.dismiss)

    @property
    def texts(self) -> list[str]:
        return [finding.text for finding in self._findings.rows]

    def _button(self, edit: Callable[[], None]) -> QPushButton:
        button = QPushButton(self)
        button.setProperty("compact", True)
        button.clicked.connect(lambda: self._attempt(edit))
        button.hide()
        return button

    @Slot()
    def _refill(self) -> None:
        problem, plan = self._document.problem, self._document.week
        plan = plan and view_of(plan, None)  # whichever day is on show, so that none is missed
        self._found = list(findings(problem, plan)) if problem else []
        self._groups, total = list(grouped(self._found)), sum(f.is_problem for f in self._found)
        levels = {finding.level for finding in self._groups}
        level = next((each for each in GRAVE if each in levels), None)
        if (total, level) != (self.count, self.level):
            self.count, self.level = total, level
            self.counted.emit()
        all_well = plan and f"Every {stop_noun(plan.problem)} is served, within the rules."
        self.view.placeholder = all_well or "None found."
        if (listed := list(self._rows())) != self._findings.rows:
            self.view.clearSelection()
            self._findings.refill(listed)
            self.view.doItemsLayout()
        self.view.viewport().update()
        self._offer_remedies()

    def _rows(self) -> Iterator[Finding]:
        for finding in _first_of(self._groups):
            yield finding
            if finding.kind in self._findings.unfolded:
                yield from _first_of(finding.members)

    def _subjects(self, remedy: str) -> list[str]:
        """What a remedy applies to: the chosen entry's stop or vehicle, or else every entry's."""
        rows = (self._findings.rows[index.row()] for index in self.view.selectedIndexes())
        chosen = [entry for row in rows for entry in row.members or [row]]
        for entries in chosen, self._found:
            if ids := [id for entry in entries if (id := getattr(entry, remedy))]:
                return ids
        return []

    @Slot()
    def _offer_remedies(self) -> None:
        orders, vehicles = self._subjects("oversize"), self._subjects("short_of")
        self.split_button.setVisible(bool(orders))
        self.split_button.setText(
            "Split the order" if len(orders) == 1 else f"Split {len(orders):,} orders"
        )
        self.vehicle_button.setVisible(bool(vehicles))
        problem = self._document.problem
        self.trip_button.setVisible(bool(vehicles and problem and _lacks_trips(problem)))
        self.service_button.setVisible(any(finding.untimed for finding in self._found))
        if vehicles:
            self.vehicle_button.setToolTip(tooltip(f"One more of vehicle {vehicles[0]}"))

    def _attempt(self, edit: Callable[[], object]) -> None:
        try:
            edit()
        except InputError as error:
            self.notice.say(error.plain, refusal=True)

    def _split(self) -> None:
        parts = self._document.apply(split_orders, self._subjects("oversize")).added
        self._document.select_places(parts)

    def _add_vehicle(self) -> None:
        self._document.apply(one_more_vehicle, self._subjects("short_of")[0])

    def _add_trip(self) -> None:
        self._document.apply(one_more_trip)

    def _ask_for_service(self) -> None:
        box = NumberBox(0.1, LONGEST_SERVICE, decimals=1, unit=" min")
        box.setValue(USUAL_SERVICE)
        question = "How long does a call take? Every stop gets this time, under Service."
        dialog = ValueDialog(self, "Service time", question, box)
        box.selectAll()
        dialog.accepted.connect(
            lambda: self._attempt(partial(self._document.apply, set_service, box.value()))
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    @Slot(QModelIndex)
    def _follow(self, index: QModelIndex) -> None:
        finding = self._findings.rows[index.row()]
        if finding.members:
            self._findings.unfolded ^= {finding.kind}
            self._findings.refill(list(self._rows()))
            self.view.doItemsLayout()
        day, number = day_and_number(finding.route or 0)
        if day and self._document.day:
            self._document.show_day(day)
        if finding.places:
            self._document.select_places(finding.places)
        elif finding.route is not None:
            self._document.select_route(number if self._document.day else finding.route)
        if finding.cell:
            self.go_to(finding.cell)

    def go_to(self, cell: Cell) -> None:
        wanted = self._document.requests.vehicle_cell if cell.of == "vehicle" else self.cell_chosen
        wanted.emit(cell.id, cell.field)


def _lacks_trips(problem: Problem) -> bool:
    """Whether the goods are more than the fleet carries, and it could carry more by reloading."""
    is_limited = any(v.trips is not None and v.count != 0 for v in problem.fleet)
    return is_limited and not all(load.fits for load in carrying(problem))


def _first_of(found: Sequence[Finding]) -> Iterator[Finding]:
    yield from found[:MOST_LISTED]
    if (others := len(found) - MOST_LISTED) > 0:
        yield Finding("info", f"And {others:,} more, which the export lists.")


class _View(RowsView):
    entered_by_key = Signal(QModelIndex)
    """Qt's `activated` also follows a click, which would fold what the click unfolded."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*ENTER, Qt.Key.Key_Space) and self.currentIndex().isValid():
            self.entered_by_key.emit(self.currentIndex())
        else:
            super().keyPressEvent(event)


class _Findings(Rows[Finding]):
    def __init__(self) -> None:
        super().__init__()
        self.unfolded: set[Kind | None] = set()

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | QIcon | None:
        finding = self.rows[index.row()]
        if role == Qt.ItemDataRole.DecorationRole:
            arrow = "chevron-open" if finding.kind in self.unfolded else "chevron-right"
            return icon(arrow, TONES[finding.level]) if finding.members else icon(finding.level)
        if role == Qt.ItemDataRole.ToolTipRole and finding.members:
            return "Click to list them, or to fold them away."
        return finding.text if role == Qt.ItemDataRole.DisplayRole else None
