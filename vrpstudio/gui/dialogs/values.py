"""Questions whose answer is one value."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from vrpstudio.gui.tasks.runner import result_of
from vrpstudio.gui.widgets.number_box import NumberBox
from vrpstudio.gui.widgets.value_dialog import ValueDialog

FIRST_SPEED, FASTEST = 25, 1_000  # km/h


async def ask_for_speed(parent: QWidget) -> float | None:
    box = NumberBox(0.1, FASTEST, decimals=1, unit=" km/h")
    box.setValue(FIRST_SPEED)
    dialog = ValueDialog(parent, "Speed", "How fast do the vehicles go along the streets?", box)
    box.selectAll()
    return box.value() if await result_of(dialog) else None


async def ask_for_text(parent: QWidget, title: str, question: str) -> str:
    """Empty if the user cancels."""
    box = QLineEdit()
    dialog = ValueDialog(parent, title, question, box)
    return box.text().strip() if await result_of(dialog) else ""


async def ask_for_column(parent: QWidget, field: str, headers: Sequence[str]) -> str | None:
    box = QComboBox()
    box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.addItems([header for header in headers if header])
    dialog = ValueDialog(parent, "Choose the column", f"Which column gives '{field}'?", box)
    return box.currentText() if await result_of(dialog) else None
