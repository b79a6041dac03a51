"""Compiled kernels on disk.

numba's own cache misses an edit to a helper in another file, trusts a damaged file, and shares one
index between processes. Here the folder is named after everything that the machine code depends on,
and each entry is a file of its own, with a checksum, written whole or not at all.
"""

import atexit
import hashlib
import os
import platform
import shutil
import sys
import tempfile
import time
import zlib
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

PREFIX = "kernels-"
KEEP_SECONDS = 7 * 24 * 3600  # another installed version may still be using its folder
_SPARE = "VRPSTUDIO_SPARE_KERNELS"  # how a child process finds its parent's temporary folder


@cache
def folder() -> Path:
    """This version's, in `VRPSTUDIO_CACHE` or the user's cache; failing that, a temporary one."""
    root = Path(os.environ.get("VRPSTUDIO_CACHE") or user_cache_path("vrpstudio", False))
    path = root.absolute() / f"{PREFIX}{_fingerprint()}"
    try:
        path.mkdir(parents=True, exist_ok=True)
        (path / "used").write_bytes(b".")
        os.utime(path)
    except OSError:
        if _SPARE not in os.environ:
            os.environ[_SPARE] = tempfile.mkdtemp(prefix=f"vrpstudio-{PREFIX}")
            atexit.register(shutil.rmtree, os.environ[_SPARE], ignore_errors=True)
        return Path(os.environ[_SPARE])
    return path


def read(name: str) -> bytes | None:
    """None if the entry is missing or damaged."""
    with suppress(OSError):
        data = (folder() / name).read_bytes()
        if data[:4] == _checksum(name, data[4:]):
            return data[4:]
    return None


def write(name: str, data: bytes) -> None:
    """A failure only means compiling again next time."""
    draft = folder() / f"{name}.{os.getpid()}.draft"
    with suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(_checksum(name, data) + data)
            draft.replace(folder() / name)
        finally:
            draft.unlink(missing_ok=True)


def prune() -> None:
    """Delete other versions' folders that have lain unused for a week."""
    for other in folder().parent.glob(f"{PREFIX}*"):
        with suppress(OSError):
            if time.time() - other.stat().st_mtime > KEEP_SECONDS:
                shutil.rmtree(other)


def _checksum(name: str, data: bytes) -> bytes:
    return zlib.crc32(data, zlib.crc32(name.encode())).to_bytes(4)


def _fingerprint() -> str:
    switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    context = version("numba"), version("numpy"), sys.version, platform.machine(), switches
    digest = hashlib.sha256(repr(context).encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
