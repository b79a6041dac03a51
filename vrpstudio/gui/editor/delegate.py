"""Draws a table's cells, and edits them in place."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from vrpstudio.gui.editor.columns import Mark, Row
from vrpstudio.gui.editor.model import Index, SheetModel, alignment
from vrpstudio.gui.editor.notice import Entry
from vrpstudio.gui.theme import colours, route_colour
from vrpstudio.model import InputError

PADDING = 4
SWATCH = 9
BOX = 13
TICK = ((3, 7), (5.5, 9.5), (10, 4))


class CellEditor(Entry):
    def __init__(self, parent: QWidget, original: str) -> None:
        super().__init__(parent)
        self.setMaxLength(2**31 - 1)
        self.setText(original)
        self.original = self.text()


class CellDelegate(QStyledItemDelegate):
    """Paints straight from the row: Qt's own painting asks Python for seven roles a cell."""

    opened = Signal(CellEditor)
    refused = Signal(str)
    judged = Signal()
    """An editor's text was taken, or refused."""

    def __init__(self, table: QTableView, model: SheetModel) -> None:
        super().__init__(table)
        self._table, self._model = table, model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, column = self._model.row_at(index.row()), self._model.columns[index.column()]
        mark = column.mark(row) if column.mark else Mark()
        scheme, cell = colours(self._table), option.rect
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, scheme.selection)
        elif tint := self._tint(row):
            painter.fillRect(cell, tint)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(scheme.accent)
            painter.drawRect(cell.adjusted(0, 0, -1, -1))
        room = cell.adjusted(PADDING, 0, -PADDING, 0)
        if mark.route:
            swatch = QRect(room.left(), room.center().y() - SWATCH // 2 + 1, SWATCH, SWATCH)
            painter.fillRect(swatch, route_colour(mark.route, self._table))
            room.setLeft(swatch.right() + PADDING)
        if column.kind.is_flag:
            self._paint_box(painter, _box(cell), column.read(row))
        else:
            text = column.shown_text(row)
            calm = scheme.muted if mark.remark or not text else scheme.text
            elide = Qt.TextElideMode.ElideRight
            text = option.fontMetrics.elidedText(text or column.blank, elide, room.width())
            painter.setFont(option.font)
            painter.setPen(scheme.danger if mark.trouble else calm)
            painter.drawText(room, alignment(column), text)
        painter.restore()

    def editorEvent(
        self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        """A click on a flag's box, or the space bar, turns it over."""
        column = self._model.columns[index.column()]
        if not column.kind.is_flag:
            return False
        if isinstance(event, QMouseEvent):
            on_box = _box(option.rect).adjusted(-3, -3, 3, 3).contains(event.position())
            if not on_box or event.button() != Qt.MouseButton.LeftButton or event.modifiers():
                return False
            if event.type() != QEvent.Type.MouseButtonRelease:
                return event.type() == QEvent.Type.MouseButtonDblClick
        elif not (isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space):
            return False
        try:
            self._model.enter(
                index, "no" if column.read(self._model.row_at(index.row())) else "yes"
            )
        except InputError as error:
            self.refused.emit(str(error))
        return True

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = CellEditor(parent, index.data(Qt.ItemDataRole.EditRole))
        editor.setAlignment(alignment(self._model.columns[index.column()]))
        self.opened.emit(editor)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The text is set once, so that a running solve never overwrites what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, CellEditor)
        try:
            if editor.text() != editor.original:
                self._model.enter(index, editor.text())
                editor.original = editor.text()
            editor.refuse("")
        except InputError as error:
            editor.refuse(str(error))
        self.judged.emit()

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        place = QRect(option.rect)
        needed = option.fontMetrics.horizontalAdvance(f"{index.data(Qt.ItemDataRole.EditRole)}888")
        place.setWidth(min(max(place.width(), needed), self._table.viewport().width()))
        if not self._model.columns[index.column()].kind.is_text:
            place.moveRight(option.rect.right())
        place.moveRight(min(place.right(), self._table.viewport().width() - 1))
        place.moveLeft(max(place.left(), 0))
        editor.setGeometry(place)

    def _paint_box(self, painter: QPainter, box: QRectF, ticked: bool) -> None:
        scheme = colours(self._table)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(scheme.accent if ticked else scheme.disabled)
        painter.setBrush(scheme.accent if ticked else scheme.surface)
        painter.drawRoundedRect(box, 3, 3)
        if ticked:
            painter.setPen(QPen(scheme.on_accent, 1.6))
            painter.drawPolyline([box.topLeft() + QPointF(*corner) for corner in TICK])

    def _tint(self, row: Row) -> QColor | None:
        """A wash of its route's colour, for a stop on a chosen route."""
        chosen = self._model.document.selection.routes
        if chosen and self._model.sheet.of_places:
            route = self._model.standings.of(row).route
            if route and route.number in chosen:
                tint = route_colour(route.number, self._table)
                tint.setAlpha(56)
                return tint
        return None


def _box(cell: QRect) -> QRectF:
    return QRectF(cell.center().x() - BOX / 2, cell.center().y() + 1 - BOX / 2, BOX, BOX)
