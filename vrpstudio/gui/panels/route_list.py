"""The list of routes. Each unfolds to its stops, which can be dragged to any other."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt, Slot
from PySide6.QtGui import (
    QAccessible,
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)

from vrpstudio.gui.document import Document, Selection
from vrpstudio.gui.dragging import DELETE, Drag, Drop, StopDrag, scroll_near_edge, show_moves
from vrpstudio.gui.marks import outline_target
from vrpstudio.gui.panels.route_rows import FOLD, RouteDelegate, RouteRows, StopRow
from vrpstudio.gui.proposals import remove_reload
from vrpstudio.gui.widgets.painting import Index, RowsView
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model import Route

Flag = QItemSelectionModel.SelectionFlag


class RouteList(RowsView):
    placeholder = "No routes yet."

    def __init__(self, document: Document) -> None:
        super().__init__("Routes")
        self._document = document
        self._routes = RouteRows(document)
        self._following = False
        self._drop: Drop | None = None
        self._wording: object = None
        self.stop_drag = StopDrag(document, self)
        self.setAccessibleDescription("The right arrow key lists a route's stops.")
        self.setModel(self._routes)
        self.setItemDelegate(RouteDelegate(self._routes, self))
        self.setSelectionMode(RowsView.SelectionMode.ExtendedSelection)
        self.selectionModel().selectionChanged.connect(self._choose)
        self.clicked.connect(self._choose)  # a row may be lit already, for one of its stops
        document.opened.connect(self._routes.unfolded.clear)
        document.plan_changed.connect(self._refill)
        document.problem_changed.connect(self._follow_problem)
        document.selection_changed.connect(self._reveal)

    def unfold(self, number: int, on: bool = True) -> None:
        """List a route's stops, or hide them."""
        (self._routes.unfolded.add if on else self._routes.unfolded.discard)(number)
        self._refill()
        self.doItemsLayout()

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
        if isinstance(row, Route) and point.x() >= self.viewport().width() - FOLD:
            self.unfold(row.number, row.number not in self._routes.unfolded)
            return
        if isinstance(row, StopRow) and row.stop:
            self.stop_drag.pick_up(row.stop.id, point)
        elif isinstance(row, StopRow) and row.reload:
            self.stop_drag.pick_up_reload(row.reload, point)
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if isinstance(row := self._row_at(event.position().toPoint()), Route):
            self.unfold(row.number, row.number not in self._routes.unfolded)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        if event.key() in DELETE and (after := self._document.selection.reload):
            remove_reload(self._document, after)
            return
        if event.key() not in (Qt.Key.Key_Left, Qt.Key.Key_Right) or not index.isValid():
            super().keyPressEvent(event)
            return
        row = self._routes.rows[index.row()]
        number = (row.route if isinstance(row, StopRow) else row).number
        self._document.select_route(number)
        self.unfold(number, event.key() == Qt.Key.Key_Right)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        show_moves(self._document, self, event.globalPos())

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
        """A route that has not changed may still have to be worded anew."""
        problem = self._document.editable
        wording = len(problem.fleet) > 1, len(problem.bases) > 1, problem.clock_times, problem.rules
        if wording != self._wording:
            self._wording = wording
            self.scheduleDelayedItemsLayout()

    @Slot()
    def _refill(self) -> None:
        self._following = True
        self.setUniformItemSizes(not self._routes.unfolded)
        self._routes.rebuild()
        if self._routes.unfolded:  # a row may have turned from a route's into a stop's
            self.scheduleDelayedItemsLayout()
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
