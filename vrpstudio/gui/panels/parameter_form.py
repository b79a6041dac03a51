"""A form made from an algorithm's dataclass of parameters."""

from dataclasses import Field, fields
from typing import Any

from PySide6.QtWidgets import QCheckBox, QFormLayout, QHBoxLayout, QLabel, QWidget

from vrpstudio.gui.widgets.labels import tooltip
from vrpstudio.gui.widgets.number_box import LARGEST, NumberBox, WholeBox
from vrpstudio.model.words import amount

SECONDS_A_DAY = 86_400
Box = QCheckBox | NumberBox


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
    box = NumberBox(0.1, SECONDS_A_DAY, decimals=1, unit=" s", minutes=1 / 60)
    box.setValue(seconds)
    box.setAccessibleName("Seconds to search for")
    box.setToolTip(
        "In seconds, or as 5 min. A longer search may find a better plan, and can be stopped."
    )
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
    least, most = max(least, -LARGEST), min(most, LARGEST)
    if field.type in (int, "int"):
        number: NumberBox = WholeBox(least, most)
    else:
        number = NumberBox(least, most, decimals=6)
        number.setStepType(NumberBox.StepType.AdaptiveDecimalStepType)
    number.setValue(field.default)  # type: ignore[arg-type]
    return number
