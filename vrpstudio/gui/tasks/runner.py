"""Runs the window's coroutines, and what they await: signals, dialogs, and work on a thread."""

import asyncio
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import count
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal, SignalInstance
from PySide6.QtWidgets import QDialog, QWidget

from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.gui.widgets.controls import action
from vrpstudio.model import InputError
from vrpstudio.system.watch import Cancelled, Watch

T = TypeVar("T")
QUIET_SECONDS = 0.3  # a shorter wait needs no explaining
REFRESH_SECONDS = 0.1


class TaskRunner(QObject):
    failed = Signal(object)
    """A task refused its input, with this `InputError`."""
    broke = Signal(object, str)
    """A task raised this unexpected exception, while doing this."""
    cancelled = Signal(str)
    """The user gave up on a task's slow work, and this says so."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._tasks: set[asyncio.Task[Any]] = set()
        self._threads = ThreadPoolExecutor(thread_name_prefix="task")

    @property
    def idle(self) -> bool:
        return not self._tasks

    def start(self, coroutine: Coroutine[Any, Any, T], doing: str) -> asyncio.Task[T]:
        """Run `coroutine`. `doing` completes "Something went wrong while ..."."""
        task = asyncio.ensure_future(coroutine)
        task.set_name(doing)
        task.add_done_callback(self._report)
        self._tasks.add(task)
        return task

    async def off_thread(self, work: Callable[..., T], *arguments: object) -> T:
        return await asyncio.wrap_future(self._threads.submit(work, *arguments))

    def shut_down(self) -> None:
        """Cancel every task. Work already on a thread, such as writing a file, is finished."""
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
            self.failed.emit(error)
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


@contextmanager
def shown(dialog: QDialog) -> Iterator[None]:
    """Open for as long as the block lasts. It can be read from until the caller next waits."""
    dialog.open()
    try:
        yield
    finally:
        dialog.hide()
        dialog.deleteLater()


async def result_of(dialog: QDialog) -> int:
    """Show a dialog until it is answered."""
    finished = emission(dialog.finished)
    with shown(dialog):
        await finished
        return dialog.result()


class Waiter(QObject):
    def __init__(self, tasks: TaskRunner, banner: Banner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.tasks, self._banner = tasks, banner
        self._watches: set[Watch] = set()
        self._numbers = count()

    @contextmanager
    def watching(self) -> Iterator[Watch]:
        """Shows the progress of the work that the block runs under this watch, with Cancel."""
        reports: list[tuple[str, float | None]] = []
        watch = Watch(lambda doing, share: reports.append((doing, share)))
        self._watches.add(watch)
        showing = asyncio.ensure_future(self._show(watch, reports))
        try:
            yield watch
            if watch.cancelled.is_set():
                raise Cancelled
        finally:
            watch.cancel()  # the task itself may have been cancelled, with the thread still at work
            showing.cancel()
            self._watches.discard(watch)

    def shut_down(self) -> None:
        for watch in self._watches:
            watch.cancel()

    async def _show(self, watch: Watch, reports: list[tuple[str, float | None]]) -> None:
        await asyncio.sleep(QUIET_SECONDS)
        while not reports:
            await asyncio.sleep(REFRESH_SECONDS)
        topic, cancel = f"waiting {next(self._numbers)}", action(self, "Cancel", watch.cancel)
        self._banner.say(topic, "…", "info", cancel)
        try:
            while True:
                doing, share = reports[-1]
                cancel.setEnabled(not watch.cancelled.is_set())
                text = f"{doing}…" if cancel.isEnabled() else "Cancelling…"
                self._banner.show_progress(topic, text, share)
                await asyncio.sleep(REFRESH_SECONDS)
        finally:
            self._banner.dismiss(topic)
            cancel.deleteLater()  # the collector might free it on a working thread


async def waited(widget: QWidget, work: Callable[..., T], *arguments: object) -> T:
    """Run `work` on a thread, under a `Watch`. Raises what it raises, or Cancelled.

    The banner of `widget`'s window shows what the work reports, if it reports anything.
    """
    if (waiter := _waiter_of(widget)) is None:
        return await asyncio.to_thread(work, *arguments)
    with waiter.watching() as watch:
        return await waiter.tasks.off_thread(watch.run, work, *arguments)


def watching(widget: QWidget) -> AbstractContextManager[Watch]:
    """For a task that has a thread of its own."""
    return waiter.watching() if (waiter := _waiter_of(widget)) else nullcontext(Watch())


def _waiter_of(owner: QObject | None) -> Waiter | None:
    while owner is not None:
        if waiter := next((one for one in owner.children() if isinstance(one, Waiter)), None):
            return waiter
        owner = owner.parent()
    return None
