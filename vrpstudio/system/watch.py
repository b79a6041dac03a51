"""Progress and Cancel for slow work that lies many calls deep, such as measuring roads."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event, Lock
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, float | None], None]
"""Is told what is being done, and the share of that which is done, if it is known."""

POLL_SECONDS = 0.05  # how often whatever waits calls `check`

_current: ContextVar["Watch | None"] = ContextVar("watch", default=None)


class Cancelled(Exception):
    """The user gave up waiting. Nothing has been changed."""


class Watch:
    """One wait. The listener is called on the working thread; `cancel` may be called on any."""

    def __init__(self, listener: Listener | None = None) -> None:
        self.listener, self.cancelled = listener, Event()

    def cancel(self) -> None:
        self.cancelled.set()

    def run(self, work: Callable[..., T], *arguments: object) -> T:
        """Raises Cancelled."""
        token = _current.set(self)
        try:
            return work(*arguments)
        finally:
            _current.reset(token)


def report(doing: str, share: float | None = None) -> None:
    """Tell whoever is watching this thread, and raise Cancelled if they have given up."""
    check()
    if (watch := _current.get()) and watch.listener:
        watch.listener(doing, share)


def check() -> None:
    if (watch := _current.get()) and watch.cancelled.is_set():
        raise Cancelled


@contextmanager
def holding(lock: Lock) -> Iterator[None]:
    """The wait for it can be cancelled."""
    while not lock.acquire(timeout=POLL_SECONDS):
        check()
    try:
        yield
    finally:
        lock.release()
