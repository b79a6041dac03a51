"""The routes, each with its load bar. Only the rows in view are ever drawn."""

import math

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QRect, QRectF, QSize, Qt, Slot
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from vrpstudio.gui.document import Document, Selection
from vrpstudio.gui.labels import distance_text, sentence, tooltip
from vrpstudio.gui.rows import Index, Rows, RowsView
from vrpstudio.gui.theme import colours, icon, route_colour
from vrpstudio.model import Route
from vrpstudio.model.words import counted, quantity

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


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
        lines = [f"Route {route.number}: {self.extent(route)}", f"Load {_load(route)}"]
        lines += [sentence(rule.text) for rule in route.broken]
        return tooltip(*lines) if role == Qt.ItemDataRole.ToolTipRole else ". ".join(lines)

    def extent(self, route: Route) -> str:
        problem = self._document.problem
        far = distance_text(problem, route.distance) if problem else ""
        return f"{counted(len(route.stops), 'stop')} · {far}"


class _RouteDelegate(QStyledItemDelegate):
    def __init__(self, routes: _Routes, view: RouteList) -> None:
        super().__init__(view)
        self._routes, self._view = routes, view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(200, 2 * self._view.fontMetrics().height() + 14)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        route, scheme = self._routes.rows[index.row()], colours(self._view)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, scheme.selection)
        area = option.rect.adjusted(10, 6, -10, -6)
        upper = QRect(area.left(), area.top(), area.width(), area.height() // 2)
        lower = upper.translated(0, upper.height())
        self._paint_load(painter, lower, route)
        painter.setPen(scheme.muted)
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

    def _paint_load(self, painter: QPainter, area: QRect, route: Route) -> None:
        scheme, text = colours(self._view), _load(route)
        overloaded = any(rule.field == "capacity" for rule in route.broken)
        painter.setPen(scheme.danger if overloaded else scheme.muted)
        if all(limit == math.inf for limit in route.vehicle.capacity):
            painter.drawText(area.adjusted(19, 0, 0, 0), LEFT, f"Load {text}")
            return
        painter.drawText(area, RIGHT, text)
        taken = max(painter.fontMetrics().horizontalAdvance(text) + 10, 0.38 * area.width())
        bar = QRectF(area.left() + 19, area.center().y() - 2, area.width() - 19 - taken, 6)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(scheme.grid)
        painter.drawRoundedRect(bar, 3, 3)
        bar.setWidth(bar.width() * min(route.fill, 1.0))
        painter.setBrush(scheme.danger if overloaded else route_colour(route.number, self._view))
        painter.drawRoundedRect(bar, 3, 3)


def _load(route: Route) -> str:
    """ "98 / 100", in the dimension that is fullest."""
    loads = [(load, route.vehicle.limit(d)) for d, load in enumerate(route.load)]
    load, limit = max(loads, key=lambda pair: pair[0] / (pair[1] or 1e-9))
    return quantity(load) if limit == math.inf else f"{quantity(load)} / {quantity(limit)}"
