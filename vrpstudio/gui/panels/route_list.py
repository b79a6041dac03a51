"""The list of routes. Each unfolds to its stops, which can be dragged to any other."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, QSize, Qt, Slot
from PySide6.QtGui import (
    QAccessible,
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)

from vrpstudio.gui.document import Document
from vrpstudio.gui.dragging import DELETE, Drag, Drop, StopDrag, scroll_near_edge, show_moves
from vrpstudio.gui.marks import outline_target
from vrpstudio.gui.panels.route_painting import BUTTON, RouteDelegate, RouteHeader, row_height
from vrpstudio.gui.panels.route_rows import RouteRows, StopRow
from vrpstudio.gui.proposals import remove_reload
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.painting import ENTER, Index, RowsView
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model import Route

Flag = QItemSelectionModel.SelectionFlag
IN_SIGHT = 10
MEASURED = 30
"""Of a longer list, only so many routes decide the width of the columns."""
UNSOLVED = "No routes yet. Press Solve (F5)."
KEYS = "The right arrow lists a route's stops, Enter zooms to it, and Space hides or shows it."


class RouteList(RowsView):
    placeholder = UNSOLVED

    def __init__(self, document: Document) -> None:
        super().__init__("Routes")
        self._document = document
        self._routes = RouteRows(document)
        self._following = False
        self._drop: Drop | None = None
        self.header = RouteHeader(self)
        self.stop_drag = StopDrag(document, self)
        self.setAccessibleDescription(KEYS)
        self.setUniformItemSizes(True)
        self.setViewportMargins(0, row_height(self), 0, 0)
        self.setModel(self._routes)
        self.setItemDelegate(RouteDelegate(self._routes, self.header, self))
        self.setSelectionMode(RowsView.SelectionMode.ExtendedSelection)
        self.selectionModel().selectionChanged.connect(self._choose)
        self.clicked.connect(self._choose)  # a row may be lit already, for one of its stops
        document.opened.connect(self._routes.unfolded.clear)
        document.opened.connect(self.header.forget)
        document.hidden_changed.connect(self.viewport().update)
        document.plan_changed.connect(self._refill)
        document.problem_changed.connect(self._follow_problem)
        document.selection_changed.connect(self._reveal)

    def unfold(self, number: int, on: bool = True) -> None:
        """List a route's stops, or hide them."""
        (self._routes.unfolded.add if on else self._routes.unfolded.discard)(number)
        self._refill()
        self.doItemsLayout()

    def sizeHint(self) -> QSize:
        return QSize(560, (1 + IN_SIGHT) * row_height(self) + 2 * self.frameWidth())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        view, height = self.viewport().geometry(), row_height(self)
        self.header.setGeometry(view.left(), view.top() - height, view.width(), height)

    def drop_at(self, point: QPoint, ids: Sequence[str]) -> Drop | None:
        if isinstance(row := self._row_at(point), StopRow):
            below = point.y() > self.visualRect(self.indexAt(point)).center().y()
            return Drop.after(row.route, row.route.activities[: row.at + below])
        return Drop(row.number) if row else None

    def show_drag(self, drag: Drag | None) -> None:
        if (drop := drag.drop if drag else None) != self._drop:
            self._drop = drop
            self.viewport().update()

    def scroll_towards(self, point: QPoint) -> None:
        scroll_near_edge(self, point.y())

    def dataChanged(self, first: Index, last: Index, roles: Sequence[int] = ()) -> None:
        """Qt would measure and repaint every row. Only a screen reader needs it told."""
        if QAccessible.isActive():
            super().dataChanged(first, last, roles)
        else:
            self.viewport().update(self.visualRect(first).united(self.visualRect(last)))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if (drop := self._drop) is None or (row := self._row_of(drop.route)) is None:
            return
        route = self._routes.rows[row]
        assert isinstance(route, Route)
        with QPainter(self.viewport()) as painter:
            if drop.gap is None or drop.route not in self._routes.unfolded:
                outline_target(painter, self.visualRect(self._routes.index(row)), colours(self))
            else:
                above = self.visualRect(self._routes.index(row + drop.follows(route)))
                painter.fillRect(8, above.bottom(), above.width() - 16, 2, colours(self).accent)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        row = self._row_at(point) if event.button() == Qt.MouseButton.LeftButton else None
        if isinstance(row, Route) and self._press_button(row, point.x()):
            return
        if isinstance(row, StopRow) and row.stop:
            self.stop_drag.pick_up(row.stop.id, point, row.route.day)
        elif isinstance(row, StopRow) and row.reload:
            self.stop_drag.pick_up_reload(row.reload, point, row.route.day)
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        row = self._row_at(point := event.position().toPoint())
        if isinstance(row, Route) and not self._press_button(row, point.x()):
            self._document.requests.route_view.emit(row.number)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, key, document = self.currentIndex(), event.key(), self._document
        row = self._routes.rows[index.row()] if index.isValid() else None
        route = row.route if isinstance(row, StopRow) else row
        if key in DELETE and (after := document.selection.reload):
            remove_reload(document, after)
        elif route and key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            document.select_route(route.number)
            self.unfold(route.number, key == Qt.Key.Key_Right)
        elif route and key in ENTER:
            document.select_route(route.number)
            document.requests.route_view.emit(route.number)
        elif route and key == Qt.Key.Key_Space and not event.modifiers():
            document.hide_routes(document.hidden ^ {route.number})
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        show_moves(self._document, self, event.globalPos())

    def _press_button(self, route: Route, x: int) -> bool:
        """The arrow or the eye, if one is there."""
        if x < BUTTON:
            self.unfold(route.number, route.number not in self._routes.unfolded)
        elif x >= self.viewport().width() - BUTTON:
            self._document.hide_routes(self._document.hidden ^ {route.number})
        else:
            return False
        return True

    def _row_at(self, point: QPoint) -> Route | StopRow | None:
        index = self.indexAt(point)
        return self._routes.rows[index.row()] if index.isValid() else None

    def _row_of(self, number: int) -> int | None:
        rows = enumerate(self._routes.rows)
        return next((at for at, r in rows if isinstance(r, Route) and r.number == number), None)

    @Slot()
    def _choose(self) -> None:
        if not self._following:
            rows = [self._routes.rows[index.row()] for index in self.selectedIndexes()]
            self._document.select(_selection_of(rows))

    @Slot()
    def _follow_problem(self) -> None:
        if self._routes.follow_problem():
            self.viewport().update()

    @Slot()
    def _refill(self) -> None:
        self._following = True
        self._routes.rebuild()
        is_idle = self._document.day and self._document.week and self._document.week.routes
        self.placeholder = "No routes on this day." if is_idle else UNSOLVED
        routes = self._document.plan.routes if self._document.plan else ()
        if self.header.measure(map(self._routes.line, routes[:: 1 + len(routes) // MEASURED])):
            self.viewport().update()
        self._follow()

    @Slot()
    def _reveal(self) -> None:
        self._follow()
        if not self.hasFocus() and (lit := self.selectedIndexes()):
            self.scrollTo(lit[0])

    def _follow(self) -> None:
        """Light the chosen routes and stops. A folded route stands in for its stops."""
        plan, chosen = self._document.plan, self._document.selection
        calling = replace(chosen, routes=frozenset()).route_numbers(plan)
        numbers, lit = chosen.routes | (calling - self._routes.unfolded), QItemSelection()
        for at, row in enumerate(self._routes.rows):
            if row.is_in(chosen) if isinstance(row, StopRow) else row.number in numbers:
                lit.select(self._routes.index(at), self._routes.index(at))
        self._following = True
        self.selectionModel().select(lit, Flag.ClearAndSelect)
        if self.hasFocus() and len(lit.indexes()) == 1:  # so that the keys carry on from there
            self.selectionModel().setCurrentIndex(lit.indexes()[0], Flag.NoUpdate)
        self._following = False


def _selection_of(rows: Sequence[Route | StopRow]) -> Selection:
    """Stops come before a reload, and that before routes. A break cannot be chosen."""
    under = [row for row in rows if isinstance(row, StopRow)]
    if ids := frozenset(row.stop.id for row in under if row.stop):
        return Selection(places=ids)
    if after := next(filter(None, (row.reload for row in under)), None):
        return Selection(reload=after)
    return Selection(routes=frozenset(row.number for row in rows if isinstance(row, Route)))
