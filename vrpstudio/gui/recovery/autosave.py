"""Copies unsaved work to a shelter soon after each change, off the window's thread."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from vrpstudio.gui.document import Document, Work
from vrpstudio.gui.recovery.shelter import Shelter
from vrpstudio.model import InputError
from vrpstudio.system import log

AFTER_AN_EDIT = 1_000  # ms
DURING_A_SEARCH = 10_000  # its plans come many times a second, and can be found again
AFTER_A_FAILURE = 10_000
RESCUE_SECONDS = 5


class Autosave(QObject):
    trouble_changed = Signal(str)
    """Why the work is not being copied; blank once it is again."""
    _finished = Signal(str)

    def __init__(self, document: Document, root: Path, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self._shelter = document, Shelter.new(root)
        # The shelter is touched by this one thread, so a copy cannot land after its clearing.
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="autosave")
        self._copy: Future[bool] | None = None
        self._superseded: list[Shelter] = []
        self._trouble, self._ended = "", False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._catch_up)
        self._finished.connect(self._note_outcome)
        document.history.indexChanged.connect(self._follow_edit)
        document.settings_changed.connect(self._follow_edit)
        document.snapshots_changed.connect(self._follow_edit)
        document.plan_changed.connect(self._follow_search)
        document.opened.connect(self._start_afresh)
        document.written.connect(self._catch_up)

    def take_over(self, orphan: Shelter) -> None:
        """The open work came from `orphan`, which is cleared once the work is safe elsewhere."""
        self._thread.submit(self._superseded.append, orphan)
        self._catch_up()

    def rescue(self) -> bool:
        """Copy unsaved work now, and wait for it. True if there was some, and it is safe."""
        self._catch_up()
        copy = None if self._ended else self._copy
        return copy is not None and copy in wait([copy], RESCUE_SECONDS).done and copy.result()

    def shut_down(self, keep: bool) -> None:
        """With `keep`, unsaved work is left for the next launch to offer."""
        if self._ended:
            return
        if keep:
            self._catch_up()
        else:
            self._submit(None)
        self._ended = True
        self._timer.stop()
        self._thread.shutdown()
        for shelter in self._shelter, *self._superseded:
            shelter.release()

    @Slot()
    def _follow_edit(self) -> None:
        self._due_within(AFTER_AN_EDIT)

    @Slot()
    def _follow_search(self) -> None:
        self._due_within(DURING_A_SEARCH)

    def _due_within(self, delay: int) -> None:
        """A later change never puts a copy off, or steady typing would never be copied."""
        if not self._ended and not (self._timer.isActive() and self._timer.remainingTime() < delay):
            self._timer.start(delay)

    @Slot()
    def _start_afresh(self) -> None:
        self._submit(None)
        self._follow_edit()

    @Slot()
    def _catch_up(self) -> None:
        self._timer.stop()
        self._submit(self._document.work if self._document.unsaved else None)

    def _submit(self, work: Work | None) -> None:
        if self._ended:
            return
        if self._copy:
            self._copy.cancel()  # if it has not begun, this one outdates it
        job = self._thread.submit(self._store, work, self._document.path)
        self._copy = job if work else None

    def _store(self, work: Work | None, origin: Path | None) -> bool:
        try:
            if work:
                self._shelter.keep(work.project(), origin)
            else:
                self._shelter.clear()
            while self._superseded:
                self._superseded.pop().clear()
        except Exception as error:
            if not isinstance(error, InputError | OSError):
                log.record(error, "autosaving")
            self._finished.emit(_cause(error))
            return False
        self._finished.emit("")
        return True

    @Slot(str)
    def _note_outcome(self, trouble: str) -> None:
        if trouble:
            self._due_within(AFTER_A_FAILURE)
        if trouble != self._trouble:
            self._trouble = trouble
            self.trouble_changed.emit(trouble)


def _cause(error: Exception) -> str:
    """Without a refusal's advice to choose another name, which the user cannot follow here."""
    if isinstance(error, OSError) and error.strerror and error.filename:
        return f"{error.strerror}: {error.filename}"
    return str(error).partition(". Choose ")[0].rstrip(".") or type(error).__name__
