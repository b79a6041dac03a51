"""Work coming in and going out. The open work changes only once a file has been read."""

import asyncio
from collections.abc import Coroutine
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import QObject, Signal, Slot
from PySide6.QtWidgets import QWidget

from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.plan_files import problem_beside
from vrpstudio.formats.project import SUFFIX, is_project, read_project, write_project
from vrpstudio.formats.reading import NO_OPTIONS
from vrpstudio.formats.setups.files import is_setup
from vrpstudio.formats.text.source import HoldsRoutes
from vrpstudio.gui.dialogs.importing import flow as importing
from vrpstudio.gui.dialogs.importing.companions import load_companion
from vrpstudio.gui.document import Document
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tasks import questions
from vrpstudio.gui.tasks.autosave import AutosaveFolder
from vrpstudio.gui.tasks.companions import Companion, Loader, Reading
from vrpstudio.gui.tasks.questions import Clash, Keep, is_extract
from vrpstudio.gui.tasks.runner import TaskRunner, waited
from vrpstudio.gui.tasks.solving import SolveFlow
from vrpstudio.gui.work import Work
from vrpstudio.model import InputError, Problem
from vrpstudio.model.setup import Origin, Setup

if TYPE_CHECKING:
    from vrpstudio.gui.dialogs.export import Affected

Stamp = tuple[int, int, int] | None
# A file's format is told from its content, so the first filter hides nothing.
FILE_FILTER = (
    "All files (*);;Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods *.geojson *.json "
    "*.kml *.kmz *.gpx);;"
    "Plans (*.sol *.csv *.json *.xlsx);;"
    "Projects and set-ups (*.vrpstudio *.vrpsetup)"
)


class SaveFlow:
    def __init__(
        self, document: Document, tasks: TaskRunner, solver: SolveFlow, window: QWidget
    ) -> None:
        self._document, self._tasks, self._solver, self._window = document, tasks, solver, window
        self._preferences = Preferences()
        self.writing = asyncio.Lock()
        """Held during a save, so that it is credited to the work it came from."""
        self._home: Path | None = None
        self._stamp: Stamp = None

    def settle(self, home: Path | None, stamp: Stamp = None) -> None:
        """Name the project that Save may write to unasked, as long as it still has `stamp`."""
        self._home, self._stamp = home, stamp

    def save(self, rename: bool = False) -> None:
        self._tasks.start(self._save(rename), "saving the project")

    async def may_leave(self) -> bool:
        """Offer to save unsaved work. False if the user would rather stay with it."""
        async with self.writing:  # a save that is under way may leave nothing to ask about
            document = self._document
        while document.unsaved:
            keep = await questions.ask_to_keep(self._window, document.title, document.unsaved)
            if keep is not Keep.SAVE:
                return keep is Keep.DISCARD
            await self._solver.finish()
            if not await self._save():
                return False
        return True

    async def _save(self, rename: bool = False) -> bool:
        async with self.writing:
            path = await (self._ask_for_name() if rename else self._usual_name())
            await self._document.backlog.cleared()
            if path is None or (work := self._document.work) is None:
                return False
            await self._tasks.off_thread(lambda: write_project(work.project(), path))
            self.settle(path, stamp_of(path))
            self._preferences.remember(path)
            self._document.mark_saved(work, path)
        self._document.requests.reported.emit(f"Saved the project to {path}")
        return True

    async def _usual_name(self) -> Path | None:
        if self._home is None:
            return await self._ask_for_name()
        if stamp_of(self._home) in (self._stamp, None):
            return self._home
        question = f"{self._home.name} was changed elsewhere after this window opened or saved it."
        return await self._ask_to_replace(self._home, question)

    async def _ask_for_name(self) -> Path | None:
        suggestion = self._home or self._preferences.suggestion(self._document.path, SUFFIX)
        path = await questions.ask_file_to_write(
            self._window, "Save the project", suggestion, {SUFFIX: "VRP Studio project"}
        )
        if path is None or path.suffix.lower() == SUFFIX:
            return path
        path = path.with_name(path.name + SUFFIX)  # a project never takes a table's place
        if path.exists():
            return await self._ask_to_replace(path, f"{path.name} already exists.")
        return path

    async def _ask_to_replace(self, path: Path, reason: str) -> Path | None:
        answer = await questions.ask_to_replace(self._window, reason)
        if answer is Clash.RENAME:
            return await self._ask_for_name()
        return path if answer is Clash.REPLACE else None


def stamp_of(path: Path) -> Stamp:
    """Differs once the file has been written again. None if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


class Opening(NamedTuple):
    """A file, and the choices to open it with."""

    path: Path
    options: ReadOptions


class Unopened(InputError):
    """A file was refused, and may yet open with other choices."""

    def __init__(self, error: InputError, opening: Opening) -> None:
        super().__init__(*error.parts)
        self.opening = opening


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
    choices: ReadOptions = NO_OPTIONS
    """Those that it was read with, the import dialog's included."""


class FileFlow(QObject):
    leaving = Signal()
    """The open work is about to give way to other work."""
    warned = Signal(str)
    recovered = Signal(object)
    """The `AutosaveFolder` whose work is now open."""
    extract_opened = Signal(object)
    """The `Path` of a map, which is no work of its own."""
    setup_opened = Signal(object)
    """Likewise, of a set-up."""
    plan_opened = Signal(object)
    """Likewise, of routes for the open problem."""

    def __init__(
        self, document: Document, tasks: TaskRunner, solver: SolveFlow, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._tasks, self._solver, self._window = document, tasks, solver, window
        self._preferences = Preferences()
        self._task: asyncio.Task[None] | None = None
        self.opening: Opening | None = None
        """How the open work came from its file."""
        self._loader = Loader()
        self._loaded: list[Path] = []
        """The companions that have joined the open work since."""
        self.saver = SaveFlow(document, tasks, solver, window)
        document.requests.companion.connect(self.load)

    def open(
        self,
        path: Path | None = None,
        options: ReadOptions | None = None,
        look: bool = False,
        column: str = "",
        plan: Path | None = None,
    ) -> asyncio.Task[None]:
        """Open `path`, or ask for one. With `look`, its columns are shown even if all is clear.

        `column` is the one to start at, by its header as a message quotes it. `plan` is a file of
        routes to show over it.
        """
        return self._overtake(
            self._open(path, options or NO_OPTIONS, look, column, plan), "opening the file"
        )

    def paste(self) -> None:
        self._overtake(self._paste(), "reading the clipboard")

    @Slot(object)
    def recover(self, orphan: AutosaveFolder) -> None:
        self._overtake(self._recover(orphan), "recovering your work")

    @Slot(object)
    def load(self, companion: Companion) -> None:
        """Ask for a companion file, and bring it into the open problem as one undoable step."""
        self._tasks.start(self._load(companion), "loading the file")

    async def take(self, problem: Problem) -> bool:
        """Open a problem that is in no file. False if the user keeps the open work instead."""
        if leaving := await self.saver.may_leave():
            await self._admit(Arrival(Work(problem)))
        return leaving

    async def branch_off(self, work: Work, ending: str) -> None:
        """Open work made from the open work, which `may_leave`. Save asks for a name like its."""
        await self._admit(Arrival(work, self._preferences.suggestion(self._document.path, ending)))
        self.opening = None

    def save_template(self) -> None:
        self._tasks.start(importing.save_template(self._window), "saving the template")

    def export(self, only: "Affected | None" = None) -> None:
        self._tasks.start(self._export(only), "exporting")

    def print(self) -> None:
        self._tasks.start(self._print(), "printing")

    def _overtake(self, coroutine: Coroutine[Any, Any, None], doing: str) -> asyncio.Task[None]:
        """Whatever is still being read gives way."""
        if self._task:
            self._task.cancel()
        self._task = self._tasks.start(coroutine, doing)
        return self._task

    async def _open(
        self, path: Path | None, options: ReadOptions, look: bool, column: str, plan: Path | None
    ) -> None:
        title = "Import a table" if look else "Open a file"
        path = path or await self.ask_for_file(title)
        if path is None:
            return
        if is_extract(path) and not options.chooses_streets:
            self.extract_opened.emit(path)
            return
        if is_setup(path):
            self.setup_opened.emit(path)
            return
        before = stamp_of(path)
        try:
            arrival = await self._read(path, options, look, column)
        except HoldsRoutes:
            if look or plan or options.setup:
                raise
            await self._open_plan(path, options)
            return
        if arrival is None or not await self.saver.may_leave():
            return
        if stamp_of(path) != before:  # the work just kept was saved over this very file
            arrival = await self._read(path, options, look, column)
        if arrival:
            await self._admit(arrival)
            self._preferences.remember(path)
            if plan:
                self.plan_opened.emit(plan)

    async def _open_plan(self, path: Path, options: ReadOptions) -> None:
        if self._document.problem:
            self.plan_opened.emit(path)
        elif problem := await waited(self._window, problem_beside, path):
            await self._open(problem, options, False, "", path)
        else:
            raise InputError(
                f"{path.name} holds routes: first open the file of stops that they were made for, "
                "then this one."
            )

    async def _paste(self) -> None:
        if pasted := await importing.paste_problem(self._window):
            await self.take(pasted.opening)

    async def _recover(self, orphan: AutosaveFolder) -> None:
        arrival = await waited(self._window, _read_project, orphan.file, NO_OPTIONS)
        if await self.saver.may_leave():
            await self._admit(arrival._replace(path=orphan.origin, saved=False, stamp=None))
            self.recovered.emit(orphan)
            self._document.requests.reported.emit("Your work is back. Save it to keep it.")

    async def _read(
        self, path: Path, options: ReadOptions, look: bool, column: str
    ) -> Arrival | None:
        self._document.requests.reported.emit(f"Reading {path.name}…")
        try:
            if await self._tasks.off_thread(is_project, path):
                return await waited(self._window, _read_project, path, options)
            if options.chooses_streets:
                return Arrival(Work(await waited(self._window, read_problem, path, options)))
            imported = await importing.open_problem(self._window, path, options, look, column)
        except HoldsRoutes:
            raise
        except InputError as error:
            raise Unopened(error, Opening(path, options)) from error
        finally:
            self._document.requests.reported.emit("")
        if imported is None:
            return None
        reading = Reading(imported.problem, path, options)
        problem = imported.problem if options.setup else imported.opening
        work = Work(problem, origin=Origin(problem.stops, imported.choices.column))
        if isinstance(options.setup, Setup):
            work = replace(work, settings=options.setup.settings)
        return Arrival(work, path, not imported.amended, reading=reading, choices=imported.choices)

    async def _admit(self, arrival: Arrival) -> None:
        self._document.backlog.drop()
        await self._solver.finish()
        async with self.saver.writing:
            self.saver.settle(arrival.path if arrival.stamp else None, arrival.stamp)
            self._loader, self._loaded = Loader(arrival.reading), []
            self.opening = Opening(arrival.path, arrival.choices) if arrival.path else None
            self.leaving.emit()
            self._document.resume(arrival.work, arrival.path, arrival.saved)
        if arrival.caveat:
            self.warned.emit(arrival.caveat)

    async def _load(self, companion: Companion) -> None:
        await self._document.backlog.cleared()
        if (before := self._document.problem) is None:
            return
        self._loader.prepare(before, companion)  # refuses before a file is asked for
        what = companion.title.lower()
        if (path := await self.ask_for_file(f"Load {what}")) is None:
            return
        problem = await load_companion(self._window, self._loader, before, companion, path)
        if problem is None:
            return
        if self._document.latest is not before:
            raise InputError(f"The work changed while {path.name} was being read: load it again.")
        self._loaded.append(path)
        self._document.edit(f"load {path.name}", problem)
        self._document.requests.reported.emit(f"Loaded {what} from {path}")

    async def _export(self, only: "Affected | None") -> None:
        from vrpstudio.formats.inputs import inputs_of
        from vrpstudio.gui.dialogs.export import export

        await self._document.backlog.cleared()
        await self._solver.finish()  # so that the file holds the routes that stay on show
        if (work := self._document.work) is None:
            return
        suggested = self._preferences.suggestion(self._document.path, "-routes.csv")
        inputs = [*self._loaded]
        if read := self.opening:
            inputs += await self._tasks.off_thread(inputs_of, [read.path], vars(read.options))
        if path := await export(self._window, work, suggested, only, inputs, self._document.day):
            is_flawed = work.plan and not work.plan.feasible
            caveat = ". The plan still has problems." if is_flawed else ""
            self._document.written.emit()
            self._document.requests.reported.emit(f"Exported to {path}{caveat}")

    async def _print(self) -> None:
        from vrpstudio.gui.dialogs.print_preview import print_sheets

        await self._document.backlog.cleared()
        await self._solver.finish()
        suggested = self._preferences.suggestion(self._document.path, "-routes.pdf")
        plan, day = self._document.week, self._document.day
        if plan and (where := await print_sheets(self._window, plan, suggested, day)):
            self._document.requests.reported.emit(f"Printed to {where}")

    async def ask_for_file(self, title: str) -> Path | None:
        folder = self._preferences.working_folder
        return await questions.ask_file_to_open(self._window, title, folder, FILE_FILTER)


def _read_project(path: Path, options: ReadOptions) -> Arrival:
    stamp, project = stamp_of(path), read_project(path)
    if altered := options != NO_OPTIONS:
        project = replace(project, problem=read_problem(path, options))
    _ = project.problem.is_located  # any measuring is done here, not on the window's thread
    plan = project.plan()
    edited = plan is not None and (altered or project.outcome.edited)
    work = Work(
        project.problem, plan, project.settings, edited, project.snapshots, project.as_read()
    )
    if not project.unread:
        return Arrival(work, path, not altered, stamp)
    caveat = (
        f"{path.name} has parts from a newer version of VRP Studio, which are not used here and "
        f"would not be saved again: {', '.join(project.unread)}. Save will ask for a name."
    )
    return Arrival(work, path, not altered, caveat=caveat)
