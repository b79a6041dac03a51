"""Slow work that the map needs done, on a thread, one piece at a time."""

import time
from collections.abc import Callable
from threading import Thread

from PySide6.QtCore import QObject, QTimer, Signal

from vrpstudio.model import InputError
from vrpstudio.system.watch import Cancelled, Watch

POLL_MS = 25


class Errand(QObject):
    """The thread is polled and never touches Qt, so it may outlive whatever sent it."""

    ended = Signal(str, float)
    """What went wrong, if anything, and the seconds that it took. Not sent after `cancel`."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._threads: list[Thread] = []
        self._watch = Watch()
        self._errors: list[Exception] = []
        self._began = 0.0
        self._poll = QTimer(self, interval=POLL_MS)
        self._poll.timeout.connect(self._look)

    @property
    def is_running(self) -> bool:
        return self._poll.isActive()

    def start(self, work: Callable[..., object], *arguments: object) -> None:
        self.cancel()
        watch, errors = self._watch, self._errors = Watch(), list[Exception]()

        def run() -> None:
            try:
                watch.run(work, *arguments)
            except Cancelled:
                pass
            except Exception as error:
                errors.append(error)

        self._threads = [*filter(Thread.is_alive, self._threads), Thread(target=run, daemon=True)]
        self._began = time.monotonic()
        self._threads[-1].start()
        self._poll.start()

    def cancel(self) -> None:
        self._poll.stop()
        self._watch.cancel()

    def shut_down(self) -> None:
        self.cancel()
        for thread in self._threads:
            thread.join()

    def _look(self) -> None:
        if self._threads[-1].is_alive():
            return
        self._poll.stop()
        error = self._errors.pop() if self._errors else None
        self.ended.emit(str(error) or repr(error) if error else "", time.monotonic() - self._began)
        if error and not isinstance(error, InputError | OSError):
            raise error
