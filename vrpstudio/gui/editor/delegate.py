"""Draws a table's cells, and edits them in place."""

from PySide6.QtCore import QAbstractItemModel, QRect, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from vrpstudio.gui.editor.columns import Mark, Row
from vrpstudio.gui.editor.model import Index, SheetModel, alignment
from vrpstudio.gui.editor.notice import Entry
from vrpstudio.gui.theme import colours, route_colour
from vrpstudio.model import InputError

PADDING = 4
SWATCH = 9


class CellEditor(Entry):
    def __init__(self, parent: QWidget, original: str) -> None:
        super().__init__(parent)
        self.setMaxLength(2**31 - 1)
        self.setText(original)
        self.original = self.text()


class CellDelegate(QStyledItemDelegate):
    """Paints straight from the row: Qt's own painting asks Python for seven roles a cell."""

    opened = Signal(CellEditor)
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
        text = column.shown_text(row)
        text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width())
        painter.setFont(option.font)
        painter.setPen(scheme.danger if mark.trouble else scheme.text)
        painter.drawText(room, alignment(column), text)
        painter.restore()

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
