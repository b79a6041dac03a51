"""What needs the planner's attention. Each entry leads to its cell or its route."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QSize, Qt, Signal, Slot
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from vrpstudio.gui import edits
from vrpstudio.gui.document import Document, Selection
from vrpstudio.gui.panels.findings import Finding, findings
from vrpstudio.gui.widgets.labels import Label, tooltip
from vrpstudio.gui.widgets.notice import Notice
from vrpstudio.gui.widgets.rows import Index, Rows, RowsView
from vrpstudio.gui.widgets.theme import icon
from vrpstudio.model import InputError

MOST_LISTED = 200  # wrapped rows are laid out one by one, and nobody reads further


class ProblemList(QWidget):
    cell_chosen = Signal(str, str)
    """A place's id, and the field to look at."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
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
        self.notice = Notice()
        self.split_button = self._button(self._split)
        self.vehicle_button = self._button(self._add_vehicle)
        self.vehicle_button.setText("Add a vehicle")
        self._lay_out()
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

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.setContentsMargins(0, 0, 6, 0)
        top.setSpacing(4)
        top.addWidget(self.heading, 1)
        top.addWidget(self.split_button)
        top.addWidget(self.vehicle_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 7, 0, 0)
        column.addLayout(top)
        column.addWidget(self.notice)
        column.addWidget(self.view)

    @Slot()
    def _refill(self) -> None:
        problem, plan = self._document.problem, self._document.plan
        self._found = list(findings(problem, plan)) if problem else []
        listed, total = self._found[:MOST_LISTED], sum(f.is_problem for f in self._found)
        self.heading.setText(f"Problems ({total:,})" if total else "Problems")
        if others := len(self._found) - len(listed):
            listed.append(Finding("info", f"And {others:,} more, which the export lists."))
        served = "street" if problem and problem.has_streets else "stop"
        all_well = f"Every {served} is served, within the rules."
        self.view.placeholder = all_well if plan else "None found."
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
        self.split_button.setToolTip("Into the fewest equal parts that fit a vehicle")
        self.vehicle_button.setVisible(bool(vehicles))
        if vehicles:
            self.vehicle_button.setToolTip(tooltip(f"One more of vehicle {vehicles[0]}"))

    def _attempt(self, edit: Callable[[], None]) -> None:
        try:
            edit()
        except InputError as error:
            self.notice.say(str(error), refusal=True)

    def _split(self) -> None:
        edits.split_orders(self._document, self._subjects("oversize"))

    def _add_vehicle(self) -> None:
        edits.one_more_vehicle(self._document, self._subjects("short_of")[0])

    @Slot(QModelIndex)
    def _follow(self, index: QModelIndex) -> None:
        finding = self._findings.rows[index.row()]
        if finding.places:
            self._document.select(Selection(places=finding.places))
        elif finding.route is not None:
            self._document.select(Selection(routes=frozenset({finding.route})))
        if finding.cell:
            id, field, of = finding.cell
            wanted = self._document.requests.vehicle_cell if of == "vehicle" else self.cell_chosen
            wanted.emit(id, field)


class _Findings(Rows[Finding]):
    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | QIcon | None:
        if role == Qt.ItemDataRole.DecorationRole:
            return icon(self.rows[index.row()].level)
        return self.rows[index.row()].text if role == Qt.ItemDataRole.DisplayRole else None
