"""The methods as a list to choose from, and a form made from one's parameters."""

from dataclasses import Field, fields
from typing import Any

from PySide6.QtCore import QMargins, QSize, Qt, Signal, SignalInstance, Slot
from PySide6.QtGui import QFont, QPainter, QStandardItem, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLabel,
    QLayout,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from vrpsolvers.contract import MOST_NUMBERS, Numbers
from vrpstudio.formats.samples import sample_for
from vrpstudio.formats.text.cells import quoted
from vrpstudio.gui.widgets.controls import FLUSH, form, hbox
from vrpstudio.gui.widgets.labels import sentence, tooltip
from vrpstudio.gui.widgets.messages import CheckedLineEdit
from vrpstudio.gui.widgets.number_box import LARGEST, NumberBox, WholeBox
from vrpstudio.gui.widgets.painting import Index, draw_elided
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model import Problem
from vrpstudio.model.words import amount
from vrpstudio.solving import ALGORITHMS
from vrpstudio.solving.algorithm import choices_of
from vrpstudio.solving.studies.runs import why_unfit

LINE = Qt.ItemDataRole.AccessibleDescriptionRole
"""What a method is good for, or why it does not fit."""
VALUES = Qt.ItemDataRole.UserRole
"""The values that a method is to be compared at, in words. They take the line's place."""
PADDING = QMargins(6, 3, 6, 3)
SECONDS_A_DAY = 86_400
BOX_WIDTH = 96


def method_items(problem: Problem | None) -> list[QStandardItem]:
    items = []
    for name, algorithm in ALGORITHMS.items():
        why, item = why_unfit(name, problem) if problem else None, QStandardItem(name)
        item.setData(sentence(why or algorithm.summary.split(". ")[0]), LINE)
        trial = f"Try it on the sample {sample_for(algorithm.job).title}."
        about = f"'{name}' {why}. {trial}" if why else algorithm.summary
        item.setToolTip(tooltip(algorithm.title, about))
        item.setEditable(False)
        item.setEnabled(not why)
        items.append(item)
    return sorted(items, key=lambda item: not item.isEnabled())


class MethodDelegate(QStyledItemDelegate):
    """Draws a method's name and title over its line."""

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
        values, top = index.data(VALUES), Qt.AlignmentFlag.AlignTop
        line, ink = (values, scheme.accent) if values else (index.data(LINE), scheme.muted)
        draw_elided(painter, area, line, ink, Qt.AlignmentFlag.AlignBottom)
        name, ink = index.data(), scheme.text if fits else scheme.muted
        painter.setFont(bold)
        draw_elided(painter, area, name if fits else f"{name} does not fit", ink, top)
        if fits:
            area.setLeft(area.left() + painter.fontMetrics().horizontalAdvance(f"{name}  "))
            painter.setFont(cell.font)
            draw_elided(painter, area, ALGORITHMS[name].title, ink, top)
        painter.restore()


class ChoiceBox(QComboBox):
    """For a parameter that is one of several words."""

    def __init__(self, words: list[str]) -> None:
        super().__init__()
        self.addItems(words)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # the wheel does not give it the focus

    def value(self) -> str:
        return self.currentText()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Unless it has been clicked, the wheel is for the list that it is in."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class ListBox(CheckedLineEdit):
    """For a parameter that lists numbers. A bad list stays, marked, until it is put right."""

    value_changed = Signal()
    judged = Signal()
    """Its `refusal` may have changed."""

    def __init__(self, label: str, least: float, most: float) -> None:
        super().__init__()
        self._label, self._least, self._most, self._value = label, least, most, ""
        self.textChanged.connect(self._take)
        self.editingFinished.connect(self.commit)

    def value(self) -> str:
        """The last good list."""
        return self._value

    @Slot()
    def commit(self) -> None:
        """Show the list as it is read, so that "0,5" is seen to be two numbers, or refuse it."""
        if not (fault := self._fault()):
            self.setText(self._value)
        self.refuse(fault and f"{self._label}: {fault}.")
        self.judged.emit()

    @Slot()
    def _take(self) -> None:
        if not self._fault():
            self._value = str(Numbers(self.text()))
            self.refuse("")
            self.judged.emit()
            self.value_changed.emit()

    def _fault(self) -> str:
        try:
            values = Numbers(self.text()).values
        except ValueError:
            return f"{quoted(self.text())} is not a list of numbers, such as 0.2 0.5 2"
        if not all(self._least <= value <= self._most for value in values):
            return f"each must be from {amount(self._least, 6)} to {amount(self._most, 6)}"
        return f"list at most {MOST_NUMBERS} numbers" if len(values) > MOST_NUMBERS else ""


Box = QCheckBox | NumberBox | ChoiceBox | ListBox


class ParameterForm(QWidget):
    def __init__(self, parameters: type) -> None:
        super().__init__()
        self._defaults: dict[str, Any] = {field.name: field.default for field in fields(parameters)}
        self.boxes: dict[str, Box] = {}
        rows = []
        for field in fields(parameters):
            self.boxes[field.name] = box = _box(field)
            put(box, field.default)
            rows.append(setting_row(field.metadata["label"], box, parameter_help(field)))
        form(*rows, on=self, margins=FLUSH)

    @property
    def lists(self) -> list[ListBox]:
        return [box for box in self.boxes.values() if isinstance(box, ListBox)]

    @property
    def refusal(self) -> str:
        """Of the first list that is marked as bad."""
        return next((box.refusal for box in self.lists if box.refusal), "")

    def commit(self) -> str:
        """Take any list that is still being typed, and give the `refusal`."""
        for box in self.lists:
            box.commit()
        return self.refusal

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
    elif isinstance(box, ChoiceBox):
        box.setCurrentText(str(value))
    elif isinstance(box, ListBox):
        box.setText(str(value))
    else:
        box.setValue(min(value, box.maximum()))  # a seed may be past what Qt's integers hold


def change_of(box: Box) -> SignalInstance:
    if isinstance(box, QCheckBox):
        return box.toggled
    if isinstance(box, ChoiceBox):
        return box.currentTextChanged
    return box.value_changed if isinstance(box, ListBox) else box.valueChanged


def time_box(seconds: float) -> NumberBox:
    box = NumberBox(0.1, SECONDS_A_DAY, decimals=1, unit=" s", minutes=1 / 60)
    box.setValue(seconds)
    box.setAccessibleName("Seconds to search for")
    box.setToolTip(
        "In seconds, or as 5 min. A longer search may find a better plan, and can be stopped."
    )
    return box


def setting_row(label: str, box: QWidget, help: str) -> QLayout:
    """Boxes are of one width and flush right, so that rows of several forms line up.

    Only one whose words would be cut is wider.
    """
    needed = box.sizeHint().width() if isinstance(box, ChoiceBox) else 0
    box.setFixedWidth(max(BOX_WIDTH, needed))
    name = QLabel(label, wordWrap=True)
    box.setAccessibleName(label)
    for widget in box, name:
        widget.setToolTip(tooltip(help))
    return hbox((name, 1), box)


def parameter_help(field: Field[Any]) -> str:
    return f"{field.metadata['help']} The default is {_written(field.default)}."


def _written(default: Any) -> str:
    if isinstance(default, str):
        return str(default) or "none"
    return ("on" if default else "off") if isinstance(default, bool) else amount(default, 6)


def _box(field: Field[Any]) -> Box:
    if isinstance(field.default, bool):
        return QCheckBox()
    if words := choices_of(type(field.default)):
        return ChoiceBox(words)
    least, most = field.metadata["range"]
    least, most = max(least, -LARGEST), min(most, LARGEST)
    if isinstance(field.default, Numbers):
        return ListBox(field.metadata["label"], least, most)
    if field.type in (int, "int"):
        return WholeBox(least, most)
    number = NumberBox(least, most, decimals=6)
    number.setStepType(NumberBox.StepType.AdaptiveDecimalStepType)
    return number
