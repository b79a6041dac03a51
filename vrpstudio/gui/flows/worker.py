"""The thread that owns one search."""

import asyncio
import threading
import time

from PySide6.QtCore import QThread, Signal, Slot

from vrpstudio.model import Itinerary, Plan, Problem
from vrpstudio.solving import Progress, Settings, solve


class SolveWorker(QThread):
    progressed = Signal()
    """Call `take_progress`. It is not emitted again until then, so reports never queue up."""

    def __init__(
        self, problem: Problem, settings: Settings, start: tuple[Itinerary, ...] | None
    ) -> None:
        super().__init__()
        self._problem, self._settings, self._start = problem, settings, start
        self._stop = threading.Event()
        self._lock = threading.Lock()
        self._unread: Progress | None = None
        self._outcome: Plan | Exception = RuntimeError("the search did not finish")
        self.seconds = 0.0
        """How long it ran, once it has finished."""
        self._ended = asyncio.Event()
        self.finished.connect(self._end)

    async def search(self) -> None:
        """Start, and wait for the end. If the wait is cancelled, the search ends with it."""
        self.start()
        try:
            await self._ended.wait()
        finally:
            self.stop()
            self.wait()

    def run(self) -> None:
        began = time.perf_counter()
        try:
            self._outcome = solve(
                self._problem,
                self._settings,
                start=self._start,
                on_progress=self._post,
                stop=self._stop,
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
        self._ended.set()

    def _post(self, progress: Progress) -> None:
        with self._lock:
            announced, self._unread = self._unread is not None, progress
        if not announced:
            self.progressed.emit()
