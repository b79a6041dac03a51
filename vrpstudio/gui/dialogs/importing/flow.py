"""From a file or the clipboard to a problem, with the choices last made for such a table."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from PySide6.QtWidgets import QApplication, QWidget

from vrpstudio.formats import ReadOptions
from vrpstudio.formats.depots import rows_without_demand
from vrpstudio.formats.headers.street_columns import ENDS
from vrpstudio.formats.limits import MOST_PLACES
from vrpstudio.formats.plan_files import lists_only_routes
from vrpstudio.formats.reading import NO_OPTIONS, main_table, problem_in, problem_of
from vrpstudio.formats.survey import Survey, TableKind, survey
from vrpstudio.formats.tables.companions import filled_sheets
from vrpstudio.formats.text.source import HoldsRoutes, Source
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.workbook import Content, Workbook, load
from vrpstudio.gui.dialogs.importing.choices import recall, remember, remember_seen
from vrpstudio.gui.dialogs.importing.days import DaysQuestion, offer_in
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tasks import questions
from vrpstudio.gui.tasks.runner import emission, result_of, shown, waited, watching
from vrpstudio.model import InputError, Objective, Problem

if TYPE_CHECKING:
    from vrpstudio.gui.dialogs.importing.dialog import ImportDialog

T = TypeVar("T")
PASTED = "Pasted rows"
OF_A_SHEET = "column", "depot", "where", "corrections", "left_out"
"""The dialog's choices that mean nothing on another sheet."""


class Imported(NamedTuple):
    problem: Problem
    amended: bool = False
    """Whether cells were corrected or rows left out, which the file knows nothing of."""
    keeps_aim: bool = True
    """Whether the options name an objective, or it is a benchmark, whose layout implies one."""
    choices: ReadOptions = NO_OPTIONS
    """The options that were given, with what was chosen in the dialog."""

    @property
    def opening(self) -> Problem:
        """In a day with a clock and no costs, it is the drivers' time that is paid for."""
        problem = self.problem
        chosen = self.keeps_aim or "objective" in dict(problem.columns)
        if chosen or problem.objective != Objective.COST or problem.has_costs:
            return problem
        return replace(problem, objective=Objective.TIME) if problem.has_clock else problem


async def open_problem(
    parent: QWidget, path: Path, options: ReadOptions, ask: bool = False, column: str = ""
) -> Imported | None:
    """Of any file but a project. None if the user cancels.

    Raises InputError for what the dialog could not mend.
    """
    with ImportThread(parent) as thread:
        content = await thread.run(load, path, MOST_PLACES)
        if not ask and options == NO_OPTIONS and await thread.run(lists_only_routes, content):
            raise HoldsRoutes(path.name)
        return await _bring_in(parent, thread, content, path, options, ask, column)


def headers_in(path: Path, options: ReadOptions) -> Sequence[str]:
    table, _ = main_table(load(path, MOST_PLACES), path, options)
    return table.headers if table else ()


async def paste_problem(parent: QWidget) -> Imported | None:
    if not (text := QApplication.clipboard().text()).strip():
        raise InputError("There is nothing to paste: copy the rows in a spreadsheet first.")
    rows = Source(PASTED, text.rstrip("\r\n") + "\n")
    with ImportThread(parent) as thread:
        return await _bring_in(parent, thread, rows, Path(PASTED), NO_OPTIONS, ask=False)


async def save_template(parent: QWidget) -> None:
    from vrpstudio.formats.saving.template import TEMPLATE_FORMATS, write_template
    from vrpstudio.gui.dialogs.export_options import last_style

    suggestion = Preferences().working_folder / "stops.xlsx"
    title = "Save a blank template"
    if path := await questions.ask_file_to_write(parent, title, suggestion, TEMPLATE_FORMATS):
        await waited(parent, write_template, path, last_style().separator)


class ImportThread:
    """One thread for one import. An import that is abandoned does not wait for it."""

    def __init__(self, parent: QWidget) -> None:
        self._parent = parent

    def __enter__(self) -> "ImportThread":
        self._pool, self._busy = ThreadPoolExecutor(1, "import"), False
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(wait=not self._busy, cancel_futures=True)

    async def run(self, work: Callable[..., T], *arguments: object) -> T:
        with watching(self._parent) as watch:
            self._busy, future = True, self._pool.submit(watch.run, work, *arguments)
            try:
                return await asyncio.wrap_future(future)
            finally:
                self._busy = not future.done()


async def _bring_in(
    parent: QWidget,
    thread: ImportThread,
    content: Content,
    path: Path,
    given: ReadOptions,
    ask: bool,
    column: str = "",
) -> Imported | None:
    given = replace(given, placed_later=True)
    table, options = await thread.run(main_table, content, path, given)
    if table is None:
        problem = await thread.run(problem_in, content, path, given)
        return Imported(problem, choices=given)
    saved, read = recall(table.headers), partial(_preview, table, path)
    found, note = await thread.run(saved.apply, read, options)
    if found.error and options.days and options.setup and not given.days:
        # The set-up's weekdays do not fit a table of dates.
        plain = await thread.run(saved.apply, read, undated := replace(options, days=None))
        if not plain[0].error:
            (found, note), options = plain, undated
    if (days := offer_in(found)) and days.notice and not (ask or days.notice in saved.seen):
        if not await result_of(question := DaysQuestion(parent, path.name, days)):
            return None
        if question.chosen["days"]:
            found, note = await thread.run(saved.apply, read, replace(options, **question.chosen))
        else:
            remember_seen(table.headers, days.notice)
            saved = replace(saved, seen=[*saved.seen, days.notice])
    if found.error and found.problem is None and not (ask or _is_mendable(found)):
        raise found.error
    if ask or saved.leaves_questions(found):
        from vrpstudio.gui.dialogs.importing.dialog import ImportDialog

        offered = await thread.run(_with_likely_depot, found, path)
        sheets = await thread.run(filled_sheets, content) if isinstance(content, Workbook) else []
        guessed, note = offered is not found, ""
        while True:
            dialog = ImportDialog(parent, path.name, sheets, offered, guessed, days)
            dialog.show_column(column)
            if not await converse(dialog, thread, partial(_again, content, path, given)):
                return None
            found = await thread.run(_measured, dialog.survey, path)
            if not found.refusal:
                break
            offered, guessed = found, False  # the roads refuse it, and the choices are kept
        remember(found)
    elif error := (found := await thread.run(_measured, found, path)).error:
        raise error
    assert found.problem
    problem = replace(found.problem, warnings=(*filter(None, [note]), *found.problem.warnings))
    amended = bool(found.options.corrections or found.options.left_out)
    choices = _with_choices(
        given, found.options, *OF_A_SHEET, "sheet", "capacity", "days", "only_days"
    )
    return Imported(problem, amended, bool(found.options.objective), choices)


def _is_mendable(found: Survey) -> bool:
    if found.kind is TableKind.STREETS:
        return bool(found.faults) or not found.columns.keys() >= {*ENDS, "length"}
    table = found.table
    return bool(found.faults or (len(table.headers) > 1 and table.rows and not found.has_axes))


def _with_choices(given: ReadOptions, chosen: ReadOptions, *names: str) -> ReadOptions:
    return replace(given, **{name: getattr(chosen, name) for name in names})


def _preview(table: Table, path: Path, options: ReadOptions) -> Survey:
    """Without the roads, which are slow to measure and have no bearing on the columns."""
    if options.roads is None:
        return survey(table, path, options)
    return replace(survey(table, path, replace(options, roads=None, profile=None)), options=options)


def _measured(found: Survey, path: Path) -> Survey:
    """A preview, put on its roads if it has any."""
    if found.options.roads is None:
        return found
    try:
        return replace(found, problem=problem_of(found.table, path, found.options))
    except InputError as error:
        return replace(found, error=error)


def _with_likely_depot(found: Survey, path: Path) -> Survey:
    if found.problem is None or found.problem.depots or found.faults or found.problem.has_streets:
        return found
    if len(idle := rows_without_demand(found.problem)) != 1:
        return found
    return _preview(found.table, path, replace(found.options, depot=(idle[0].id,)))


def _again(
    content: Content, path: Path, given: ReadOptions, last: Survey, wanted: ReadOptions
) -> Survey:
    """Another sheet starts afresh, since choices were made for the columns of the last."""
    if wanted.sheet == last.options.sheet:
        return _preview(last.table, path, wanted)
    try:
        afresh = _with_choices(given, NO_OPTIONS, *OF_A_SHEET)
        table, options = main_table(content, path, replace(afresh, sheet=wanted.sheet))
    except InputError as error:
        return replace(last, problem=None, faults=(), error=error)
    return _preview(table or last.table, path, options)


async def converse(
    dialog: "ImportDialog", thread: ImportThread, again: Callable[[Survey, ReadOptions], Survey]
) -> bool:
    """Read the table again after each change, until the dialog is closed. True if accepted."""
    with shown(dialog):
        while dialog.isVisible():
            if (wanted := dialog.wanted) is dialog.answered:
                await emission(dialog.changed, dialog.finished)
            else:
                dialog.show_survey(await thread.run(again, dialog.survey, wanted), wanted)
        return bool(dialog.result())
