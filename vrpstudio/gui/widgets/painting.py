"""Hand-painted views: their common strokes, and a list that keeps its place when refilled."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from vrpstudio.gui.widgets.theme import colours

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ENTER = Qt.Key.Key_Return, Qt.Key.Key_Enter
T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
FEW = 8
"""Up to this many changed rows are repainted one by one."""


def draw_elided(
    painter: QPainter, area: QRect, text: str, colour: QColor, align: Qt.AlignmentFlag = LEFT
) -> None:
    """One line, which ends in dots if it is too long for `area`."""
    text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, area.width())
    painter.setPen(colour)
    painter.drawText(area, align, text)


def draw_placeholder(painter: QPainter, view: QWidget, text: str, wrap: bool = False) -> None:
    """What a view says in its middle while it has nothing to show."""
    flags = Qt.AlignmentFlag.AlignCenter | (Qt.TextFlag.TextWordWrap if wrap else 0)
    painter.setPen(colours(view).muted)
    painter.drawText(view.rect(), flags, text)


def fill_rounded(painter: QPainter, area: QRectF, radius: float, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(area, radius, radius)


def draw_dot(painter: QPainter, left: float, top: float, size: float, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(QRectF(left, top, size, size))


class Rows(QAbstractListModel, Generic[T]):
    rows: Sequence[T] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def refill(self, rows: Sequence[T]) -> None:
        """Unlike a reset, this keeps the scroll position and a click that is under way."""
        had, has = len(self.rows), len(rows)
        pairs = enumerate(zip(self.rows, rows, strict=False))
        changed = [at for at, (old, new) in pairs if old is not new]
        if has > had:
            self.beginInsertRows(ROOT, had, has - 1)
            self.rows = rows
            self.endInsertRows()
        elif has < had:
            self.beginRemoveRows(ROOT, has, had - 1)
            self.rows = rows
            self.endRemoveRows()
        self.rows = rows
        spans = [(at, at) for at in changed] if len(changed) <= FEW else [(0, has - 1)]
        for first, last in spans:
            self.dataChanged.emit(self.index(first), self.index(last))


class RowsView(QListView):
    placeholder = ""
    """What to say while there are no rows."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.model().rowCount():
            with QPainter(self.viewport()) as painter:
                draw_placeholder(painter, self.viewport(), self.placeholder, wrap=True)


class RowDelegate(QStyledItemDelegate):
    """Paints the ground of a row, and leaves the rest to `paint_row`."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, colours(option.widget).selection)
        self.paint_row(painter, option, index)
        painter.restore()

    def paint_row(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        raise NotImplementedError
