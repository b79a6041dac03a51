"""Work coming in and going out. The open work changes only once a file has been read whole."""

import asyncio
from collections.abc import Coroutine
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal, Slot
from PySide6.QtWidgets import QWidget

from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.project import is_project, read_project
from vrpstudio.gui import importing
from vrpstudio.gui.document import Document, Work, is_located
from vrpstudio.gui.flows import dialogs
from vrpstudio.gui.flows.companions import Companion, Loader, Reading
from vrpstudio.gui.flows.runner import Flows
from vrpstudio.gui.flows.saving import SaveFlow, Stamp, stamp_of
from vrpstudio.gui.flows.solving import SolveFlow
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.recovery.shelter import Shelter
from vrpstudio.gui.roads.choosing import is_extract
from vrpstudio.gui.roads.waiting import waited
from vrpstudio.model import InputError, Problem

NO_OPTIONS = ReadOptions()


class Arrival(NamedTuple):
    """Work that has been read, and how it stands to its file."""

    work: Work
    path: Path | None = None
    saved: bool = False
    """Whether opening `path` again would give the same work."""
    stamp: Stamp = None
    """Only of a project that Save may write back to."""
    reading: Reading | None = None
    caveat: str = ""


class FileFlow(QObject):
    reported = Signal(str)
    """What is being done, or has been; blank when there is no more to say."""
    leaving = Signal()
    """The open work is about to give way to other work."""
    warned = Signal(str)
    recovered = Signal(object)
    """The `Shelter` whose work is now open."""
    extract_opened = Signal(object)
    """The `Path` of a map, which is no work of its own."""

    def __init__(
        self, document: Document, flows: Flows, solver: SolveFlow, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._flows, self._solver, self._window = document, flows, solver, window
        self._preferences = Preferences()
        self._opening: asyncio.Task[None] | None = None
        self._loader = Loader()
        self.saver = SaveFlow(document, flows, solver, window)
        self.saver.reported.connect(self.reported)
        document.requests.companion.connect(self.load)

    def open(
        self, path: Path | None = None, options: ReadOptions | None = None, look: bool = False
    ) -> asyncio.Task[None]:
        """Open `path`, or ask for one. With `look`, its columns are shown even if all is clear."""
        return self._overtake(self._open(path, options or NO_OPTIONS, look), "opening the file")

    def paste(self) -> None:
        self._overtake(self._paste(), "reading the clipboard")

    @Slot(object)
    def recover(self, orphan: Shelter) -> None:
        self._overtake(self._recover(orphan), "recovering your work")

    @Slot(object)
    def load(self, companion: Companion) -> None:
        """Ask for a companion file, and bring it into the open problem as one undoable step."""
        self._flows.start(self._load(companion), "loading the file")

    async def take(self, problem: Problem) -> bool:
        """Open a problem that is in no file. False if the user keeps the open work instead."""
        if leaving := await self.saver.may_leave():
            await self._admit(Arrival(Work(problem)))
        return leaving

    def save_template(self) -> None:
        self._flows.start(importing.save_template(self._window), "saving the template")

    def export(self) -> None:
        self._flows.start(self._export(), "exporting")

    def _overtake(self, flow: Coroutine[Any, Any, None], doing: str) -> asyncio.Task[None]:
        """Whatever is still being read gives way."""
        if self._opening:
            self._opening.cancel()
        self._opening = self._flows.start(flow, doing)
        return self._opening

    async def _open(self, path: Path | None, options: ReadOptions, look: bool) -> None:
        title = "Import a table" if look else "Open a file"
        path = path or await self._ask_for_file(title)
        if path is None:
            return
        if is_extract(path) and not options.chooses_streets:
            self.extract_opened.emit(path)
            return
        before = stamp_of(path)
        arrival = await self._read(path, options, look)
        if arrival is None or not await self.saver.may_leave():
            return
        if stamp_of(path) != before:  # the work just kept was saved over this very file
            arrival = await self._read(path, options, look)
        if arrival:
            await self._admit(arrival)
            self._preferences.remember(path)

    async def _paste(self) -> None:
        pasted = await importing.paste_problem(self._window)
        if pasted and await self.saver.may_leave():
            await self._admit(Arrival(Work(pasted.problem)))

    async def _recover(self, orphan: Shelter) -> None:
        arrival = await waited(self._window, _read_project, orphan.file, NO_OPTIONS)
        if await self.saver.may_leave():
            await self._admit(arrival._replace(path=orphan.origin, saved=False, stamp=None))
            self.recovered.emit(orphan)
            self.reported.emit("Your work is back. Save it to keep it.")

    async def _read(self, path: Path, options: ReadOptions, look: bool) -> Arrival | None:
        self.reported.emit(f"Reading {path.name}…")
        try:
            if await self._flows.off_thread(is_project, path):
                return await waited(self._window, _read_project, path, options)
            if options.chooses_streets:
                return Arrival(Work(await waited(self._window, read_problem, path, options)))
            imported = await importing.open_problem(self._window, path, options, ask=look)
        finally:
            self.reported.emit("")
        if imported is None:
            return None
        problem, amended = imported
        return Arrival(Work(problem), path, not amended, reading=Reading(problem, path, options))

    async def _admit(self, arrival: Arrival) -> None:
        self._document.backlog.drop()
        await self._solver.finish()
        async with self.saver.writing:
            self.saver.settle(arrival.path if arrival.stamp else None, arrival.stamp)
            self._loader = Loader(arrival.reading)
            self.leaving.emit()
            self._document.resume(arrival.work, arrival.path, arrival.saved)
        if arrival.caveat:
            self.warned.emit(arrival.caveat)

    async def _load(self, companion: Companion) -> None:
        await self._document.backlog.cleared()
        if (before := self._document.problem) is None:
            return
        load, what = self._loader.prepare(before, companion), companion.title.lower()
        if (path := await self._ask_for_file(f"Load {what}")) is None:
            return
        problem = await waited(self._window, load, path)
        if self._document.latest is not before:
            raise InputError(f"The work changed while {path.name} was being read: load it again.")
        self._document.edit(f"load {path.name}", problem)
        self.reported.emit(f"Loaded {what} from {path}")

    async def _export(self) -> None:
        from vrpstudio.gui import exporting

        await self._document.backlog.cleared()
        await self._solver.finish()  # so that the file holds the routes that stay on show
        document = self._document
        if (work := document.work) is None:
            return
        plan = work.plan
        suggested = self._preferences.suggestion(document.path, "-routes.csv")
        if path := await exporting.export(self._window, work, suggested):
            caveat = ". The plan still has problems." if plan and not plan.feasible else ""
            document.written.emit()
            self.reported.emit(f"Exported to {path}{caveat}")

    async def _ask_for_file(self, title: str) -> Path | None:
        folder = self._preferences.working_folder
        return await dialogs.ask_file_to_open(self._window, title, folder, importing.FILE_FILTER)


def _read_project(path: Path, options: ReadOptions) -> Arrival:
    stamp, project = stamp_of(path), read_project(path)
    if altered := options != NO_OPTIONS:
        project = replace(project, problem=read_problem(path, options))
    is_located(project.problem)  # any measuring is done here, not on the window's thread
    plan = project.plan()
    edited = plan is not None and (altered or project.outcome.edited)
    work = Work(project.problem, plan, project.settings, edited, project.snapshots)
    if not project.unread:
        return Arrival(work, path, not altered, stamp)
    caveat = (
        f"{path.name} has parts from a newer version of VRP Studio, which are not used here and "
        f"would not be saved again: {', '.join(project.unread)}. Save will ask for a name."
    )
    return Arrival(work, path, not altered, caveat=caveat)
