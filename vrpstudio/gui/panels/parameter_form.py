"""A form made from an algorithm's dataclass of parameters."""

from dataclasses import Field, fields
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QSpinBox,
    QWidget,
)

from vrpstudio.gui.widgets.labels import tooltip
from vrpstudio.model.words import amount

LARGEST_WHOLE = 2**31 - 1  # that a spin box holds
SECONDS_A_DAY = 86_400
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
        self._defaults: dict[str, Any] = {field.name: field.default for field in fields(parameters)}
        self.boxes: dict[str, Box] = {}
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        for field in fields(parameters):
            self.boxes[field.name] = box = _box(field)
            help = f"{field.metadata['help']} The default is {_written(field.default)}."
            add_row(form, field.metadata["label"], box, help)

    def changed(self) -> dict[str, object]:
        """The values that differ from the defaults."""
        values = {
            name: box.isChecked() if isinstance(box, QCheckBox) else box.value()
            for name, box in self.boxes.items()
        }
        return {name: value for name, value in values.items() if value != self._defaults[name]}

    def restore(self) -> None:
        for name, box in self.boxes.items():
            put = box.setChecked if isinstance(box, QCheckBox) else box.setValue
            put(self._defaults[name])


def time_box(seconds: float) -> NumberBox:
    box = NumberBox(decimals=1, minimum=0.1, maximum=SECONDS_A_DAY, suffix=" s")
    box.setValue(seconds)
    box.setAccessibleName("Seconds to search for")
    box.setToolTip("A longer search may find a better plan. You can stop it at any time.")
    return box


def add_row(form: QFormLayout, label: str, box: QWidget, help: str) -> None:
    """Boxes are of one width and flush right, so that rows of several forms line up."""
    box.setFixedWidth(96)
    name = QLabel(label, wordWrap=True)
    box.setAccessibleName(label)
    row = QHBoxLayout()
    row.addWidget(name, 1)
    row.addWidget(box)
    form.addRow(row)
    for widget in box, name:
        widget.setToolTip(tooltip(help))


def _written(default: Any) -> str:
    return ("on" if default else "off") if isinstance(default, bool) else amount(default, 6)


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
