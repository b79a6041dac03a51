"""Opening, saving and exporting. The open work changes only once a file has been read whole."""

import asyncio
from pathlib import Path

from PySide6.QtCore import QObject, Signal, Slot
from PySide6.QtWidgets import QWidget

from vrpstudio.formats import (
    PLAN_FORMATS,
    ReadOptions,
    read_problem,
    why_unsavable,
    write_plan,
    write_problem,
)
from vrpstudio.gui import dialogs
from vrpstudio.gui.companions import Companion, Loader, Reading
from vrpstudio.gui.dialogs import Keep
from vrpstudio.gui.document import Document, streets_of
from vrpstudio.gui.flows import Flows
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.solve_flow import SolveFlow
from vrpstudio.model import InputError, Problem
from vrpstudio.model.words import counted
from vrpstudio.paths import INSTANCES


class FileFlow(QObject):
    reported = Signal(str)
    """What is being done, or has been; blank when there is no more to say."""

    def __init__(
        self, document: Document, flows: Flows, solver: SolveFlow, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._flows, self._solver, self._window = document, flows, solver, window
        self._preferences = Preferences()
        self._opening: asyncio.Task[None] | None = None
        self._writing = asyncio.Lock()
        """Held while a file is written, so that it is credited to the work it came from."""
        self._saved_as: Path | None = None
        """A name that the user chose. The file that was opened is never written to unasked."""
        self._loader: Loader | None = None
        document.requests.companion.connect(self.load)

    @property
    def work_at_risk(self) -> bool:
        return self._document.unsaved or self._document.unexported

    def open(
        self, path: Path | None = None, options: ReadOptions | None = None
    ) -> asyncio.Task[None]:
        """Open `path`, or ask for one. It overtakes a file that is still being read."""
        if self._opening:
            self._opening.cancel()
        flow = self._open(path, options or ReadOptions())
        self._opening = self._flows.start(flow, "opening the file")
        return self._opening

    @Slot(object)
    def load(self, companion: Companion) -> None:
        """Ask for a companion file, and bring it into the open problem as one undoable step."""
        self._flows.start(self._load(companion), "loading the file")

    def save(self, rename: bool = False) -> None:
        self._flows.start(self._save(rename), "saving the stops")

    def export(self) -> None:
        self._flows.start(self._export(), "exporting the routes")

    async def may_leave(self) -> bool:
        """Offer to keep unsaved work. False if the user would rather stay with it."""
        document = self._document
        while self.work_at_risk:
            name = document.path.name if document.path else "this problem"
            keep = await dialogs.ask_what_to_keep(
                self._window, name, document.unsaved, document.unexported
            )
            if keep is None or keep is Keep.NOTHING:
                return keep is Keep.NOTHING
            if not await (self._save() if keep is Keep.STOPS else self._export()):
                return False
        return True

    async def _open(self, path: Path | None, options: ReadOptions) -> None:
        path = path or await dialogs.ask_file_to_open(self._window, "Open a file", self._folder())
        if path is None:
            return
        problem = await self._read(path, options)
        before = _stamp(path)
        if not await self.may_leave():
            return
        if _stamp(path) != before:  # the work just kept was saved over this very file
            problem = await self._read(path, options)
        await self._solver.finish()
        async with self._writing:
            self._saved_as = None
            self._remember(path)
            self._loader = Loader(Reading(problem, path, options))
            self._document.open(problem, path)

    async def _load(self, companion: Companion) -> None:
        if self._loader is None or (before := self._document.problem) is None:
            return
        load, what = self._loader.prepare(before, companion), companion.title.lower()
        path = await dialogs.ask_file_to_open(self._window, f"Load {what}", self._folder())
        if path is None:
            return
        problem = await self._flows.off_thread(load, path)
        if self._document.problem is not before:
            raise InputError(f"The work changed while {path.name} was being read: load it again.")
        self._document.edit(f"load {path.name}", problem)
        self.reported.emit(f"Loaded {what} from {path}")

    async def _read(self, path: Path, options: ReadOptions) -> Problem:
        self.reported.emit(f"Reading {path.name}…")
        try:
            return await self._flows.off_thread(read_problem, path, options)
        finally:
            self.reported.emit("")

    async def _save(self, rename: bool = False) -> bool:
        if self._document.problem and (reason := why_unsavable(self._document.problem)):
            raise InputError(f"This cannot be saved: {reason}.")
        path = None if rename else self._saved_as
        path = path or await dialogs.ask_file_to_write(
            self._window, "Save the stops", self._suggest("edited"), {".csv": "Stops table"}
        )
        if path is None or (problem := self._document.problem) is None:
            return False
        async with self._writing:
            _, *beside = await self._flows.off_thread(write_problem, problem, path)
        self._saved_as = self._document.path = path
        self._loader = Loader(Reading(problem, path, ReadOptions()))
        self._remember(path)
        self._document.mark_saved(problem)
        rows = counted(len(streets_of(problem)), "street") if problem.has_streets else None
        others = f", with {', '.join(file.name for file in beside)} beside it" if beside else ""
        self.reported.emit(f"Saved {rows or counted(len(problem.stops), 'stop')} to {path}{others}")
        return True

    async def _export(self) -> bool:
        path = await dialogs.ask_file_to_write(
            self._window, "Export the routes", self._suggest("routes"), PLAN_FORMATS
        )
        if path is None:
            return False
        await self._solver.finish()  # so that the file holds the routes that stay on show
        if (plan := self._document.plan) is None:
            return False
        async with self._writing:
            await self._flows.off_thread(write_plan, plan, path)
        self._document.mark_exported(plan)
        caveat = "" if plan.feasible else ". The plan still has problems."
        self.reported.emit(f"Exported {counted(len(plan.routes), 'route')} to {path}{caveat}")
        return True

    def _suggest(self, ending: str) -> Path:
        stem = self._document.path.stem.removesuffix("-edited") if self._document.path else "plan"
        return self._folder() / f"{stem}-{ending}.csv"

    def _folder(self) -> Path:
        """Where the user last worked, which is never among the samples."""
        recent = self._preferences.recent
        return recent[0].parent if recent else Path.home()

    def _remember(self, path: Path) -> None:
        if not path.resolve().is_relative_to(INSTANCES):
            self._preferences.remember(path)


def _stamp(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.exists() else None
