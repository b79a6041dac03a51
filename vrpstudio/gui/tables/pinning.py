"""One column that stops at the left edge as its table scrolls sideways, and covers what follows.

Qt knows nothing of it. Places on the screen are translated, so its own selecting, editing
and sorting still work.
"""

from PySide6.QtCore import QEvent, QItemSelection, QModelIndex, QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QStyle, QTableView

from vrpstudio.gui.tables.model import TabModel
from vrpstudio.gui.widgets.painting import Index
from vrpstudio.gui.widgets.theme import colours

MOST_COVERED = 0.6  # of the view: a wider column would leave too little for the others


class PinningHeader(QHeaderView):
    def __init__(self, table: QTableView, model: TabModel) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self._model = model
        self._resizing: int | None = None

    @property
    def pinned(self) -> int | None:
        at = self._model.pinned
        fits = at is not None and self.sectionSize(at) <= MOST_COVERED * self.viewport().width()
        return at if fits else None

    @property
    def shift(self) -> int:
        """How far to the right of its own place the pinned column is drawn."""
        return 0 if (at := self.pinned) is None else max(-self.sectionViewportPosition(at), 0)

    @property
    def covered(self) -> int:
        """The width at the left edge that it hides."""
        return self.sectionSize(self.pinned or 0) if self.shift else 0

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if covered := self.covered:
            with QPainter(self.viewport()) as painter:
                self.paintSection(painter, QRect(0, 0, covered, self.height()), self.pinned or 0)
                painter.fillRect(covered - 1, 0, 1, self.height(), colours(self).border)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.x() < self.covered:
            event = QHelpEvent(event.type(), event.pos() - QPoint(self.shift, 0), event.globalPos())
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._resizing = self.pinned if self._is_on_edge(event) else None
        if self._resizing is None:
            super().mousePressEvent(self._translated(event))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Qt ignores a move to the left of the view, so it cannot resize the pinned column."""
        x = round(event.position().x())
        if self._resizing is not None:
            most = int(MOST_COVERED * self.viewport().width())
            self.resizeSection(self._resizing, min(max(x, self.minimumSectionSize()), most))
        elif event.buttons() or not (self._is_on_edge(event) or x < self.covered):
            super().mouseMoveEvent(event)
        elif self._is_on_edge(event):
            self.setCursor(Qt.CursorShape.SplitHCursor)
        else:
            self.unsetCursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._resizing is None:
            super().mouseReleaseEvent(self._translated(event))
        self._resizing = None
        self.viewport().update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._is_on_edge(event):
            self.sectionHandleDoubleClicked.emit(self.pinned)
        else:
            super().mouseDoubleClickEvent(self._translated(event))

    def _is_on_edge(self, event: QMouseEvent) -> bool:
        grip = self.style().pixelMetric(QStyle.PixelMetric.PM_HeaderGripMargin)
        return bool(self.covered) and abs(event.position().x() - self.covered) <= grip

    def _translated(self, event: QMouseEvent) -> QMouseEvent:
        if event.position().x() >= self.covered:
            return event
        place = event.position() - QPointF(self.shift, 0)
        buttons = event.button(), event.buttons(), event.modifiers()
        return QMouseEvent(event.type(), place, event.globalPosition(), *buttons)


class PinningTable(QTableView):
    """Covered cells count as lying beyond the left edge, so that each place is one cell's."""

    header: PinningHeader

    def visualRect(self, index: Index) -> QRect:
        cell = super().visualRect(index)
        if cell.isValid() and (covered := self.header.covered):
            if index.column() == self.header.pinned:
                cell.moveLeft(0)
            elif cell.right() < covered:
                cell.translate(-covered, 0)
            else:
                cell.setLeft(max(cell.left(), covered))
        return cell

    def indexAt(self, spot: QPoint) -> QModelIndex:
        if spot.x() < (covered := self.header.covered):
            spot = spot + QPoint(covered if spot.x() < 0 else -self.header.shift, 0)
        return super().indexAt(spot)

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        bar, at, header = self.horizontalScrollBar(), index.column(), self.header
        stays = bar.value() if at == header.pinned and header.shift else None
        super().scrollTo(index, hint)
        if stays is not None:
            bar.setValue(stays)
        elif index.isValid() and header.covered:
            bar.setValue(bar.value() - max(header.covered - self.columnViewportPosition(at), 0))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:
            self.viewport().update()
            self.header.viewport().update()
            self.updateEditorGeometries()

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        self.viewport().update(0, 0, self.header.covered, self.viewport().height())
