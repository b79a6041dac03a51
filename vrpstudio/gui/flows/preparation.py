"""Gets the solver ready: compiled by a child process, then loaded off the window's thread."""

import asyncio
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from vrpstudio.gui.flows.runner import Flows
from vrpstudio.model import Problem
from vrpstudio.solving import compiling
from vrpstudio.system.watch import Cancelled, Watch


class Preparation(QObject):
    """`holds` is whether parts of an earlier plan are to be kept."""

    compiling_changed = Signal(bool)

    def __init__(self, flows: Flows, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._flows = flows
        self._turn = asyncio.Lock()
        self._compiling: tuple[str, Watch] | None = None
        self._needed: list[str] = []
        self._latest = 0

    def start(self, problem: Problem | None, algorithm: str, holds: bool = False) -> None:
        """Prepare in case it is wanted, for `problem` or for plain deliveries.

        It gives way to any other that has to be compiled, as when methods are scrolled past.
        """
        self._begin(problem, algorithm, holds, needed=False)

    def require(self, problem: Problem, algorithm: str, holds: bool = False) -> asyncio.Task[None]:
        """Prepare for a search that is waiting. `Flows` reports a failure."""
        return self._begin(problem, algorithm, holds, needed=True)

    def shut_down(self) -> None:
        if self._compiling:
            self._compiling[1].cancel()

    def _begin(
        self, problem: Problem | None, algorithm: str, holds: bool, needed: bool
    ) -> asyncio.Task[None]:
        self._latest += 1
        flow = self._prepare(problem, algorithm, holds, None if needed else self._latest)
        return self._flows.start(flow, "preparing the solver")

    async def _prepare(
        self, problem: Problem | None, algorithm: str, holds: bool, ticket: int | None
    ) -> None:
        variant = await self._flows.off_thread(compiling.variant_of, problem, algorithm, holds)
        if ticket is None:
            self._needed.append(variant)
        try:
            if await self._compiled(variant, ticket):
                await self._flows.off_thread(compiling.load, variant)
        finally:
            if ticket is None:
                self._needed.remove(variant)

    async def _compiled(self, variant: str, ticket: int | None) -> bool:
        """False if it has given way."""
        while not await self._flows.off_thread(compiling.is_compiled, variant):
            if ticket not in (None, self._latest):
                return False
            if self._compiling and self._compiling[0] not in (variant, *self._needed):
                self._compiling[1].cancel()
            if self._turn.locked():
                async with self._turn:  # the child ahead may be compiling the very same
                    continue
            async with self._turn:
                with suppress(Cancelled):
                    await self._compile(variant)
                    return True
        return True

    async def _compile(self, variant: str) -> None:
        watch = Watch()
        self._compiling = variant, watch
        self.compiling_changed.emit(True)
        try:
            await self._flows.off_thread(watch.run, compiling.compile_in_child, variant)
        finally:
            watch.cancel()
            self._compiling = None
            self.compiling_changed.emit(False)
