"""What needs the planner's attention. Each entry leads to its cell, or to its remedy."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QSize, Qt, Signal, Slot
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QPushButton, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.tables.faults import LOADS, Cell, broken_cell, unfinished, unserved_cell
from vrpstudio.gui.tables.fleet import carrying
from vrpstudio.gui.widgets.controls import hbox, vbox
from vrpstudio.gui.widgets.labels import Label, sentence, tooltip
from vrpstudio.gui.widgets.messages import InlineMessage, Level
from vrpstudio.gui.widgets.painting import Index, Rows, RowsView
from vrpstudio.gui.widgets.theme import icon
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
from vrpstudio.model.edits.fleet import one_more_vehicle
from vrpstudio.model.edits.places import split_orders
from vrpstudio.model.notices import ROAD_TOPICS, Notice, Topic
from vrpstudio.model.units import stop_noun, time_span
from vrpstudio.model.words import amount, counted

MOST_LISTED = 200  # wrapped rows are laid out one by one, and nobody reads further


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
        for violation in route.broken:
            yield _broken(problem, route, violation)
    unserved = plan.unserved if plan else _foreseen(problem)
    if not any(left.cause == Cause.FLEET_FULL for left in unserved):
        yield from _shortfalls(problem)
    unserved = [left for left in unserved if not left.stop.excluded]
    yield from _skipped(problem, [u for u in unserved if not problem.is_required(u.stop)], plan)
    yield from (_left_out(problem, left) for left in unserved if problem.is_required(left.stop))
    yield from _excluded(problem)
    yield from _remarks(plan) if plan else ()
    yield from map(_warned, problem.warnings)


def _warned(warning: str) -> Finding:
    if (topic := Notice.of(warning).topic) is Topic.NO_OSRM:
        return Finding("info", warning, is_problem=False)
    text = warning if topic in ROAD_TOPICS else f"When it was read: {sentence(warning)}"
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
        return unservable(problem)
    except InputError:  # positions are missing, which is a finding of its own
        return ()


def _remarks(plan: Plan) -> Iterator[Finding]:
    """What breaks no rule, though a planner should know of it."""
    problem = plan.problem
    for route in plan.routes if Rule.LATENESS in problem.rules else ():
        for stop, service in zip(route.stops, route.services, strict=True):
            if price := service.late_cost:
                late = time_span(problem, service.lateness)
                text = f"{stop.label} is served {late} late, at a cost of {amount(price)}."
                yield Finding("info", text, places=frozenset({stop.id}), is_problem=False)
    yield from (Finding("info", notice, is_problem=False) for notice in plan.notices)


def _obstacles(problem: Problem) -> Iterator[Finding]:
    for cell, text in problem.once(unfinished).items():
        yield Finding("error", text, cell)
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
        yield Finding("error", text if count else str(error), next(cells, None))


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
        f"Route {route.number}: {violation.text}.",
        broken_cell(problem, route, violation),
        frozenset({violation.stop.id} if violation.stop else ()),
        route.number,
        short_of=route.vehicle.id if violation.field == "count" else None,
    )


def _left_out(problem: Problem, left: Unserved) -> Finding:
    stop, vehicle = left.stop, left.vehicle or (problem.fleet[0].id if problem.fleet else None)
    return Finding(
        "error",
        f"{stop_noun(problem).capitalize()} {stop.label}: {left.reason}.",
        unserved_cell(problem, left),
        frozenset({stop.id}),
        oversize=stop.id if left.cause == Cause.OVERSIZE and left.field in LOADS else None,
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


class ProblemList(QWidget):
    cell_chosen = Signal(str, str)
    """A place's id, and the field to look at."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._found: list[Finding] = []
        self._findings = _Findings()
        self.heading = Label("Problems", bold=True)
        self.view = RowsView("Problems")
        self.view.setModel(self._findings)
        self.view.setWordWrap(True)
        self.view.setIconSize(QSize(16, 16))
        self.view.setResizeMode(RowsView.ResizeMode.Adjust)
        self.view.setStyleSheet("QListView { border: none; } QListView::item { padding: 3px; }")
        self.setBackgroundRole(self.palette().ColorRole.Base)
        self.setAutoFillBackground(True)
        self.heading.setContentsMargins(6, 0, 0, 0)
        self.notice = InlineMessage()
        self.split_button = self._button(self._split)
        self.split_button.setToolTip("Into the fewest equal parts that fit a vehicle")
        self.vehicle_button = self._button(self._add_vehicle)
        self.vehicle_button.setText("Add a vehicle")
        remedies = self.split_button, self.vehicle_button
        top = hbox((self.heading, 1), *remedies, margins=(0, 0, 6, 0), spacing=4)
        vbox(top, self.notice, self.view, on=self, margins=(6, 7, 0, 0))
        self.view.clicked.connect(self._follow)
        self.view.activated.connect(self._follow)
        self.view.selectionModel().selectionChanged.connect(self._offer_remedies)
        document.plan_changed.connect(self._refill)
        document.problem_changed.connect(self.notice.dismiss)

    @property
    def texts(self) -> list[str]:
        return [finding.text for finding in self._findings.rows]

    def _button(self, edit: Callable[[], None]) -> QPushButton:
        button = QPushButton(self)
        button.setStyleSheet("QPushButton { padding: 2px 8px; }")
        button.clicked.connect(lambda: self._attempt(edit))
        button.hide()
        return button

    @Slot()
    def _refill(self) -> None:
        problem, plan = self._document.problem, self._document.plan
        self._found = list(findings(problem, plan)) if problem else []
        listed, total = self._found[:MOST_LISTED], sum(f.is_problem for f in self._found)
        self.heading.setText(f"Problems ({total:,})" if total else "Problems")
        if others := len(self._found) - len(listed):
            listed.append(Finding("info", f"And {others:,} more, which the export lists."))
        all_well = plan and f"Every {stop_noun(plan.problem)} is served, within the rules."
        self.view.placeholder = all_well or "None found."
        if listed != self._findings.rows:
            self.view.clearSelection()
            self._findings.refill(listed)
            self.view.doItemsLayout()
        self.view.viewport().update()
        self._offer_remedies()

    def _subjects(self, remedy: str) -> list[str]:
        """What a remedy applies to: the chosen entry's stop or vehicle, or else every entry's."""
        chosen = [self._findings.rows[index.row()] for index in self.view.selectedIndexes()]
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
        if vehicles:
            self.vehicle_button.setToolTip(tooltip(f"One more of vehicle {vehicles[0]}"))

    def _attempt(self, edit: Callable[[], None]) -> None:
        try:
            edit()
        except InputError as error:
            self.notice.say(str(error), refusal=True)

    def _split(self) -> None:
        parts = self._document.apply(split_orders, self._subjects("oversize")).added
        self._document.select_places(parts)

    def _add_vehicle(self) -> None:
        self._document.apply(one_more_vehicle, self._subjects("short_of")[0])

    @Slot(QModelIndex)
    def _follow(self, index: QModelIndex) -> None:
        finding = self._findings.rows[index.row()]
        if finding.places:
            self._document.select_places(finding.places)
        elif finding.route is not None:
            self._document.select_route(finding.route)
        if finding.cell:
            self.go_to(finding.cell)

    def go_to(self, cell: Cell) -> None:
        wanted = self._document.requests.vehicle_cell if cell.of == "vehicle" else self.cell_chosen
        wanted.emit(cell.id, cell.field)


class _Findings(Rows[Finding]):
    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | QIcon | None:
        if role == Qt.ItemDataRole.DecorationRole:
            return icon(self.rows[index.row()].level)
        return self.rows[index.row()].text if role == Qt.ItemDataRole.DisplayRole else None
