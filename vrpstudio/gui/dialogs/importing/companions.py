"""From a further file to the open problem with it, by way of the dialog if anything is unclear."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vrpstudio.formats import ReadOptions
from vrpstudio.formats.companion_survey import (
    companion_table,
    survey_companion,
    table_on_sheet,
)
from vrpstudio.formats.osm.roads import on_straight_lines
from vrpstudio.formats.reading import NO_OPTIONS
from vrpstudio.formats.survey import Survey, TableKind
from vrpstudio.formats.tables.companions import filled_sheets
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.workbook import Content, Workbook, load
from vrpstudio.gui.dialogs.importing.choices import recall, remember, remember_sheet
from vrpstudio.gui.dialogs.importing.flow import ImportThread, converse
from vrpstudio.gui.tasks.companions import Companion, Loader
from vrpstudio.model import InputError, Problem
from vrpstudio.model.notices import Notice

Read = Callable[[Table, ReadOptions], Survey]


async def load_companion(
    parent: QWidget, loader: Loader, problem: Problem, companion: Companion, path: Path
) -> Problem | None:
    """None if the user cancels. Raises InputError for what the dialog could not mend."""
    join = loader.prepare(problem, companion)
    with ImportThread(parent) as thread:
        if (kind := companion.kind) is None:
            return await thread.run(join, path)
        first, content = await thread.run(companion_table, kind, path), await thread.run(load, path)
        sheets = await thread.run(filled_sheets, content) if isinstance(content, Workbook) else []
        table, options = await thread.run(_as_last_time, kind, content, sheets, first)
        saved, read = recall(table.headers, kind), partial(survey_companion, kind, problem, join)
        found: Survey = await thread.run(read, table, replace(options, column=saved.column))
        if found.error and not (companion.look or _is_mendable(found) or len(sheets) > 1):
            raise found.error
        if not (companion.look or saved.leaves_questions(found)):
            assert found.problem
            used = ["sheet"] * (table is not first) + ["column"] * bool(saved.column)
            notes = [Notice.of(saved.note(used)).about(path.name)] if used else []
            return replace(found.problem, warnings=(*notes, *found.problem.warnings))
        from vrpstudio.gui.dialogs.importing.dialog import ImportDialog

        preview = read
        if problem.roads:  # which are slow to measure, and have no bearing on the columns
            straight = on_straight_lines(problem)
            preview = partial(survey_companion, kind, straight, loader.prepare(straight, companion))
        while True:
            dialog = ImportDialog(parent, path.name, sheets, found)
            if not await converse(dialog, thread, partial(_again, preview, content)):
                return None
            found = dialog.survey
            if problem.roads:
                found = await thread.run(read, found.table, found.options)
            if not found.refusal:  # or else the roads refuse it, and the choices are kept
                remember(found)
                remember_sheet(first.headers, kind, found.options.sheet or "")
                return found.problem


def _as_last_time(
    kind: TableKind, content: Content, sheets: Sequence[str], first: Table
) -> tuple[Table, ReadOptions]:
    """`first` is on the likeliest sheet, for which the planner may have chosen another."""
    if not isinstance(content, Workbook):
        return first, NO_OPTIONS
    own = next(name for name in sheets if content.sheet(name).source.name == first.source.name)
    if (name := recall(first.headers, kind).sheet) in sheets and name != own:
        return table_on_sheet(kind, content, name), ReadOptions(sheet=name)
    return first, ReadOptions(sheet=own)


def _is_mendable(found: Survey) -> bool:
    table = found.table
    is_own = found.refusal.startswith(table.source.name)
    return bool(found.faults or (is_own and table.rows and len(table.headers) > 1))


def _again(read: Read, content: Content, last: Survey, wanted: ReadOptions) -> Survey:
    """Another sheet starts afresh, since choices were made for the columns of the last."""
    if wanted.sheet in (None, last.options.sheet):
        return read(last.table, wanted)
    assert isinstance(content, Workbook) and wanted.sheet
    try:
        table = table_on_sheet(last.kind, content, wanted.sheet)
    except InputError as error:
        return replace(last, problem=None, faults=(), error=error)
    saved = recall(table.headers, last.kind)
    return read(table, ReadOptions(sheet=wanted.sheet, column=saved.column))
