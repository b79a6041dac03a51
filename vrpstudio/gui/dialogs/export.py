"""Export from the window: choose a format and its options, name the file, write it."""

import asyncio
from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QListWidget,
    QListWidgetItem,
    QWidget,
)
from shiboken6 import isValid

from vrpstudio.formats import exports
from vrpstudio.formats.exports import PROJECT, SLOTS, Format, check_fits, format_of, write_export
from vrpstudio.formats.project import write_project
from vrpstudio.formats.reports.styles import Style
from vrpstudio.gui.dialogs.export_each import export_each, trace_roads
from vrpstudio.gui.dialogs.export_options import Affected, ExportOptions
from vrpstudio.gui.preferences import settings_file
from vrpstudio.gui.printing.drawings import draw
from vrpstudio.gui.tasks.questions import ask_file_to_write
from vrpstudio.gui.tasks.runner import result_of
from vrpstudio.gui.widgets.controls import Stretch, dialog_buttons, plain_list, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.number_box import commit_numbers
from vrpstudio.gui.widgets.screens import Scrolling, fit_to_screen
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.gui.work import Work
from vrpstudio.model import InputError, Plan, Problem

__all__ = ["Affected", "ExportDialog", "export", "export_file"]

_SLOTS = "When to expect the driver, with each customer's phone and mail"
OFFERS = {
    exports.PDF: "To print: each driver's map and stops on pages of their own.",
    exports.PAGE: "To send by mail or chat: stops to tick, with links to call and to navigate. "
    "It needs no account.",
    exports.MESSAGE: "The stops as plain text, with links to navigate, to paste into a chat.",
    exports.GPX: "Waypoints and a route for each vehicle, for a navigator. A long route comes in "
    "parts. On roads, each has a track too.",
    exports.SLOTS_WORKBOOK: f"{_SLOTS}, for Excel or a mail merge.",
    exports.SLOTS_CSV: f"{_SLOTS}, for a program that sends messages.",
    exports.WORKBOOK: "A summary, and a sheet for each vehicle, with your own columns.",
    exports.ROUTES_CSV: "A row for each visit, with your own columns. It can be read back.",
    exports.GEOJSON: "Routes and stops with their figures, for QGIS or a web map.",
    exports.PNG: "The whole map, for a message or a slide.",
    exports.SVG: "The whole map, sharp at any size.",
    exports.JSON: "Every route and figure, for scripts.",
    exports.SOLUTION: "The order of the stops, as benchmark libraries list it.",
    exports.PROBLEM_CSV: "The problem as edited, without routes. A fleet or a matrix that does "
    "not fit in the table goes in a file beside it.",
    exports.VRPLIB: "The problem as edited, without routes, for other solvers.",
}
HEADINGS = {
    exports.PDF: "For drivers",
    exports.SLOTS_WORKBOOK: "For customers",
    exports.WORKBOOK: "For the office",
    exports.PROBLEM_CSV: "Without routes",
}
"""Each stands before that format."""
ROW, SPACING = 26, 16  # pixels
LEAST_ROWS, SIDE_LETTERS = 10, 56


class ExportDialog(QDialog):
    """It opens as it was last accepted. `thread` finds out whether a format can hold the work."""

    def __init__(
        self,
        parent: QWidget,
        problem: Problem,
        plan: Plan | None,
        thread: Executor,
        only: Affected | None = None,
        day: int | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self._problem, self._plan, self._thread = problem, plan, thread
        self._store = settings_file("export")
        self._offered = dict[int, Format]()
        """By row of the list."""
        self.formats = self._list()
        self.title, self.summary = Label(scale=1.25, bold=True), Label(tone="muted", wrap=True)
        self.options = ExportOptions(problem, plan, only, day)
        self.caution = Label(wrap=True)
        buttons, self.go = dialog_buttons(self, "&Export…")
        self.go.setDefault(True)
        self._arrange(buttons)
        self.options.changed.connect(self._judge)
        self.formats.currentRowChanged.connect(self._show_format)
        self.formats.itemDoubleClicked.connect(self.go.click)
        rows = {f.ending: at for at, f in self._offered.items() if f.of_routes or only is None}
        self.formats.setCurrentRow(rows.get(str(self._store.value("format")), min(self._offered)))

    @property
    def format(self) -> Format:
        return self._offered[self.formats.currentRow()]

    def accept(self) -> None:
        if not commit_numbers(self):
            return
        if self._plan:
            self._store.setValue("format", self.format.ending)
        self.options.remember()
        super().accept()

    def _list(self) -> QListWidget:
        formats = plain_list("Format")
        row = max(ROW, self.fontMetrics().height() + 8)

        def add(text: str) -> QListWidgetItem:
            item = QListWidgetItem(text, formats)
            item.setSizeHint(QSize(self.fontMetrics().horizontalAdvance(text) + 36, row))
            return item

        for format in (format for format in OFFERS if self._plan or not format.of_routes):
            if self._plan and format in HEADINGS:
                _make_heading(add(f" {HEADINGS[format]}"))
            self._offered[formats.count()] = format
            add(f" {format.title} (.{format.ending.split('.')[-1]})")
        formats.setFixedWidth(formats.sizeHintForColumn(0))
        return formats

    def _arrange(self, buttons: QDialogButtonBox) -> None:
        parts = self.title, self.summary, self.options, self.caution, Stretch()
        grid = QGridLayout(self)
        grid.setContentsMargins(SPACING, SPACING, SPACING, SPACING)
        grid.setSpacing(SPACING)
        grid.addWidget(self.formats, 0, 0)
        grid.addWidget(Scrolling(vbox(*parts, spacing=10)), 0, 1)
        grid.addWidget(buttons, 1, 0, 1, 2)
        beside = SIDE_LETTERS * self.fontMetrics().horizontalAdvance("0")
        rows_height = self.formats.sizeHintForRow(0) * max(self.formats.count(), LEAST_ROWS) + 6
        height = rows_height + buttons.sizeHint().height() + 3 * SPACING
        fit_to_screen(self, self.formats.width() + beside + 3 * SPACING, height)

    @Slot()
    def _show_format(self) -> None:
        self.title.setText(self.format.title)
        self.summary.setText(OFFERS[self.format])
        self.options.show_format(self.format)

    @Slot()
    def _judge(self) -> None:
        format, style = self.format, self.options.choices
        self.caution.say(self._caveat(), "warning")
        self.go.setEnabled(frozenset() not in (style.routes, style.stops))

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
        if (
            self.options.day
            and self.options.drivers.ticked
            and self.options.choices.routes == set()
        ):
            return "No driver who is ticked has a route on that day."
        if self.format.of_routes and not self._plan.feasible:
            return "This plan breaks a rule or leaves a stop unserved."
        return ""


def _make_heading(item: QListWidgetItem) -> None:
    font = item.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * 0.9)
    item.setFont(font)
    item.setForeground(colours().muted)
    item.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
    item.setFlags(Qt.ItemFlag.NoItemFlags)


async def export(
    parent: QWidget,
    work: Work,
    suggested: Path,
    only: Affected | None = None,
    inputs: Sequence[Path] = (),
    day: int | None = None,
) -> Path | None:
    """The file or folder written, or None if there is none or it is not whole. Raises InputError.

    With `only`, the dialog starts from those who must be told. No driver's file replaces `inputs`.
    `work` has all the days, and the dialog starts at `day`.
    """
    with ThreadPoolExecutor(1, "export") as thread:
        dialog = ExportDialog(parent, work.problem, work.plan, thread, only, day)
        if not await result_of(dialog):
            return None
        format, style, apart = dialog.format, dialog.options.choices, dialog.options.per_driver
        plan = work.plan
        if (days := dialog.options.day) and format.of_routes:
            plan, suggested = days.plan, days.named(suggested)
    if plan and apart:
        name = suggested.with_name(suggested.stem.removesuffix("-routes") + format.ending)
        return await export_each(parent, plan, name, format, style, inputs)
    return await export_file(parent, work, _suggestion(suggested, format), format, style, plan)


async def export_file(
    parent: QWidget, work: Work, name: Path, format: Format, style: Style, part: Plan | None = None
) -> Path | None:
    """Ask where, starting from `name`, and write one file. One of routes holds only any `part`."""
    path = await ask_file_to_write(parent, "Export", name, {name.suffix: format.title})
    if path is None:
        return None
    path, format = _as_named(path, format)
    if plan := part or work.plan:
        await trace_roads(parent, plan, format, style)
    # Leaving the block waits for the thread, so a file is finished even if the window closes.
    with ThreadPoolExecutor(1, "export") as thread:
        if format == PROJECT:
            writing = thread.submit(write_project, work.project(), path)
        else:
            content = plan if plan and format.of_routes else work.problem
            writing = thread.submit(write_export, content, path, style, format, draw)
        await asyncio.wrap_future(writing)
    return path


def _suggestion(suggested: Path, format: Format) -> Path:
    is_routes = format.of_routes and format not in SLOTS
    stem = suggested.stem if is_routes else suggested.stem.removesuffix("-routes")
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
