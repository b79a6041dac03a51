"""Export from the window: choose a format, name the file, write it."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vrpstudio.formats.exports import MAPPED, PROJECT, Format, format_of, write_export
from vrpstudio.formats.project import write_project
from vrpstudio.formats.reports.tracks import road_lines
from vrpstudio.gui.document import Work
from vrpstudio.gui.exporting.dialog import ExportDialog
from vrpstudio.gui.exporting.drawings import draw
from vrpstudio.gui.exporting.ground import gather
from vrpstudio.gui.flows.dialogs import ask_file_to_write
from vrpstudio.gui.flows.runner import emission
from vrpstudio.gui.roads.waiting import waited
from vrpstudio.gui.widgets.dialogs import shown
from vrpstudio.model import InputError


async def export(parent: QWidget, work: Work, suggested: Path) -> Path | None:
    """The file written, or None if the user thought better of it. Raises InputError."""
    # Leaving the block waits for the thread, so a file is finished even if the window closes.
    with ThreadPoolExecutor(1, "export") as thread:
        dialog = ExportDialog(parent, work.problem, work.plan, thread)
        finished = emission(dialog.finished)
        with shown(dialog):
            await finished
            accepted, format, style = dialog.result(), dialog.format, dialog.choices
        if not accepted:
            return None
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
