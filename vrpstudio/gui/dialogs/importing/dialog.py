"""One look at a table before it is opened. It shows surveys, and asks for new ones."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QListWidgetItem, QPushButton, QWidget

from vrpstudio.formats.headers.claims import DAY_ROLES
from vrpstudio.formats.headers.day_columns import days_found, horizon_for
from vrpstudio.formats.survey import Survey, TableKind
from vrpstudio.formats.tables.companions import rows_where
from vrpstudio.formats.text.table import Row
from vrpstudio.formats.text.vocabulary import phrase
from vrpstudio.gui.dialogs.importing.days import Offer
from vrpstudio.gui.dialogs.importing.form import ImportForm, Note, Sketch, notes_on, summary_of
from vrpstudio.gui.dialogs.importing.kinds import DESCRIPTIONS
from vrpstudio.gui.dialogs.importing.preview import Preview
from vrpstudio.gui.widgets.controls import Stretch, hbox, plain_list, push_button, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.messages import ICON_SIZE
from vrpstudio.gui.widgets.screens import Scrolling, fit_to_screen, room_for
from vrpstudio.gui.widgets.theme import icon
from vrpstudio.model import InputError
from vrpstudio.model.words import counted

SIZE = (1100, 640)
SIDE_WIDTH = 300
NOTES_HEIGHT = 124
DEPOT_GUESSED = Note("warning", "No depot is marked, so the only row without demand is offered.")


class ImportDialog(QDialog):
    changed = Signal()
    """`wanted` is no longer what `survey` was made with."""

    def __init__(
        self,
        parent: QWidget,
        name: str,
        sheets: Sequence[str],
        survey: Survey,
        depot_guessed: bool = False,
        days: Offer | None = None,
    ) -> None:
        """`days` are those that the table names, if some have been chosen already."""
        super().__init__(parent)
        self.survey, self.wanted, self.answered = survey, survey.options, survey.options
        self._typing_error = ""
        self._guessed = survey.options.depot if depot_guessed else None
        self.summary, self.preview, self.sketch = Label(tone="muted"), Preview(survey), Sketch()
        self.choices, self.notes = (
            ImportForm(sheets, survey.kind),
            plain_list("Notes on the file", spacing=2),
        )
        self.choices.days.offer = days
        self.only_bad = QCheckBox("Show only &bad rows")
        self.axes = push_button("", self._turn_axes)
        self.leave_out = push_button("", self._leave_out_bad_rows)
        self.bring_back = push_button("", lambda: self._want(left_out=frozenset()))
        self.correct_alike = push_button("", lambda: self._correct_cells(self._alike))
        self._alike: dict[tuple[int, int], str] = {}
        """The last correction of a bad cell, for the others in its column that read the same."""
        self.cancel = push_button("Cancel", self.reject)
        self.ok = QPushButton("L&oad" if survey.kind.is_companion else "&Open")
        self._has_choices = len(sheets) > 1 or not survey.kind.is_companion
        self._lay_out(name)
        self._connect()
        self._show(afresh=True)
        if survey.faults:
            self._go_to(self.notes.item(0))

    def show_survey(self, survey: Survey, asked: object) -> None:
        """`asked` is the value of `wanted` that it answers. A stale answer is dropped."""
        if asked is self.wanted:
            afresh = survey.table is not self.survey.table
            self.survey, self.wanted, self.answered = survey, survey.options, survey.options
            if afresh:
                self.choices.days.offer, self._alike = None, {}
            self._show(afresh)

    def show_column(self, quoted: str) -> None:
        """Go to the role of the column whose header a message quotes so, if there is one."""
        table, preview = self.survey.table, self.preview
        if found := [at for at in range(len(table.headers)) if table.header(at) == quoted]:
            preview.selectColumn(found[0])
            preview.roles.boxes[found[0]].setFocus()
            # Only once the dialog is on show does the table know its width.
            QTimer.singleShot(0, preview, lambda: preview.scrollTo(preview.currentIndex()))

    def _lay_out(self, name: str) -> None:
        self.notes.setFixedHeight(min(NOTES_HEIGHT, room_for(self).height() // 5))
        self.notes.setWordWrap(True)
        self.notes.setIconSize(QSize(ICON_SIZE, ICON_SIZE))
        self.ok.setProperty("primary", True)
        self.ok.setDefault(True)
        side = self._side = Scrolling(vbox(self.choices, (self.sketch, 1), self.axes))
        side.setFixedWidth(min(SIDE_WIDTH, room_for(self).width() // 3))
        middle = hbox((vbox((self.preview, 1), self.notes), 1), side)
        remedies = self.correct_alike, self.leave_out, self.bring_back, self.only_bad
        foot = hbox(*remedies, Stretch(), self.cancel, self.ok)
        title = Label(name, scale=1.25, bold=True)
        vbox(title, self.summary, (middle, 1), foot, on=self, margins=(16, 14, 16, 14), spacing=10)
        fit_to_screen(self, *SIZE)

    def _connect(self) -> None:
        self.choices.changed.connect(self._choose)
        self.choices.days.chosen.connect(lambda choice: self._want(**choice))
        self.choices.mistyped.connect(self._mistype)
        self.preview.roles.chosen.connect(self._give_role)
        self.preview.cells.corrected.connect(self._correct)
        self.notes.currentItemChanged.connect(self._go_to)
        self.only_bad.toggled.connect(lambda: self._show(afresh=False))
        self.ok.clicked.connect(self.accept)

    def _want(self, **changes: Any) -> None:
        numbered = self.survey.kind is TableKind.STOPS and "id" not in self.survey.columns
        renumbered = numbered and changes.keys() & {"where", "left_out"}
        if renumbered and any(map(str.isdecimal, self.wanted.depot)):
            self.choices.depot.setEditText("")  # its number will be another row's
        self.wanted = replace(self.wanted, **changes)
        self.ok.setEnabled(False)
        self.changed.emit()

    def _choose(self, option: str, value: object) -> None:
        if option in ("capacity", "sheet"):
            self._typing_error = ""
        try:
            self._want(**{option: value})
        except InputError as error:
            self._mistype(error.plain)

    def _mistype(self, text: str) -> None:
        self._typing_error = text
        self._show(afresh=False)

    def _give_role(self, column: int, field: str) -> None:
        if field == "demand_":
            field += phrase(self.survey.table.headers[column]).replace(" ", "_") or "other"
        if field in DAY_ROLES and not (self.wanted.days or self.survey.kind.is_companion):
            named = days_found(self.survey.table.cells(column)) if field == "days" else []
            self.wanted = replace(self.wanted, days=horizon_for(named))
        self._want(column=replace(self.survey, options=self.wanted).with_role(column, field).column)

    def _correct(self, row: int, column: int, text: str) -> None:
        alike = dict.fromkeys(self._cells_like(row, column), text)
        self._correct_cells({(row, column): text})
        self._alike = alike

    def _correct_cells(self, texts: Mapping[tuple[int, int], str]) -> None:
        self._alike = {}
        self._want(corrections={**self.wanted.corrections, **texts})

    def _cells_like(self, row: int, column: int) -> list[tuple[int, int]]:
        """The others with a bad cell's text. Blanks and repeated ids each need their own."""
        survey, fixed = self.survey, self.wanted.corrections
        is_bad = any((fault.row, fault.column) == (row, column) for fault in survey.faults)
        if not is_bad or column == survey.columns.get("id"):
            return []
        texts = {n: fixed.get((n, column), cells[column]) for n, cells in survey.table.rows}
        old = texts.pop(row)
        return [(number, column) for number, text in texts.items() if old and text == old]

    def _turn_axes(self) -> None:
        lat, lon = ("lon", "lat") if "lat" in self.survey.columns else ("y", "x")
        self._want(column=self.survey.with_axes(lat, lon).column)

    def _leave_out_bad_rows(self) -> None:
        self._want(left_out=self.wanted.left_out | self._bad_rows())

    def _bad_rows(self) -> frozenset[int]:
        return frozenset(fault.row for fault in self.survey.faults)

    def _rows(self) -> Sequence[Row]:
        table, bad = self.survey.table, self._bad_rows()
        if bad and self.only_bad.isChecked():
            return [row for row in table.rows if row.number in bad]
        with suppress(InputError):  # the notes say why
            return rows_where(table, self.survey.options.where, lambda r: r.number in bad).rows
        return table.rows

    def _show(self, afresh: bool) -> None:
        survey, bad, gone = self.survey, len(self._bad_rows()), len(self.survey.options.left_out)
        self.setWindowTitle(DESCRIPTIONS[survey.kind].title)
        self.summary.say(summary_of(survey), "danger" if bad else "muted")
        self.preview.show_survey(survey, self._rows())
        self.sketch.show_problem(survey.problem)
        self.choices.show_survey(survey, afresh)
        self.notes.clear()
        typing = [Note("error", self._typing_error)] if self._typing_error else []
        guess = [DEPOT_GUESSED] if survey.options.depot == self._guessed else []
        for note in (*typing, *guess, *notes_on(survey)):
            item = QListWidgetItem(icon(note.level), note.text, self.notes)
            item.setData(Qt.ItemDataRole.UserRole, note.cell)
        self.notes.setVisible(self.notes.count() > 0)
        geographic = "lat" in survey.columns
        self.axes.setText(
            "S&wap latitude and longitude" if geographic else "Read X and Y as de&grees"
        )
        self.axes.setVisible(survey.has_axes)
        self.sketch.setVisible(survey.has_axes or not survey.kind.is_companion)
        self._side.setVisible(survey.has_axes or self._has_choices)
        self.correct_alike.setText(f"Correct {len(self._alike):,} &more like it")
        self.correct_alike.setVisible(bool(self._alike))
        self.leave_out.setText(f"&Leave out {counted(bad, 'bad row')}")
        self.bring_back.setText(f"Bring bac&k {counted(gone, 'row')}")
        for widget, count in ((self.leave_out, bad), (self.only_bad, bad), (self.bring_back, gone)):
            widget.setVisible(count > 0)
        self.ok.setEnabled(not (survey.refusal or typing) and self.wanted is self.answered)

    def _go_to(self, item: QListWidgetItem | None) -> None:
        if item and (cell := item.data(Qt.ItemDataRole.UserRole)):
            numbers = [row.number for row in self.preview.cells.rows]
            index = self.preview.cells.index(numbers.index(cell[0]), cell[1])
            self.preview.setCurrentIndex(index)
            self.preview.scrollTo(index, Preview.ScrollHint.PositionAtCenter)
