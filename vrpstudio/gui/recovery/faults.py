"""What the window does about an error that nobody expected: keep the work, log it, and say so."""

import asyncio
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal, Slot

from vrpstudio.gui.recovery.autosave import Autosave
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.system import log

RUNNING = "running the window"


class Faults(QObject):
    _met = Signal(object)

    def __init__(self, autosave: Autosave, banner: Banner) -> None:
        super().__init__(banner)
        self._autosave, self._banner = autosave, banner
        self._known: set[str] = set()
        # Queued, since the error may come from another thread or from the middle of a paint.
        self._met.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    @Slot(object, str)
    def report(self, error: BaseException, doing: str) -> None:
        """Of something that the user asked for, and so is owed an answer each time."""
        self._banner.say("error", self._dealt_with(error, doing), "error")

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Whatever escapes a slot, a paint, a callback, a task or a thread, once for each fault."""
        loop = asyncio.get_event_loop()
        before = sys.excepthook, threading.excepthook, loop.get_exception_handler()
        sys.excepthook = lambda _kind, error, _traceback: self._catch(error)
        threading.excepthook = lambda escape: self._catch(escape.exc_value)
        loop.set_exception_handler(self._catch_from_loop)
        try:
            yield
        finally:
            sys.excepthook, threading.excepthook, handler = before
            loop.set_exception_handler(handler)

    def _catch_from_loop(self, _loop: object, context: dict[str, Any]) -> None:
        self._catch(context.get("exception"))

    def _catch(self, error: BaseException | None) -> None:
        if not isinstance(error, Exception) or (account := log.account_of(error)) in self._known:
            return
        self._known.add(account)
        if threading.current_thread() is threading.main_thread():
            self._dealt_with(error, RUNNING)  # now, for Qt may not survive a broken paint
        self._met.emit(error)

    @Slot(object)
    def _tell(self, error: BaseException) -> None:
        self._banner.say("fault", self._dealt_with(error, RUNNING), "error")

    def _dealt_with(self, error: BaseException, doing: str) -> str:
        where, work = log.record(error, doing), "Your work is still here"
        with suppress(Exception):  # the fault may lie in the work itself
            if self._autosave.rescue():
                work += ", and a recovery copy has been made"
        return f"{log.summary_of(error, doing)} {work}. {where}"
