"""Questions whose answer is one value."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QWidget

from vrpstudio.gui.tasks.runner import result_of
from vrpstudio.gui.widgets.controls import Gap, dialog_buttons, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.number_box import NumberBox, commit_numbers
from vrpstudio.gui.widgets.screens import fit_to_screen

FIRST_SPEED, FASTEST = 25, 1_000  # km/h
WIDTH = 380


class ValueDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, question: str, box: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.box = box
        box.setAccessibleName(question)
        buttons, self.go = dialog_buttons(self, "OK")
        parts = Label(question, wrap=True), box, Gap(6), buttons
        vbox(*parts, on=self, margins=(20, 18, 20, 16), spacing=8)
        self.go.setDefault(True)
        fit_to_screen(self, WIDTH, self.heightForWidth(WIDTH))

    def accept(self) -> None:
        if commit_numbers(self):
            super().accept()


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
