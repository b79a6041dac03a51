"""Where compiled kernels are kept.

numba's own check misses an edit to a helper in another file, so the folder is named after
everything that the machine code depends on.
"""

import hashlib
import os
import platform
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

PREFIX = "kernels-"
KEEP_SECONDS = 7 * 24 * 3600  # another installed version may still be using its folder


@cache
def folder() -> Path:
    """This version's folder, under `VRPSTUDIO_CACHE` or the user's cache folder."""
    root = Path(os.environ.get("VRPSTUDIO_CACHE") or user_cache_path("vrpstudio", False))
    path = root / f"{PREFIX}{_fingerprint()}"
    try:
        path.mkdir(parents=True, exist_ok=True)
        (path / "used").touch()
        os.utime(path)
    except OSError:
        return Path(tempfile.mkdtemp(prefix=f"vrpstudio-{PREFIX}"))
    return path


def prune() -> None:
    """Delete other versions' folders that have lain unused for a week."""
    for other in folder().parent.glob(f"{PREFIX}*"):
        with suppress(OSError):
            if time.time() - other.stat().st_mtime > KEEP_SECONDS:
                shutil.rmtree(other)


def _fingerprint() -> str:
    package = Path(__file__).resolve().parent
    switches = [os.environ.get(name) for name in ("NUMBA_BOUNDSCHECK", "NUMBA_DISABLE_JIT")]
    context = (version("numba"), sys.version, platform.machine(), package, switches)
    digest = hashlib.sha256(repr(context).encode())
    for source in sorted(package.rglob("*.py")):
        # numba also discards its cache when a file's time changes.
        digest.update(source.read_bytes() + str(source.stat().st_mtime).encode())
    return digest.hexdigest()[:16]
