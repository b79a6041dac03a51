"""A dialog that lists moves, each with what it would cost and break."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QRectF, QSize, Qt, Slot
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from vrpstudio.gui.document import Document
from vrpstudio.gui.moving.choices import Choice
from vrpstudio.gui.widgets.labels import Label, tooltip
from vrpstudio.gui.widgets.rows import Index, Rows, RowsView
from vrpstudio.gui.widgets.theme import colours, icon, route_colour

Buttons = QDialogButtonBox.StandardButton


class Chooser(QDialog):
    def __init__(
        self,
        document: Document,
        title: str,
        heading: str,
        choices: Sequence[Choice],
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self._document, self.choices = document, _Choices()
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.choices.refill(choices)
        self.list = RowsView(title)
        self.list.setUniformItemSizes(True)
        self.list.setItemDelegate(_Delegate(self.choices, self))
        self.list.setModel(self.choices)
        self.list.setCurrentIndex(self.choices.index(0))
        self.list.doubleClicked.connect(self.accept)
        buttons = QDialogButtonBox(Buttons.Ok | Buttons.Cancel)
        apply = buttons.button(Buttons.Ok)
        apply.setText("Apply")
        apply.setProperty("primary", True)
        apply.setEnabled(bool(choices))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in Label(heading, wrap=True), self.list, buttons:
            column.addWidget(widget)
        self.resize(540, 110 + max(self.list.sizeHintForRow(0), 0) * min(len(choices), 8))
        self.accepted.connect(self._make)

    @Slot()
    def _make(self) -> None:
        self.choices.rows[self.list.currentIndex().row()].proposal().make(self._document)


class _Choices(Rows[Choice]):
    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        choice, roles = self.rows[index.row()], Qt.ItemDataRole
        if role not in (roles.AccessibleTextRole, roles.ToolTipRole):
            return choice.title if role == roles.DisplayRole else None
        lines = [choice.title, *(text for text, _ in choice.proposal().lines())]
        return tooltip(*lines) if role == roles.ToolTipRole else ". ".join(lines)


class _Delegate(QStyledItemDelegate):
    def __init__(self, choices: _Choices, dialog: QDialog) -> None:
        super().__init__(dialog)
        self._choices, self._dialog = choices, dialog

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(300, 2 * self._dialog.fontMetrics().height() + 14)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        choice, scheme = self._choices.rows[index.row()], colours(self._dialog)
        metrics, lines = option.fontMetrics, choice.proposal().lines()

        def write(area: QRect, text: str, tone: str) -> None:
            painter.setPen(getattr(scheme, tone))
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width())
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, text)

        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, scheme.selection)
        upper = option.rect.adjusted(29, 6, -10, -8 - metrics.height())
        if choice.route:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(route_colour(choice.route, self._dialog))
            painter.drawEllipse(QRectF(upper.left() - 18, upper.center().y() - 4, 10, 10))
        else:
            icon("add").paint(painter, upper.left() - 20, upper.center().y() - 6, 14, 14)
        write(upper.translated(0, metrics.height() + 2), *lines[min(1, len(lines) - 1)])
        if len(lines) > 1:
            room = upper.width() - metrics.horizontalAdvance(lines[0][0]) - 2
            write(upper.adjusted(room, 0, 0, 0), *lines[0])
            upper.setWidth(room - 10)
        write(upper, choice.title, "text")
        painter.restore()
