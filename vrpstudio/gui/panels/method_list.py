"""The methods as a list to choose from: those that fit a problem, then why the others do not."""

from PySide6.QtCore import QMargins, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QStandardItem
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from vrpstudio.gui.widgets.labels import sentence, tooltip
from vrpstudio.gui.widgets.rows import Index
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model import Problem
from vrpstudio.solving import ALGORITHMS
from vrpstudio.solving.studies import why_unfit

LINE = Qt.ItemDataRole.AccessibleDescriptionRole
"""What a method is good for, or why it does not fit."""
PADDING = QMargins(6, 3, 6, 3)


def method_items(problem: Problem | None) -> list[QStandardItem]:
    items = []
    for name, algorithm in ALGORITHMS.items():
        why, item = why_unfit(name, problem) if problem else None, QStandardItem(name)
        item.setData(sentence(why or algorithm.summary.split(". ")[0]), LINE)
        item.setToolTip(tooltip(f"'{name}' {why}." if why else algorithm.summary))
        item.setEditable(False)
        item.setEnabled(not why)
        items.append(item)
    return sorted(items, key=lambda item: not item.isEnabled())


class MethodDelegate(QStyledItemDelegate):
    """Draws a method's name over its line."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, 2 * option.fontMetrics.height()).grownBy(PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        cell = QStyleOptionViewItem(option)
        self.initStyleOption(cell, index)
        style, scheme = cell.widget.style(), colours(cell.widget)
        area = style.subElementRect(QStyle.SubElement.SE_ItemViewItemText, cell, cell.widget)
        area = area.marginsRemoved(PADDING)
        cell.text = ""
        style.drawControl(QStyle.ControlElement.CE_ItemViewItem, cell, painter, cell.widget)
        fits, bold = bool(index.flags() & Qt.ItemFlag.ItemIsEnabled), QFont(cell.font)
        bold.setWeight(QFont.Weight.DemiBold if fits else QFont.Weight.Normal)
        line = cell.fontMetrics.elidedText(
            index.data(LINE), Qt.TextElideMode.ElideRight, area.width()
        )
        painter.save()
        painter.setPen(scheme.muted)
        painter.drawText(area, Qt.AlignmentFlag.AlignBottom, line)
        painter.setFont(bold)
        painter.setPen(scheme.text if fits else scheme.muted)
        name = index.data() if fits else f"{index.data()} does not fit"
        painter.drawText(area, Qt.AlignmentFlag.AlignTop, name)
        painter.restore()
