"""The routes, each with a bar for its load or budget. Only the rows in view are ever drawn."""

import math
from typing import NamedTuple

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QRect, QRectF, QSize, Qt, Slot
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from vrpstudio.gui.document import Document, Selection
from vrpstudio.gui.edits import problem_of
from vrpstudio.gui.job_words import crew, stop_noun
from vrpstudio.gui.labels import distance_text, sentence, tooltip
from vrpstudio.gui.rows import Index, Rows, RowsView
from vrpstudio.gui.theme import colours, icon, route_colour
from vrpstudio.model import Objective, Problem, Route
from vrpstudio.model.routes import time_span
from vrpstudio.model.words import amount, counted, quantity

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
ELIDE = Qt.TextElideMode.ElideRight
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Gauge(NamedTuple):
    """The last line of a row: what matters most about a route in this job."""

    name: str
    """Left off beside a bar."""
    text: str
    share: float | None = None
    """How full its bar is. None has no bar."""
    exceeded: bool = False


class RouteList(RowsView):
    placeholder = "No routes yet."

    def __init__(self, document: Document) -> None:
        super().__init__("Routes")
        self._document = document
        self._routes = _Routes(document)
        self._following = False
        self.setModel(self._routes)
        self.setItemDelegate(_RouteDelegate(self._routes, self))
        self.setUniformItemSizes(True)
        self.setSelectionMode(RowsView.SelectionMode.ExtendedSelection)
        self.selectionModel().selectionChanged.connect(self._choose)
        self.clicked.connect(self._choose)  # a row may be lit already, for one of its stops
        document.plan_changed.connect(self._refill)
        document.problem_changed.connect(self.scheduleDelayedItemsLayout)
        document.selection_changed.connect(self._reveal)

    @Slot()
    def _choose(self) -> None:
        if not self._following:
            chosen = (self._routes.rows[index.row()].number for index in self.selectedIndexes())
            self._document.select(Selection(routes=frozenset(chosen)))

    @Slot()
    def _refill(self) -> None:
        plan, self._following = self._document.plan, True
        self._routes.refill(plan.routes if plan else ())
        self._follow()

    @Slot()
    def _reveal(self) -> None:
        self._follow()
        if not self.hasFocus() and (lit := self.selectedIndexes()):
            self.scrollTo(lit[0])

    def _follow(self) -> None:
        """Light the chosen routes, and those of the chosen stops."""
        plan, chosen = self._document.plan, self._document.selection
        numbers = set(chosen.routes)
        if plan:
            numbers.update(plan.route_of[id].number for id in chosen.places if id in plan.route_of)
        rows = QItemSelection()
        for row, route in enumerate(self._routes.rows):
            if route.number in numbers:
                rows.select(self._routes.index(row), self._routes.index(row))
        self._following = True
        self.selectionModel().select(rows, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._following = False


class _Routes(Rows[Route]):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        route = self.rows[index.row()]
        gauge = self.gauge(route)
        lines = [f"Route {route.number}: {self.extent(route)}"]
        lines += filter(None, [self.crew(route), f"{gauge.name} {gauge.text}".strip()])
        lines += [sentence(rule.text) for rule in route.broken]
        return tooltip(*lines) if role == Qt.ItemDataRole.ToolTipRole else ". ".join(lines)

    @property
    def problem(self) -> Problem:
        return problem_of(self._document)

    def extent(self, route: Route) -> str:
        stops = counted(len(route.stops), stop_noun(self.problem))
        return f"{stops} · {distance_text(self.problem, route.distance)}"

    def crew(self, route: Route) -> str:
        return crew(self.problem, route)

    def gauge(self, route: Route) -> Gauge:
        problem, broken = self.problem, {rule.field for rule in route.broken}
        if problem.objective == Objective.WAITING and route.timings:
            mean, longest = sum(route.waits) / len(route.waits), max(route.waits)
            return Gauge("Mean wait", f"{amount(mean, 1)}, longest {time_span(problem, longest)}")
        if problem.objective == Objective.PROFIT:
            if (used := route.budget_used) is None:
                return Gauge("Earns", amount(route.profit))
            over = bool(broken & {"max_distance", "max_duration", "shift_end"})
            return Gauge("", f"Earns {amount(route.profit)} · {used:.0%} of budget", used, over)
        limited = any(limit < math.inf for limit in route.vehicle.capacity)
        return Gauge(
            "Load", _load(problem, route), route.fill if limited else None, "capacity" in broken
        )


class _RouteDelegate(QStyledItemDelegate):
    def __init__(self, routes: _Routes, view: RouteList) -> None:
        super().__init__(view)
        self._routes, self._view = routes, view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        lines = 3 if self._routes.crew(self._routes.rows[index.row()]) else 2
        return QSize(200, lines * (self._view.fontMetrics().height() + 1) + 12)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        route, scheme = self._routes.rows[index.row()], colours(self._view)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, scheme.selection)
        area = option.rect.adjusted(10, 6, -10, -6)
        upper = QRect(area.left(), area.top(), area.width(), option.fontMetrics.height() + 1)
        self._paint_gauge(painter, upper.translated(0, area.height() - upper.height()), route)
        painter.setPen(scheme.muted)
        middle = upper.translated(0, upper.height()).adjusted(19, 0, 0, 0)
        names = option.fontMetrics.elidedText(self._routes.crew(route), ELIDE, middle.width())
        painter.drawText(middle, LEFT, names)
        painter.drawText(upper, RIGHT, self._routes.extent(route))
        if route.broken:
            icon("warning", "danger").paint(painter, upper.left() - 1, upper.top(), 15, 15)
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(route_colour(route.number, self._view))
            painter.drawEllipse(QRectF(upper.left() + 1, upper.center().y() - 4, 10, 10))
        font = painter.font()
        font.setWeight(QFont.Weight.DemiBold)
        painter.setFont(font)
        painter.setPen(scheme.danger if route.broken else scheme.text)
        painter.drawText(upper.adjusted(19, 0, 0, 0), LEFT, f"Route {route.number}")
        painter.restore()

    def _paint_gauge(self, painter: QPainter, area: QRect, route: Route) -> None:
        scheme = colours(self._view)
        name, text, share, exceeded = self._routes.gauge(route)
        painter.setPen(scheme.danger if exceeded else scheme.muted)
        if share is None:
            line = painter.fontMetrics().elidedText(f"{name} {text}", ELIDE, area.width() - 19)
            painter.drawText(area.adjusted(19, 0, 0, 0), LEFT, line)
            return
        painter.drawText(area, RIGHT, text)
        taken = max(painter.fontMetrics().horizontalAdvance(text) + 10, 0.38 * area.width())
        bar = QRectF(area.left() + 19, area.center().y() - 2, area.width() - 19 - taken, 6)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(scheme.grid)
        painter.drawRoundedRect(bar, 3, 3)
        bar.setWidth(bar.width() * min(share, 1.0))
        painter.setBrush(scheme.danger if exceeded else route_colour(route.number, self._view))
        painter.drawRoundedRect(bar, 3, 3)


def _load(problem: Problem, route: Route) -> str:
    """ "98 / 100", or "5 / 6 pallets": in the dimension that is fullest."""
    loads = [(load, route.vehicle.limit(d), problem.loads[d]) for d, load in enumerate(route.load)]
    load, limit, name = max(loads, key=lambda each: each[0] / (each[1] or 1e-9))
    text = quantity(load) if limit == math.inf else f"{quantity(load)} / {quantity(limit)}"
    return f"{text} {name[:12]}" if len(loads) > 1 and name else text
