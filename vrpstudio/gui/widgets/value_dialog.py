"""A question over one box."""

from PySide6.QtWidgets import QDialog, QWidget

from vrpstudio.gui.widgets.controls import Gap, dialog_buttons, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.number_box import commit_numbers
from vrpstudio.gui.widgets.screens import fit_to_screen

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
