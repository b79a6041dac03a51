"""What the window says and does about an unexpected error, and about work to recover."""

import asyncio
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal, Slot

from vrpstudio.gui.tasks.autosave import Autosave, AutosaveFolder, claim_orphans
from vrpstudio.gui.widgets.controls import action
from vrpstudio.gui.widgets.messages import Banner
from vrpstudio.system import log

RUNNING = "running the window"
MOST_OFFERS = 3  # any others wait for the next launch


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


class RecoveryOffers(QObject):
    accepted = Signal(object)
    """The `AutosaveFolder` whose work the user wants back."""

    def __init__(self, banner: Banner, root: Path) -> None:
        super().__init__(banner)
        self._banner, self._root = banner, root
        self._offered: set[AutosaveFolder] = set()

    def look(self) -> None:
        for orphan in claim_orphans(self._root, MOST_OFFERS):
            self._offer(orphan)

    @Slot(object)
    def withdraw(self, orphan: AutosaveFolder) -> None:
        self._offered.discard(orphan)
        self._banner.dismiss(str(orphan.file))

    def shut_down(self) -> None:
        """An offer that was not answered is made again at the next launch."""
        for orphan in self._offered:
            orphan.release()

    @Slot(str)
    def show_trouble(self, trouble: str) -> None:
        warning = f"Autosave is not working, so save your work yourself. {trouble}."
        self._banner.say("autosave", warning if trouble else "", "warning")

    def _offer(self, orphan: AutosaveFolder) -> None:
        recover = action(self, "Recover", partial(self.accepted.emit, orphan))
        discard = action(self, "Discard it", partial(self._discard, orphan))
        name, when = orphan.origin.name if orphan.origin else "pasted rows", orphan.kept_at
        offer = (
            f"VRP Studio closed before your work on {name} was saved. "
            f"It was kept as it stood at {when:%H:%M} on {when.day} {when:%B}."
        )
        self._offered.add(orphan)
        self._banner.say(str(orphan.file), offer, "info", recover, discard)

    def _discard(self, orphan: AutosaveFolder) -> None:
        self.withdraw(orphan)
        orphan.clear()
