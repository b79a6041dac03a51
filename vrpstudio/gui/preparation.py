"""Gets the solver ready: compiled by a child process, then loaded off the window's thread."""

import asyncio

from PySide6.QtCore import QObject, QProcess, Signal

from vrpstudio.gui.flows import Flows, emission
from vrpstudio.model import Problem
from vrpstudio.solving import compiling

Variant = tuple[Problem | None, str, bool]
"""The problem, the algorithm, and whether parts of an earlier plan are to be kept."""


class Preparation(QObject):
    compiling_changed = Signal(bool)

    def __init__(self, flows: Flows, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._flows = flows
        self._turn = asyncio.Lock()
        self._child: QProcess | None = None
        self._latest = 0

    def start(self, problem: Problem | None, algorithm: str, holds: bool = False) -> None:
        """Prepare in case it is wanted, for `problem` or for plain deliveries.

        It is dropped if another is asked for before its turn, as when methods are scrolled past.
        """
        self._begin((problem, algorithm, holds), needed=False)

    def require(self, problem: Problem, algorithm: str, holds: bool = False) -> asyncio.Task[None]:
        """Prepare for a search that is waiting. `Flows` reports a failure."""
        return self._begin((problem, algorithm, holds), needed=True)

    def shut_down(self) -> None:
        if self._child is not None:
            self._child.kill()
            self._child.waitForFinished()

    def _begin(self, variant: Variant, needed: bool) -> asyncio.Task[None]:
        self._latest += 1
        flow = self._prepare(variant, None if needed else self._latest)
        return self._flows.start(flow, "preparing the solver")

    async def _prepare(self, variant: Variant, ticket: int | None) -> None:
        if not await self._flows.off_thread(compiling.is_compiled, *variant):
            async with self._turn:
                if ticket not in (None, self._latest):
                    return
                # The child ahead in the queue may have compiled the very same variant.
                if not compiling.is_compiled(*variant):
                    await self._compile(compiling.compile_command(*variant))
        await self._flows.off_thread(compiling.load, *variant)

    async def _compile(self, command: list[str]) -> None:
        """On a thread, the compiler would hold the interpreter's lock and freeze the window."""
        child = self._child = QProcess(self)
        ended = emission(child.finished, child.errorOccurred)
        self.compiling_changed.emit(True)
        try:
            child.start(command[0], command[1:])
            await ended
            if complaint := _complaint(child):
                raise RuntimeError(complaint)
        finally:
            self.shut_down()
            self._child = None
            child.deleteLater()
            self.compiling_changed.emit(False)


def _complaint(child: QProcess) -> str | None:
    """Why a child that has ended failed, or None if it did not."""
    if child.error() != QProcess.ProcessError.UnknownError:
        return child.errorString()
    if child.exitCode() == 0:
        return None
    lines = bytes(child.readAllStandardError().data()).decode(errors="replace").strip().splitlines()
    return lines[-1] if lines else f"the compiler ended with status {child.exitCode()}"
