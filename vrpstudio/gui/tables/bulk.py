"""Setting or scaling one column of many rows, as one undoable step."""

import math
from collections.abc import Callable, Collection

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QWidget

from vrpstudio.formats.text.cells import number_text
from vrpstudio.gui.tables.columns import NUMBER, Column, Row
from vrpstudio.gui.tables.model import TabModel
from vrpstudio.gui.widgets.controls import dialog_buttons
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.layouts import form
from vrpstudio.model import InputError
from vrpstudio.model.words import counted

SET, SCALE = "Set to", "Change by percent"
EXAMPLES = {SET: "The same value for each", SCALE: "10 for a tenth more, -25 for a quarter less"}
EACH_ITS_OWN = {"id", "junction", "x", "y", "lat", "lon", "from", "to"}
DECIMALS = 6  # of a scaled value, so that 3 and a tenth more is 3.3


def set_all(cells: TabModel, ids: Collection[str], column: Column, text: str) -> None:
    """Raises InputError, and changes nothing, if any row refuses."""
    _change(cells, ids, column, "set", lambda _: text, column.sets_clock(text))


def scale_all(cells: TabModel, ids: Collection[str], column: Column, percent: str) -> None:
    """A cell with no limit keeps none."""
    try:
        factor = 1 + NUMBER.parse(percent.replace("−", "-").strip(" %+")) / 100
    except ValueError as error:
        raise InputError(f"The percentage: {error}.") from error

    def scaled(row: Row) -> str:
        value = column.read(row)
        if value is None or not math.isfinite(value):
            return column.exact_text(row)
        return number_text(round(value * factor, DECIMALS))

    _change(cells, ids, column, "scale", scaled)


def _change(
    cells: TabModel,
    ids: Collection[str],
    column: Column,
    verb: str,
    text_for: Callable[[Row], str],
    clock_times: bool = False,
) -> None:
    tab, problem, changed = cells.tab, cells.document.editable, {}
    for row in cells.rows:
        if row.id in ids:
            try:
                changed[row.id] = column.entered(row, text_for(row))
                tab.check(problem, changed[row.id])
            except InputError as error:
                raise InputError(f"Nothing was changed. At {tab.noun} {row.id}: {error}") from None
    for_undo = f"{verb} {column.header.lower()} of {counted(len(changed), tab.noun)}"
    cells.document.store(for_undo, changed, (), clock_times)


class BulkDialog(QDialog):
    def __init__(self, cells: TabModel, ids: Collection[str], field: str, parent: QWidget):
        """`field` is the column to offer first, if it can be changed in bulk."""
        super().__init__(parent)
        self._cells, self._ids = cells, frozenset(ids)
        self._columns = [c for c in cells.described if c.write and c.field not in EACH_ITS_OWN]
        self._columns.sort(key=lambda column: column.kind.is_text)
        self.column, self.how, self.value = QComboBox(), QComboBox(), QLineEdit()
        self.column.addItems([column.header for column in self._columns])
        self.refusal = Label(wrap=True)
        self.refusal.hide()
        buttons, change = dialog_buttons(self, "Change", primary=False)
        fields = ("&Column", self.column), ("&How", self.how), ("&Value", self.value)
        form(*fields, self.refusal, buttons, on=self)
        change.setDefault(True)  # which holds only once the button is in the dialog
        self.setWindowTitle(f"Change {counted(len(ids), cells.tab.noun)}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(420)
        self.how.currentTextChanged.connect(self._give_example)
        self.column.currentIndexChanged.connect(self._offer)
        names = [column.field for column in self._columns]
        self.column.setCurrentIndex(names.index(field) if field in names else 0)
        self._offer()
        self.value.setFocus()

    @Slot()
    def _offer(self) -> None:
        kind, chosen = self._columns[self.column.currentIndex()].kind, self.how.currentText()
        self.how.clear()
        self.how.addItems([SET] if kind.is_text or kind.is_flag or kind.is_time else [SET, SCALE])
        self.how.setCurrentText(chosen)

    @Slot(str)
    def _give_example(self, how: str) -> None:
        is_flag = self._columns[self.column.currentIndex()].kind.is_flag
        self.value.setPlaceholderText("yes or no" if is_flag else EXAMPLES.get(how, ""))

    def accept(self) -> None:
        change = scale_all if self.how.currentText() == SCALE else set_all
        column = self._columns[self.column.currentIndex()]
        try:
            change(self._cells, self._ids, column, self.value.text())
        except InputError as error:
            self.refusal.say_or_hide(str(error), "danger")
            self.adjustSize()
            self.value.setFocus()
        else:
            super().accept()
