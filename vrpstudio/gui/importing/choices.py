"""The import dialog's form: which sheet and rows, the depot, and the capacity."""

import math
from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from vrpstudio.formats.headers.contents import sample
from vrpstudio.formats.survey import Survey
from vrpstudio.formats.text.cells import number_text, parse_limit
from vrpstudio.model import Problem
from vrpstudio.model.words import quantity

MOST_GROUPS = 31  # values in a column by which rows can be chosen: the days of a month
MOST_LISTED = 1_000  # places in the depot's list; any other can be typed


class Choices(QWidget):
    changed = Signal(str, object)
    """A field of `ReadOptions`, and its new value."""
    mistyped = Signal(str)

    def __init__(self, sheets: Sequence[str]) -> None:
        super().__init__()
        self.sheet, self.rows, self.depot = QComboBox(), QComboBox(), QComboBox()
        self.capacity = QLineEdit()
        self.sheet.addItems(sheets)
        self.depot.setEditable(True)
        self.depot.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.depot_text = self.depot.lineEdit() or QLineEdit()
        self._form = form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        for title, box in (("&Sheet", self.sheet), ("&Rows", self.rows), ("&Depot", self.depot)):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            form.addRow(title, box)
        form.addRow("Ca&pacity", self.capacity)
        form.setRowVisible(self.sheet, len(sheets) > 1)
        self.sheet.textActivated.connect(lambda name: self.changed.emit("sheet", name))
        self.rows.activated.connect(self._choose_rows)
        self.depot.editTextChanged.connect(self._choose_depot)
        self.capacity.textChanged.connect(self._choose_capacity)

    def show_survey(self, survey: Survey, afresh: bool) -> None:
        """What is typed stays as it is, unless the table is a new one."""
        options = survey.options
        self.blockSignals(True)
        self.sheet.setCurrentText(options.sheet or "")
        if afresh:
            self._list_groups(survey)
            self.capacity.setText("; ".join(map(number_text, options.capacity or ())))
            self.depot.clear()
            self.depot.setEditText("; ".join(options.depot))
        if survey.problem:
            self._describe(survey.problem)
        self.blockSignals(False)

    def _list_groups(self, survey: Survey) -> None:
        table, where = survey.table, survey.options.where
        self.rows.clear()
        if where:
            self.rows.addItem(", ".join(f"{h}: {value}" for h, value in where.items()), dict(where))
        self.rows.addItem("All", {})
        for at, header in enumerate(table.headers):
            if at not in survey.columns.values() and len(set(sample(table, at))) <= MOST_GROUPS:
                values = [value for value in dict.fromkeys(table.cells(at)) if value]
                if 1 < len(values) <= min(MOST_GROUPS, len(table.rows) / 2):
                    for value in values:
                        self.rows.addItem(f"{header}: {value}", {header: value})
        self._form.setRowVisible(self.rows, self.rows.count() > 1)

    def _describe(self, problem: Problem) -> None:
        places = sorted((*problem.depots, *problem.stops[:MOST_LISTED]), key=lambda p: p.label)
        listed = {self.depot.itemText(at) for at in range(self.depot.count())}
        if listed != {place.label for place in places}:
            text = self.depot.currentText()
            self.depot.clear()
            for place in places:
                self.depot.addItem(place.label, place.id)
            self.depot.setCurrentIndex(-1)
            self.depot.setEditText(problem.place(text).label if text in problem.index else text)
        axes = "lat, lon" if problem.travel.geographic else "x, y"
        depots = ", ".join(depot.label for depot in problem.depots)
        self.depot_text.setPlaceholderText(depots or f"Choose, or type {axes}")
        limits = sorted({vehicle.limit() for vehicle in problem.fleet} - {math.inf})
        loads = [name or "demand" for name in problem.loads]
        blank = f"For {'; '.join(loads)}" if len(loads) > 1 else "No limit"
        self.capacity.setPlaceholderText(" or ".join(map(quantity, limits)) or blank)

    def _choose_rows(self) -> None:
        self.changed.emit("where", self.rows.currentData())

    def _choose_depot(self, text: str) -> None:
        listed = self.depot.itemData(self.depot.findText(text))
        typed = tuple(part.strip() for part in text.split(";") if part.strip())
        self.changed.emit("depot", (listed,) if listed else typed)

    def _choose_capacity(self, text: str) -> None:
        try:
            limits = tuple(parse_limit(part, None) for part in text.split(";"))
        except ValueError as error:
            self.mistyped.emit(f"The capacity {error}.")
            return
        if min(limits) < 0:
            self.mistyped.emit("The capacity is negative: use 0 or more.")
        else:
            self.changed.emit("capacity", limits if text.strip() else None)
