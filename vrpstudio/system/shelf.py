"""A folder in the cache. What is damaged there is made again, and nothing is seen half made."""

import atexit
import hashlib
import os
import pickle
import shutil
import tempfile
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

from vrpstudio.system import windows
from vrpstudio.system.paths import cache_root

T = TypeVar("T")

KEEP_SECONDS = 60 * 24 * 3600
DRAFT_SECONDS = 24 * 3600  # a draft as old as this was left by a crash
SEAL_BYTES = 36
_SIZES = "sizes"


class DiskCache:
    """`key` must change whenever the contents would. Shelves of a `kind` expire when unused."""

    def __init__(self, kind: str, key: str) -> None:
        self.path = cache_root() / kind / key
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.path).close()
            os.utime(self.path)
        except OSError:
            self.path = _for_this_run() / kind / key
            self.path.mkdir(parents=True, exist_ok=True)

    def value(self, name: str, make: Callable[[], T], inputs: bytes = b"") -> T:
        """One that was made from other `inputs` is replaced. They are not themselves kept."""
        file = self.path / f"{name}.pickle"
        with suppress(OSError, ImportError, AttributeError, TypeError):
            data = memoryview(file.read_bytes())
            if data[:SEAL_BYTES] == _seal(inputs, data[SEAL_BYTES:]):
                kept: T = pickle.loads(data[SEAL_BYTES:])
                return kept
        made = make()
        packed = pickle.dumps(made, pickle.HIGHEST_PROTOCOL)
        with suppress(OSError), self._draft() as draft:
            (whole := Path(draft, name)).write_bytes(_seal(inputs, packed) + packed)
            windows.replace(whole, file)
        return made

    def folder(self, name: str, fill: Callable[[Path], None]) -> Path:
        """A folder of files, which `fill` writes into the empty one that it is given."""
        folder = self.path / name
        if _is_whole(folder):
            return folder
        with self._draft() as draft:
            (filled := Path(draft, name)).mkdir()
            fill(filled)
            (filled / _SIZES).write_text(_sizes(filled), "utf-8")
            if not _is_whole(folder):  # else another copy of the application was quicker
                self.discard(name)
                with suppress(OSError):
                    windows.replace(filled, folder)
        return folder

    def discard(self, name: str) -> None:
        shutil.rmtree(self.path / name, ignore_errors=True)

    def _draft(self) -> tempfile.TemporaryDirectory[str]:
        _prune(self.path.parent, "*", KEEP_SECONDS)
        _prune(self.path, "draft-*", DRAFT_SECONDS)
        return tempfile.TemporaryDirectory("", "draft-", self.path, ignore_cleanup_errors=True)


@cache
def _for_this_run() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="vrpstudio-cache-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _seal(inputs: bytes, data: bytes | memoryview) -> bytes:
    return hashlib.sha256(inputs).digest() + zlib.crc32(data).to_bytes(4)


def _sizes(folder: Path) -> str:
    """Of files only: a folder's own size differs between file systems, and from day to day."""
    files = sorted(file for file in folder.iterdir() if file.is_file() and file.name != _SIZES)
    return "".join(f"{file.name} {file.stat().st_size}\n" for file in files)


def _is_whole(folder: Path) -> bool:
    try:
        return (folder / _SIZES).read_text("utf-8") == _sizes(folder)
    except (OSError, ValueError):
        return False


def _prune(parent: Path, pattern: str, seconds: float) -> None:
    for old in parent.glob(pattern):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > seconds:
                shutil.rmtree(old)
