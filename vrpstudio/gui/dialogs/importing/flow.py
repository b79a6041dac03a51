"""From a file or the clipboard to a problem, with the choices last made for such a table."""

import asyncio
import hashlib
import json
import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from PySide6.QtWidgets import QApplication, QWidget

from vrpstudio.formats import ReadOptions
from vrpstudio.formats.depots import rows_without_demand
from vrpstudio.formats.headers.street_columns import is_street_table
from vrpstudio.formats.limits import MOST_PLACES
from vrpstudio.formats.reading import NO_OPTIONS, main_table, problem_in, problem_of
from vrpstudio.formats.survey import Survey, survey
from vrpstudio.formats.tables.companions import filled_sheets
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.workbook import Content, Workbook, load
from vrpstudio.gui.preferences import Preferences, settings_file
from vrpstudio.gui.tasks import questions
from vrpstudio.gui.tasks.runner import emission, shown, waited, watching
from vrpstudio.model import InputError, Objective, Problem

if TYPE_CHECKING:
    from vrpstudio.gui.dialogs.importing.dialog import ImportDialog

STORE = "imports"
T = TypeVar("T")
PASTED = "Pasted rows"
OF_A_SHEET = "column", "depot", "where", "corrections", "left_out"
"""The dialog's choices that mean nothing on another sheet."""


@dataclass(frozen=True)
class SavedChoices:
    column: dict[str, str] = field(default_factory=dict)
    depot: Sequence[str] = ()
    capacity: Sequence[float] = ()
    seen: Sequence[str] = ()
    """The doubts about columns that were looked at and let pass."""

    def apply(
        self, read: Callable[[ReadOptions], Survey], given: ReadOptions
    ) -> tuple[Survey, str]:
        """The table as it was read before, and a note that says so.

        What the file or the options say about the depot and the capacity comes first.
        """
        used: dict[str, Any] = {"column": self.column} if self.column and not given.column else {}
        found = read(replace(given, **used))
        for name in ("depot", "capacity"):
            if getattr(self, name) and found.problem and _lacks(found.problem, name):
                more = used | {name: getattr(self, name)}
                if (tried := read(replace(given, **more))).problem:
                    found, used = tried, more
        names = ", ".join("columns" if name == "column" else name for name in used)
        return found, f"As you chose for the last table with these headers: {names}." * bool(used)

    def leaves_questions(self, found: Survey) -> bool:
        if found.refusal or not (found.problem and found.problem.depots):
            return True
        return not set(found.doubts) <= set(self.seen)


def recall(headers: Sequence[str]) -> SavedChoices:
    try:
        return SavedChoices(**json.loads(str(settings_file(STORE).value(_key(headers)))))
    except (ValueError, TypeError):  # none yet, or not as this version writes it
        return SavedChoices()


def remember(found: Survey) -> None:
    options = found.options
    # Without ids of their own, rows are numbered, and the same number may be another place.
    depots = [text for text in options.depot if "id" in found.columns or not text.isdecimal()]
    seen = [str(doubt) for doubt in found.doubts if any(h in doubt for h in found.table.headers)]
    saved = SavedChoices(dict(options.column), depots, options.capacity or (), seen)
    settings_file(STORE).setValue(_key(found.table.headers), json.dumps(asdict(saved)))


def _lacks(problem: Problem, name: str) -> bool:
    if name == "depot":
        return not problem.depots
    return all(limit == math.inf for vehicle in problem.fleet for limit in vehicle.capacity)


def _key(headers: Sequence[str]) -> str:
    return hashlib.sha256(json.dumps(sorted(headers)).encode()).hexdigest()[:32]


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
    with _Thread(parent) as thread:
        content = await thread.run(load, path, MOST_PLACES)
        return await _bring_in(parent, thread, content, path, options, ask, column)


def headers_in(path: Path, options: ReadOptions) -> Sequence[str]:
    table, _ = main_table(load(path, MOST_PLACES), path, options)
    return table.headers if table else ()


async def paste_problem(parent: QWidget) -> Imported | None:
    if not (text := QApplication.clipboard().text()).strip():
        raise InputError("There is nothing to paste: copy the rows in a spreadsheet first.")
    rows = Source(PASTED, text.rstrip("\r\n") + "\n")
    with _Thread(parent) as thread:
        return await _bring_in(parent, thread, rows, Path(PASTED), NO_OPTIONS, ask=False)


async def save_template(parent: QWidget) -> None:
    from vrpstudio.formats.saving.template import TEMPLATE_FORMATS, write_template
    from vrpstudio.gui.dialogs.export import last_style

    suggestion = Preferences().working_folder / "stops.xlsx"
    title = "Save a blank template"
    if path := await questions.ask_file_to_write(parent, title, suggestion, TEMPLATE_FORMATS):
        await waited(parent, write_template, path, last_style().separator)


class _Thread:
    """One thread for one import. An import that is abandoned does not wait for it."""

    def __init__(self, parent: QWidget) -> None:
        self._parent = parent

    def __enter__(self) -> "_Thread":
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
    thread: _Thread,
    content: Content,
    path: Path,
    given: ReadOptions,
    ask: bool,
    column: str = "",
) -> Imported | None:
    given = replace(given, placed_later=True)
    table, options = await thread.run(main_table, content, path, given)
    if table is None or is_street_table(table, options.column):
        problem = await thread.run(problem_in, content, path, given)
        return Imported(problem, keeps_aim=table is None or bool(options.objective), choices=given)
    saved = recall(table.headers)
    found, note = await thread.run(saved.apply, partial(_preview, table, path), options)
    mendable = found.faults or (len(table.headers) > 1 and table.rows and not found.has_axes)
    if found.error and found.problem is None and not (mendable or ask):
        raise found.error
    if ask or saved.leaves_questions(found):
        from vrpstudio.gui.dialogs.importing.dialog import ImportDialog

        offered = await thread.run(_with_likely_depot, found, path)
        sheets = await thread.run(filled_sheets, content) if isinstance(content, Workbook) else []
        guessed, note = offered is not found, ""
        while True:
            dialog = ImportDialog(parent, path.name, sheets, offered, guessed)
            dialog.show_column(column)
            if not await _converse(dialog, thread, partial(_again, content, path, given)):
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
    choices = _with_choices(given, found.options, *OF_A_SHEET, "sheet", "capacity")
    return Imported(problem, amended, bool(found.options.objective), choices)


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
    if found.problem is None or found.problem.depots or found.faults:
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


async def _converse(
    dialog: "ImportDialog", thread: _Thread, again: Callable[[Survey, ReadOptions], Survey]
) -> bool:
    """Read the table again after each change, until the dialog is closed. True if accepted."""
    with shown(dialog):
        while dialog.isVisible():
            if (wanted := dialog.wanted) is dialog.answered:
                await emission(dialog.changed, dialog.finished)
            else:
                dialog.show_survey(await thread.run(again, dialog.survey, wanted), wanted)
        return bool(dialog.result())
