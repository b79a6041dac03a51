"""Export from the window: choose a format and its options, name the file, write it."""

import asyncio
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLocale, QSize, Slot
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QListWidget,
    QListWidgetItem,
    QWidget,
)
from shiboken6 import isValid

from vrpstudio.formats import exports
from vrpstudio.formats.exports import MAPPED, PROJECT, Format, check_fits, format_of, write_export
from vrpstudio.formats.project import write_project
from vrpstudio.formats.reports.styles import Style
from vrpstudio.formats.reports.tracks import road_lines
from vrpstudio.gui.document import Work
from vrpstudio.gui.preferences import settings_file
from vrpstudio.gui.printing.drawings import draw
from vrpstudio.gui.printing.maps import gather
from vrpstudio.gui.tasks.questions import ask_file_to_write
from vrpstudio.gui.tasks.runner import result_of, waited
from vrpstudio.gui.widgets.controls import Stretch, dialog_buttons, form, plain_list, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.screens import Scrolling, fit_to_screen
from vrpstudio.model import InputError, Plan, Problem

OFFERS = {
    exports.PDF: "To print: an overview, then each driver's map and stops on a page of their own.",
    exports.WORKBOOK: "A summary, and a sheet for each vehicle, with your own columns.",
    exports.ROUTES_CSV: "A row for each visit, with your own columns. It can be read back.",
    exports.GPX: "Waypoints and a route for each vehicle, for a navigator or a phone. "
    "On roads, each has a track too.",
    exports.GEOJSON: "Routes and stops with their figures, for QGIS or a web map.",
    exports.PNG: "The whole map, for a message or a slide.",
    exports.SVG: "The whole map, sharp at any size.",
    exports.JSON: "Every route and figure, for scripts.",
    exports.SOLUTION: "The order of the stops, as benchmark libraries list it.",
    exports.PROBLEM_CSV: "The problem as edited, without routes. A fleet or a matrix that does "
    "not fit in the table goes in a file beside it.",
    exports.VRPLIB: "The problem as edited, without routes, for other solvers.",
}
OPTIONS = {
    exports.PDF: ("paper",),
    exports.WORKBOOK: ("paper",),
    exports.ROUTES_CSV: ("separator", "decimal"),
    exports.PROBLEM_CSV: ("separator", "decimal"),
    exports.VRPLIB: ("anonymous",),
}
BOXES = {
    "separator": ("&Separator", {",": "Comma", ";": "Semicolon", "\t": "Tab"}),
    "decimal": ("&Decimal mark", {".": "Point: 12.5", ",": "Comma: 12,5"}),
    "paper": ("&Paper", {"a4": "A4", "letter": "US Letter"}),
}
ROW, SPACING = 28, 16  # pixels
LEAST_ROWS, SIDE_LETTERS = 9, 50


def last_style() -> Style:
    """As last chosen, or else what a spreadsheet or a printer expects in the user's country."""
    locale, store = QLocale(), settings_file("export")
    american = locale.territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    decimal = "," if locale.decimalPoint() == "," else "."
    usual = Style(decimal=decimal, paper="letter" if american else "a4")
    chosen: dict[str, Any] = {
        field: value
        for field, (_, choices) in BOXES.items()
        for value, text in choices.items()
        if text == store.value(field)
    }
    return replace(usual, **chosen)


def _box(field: str, chosen: str) -> QComboBox:
    box = QComboBox()
    for value, text in BOXES[field][1].items():
        box.addItem(text, value)
    box.setCurrentIndex(box.findData(chosen))
    return box


class ExportDialog(QDialog):
    """It opens as it was last accepted. `thread` finds out whether a format can hold the work."""

    def __init__(self, parent: QWidget, problem: Problem, plan: Plan | None, thread: Executor):
        super().__init__(parent)
        self.setWindowTitle("Export")
        self._problem, self._plan, self._thread = problem, plan, thread
        self._store = settings_file("export")
        self._offered = [format for format in OFFERS if plan or not format.of_routes]
        self.formats = self._list()
        self.title, self.summary = Label(scale=1.25, bold=True), Label(tone="muted", wrap=True)
        self.caution = Label(wrap=True)
        style = last_style()
        self.boxes = {field: _box(field, getattr(style, field)) for field in BOXES}
        self.anonymous = QCheckBox("&Anonymous: number the places, omit names")
        buttons, self.go = dialog_buttons(self, "&Export…")
        self.go.setDefault(True)
        self._arrange(buttons)
        self.anonymous.toggled.connect(self._show_format)
        self.formats.currentRowChanged.connect(self._show_format)
        self.formats.itemDoubleClicked.connect(self.go.click)
        endings, last = [format.ending for format in self._offered], self._store.value("format")
        self.formats.setCurrentRow(endings.index(last) if last in endings else 0)

    @property
    def format(self) -> Format:
        return self._offered[self.formats.currentRow()]

    @property
    def choices(self) -> Style:
        chosen = {field: box.currentData() for field, box in self.boxes.items()}
        return Style(**chosen, anonymous=self.anonymous.isChecked())

    def accept(self) -> None:
        if self._plan:
            self._store.setValue("format", self.format.ending)
        for field, box in self.boxes.items():
            self._store.setValue(field, box.currentText())
        super().accept()

    def _list(self) -> QListWidget:
        formats = plain_list("Format")
        row = max(ROW, self.fontMetrics().height() + 8)
        for format in self._offered:
            item = QListWidgetItem(f" {format.title} (.{format.ending.split('.')[-1]})", formats)
            item.setSizeHint(QSize(self.fontMetrics().horizontalAdvance(item.text()) + 36, row))
        formats.setFixedWidth(formats.sizeHintForColumn(0))
        return formats

    def _arrange(self, buttons: QDialogButtonBox) -> None:
        rows = ((BOXES[field][0], box) for field, box in self.boxes.items())
        self._form, grid = form(*rows, self.anonymous), QGridLayout(self)
        side = vbox(self.title, self.summary, self._form, self.caution, Stretch(), spacing=10)
        grid.setContentsMargins(SPACING, SPACING, SPACING, SPACING)
        grid.setSpacing(SPACING)
        grid.addWidget(self.formats, 0, 0)
        grid.addWidget(Scrolling(side), 0, 1)
        grid.addWidget(buttons, 1, 0, 1, 2)
        beside = SIDE_LETTERS * self.fontMetrics().horizontalAdvance("0")
        rows_height = self.formats.sizeHintForRow(0) * max(self.formats.count(), LEAST_ROWS) + 6
        height = rows_height + buttons.sizeHint().height() + 3 * SPACING
        fit_to_screen(self, self.formats.width() + beside + 3 * SPACING, height)

    @Slot()
    def _show_format(self) -> None:
        format, style = self.format, self.choices
        self.title.setText(format.title)
        self.summary.setText(OFFERS[format])
        for field, widget in {**self.boxes, "anonymous": self.anonymous}.items():
            self._form.setRowVisible(widget, field in OPTIONS.get(format, ()))
        self.caution.say(self._caveat(), "warning")
        self.go.setEnabled(True)

        def refusal() -> str:
            try:
                check_fits(format, self._problem, style)
            except InputError as error:
                return error.plain
            return ""

        def refuse(asked: asyncio.Future[str]) -> None:
            if isValid(self) and asked is self._asking and (reason := asked.result()):
                self.caution.say(reason, "danger")
                self.go.setEnabled(False)

        self._asking = asyncio.wrap_future(self._thread.submit(refusal))
        self._asking.add_done_callback(refuse)

    def _caveat(self) -> str:
        if self._plan is None:
            return "Solve first to export routes, driver sheets or a map."
        if self.format.of_routes and not self._plan.feasible:
            return "This plan breaks a rule or leaves a stop unserved."
        return ""


async def export(parent: QWidget, work: Work, suggested: Path) -> Path | None:
    """The file written, or None if the user thought better of it. Raises InputError."""
    # Leaving the block waits for the thread, so a file is finished even if the window closes.
    with ThreadPoolExecutor(1, "export") as thread:
        dialog = ExportDialog(parent, work.problem, work.plan, thread)
        if not await result_of(dialog):
            return None
        format, style = dialog.format, dialog.choices
        name = _suggestion(suggested, format)
        path = await ask_file_to_write(parent, "Export", name, {name.suffix: format.title})
        if path is None:
            return None
        path, format = _as_named(path, format)
        if work.plan and format in MAPPED:  # apart from the writing, so that Cancel leaves no file
            await waited(parent, gather if format.drawn else road_lines, work.plan)
        if format == PROJECT:
            writing = thread.submit(write_project, work.project(), path)
        else:
            content = work.plan if work.plan and format.of_routes else work.problem
            writing = thread.submit(write_export, content, path, style, format, draw)
        await asyncio.wrap_future(writing)
    return path


def _suggestion(suggested: Path, format: Format) -> Path:
    stem = suggested.stem if format.of_routes else suggested.stem.removesuffix("-routes")
    return suggested.with_name(stem + format.ending)


def _as_named(path: Path, format: Format) -> tuple[Path, Format]:
    """An ending that was typed wins over the choice, so that no file belies its name."""
    suffix = format.ending[format.ending.rindex(".") :]
    if path.suffix.lower() == suffix:
        return path, format
    with suppress(InputError):
        return path, format_of(path)
    path = path.with_name(path.name + suffix)
    if path.exists():  # the file dialog did not ask about this name
        raise InputError(f"{path} exists already: give that name in full to replace it.")
    return path, format
