"""Where unsaved work waits out a crash: a folder for each running window, under a lock.

The system frees a lock when its process dies, so a folder that can be locked is an orphan.
"""

import json
import secrets
import shutil
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile

from vrpstudio.formats.atomic import write_whole
from vrpstudio.formats.project import SUFFIX, Project, write_project


class Shelter:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.file = folder / f"work{SUFFIX}"
        self._note = folder / "origin.json"
        # Beside the folder and taken before it is made, so that none is ever seen unlocked.
        self._lock = QLockFile(f"{folder}.lock")

    @classmethod
    def new(cls, root: Path) -> "Shelter":
        """Nothing is on the disk until there is work to keep."""
        return cls(root / secrets.token_hex(8))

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
        self._folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not self.claim():
            raise OSError(f"nothing can be written in {self._folder.parent}")
        self._folder.mkdir(exist_ok=True)
        origin = origin and origin.absolute()
        if origin != self.origin:
            write_whole(self._note, json.dumps(origin and str(origin)).encode())
        write_project(project, self.file)

    def clear(self) -> None:
        if self._lock.isLocked():
            shutil.rmtree(self._folder, ignore_errors=True)
            self.release()

    def release(self) -> None:
        """Leave whatever is here for the next window to find."""
        self._lock.unlock()


def claim_orphans(root: Path, most: int) -> list[Shelter]:
    """The latest work that no running window holds. No other window is offered it meanwhile."""
    folders, orphans = [], []
    with suppress(OSError):
        folders = list(root.iterdir())
    for folder in folders:
        with suppress(OSError):  # one that cannot be read must not hide the others
            if folder.is_dir() and (shelter := Shelter(folder)).claim():
                if shelter.file.is_file():
                    orphans.append(shelter)
                else:
                    shelter.clear()
    orphans.sort(key=lambda shelter: shelter.kept_at, reverse=True)
    for shelter in orphans[most:]:
        shelter.release()
    return orphans[:most]
