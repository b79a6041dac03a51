"""Copies unsaved work, soon after each change, to a folder in which it waits out a crash.

Each running window locks a folder of its own. The system frees a lock when its process dies, so a
folder that can be locked is an orphan.
"""

import json
import secrets
import shutil
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal, Slot

from vrpstudio.formats.atomic import Unwritable, write_whole
from vrpstudio.formats.project import SUFFIX, Project, write_project
from vrpstudio.gui.document import Document
from vrpstudio.gui.work import Work
from vrpstudio.model import InputError
from vrpstudio.system import log

AFTER_AN_EDIT = 1_000  # ms
DURING_A_SEARCH = 10_000  # its plans come many times a second, and can be found again
AFTER_A_FAILURE = 10_000
RESCUE_SECONDS = 5


class AutosaveFolder:
    """Nothing is on the disk until there is work to keep."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.file = path / f"work{SUFFIX}"
        self._note = path / "origin.json"
        # Beside the folder and taken before it is made, so that none is ever seen unlocked.
        self._lock = QLockFile(f"{path}.lock")

    @property
    def origin(self) -> Path | None:
        """The file that the work was opened from, or last saved to."""
        try:
            return Path(json.loads(self._note.read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    @property
    def kept_at(self) -> datetime:
        return datetime.fromtimestamp(self.file.stat().st_mtime)

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def keep(self, project: Project, origin: Path | None) -> None:
        """Raises InputError or OSError."""
        self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not self.claim():
            raise OSError(f"nothing can be written in {self._path.parent}")
        self._path.mkdir(exist_ok=True)
        origin = origin and origin.absolute()
        if origin != self.origin:
            write_whole(self._note, json.dumps(origin and str(origin)).encode())
        write_project(project, self.file)

    def clear(self) -> None:
        if self._lock.isLocked():
            shutil.rmtree(self._path, ignore_errors=True)
            self.release()

    def release(self) -> None:
        """Leave whatever is here for the next window to find."""
        self._lock.unlock()


def claim_orphans(root: Path, most: int) -> list[AutosaveFolder]:
    """The latest work that no running window holds. No other window is offered it meanwhile."""
    paths, orphans = [], []
    with suppress(OSError):
        paths = list(root.iterdir())
    for path in paths:
        with suppress(OSError):  # one that cannot be read must not hide the others
            if path.is_dir() and (folder := AutosaveFolder(path)).claim():
                if folder.file.is_file():
                    orphans.append(folder)
                else:
                    folder.clear()
    orphans.sort(key=lambda folder: folder.kept_at, reverse=True)
    for folder in orphans[most:]:
        folder.release()
    return orphans[:most]


class Autosave(QObject):
    trouble_changed = Signal(str)
    """Why the work is not being copied; blank once it is again."""
    _finished = Signal(str)

    def __init__(self, document: Document, root: Path, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self._folder = document, AutosaveFolder(root / secrets.token_hex(8))
        # The folder is touched by this one thread, so a copy cannot land after its clearing.
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="autosave")
        self._copy: Future[bool] | None = None
        self._superseded: list[AutosaveFolder] = []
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

    def take_over(self, orphan: AutosaveFolder) -> None:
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
        for folder in self._folder, *self._superseded:
            folder.release()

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
                self._folder.keep(work.project(), origin)
            else:
                self._folder.clear()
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
    fault = error.fault if isinstance(error, Unwritable) else str(error)
    return fault.rstrip(".") or type(error).__name__
