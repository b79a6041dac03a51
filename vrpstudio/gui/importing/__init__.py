"""Bringing a planner's own table in: from a file or the clipboard, with a look where needed."""

import asyncio
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.atomic import write_whole
from vrpstudio.formats.reading import problem_in
from vrpstudio.formats.source import Source
from vrpstudio.formats.table import csv_bytes
from vrpstudio.gui import dialogs
from vrpstudio.model import Problem

FILE_FILTER = "All files (*)"


async def open_problem(
    parent: QWidget, path: Path, options: ReadOptions, ask: bool = False
) -> Problem | None:
    return await asyncio.to_thread(read_problem, path, options)


async def paste_problem(parent: QWidget) -> Problem | None:
    return await asyncio.to_thread(
        problem_in,
        Source("Pasted rows", QApplication.clipboard().text()),
        Path("Pasted rows"),
        ReadOptions(),
    )


async def save_template(parent: QWidget) -> None:
    formats = {".csv": "Stops table"}
    if path := await dialogs.ask_file_to_write(parent, "Save", Path.home() / "stops.csv", formats):
        write_whole(path, csv_bytes([["id", "name", "kind", "lat", "lon", "demand"]]))
