"""Asks for the values at which each method is to be compared."""

from collections.abc import Mapping, Sequence
from dataclasses import Field, fields
from typing import Any

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QLineEdit, QWidget

from vrpsolvers.contract import Numbers
from vrpstudio.gui.panels.methods import parameter_help
from vrpstudio.gui.widgets.controls import FLUSH, dialog_buttons, hbox, push_button, vbox
from vrpstudio.gui.widgets.labels import Label, tooltip
from vrpstudio.gui.widgets.screens import Scrolling, fit_to_screen
from vrpstudio.model import InputError
from vrpstudio.model.words import counted, listed
from vrpstudio.solving import ALGORITHMS, Settings
from vrpstudio.solving.algorithm import choices_of
from vrpstudio.solving.studies.methods import labelled, variants, written

Values = Mapping[str, str]
"""By parameter, with commas between them."""
HOW = (
    "Type several values with commas between them, such as 3, 5, or tick several. "
    "Each combination gets a row of its own."
)
WIDTH, TALLEST, TICKS_ACROSS = 680, 680, 3


def settings_at(usual: Settings, values: Values) -> list[Settings]:
    """Raises InputError, naming the method and the parameter."""
    try:
        return variants(usual, values)
    except InputError as error:
        raise InputError(f"{usual.algorithm}: {error.plain}") from None


class Ticks(QWidget):
    """Some of a parameter's words, read and set as a line of text is."""

    textChanged = Signal()

    def __init__(self, words: Sequence[str], label: str) -> None:
        super().__init__()
        self.boxes = {word: QCheckBox(word) for word in words}
        grid = QGridLayout(self)
        grid.setContentsMargins(*FLUSH)
        grid.setHorizontalSpacing(18)
        grid.setColumnStretch(TICKS_ACROSS, 1)
        for at, (word, box) in enumerate(self.boxes.items()):
            box.setAccessibleName(f"{label}: {word}")
            box.toggled.connect(self.textChanged)
            grid.addWidget(box, *divmod(at, TICKS_ACROSS))

    def text(self) -> str:
        return ", ".join(word for word, box in self.boxes.items() if box.isChecked())

    def setText(self, text: str) -> None:
        for word, box in self.boxes.items():
            box.setChecked(word in text.split(", "))


class VariantsDialog(QDialog):
    def __init__(
        self, usual: Sequence[Settings], values: Mapping[str, Values], parent: QWidget
    ) -> None:
        """`usual` has the Algorithm panel's settings, which hold where no values are given."""
        super().__init__(parent)
        self._usual = usual
        self.boxes: dict[tuple[str, str], QLineEdit | Ticks] = {}
        """By method and parameter."""
        self._texts: dict[tuple[str, str], str] = {}
        self.verdict = Label(wrap=True)
        self.verdict.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        buttons, self.ok = dialog_buttons(self, "OK")
        grid = QGridLayout()
        grid.setColumnStretch(2, 1)
        for settings in usual:
            self._add_method(grid, settings, values.get(settings.algorithm, {}))
        grid.setRowStretch(grid.rowCount(), 1)
        reset = push_button("Reset", self._reset, "Return to the values under Settings.")
        parts = Label(HOW, wrap=True), (Scrolling(grid), 1), self.verdict, hbox(reset, buttons)
        vbox(*parts, on=self)
        self.setWindowTitle("Try several settings")
        around = 10 * self.fontMetrics().lineSpacing()
        fit_to_screen(self, WIDTH, min(grid.sizeHint().height() + around, TALLEST))
        self._judge()

    def values(self) -> dict[str, Values]:
        """By method, those that are not the panel's."""
        found: dict[str, dict[str, str]] = {each.algorithm: {} for each in self._usual}
        for (method, name), box in self.boxes.items():
            if (text := box.text().strip(" ,")) != self._texts[method, name]:
                found[method][name] = text
        return dict(found)

    def _add_method(self, grid: QGridLayout, settings: Settings, values: Values) -> None:
        algorithm = ALGORITHMS[settings.algorithm]
        heading = Label(f"{algorithm.name}: {algorithm.title}", bold=True)
        heading.setContentsMargins(0, 8, 0, 0)
        grid.addWidget(heading, grid.rowCount(), 0, 1, 3)
        configured = algorithm.configured(settings.params)
        for field in fields(configured):
            key, row = (algorithm.name, field.name), grid.rowCount()
            box = self.boxes[key] = _box(field)
            self._texts[key] = written(getattr(configured, field.name))
            box.setText(values.get(field.name, self._texts[key]))
            box.textChanged.connect(self._judge)
            names = Label(field.metadata["label"]), Label(field.name, "muted")
            for name in names:
                name.setMinimumWidth(name.sizeHint().width() + 6)
            for column, part in enumerate([*names, box]):
                part.setToolTip(tooltip(parameter_help(field)))
                grid.addWidget(part, row, column)

    def _reset(self) -> None:
        for key, box in self.boxes.items():
            box.setText(self._texts[key])

    @Slot()
    def _judge(self) -> None:
        try:
            counts = [self._count(each) for each in self._usual]
        except InputError as error:
            self.verdict.say(error.plain, "danger")
            self.ok.setEnabled(False)
        else:
            self.verdict.say(f"The table will have {listed(counts)}.", "muted")
            self.ok.setEnabled(True)

    def _count(self, usual: Settings) -> str:
        method, values = usual.algorithm, self.values()[usual.algorithm]
        for name, text in values.items():
            if not text and isinstance(self.boxes[method, name], Ticks):
                raise InputError(f"{method}: Tick at least one value of {name}.")
        rows = labelled([("", each) for each in settings_at(usual, values)])
        return f"{counted(len(rows), 'row')} for {method}"


def _box(field: Field[Any]) -> QLineEdit | Ticks:
    kind, label = type(field.default), field.metadata["label"]
    if words := ["yes", "no"] if kind is bool else choices_of(kind):
        return Ticks(words, label)
    box = QLineEdit(placeholderText="One list, which is one setting" if kind is Numbers else "")
    box.setAccessibleName(label)
    return box
