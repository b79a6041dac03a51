"""What needs the planner's attention. Each entry leads to its cell or its route."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QSize, Qt, Signal, Slot
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QVBoxLayout, QWidget

from vrpstudio.gui.banner import Level
from vrpstudio.gui.document import Document, Selection
from vrpstudio.gui.labels import Label, sentence
from vrpstudio.gui.rows import Index, Rows, RowsView
from vrpstudio.gui.theme import icon
from vrpstudio.model import Plan, Problem, foresee

MOST_LISTED = 200  # wrapped rows are laid out one by one, and nobody reads further


class Finding(NamedTuple):
    level: Level
    text: str
    place: str | None = None
    field: str = "id"
    route: int | None = None


def findings(problem: Problem, plan: Plan | None) -> Iterator[Finding]:
    """Broken rules, then stops left out (or, before solving, sure to be), then warnings."""
    for route in plan.routes if plan else ():
        for field, text, stop in route.broken:
            place = stop.id if stop else None
            yield Finding("error", f"Route {route.number}: {text}.", place, field, route.number)
    for stop, _, reason, field in plan.unserved if plan else foresee(problem):
        level: Level = "error" if problem.is_required(stop) else "info"
        yield Finding(level, f"Stop {stop.label}: {reason}.", stop.id, field)
    for warning in problem.warnings:
        yield Finding("warning", f"When the file was opened: {sentence(warning)}")


class ProblemList(QWidget):
    cell_chosen = Signal(str, str)
    """A place's id, and the field to look at."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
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
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 7, 0, 0)
        column.addWidget(self.heading)
        column.addWidget(self.view)
        self.view.clicked.connect(self._follow)
        self.view.activated.connect(self._follow)
        document.plan_changed.connect(self._refill)

    @property
    def texts(self) -> list[str]:
        return [finding.text for finding in self._findings.rows]

    @Slot()
    def _refill(self) -> None:
        problem, plan = self._document.problem, self._document.plan
        found = findings(problem, plan) if problem else iter(())
        listed, others = list(islice(found, MOST_LISTED)), sum(1 for _ in found)
        total = len(listed) + others
        self.heading.setText(f"Problems ({total:,})" if total else "Problems")
        if others:
            listed.append(Finding("info", f"And {others:,} more, which the export lists."))
        self.view.placeholder = "Every stop is served, within the rules." if plan else "None found."
        if listed != self._findings.rows:
            self.view.clearSelection()
            self._findings.refill(listed)
            self.view.doItemsLayout()
        self.view.viewport().update()

    @Slot(QModelIndex)
    def _follow(self, index: QModelIndex) -> None:
        finding = self._findings.rows[index.row()]
        if finding.place is not None:
            self._document.select(Selection(places=frozenset({finding.place})))
            self.cell_chosen.emit(finding.place, finding.field)
        elif finding.route is not None:
            self._document.select(Selection(routes=frozenset({finding.route})))


class _Findings(Rows[Finding]):
    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | QIcon | None:
        if role == Qt.ItemDataRole.DecorationRole:
            return icon(self.rows[index.row()].level)
        return self.rows[index.row()].text if role == Qt.ItemDataRole.DisplayRole else None
