"""What is written down when the program itself is at fault: a file for each run that has one.

Two running copies never share a file. A log may be sent to strangers, so it holds versions and
places in the code, and no message that might quote the user's data.
"""

import faulthandler
import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from platformdirs import user_log_path

from vrpstudio import __version__

MOST_FILES = 20
MOST_BYTES = 1_000_000  # in one
ABANDONED_SECONDS = 30 * 86_400  # an empty file this old is a killed run's, not a running one's
LIBRARIES = ("numpy", "numba", "llvmlite", "PySide6", "pyqtgraph")
ABOUT_CODE = (ImportError, MemoryError, NameError, RecursionError, ZeroDivisionError)
"""Errors whose messages never quote a value."""
OUT_OF_MEMORY = "There is not enough memory: close other programs, or plan fewer stops at once."

_RUN = f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"


def log_folder() -> Path:
    """`VRPSTUDIO_LOGS`, or the user's log folder. It may not exist, or be writable."""
    return Path(os.environ.get("VRPSTUDIO_LOGS") or user_log_path("vrpstudio", False)).absolute()


def record(error: BaseException, doing: str) -> str:
    """Log it, unless this run already has, and return a sentence that says where."""
    name, entry = f"error-{_RUN}.log", account_of(error)
    try:
        path = _writable(name)
        with path.open("r+", encoding="utf-8", errors="backslashreplace") as file:
            written = file.read()
            if entry not in written and len(written) < MOST_BYTES:
                heading = f"{time.strftime('%Y-%m-%d %H:%M:%S')}, while {doing}"
                file.write(f"{'' if written else _versions()}\n{heading}\n{entry}")
    except OSError:
        return f"No log could be written in {log_folder()}."
    _prune()
    return f"The details are in {path}"


def summary_of(error: BaseException, doing: str) -> str:
    """For the user's eyes, so it may quote their data."""
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    kind, message = type(error).__name__, str(error).strip().partition("\n")[0][:200].rstrip(".")
    cause = f"{message} ({kind})" if message else kind
    return f"Something went wrong while {doing}: {cause}."


def account_of(error: BaseException) -> str:
    """Its traceback and those of its causes. One fault gives the same account each time."""
    chain: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and link not in chain:
        chain.append(link)
        link = link.__cause__ or link.__context__
    return "Which came of:\n".join(map(_traceback, chain))


@contextmanager
def crashes_traced() -> Iterator[None]:
    """If the process dies inside the block, every thread's stack is left in the log folder."""
    with ExitStack() as stack:
        if not faulthandler.is_enabled():  # or whoever enabled it has chosen where the trace goes
            with suppress(OSError):
                path = _writable(f"crash-{_RUN}-v{__version__}.log")
                stack.callback(_discard, path)
                _prune()
                faulthandler.enable(stack.enter_context(path.open("a")))
                stack.callback(faulthandler.disable)
        yield


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _traceback(error: BaseException) -> str:
    lines = traceback.format_tb(error.__traceback__)
    for note in getattr(error, "__notes__", ()):  # a child process sends its traceback as one
        lines += [line for line in note.splitlines(True) if line.startswith('  File "')]
    if isinstance(error, OSError):
        detail = os.strerror(error.errno) if isinstance(error.errno, int) else ""
    elif isinstance(error, AttributeError):
        detail = f"{type(error.obj).__name__}.{error.name}" if error.name else ""
    else:
        detail = str(error) if isinstance(error, ABOUT_CODE) else ""
    return "".join(lines) + f"{type(error).__name__}: {detail}".rstrip(": ") + "\n"


def _versions() -> str:
    import platform

    loaded = {name: getattr(sys.modules.get(name), "__version__", "") for name in LIBRARIES}
    libraries = "".join(f", {name} {version}" for name, version in loaded.items() if version)
    python = f"Python {platform.python_version()}{libraries}"
    return f"VRP Studio {__version__} on {platform.platform()}\n{python}\n"


def _writable(name: str) -> Path:
    """The file, made if need be, in the log folder or else among the temporary files."""
    try:
        log_folder().mkdir(parents=True, exist_ok=True)
        (path := log_folder() / name).open("a").close()
    except OSError:
        return _temporary(name)
    return path


@cache
def _temporary(name: str) -> Path:
    import tempfile

    handle, path = tempfile.mkstemp(f"-{name}", "vrpstudio-")
    os.close(handle)
    return Path(path)


def _prune() -> None:
    with suppress(OSError):  # another copy may be pruning too
        folder = log_folder()
        ours = (path for kind in ("error", "crash") for path in folder.glob(f"{kind}-*-*-*.log"))
        files = {path: path.stat() for path in ours}
        filled = sorted((p for p in files if files[p].st_size), key=lambda p: -files[p].st_mtime)
        for path, stat in files.items():
            abandoned = not stat.st_size and time.time() - stat.st_mtime > ABANDONED_SECONDS
            if abandoned or path in filled[MOST_FILES:]:
                path.unlink()
