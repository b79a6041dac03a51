"""Runs the window's coroutines: whatever waits for a file, a dialog, a child or the solver."""

import asyncio
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal, SignalInstance

from vrpstudio.model import InputError
from vrpstudio.system.watch import Cancelled

T = TypeVar("T")


class Flows(QObject):
    failed = Signal(str)
    """A flow refused its input, and this is what to tell the user."""
    broke = Signal(object, str)
    """A flow raised this unexpected exception, while doing this."""
    cancelled = Signal(str)
    """The user gave up on a flow's slow work, and this says so."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._tasks: set[asyncio.Task[Any]] = set()
        self._threads = ThreadPoolExecutor(thread_name_prefix="flow")

    @property
    def idle(self) -> bool:
        return not self._tasks

    def start(self, flow: Coroutine[Any, Any, T], doing: str) -> asyncio.Task[T]:
        """Run `flow`. `doing` completes "Something went wrong while ..."."""
        task = asyncio.ensure_future(flow)
        task.set_name(doing)
        task.add_done_callback(self._report)
        self._tasks.add(task)
        return task

    async def off_thread(self, work: Callable[..., T], *arguments: object) -> T:
        return await asyncio.wrap_future(self._threads.submit(work, *arguments))

    def shut_down(self) -> None:
        """Cancel every flow. Work already on a thread, such as writing a file, is finished."""
        for task in self._tasks:
            task.cancel()
        self._threads.shutdown(cancel_futures=True)

    async def ended(self) -> None:
        while self._tasks:
            await asyncio.wait(self._tasks)

    def _report(self, task: asyncio.Task[Any]) -> None:
        self._tasks.discard(task)
        if task.cancelled() or (error := task.exception()) is None:
            return
        if isinstance(error, Cancelled):
            self.cancelled.emit(f"Cancelled while {task.get_name()}. Your work is as it was.")
        elif isinstance(error, InputError):
            self.failed.emit(str(error))
        else:
            self.broke.emit(error, task.get_name())


def emission(*signals: SignalInstance) -> asyncio.Future[None]:
    """Done when any of `signals` is emitted, which must be on the window's thread."""
    future = asyncio.get_event_loop().create_future()

    def arrive(*_: object) -> None:
        if not future.done():
            future.set_result(None)

    for signal in signals:
        signal.connect(arrive)
    return future
