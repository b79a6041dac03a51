"""The methods as a list to choose from, and a form made from one's parameters."""

from dataclasses import Field, fields
from typing import Any

from PySide6.QtCore import QMargins, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QStandardItem
from PySide6.QtWidgets import (
    QCheckBox,
    QLabel,
    QLayout,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from vrpstudio.gui.widgets.controls import FLUSH, form, hbox
from vrpstudio.gui.widgets.labels import sentence, tooltip
from vrpstudio.gui.widgets.number_box import LARGEST, NumberBox, WholeBox
from vrpstudio.gui.widgets.painting import Index, draw_elided
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model import Problem
from vrpstudio.model.words import amount
from vrpstudio.solving import ALGORITHMS
from vrpstudio.solving.studies.runs import why_unfit

LINE = Qt.ItemDataRole.AccessibleDescriptionRole
"""What a method is good for, or why it does not fit."""
PADDING = QMargins(6, 3, 6, 3)
SECONDS_A_DAY = 86_400
Box = QCheckBox | NumberBox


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
        painter.save()
        draw_elided(painter, area, index.data(LINE), scheme.muted, Qt.AlignmentFlag.AlignBottom)
        painter.setFont(bold)
        painter.setPen(scheme.text if fits else scheme.muted)
        name = index.data() if fits else f"{index.data()} does not fit"
        painter.drawText(area, Qt.AlignmentFlag.AlignTop, name)
        painter.restore()


class ParameterForm(QWidget):
    def __init__(self, parameters: type) -> None:
        super().__init__()
        self._defaults: dict[str, Any] = {field.name: field.default for field in fields(parameters)}
        self.boxes: dict[str, Box] = {}
        rows = []
        for field in fields(parameters):
            self.boxes[field.name] = box = _box(field)
            put(box, field.default)
            help = f"{field.metadata['help']} The default is {_written(field.default)}."
            rows.append(setting_row(field.metadata["label"], box, help))
        form(*rows, on=self, margins=FLUSH)

    def changed(self) -> dict[str, object]:
        """The values that differ from the defaults."""
        values = {
            name: box.isChecked() if isinstance(box, QCheckBox) else box.value()
            for name, box in self.boxes.items()
        }
        return {name: value for name, value in values.items() if value != self._defaults[name]}

    def restore(self) -> None:
        for name, box in self.boxes.items():
            put(box, self._defaults[name])


def put(box: Box, value: Any) -> None:
    if isinstance(box, QCheckBox):
        box.setChecked(value)
    else:
        box.setValue(min(value, box.maximum()))  # a seed may be past what Qt's integers hold


def time_box(seconds: float) -> NumberBox:
    box = NumberBox(0.1, SECONDS_A_DAY, decimals=1, unit=" s", minutes=1 / 60)
    box.setValue(seconds)
    box.setAccessibleName("Seconds to search for")
    box.setToolTip(
        "In seconds, or as 5 min. A longer search may find a better plan, and can be stopped."
    )
    return box


def setting_row(label: str, box: QWidget, help: str) -> QLayout:
    """Boxes are of one width and flush right, so that rows of several forms line up."""
    box.setFixedWidth(96)
    name = QLabel(label, wordWrap=True)
    box.setAccessibleName(label)
    for widget in box, name:
        widget.setToolTip(tooltip(help))
    return hbox((name, 1), box)


def _written(default: Any) -> str:
    return ("on" if default else "off") if isinstance(default, bool) else amount(default, 6)


def _box(field: Field[Any]) -> Box:
    if isinstance(field.default, bool):
        return QCheckBox()
    least, most = field.metadata["range"]
    least, most = max(least, -LARGEST), min(most, LARGEST)
    if field.type in (int, "int"):
        return WholeBox(least, most)
    number = NumberBox(least, most, decimals=6)
    number.setStepType(NumberBox.StepType.AdaptiveDecimalStepType)
    return number
