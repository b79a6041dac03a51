"""A form made from an algorithm's dataclass of parameters."""

from dataclasses import Field, fields
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from vrpstudio.gui.labels import tooltip

LARGEST_WHOLE = 2**31 - 1  # that a spin box holds
Box = QCheckBox | QSpinBox | QDoubleSpinBox


class NumberBox(QDoubleSpinBox):
    """Shows 10 and 0.02, where a plain box would show 10.0000 and 0.0200."""

    def textFromValue(self, value: float) -> str:
        locale = self.locale()
        text = locale.toString(value, "f", self.decimals()).replace(locale.groupSeparator(), "")
        return text.rstrip("0").removesuffix(locale.decimalPoint()) if self.decimals() else text


class ParameterForm(QWidget):
    def __init__(self, parameters: type, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._defaults = {field.name: field.default for field in fields(parameters)}
        self.boxes: dict[str, Box] = {}
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        for field in fields(parameters):
            self.boxes[field.name] = box = _box(field)
            add_row(form, field.metadata["label"], box, field.metadata["help"])

    def changed(self) -> dict[str, object]:
        """The values that differ from the defaults."""
        values = {
            name: box.isChecked() if isinstance(box, QCheckBox) else box.value()
            for name, box in self.boxes.items()
        }
        return {name: value for name, value in values.items() if value != self._defaults[name]}


def add_row(form: QFormLayout, label: str, box: QWidget, help: str) -> None:
    """Boxes are of one width and flush right, so that rows of several forms line up."""
    box.setFixedWidth(96)
    form.addRow(label, box)
    if item := form.itemAt(form.rowCount() - 1, QFormLayout.ItemRole.FieldRole):
        item.setAlignment(Qt.AlignmentFlag.AlignRight)
    for widget in box, form.labelForField(box):
        widget.setToolTip(tooltip(help))


def _box(field: Field[Any]) -> Box:
    if isinstance(field.default, bool):
        tick = QCheckBox()
        tick.setChecked(field.default)
        return tick
    least, most = field.metadata["range"]
    least, most = max(least, -LARGEST_WHOLE), min(most, LARGEST_WHOLE)
    if field.type in (int, "int"):
        whole = QSpinBox()
        whole.setRange(int(least), int(most))
        whole.setValue(field.default)  # type: ignore[arg-type]
        return whole
    number = NumberBox()
    number.setDecimals(6)
    number.setStepType(NumberBox.StepType.AdaptiveDecimalStepType)
    number.setRange(least, most)
    number.setValue(field.default)  # type: ignore[arg-type]
    return number
