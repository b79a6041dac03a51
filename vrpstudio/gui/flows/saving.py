"""Saving the project, and offering to before the work would be lost."""

import asyncio
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from vrpstudio.formats.project import SUFFIX, write_project
from vrpstudio.gui.document import Document
from vrpstudio.gui.flows import dialogs
from vrpstudio.gui.flows.dialogs import Clash, Keep
from vrpstudio.gui.flows.runner import Flows
from vrpstudio.gui.flows.solving import SolveFlow
from vrpstudio.gui.preferences import Preferences

Stamp = tuple[int, int, int] | None


class SaveFlow(QObject):
    reported = Signal(str)

    def __init__(
        self, document: Document, flows: Flows, solver: SolveFlow, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._flows, self._solver, self._window = document, flows, solver, window
        self._preferences = Preferences()
        self.writing = asyncio.Lock()
        """Held during a save, so that it is credited to the work it came from."""
        self._home: Path | None = None
        self._stamp: Stamp = None

    def settle(self, home: Path | None, stamp: Stamp = None) -> None:
        """Name the project that Save may write to unasked, as long as it still has `stamp`."""
        self._home, self._stamp = home, stamp

    def save(self, rename: bool = False) -> None:
        self._flows.start(self._save(rename), "saving the project")

    async def may_leave(self) -> bool:
        """Offer to save unsaved work. False if the user would rather stay with it."""
        async with self.writing:  # a save that is under way may leave nothing to ask about
            document = self._document
        while document.unsaved:
            keep = await dialogs.ask_to_keep(self._window, document.title, document.unsaved)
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
            await self._flows.off_thread(lambda: write_project(work.project(), path))
            self.settle(path, stamp_of(path))
            self._preferences.remember(path)
            self._document.mark_saved(work, path)
        self.reported.emit(f"Saved the project to {path}")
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
        path = await dialogs.ask_file_to_write(
            self._window, "Save the project", suggestion, {SUFFIX: "VRP Studio project"}
        )
        if path is None or path.suffix.lower() == SUFFIX:
            return path
        path = path.with_name(path.name + SUFFIX)  # a project never takes a table's place
        if path.exists():
            return await self._ask_to_replace(path, f"{path.name} already exists.")
        return path

    async def _ask_to_replace(self, path: Path, reason: str) -> Path | None:
        answer = await dialogs.ask_to_replace(self._window, reason)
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
