"""Getting the solver ready, the thread that owns one search, and a series of searches."""

import asyncio
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, QThread, Signal, Slot

from vrpstudio.gui.tasks.runner import TaskRunner
from vrpstudio.model import Itinerary, Plan, Problem
from vrpstudio.model.roster import Roster
from vrpstudio.solving import Progress, Settings, compiling, solve
from vrpstudio.system.watch import Cancelled, Watch


class Preparation(QObject):
    """`fixed` is whether parts of an earlier plan are to be kept."""

    compiling_changed = Signal(bool)

    def __init__(self, tasks: TaskRunner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._tasks = tasks
        self._turn = asyncio.Lock()
        self._compiling: tuple[str, Watch] | None = None
        self._needed: list[str] = []
        self._latest = 0

    def start(self, problem: Problem | None, algorithm: str, fixed: bool = False) -> None:
        """Prepare in case it is wanted, for `problem` or for plain deliveries.

        It gives way to any other that has to be compiled, as when methods are scrolled past.
        """
        self._begin(problem, algorithm, fixed, needed=False)

    def require(self, problem: Problem, algorithm: str, fixed: bool = False) -> asyncio.Task[None]:
        """Prepare for a search that is waiting. `TaskRunner` reports a failure."""
        return self._begin(problem, algorithm, fixed, needed=True)

    async def must_compile(self, problem: Problem, algorithm: str) -> bool:
        variant = await self._tasks.off_thread(compiling.variant_of, problem, algorithm)
        return not await self._tasks.off_thread(compiling.is_compiled, variant)

    def shut_down(self) -> None:
        if self._compiling:
            self._compiling[1].cancel()

    def _begin(
        self, problem: Problem | None, algorithm: str, fixed: bool, needed: bool
    ) -> asyncio.Task[None]:
        self._latest += 1
        coroutine = self._prepare(problem, algorithm, fixed, None if needed else self._latest)
        return self._tasks.start(coroutine, "preparing the solver")

    async def _prepare(
        self, problem: Problem | None, algorithm: str, fixed: bool, ticket: int | None
    ) -> None:
        variant = await self._tasks.off_thread(compiling.variant_of, problem, algorithm, fixed)
        if ticket is None:
            self._needed.append(variant)
        try:
            if await self._compiled(variant, ticket):
                await self._tasks.off_thread(compiling.load, variant)
        finally:
            if ticket is None:
                self._needed.remove(variant)

    async def _compiled(self, variant: str, ticket: int | None) -> bool:
        """False if it has given way."""
        while not await self._tasks.off_thread(compiling.is_compiled, variant):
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
            await asyncio.gather(
                self._tasks.off_thread(watch.run, compiling.compile_in_child, variant),
                self._tasks.off_thread(compiling.import_compiler),
            )
        finally:
            watch.cancel()
            self._compiling = None
            self.compiling_changed.emit(False)


class SolveWorker(QThread):
    progressed = Signal()
    """Call `take_progress`. It is not emitted again until then, so reports never queue up."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        start: tuple[Itinerary, ...] | None,
        roster: Roster | None = None,
    ) -> None:
        super().__init__()
        self._problem, self._settings, self._start = problem, settings, start
        self._roster, self._stop = roster, threading.Event()
        self._lock = threading.Lock()
        self._unread: Progress | None = None
        self._outcome: Plan | Exception = RuntimeError("the search did not finish")
        self.seconds = 0.0
        """How long it ran, once it has finished."""
        self.ended = asyncio.Event()
        self.finished.connect(self._end)

    def run(self) -> None:
        began = time.perf_counter()
        try:
            self._outcome = solve(
                self._problem,
                self._settings,
                start=self._start,
                on_progress=self._post,
                stop=self._stop,
                roster=self._roster,
            )
        except Exception as error:
            self._outcome = error
        self.seconds = time.perf_counter() - began

    def stop(self) -> None:
        self._stop.set()

    def take_progress(self) -> Progress | None:
        """The latest report, if it has not been taken yet."""
        with self._lock:
            progress, self._unread = self._unread, None
        return progress

    def result(self) -> Plan:
        """The best plan of the finished search. Raises whatever ended it, if it failed."""
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome

    @Slot()
    def _end(self) -> None:
        self.ended.set()

    def _post(self, progress: Progress) -> None:
        with self._lock:
            announced, self._unread = self._unread is not None, progress
        if not announced:
            self.progressed.emit()


class Searches:
    """One after another, from one press of Solve or Run, until they are stopped."""

    def __init__(self) -> None:
        self.worker: SolveWorker | None = None
        self._stopped = asyncio.Future[None]()

    @property
    def stopped(self) -> bool:
        return self._stopped.done()

    def stop(self) -> None:
        if not self.stopped:
            self._stopped.set_result(None)
        if self.worker:
            self.worker.stop()

    def shut_down(self) -> None:
        self.stop()
        if self.worker:
            self.worker.wait()

    async def wait_for(self, awaited: asyncio.Future[None]) -> None:
        """Stop ends the wait, but not the work."""
        await asyncio.wait([awaited, self._stopped], return_when=asyncio.FIRST_COMPLETED)

    async def search(self, worker: SolveWorker, on_progress: Callable[[], None]) -> None:
        """If the wait is cancelled, the search ends with it."""
        self.worker = worker
        worker.progressed.connect(on_progress)
        worker.start()
        try:
            await worker.ended.wait()
        finally:
            worker.stop()
            worker.wait()
            self.worker = None
