"""Slow work on a thread, with its progress and a Cancel button in the banner."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import count
from typing import TypeVar

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from vrpstudio.gui.flows.runner import Flows
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.system.watch import Cancelled, Watch

T = TypeVar("T")

QUIET_SECONDS = 0.3  # a shorter wait needs no explaining
REFRESH_SECONDS = 0.1


class Waiter(QObject):
    def __init__(self, flows: Flows, banner: Banner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._flows, self._banner = flows, banner
        self._watches: set[Watch] = set()
        self._numbers = count()

    async def waited(self, work: Callable[..., T], *arguments: object) -> T:
        """Run `work` under a `Watch`. Raises what it raises, or Cancelled.

        The banner shows what the work reports, so work that reports nothing shows nothing.
        """
        with self.watching() as watch:
            return await self._flows.off_thread(watch.run, work, *arguments)

    @contextmanager
    def watching(self) -> Iterator[Watch]:
        """For a flow that has a thread of its own."""
        reports: list[tuple[str, float | None]] = []
        watch = Watch(lambda doing, share: reports.append((doing, share)))
        self._watches.add(watch)
        showing = asyncio.ensure_future(self._show(watch, reports))
        try:
            yield watch
            if watch.cancelled.is_set():
                raise Cancelled
        finally:
            watch.cancel()  # the flow itself may have been cancelled, with the thread still at work
            showing.cancel()
            self._watches.discard(watch)

    def shut_down(self) -> None:
        for watch in self._watches:
            watch.cancel()

    async def _show(self, watch: Watch, reports: list[tuple[str, float | None]]) -> None:
        await asyncio.sleep(QUIET_SECONDS)
        while not reports:
            await asyncio.sleep(REFRESH_SECONDS)
        topic, cancel = f"waiting {next(self._numbers)}", QAction("Cancel", self)
        cancel.triggered.connect(lambda: watch.cancel())
        self._banner.say(topic, "", "info", cancel)
        notice = self._banner.notices[topic]
        try:
            while True:
                doing, share = reports[-1]
                cancel.setEnabled(not watch.cancelled.is_set())
                notice.show_progress(f"{doing}…" if cancel.isEnabled() else "Cancelling…", share)
                await asyncio.sleep(REFRESH_SECONDS)
        finally:
            self._banner.dismiss(topic)
            cancel.deleteLater()  # the collector might free it on a working thread


async def waited(widget: QWidget, work: Callable[..., T], *arguments: object) -> T:
    """As `Waiter.waited`, by the waiter of the window that `widget` belongs to, if it has one."""
    if waiter := _waiter_of(widget):
        return await waiter.waited(work, *arguments)
    return await asyncio.to_thread(work, *arguments)


def watching(widget: QWidget) -> AbstractContextManager[Watch]:
    """As `Waiter.watching`, likewise."""
    return waiter.watching() if (waiter := _waiter_of(widget)) else nullcontext(Watch())


def _waiter_of(owner: QObject | None) -> Waiter | None:
    while owner is not None:
        if waiter := next((one for one in owner.children() if isinstance(one, Waiter)), None):
            return waiter
        owner = owner.parent()
    return None
