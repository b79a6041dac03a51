"""What goes into the bundle that PyInstaller would miss, and what it would take in vain."""

import re
import sys
import sysconfig
from collections.abc import Iterable
from pathlib import Path

Entry = tuple[str, str, str]
"""As PyInstaller lists a file: its place in the bundle, its source, and its kind."""

PACKAGES = Path(sysconfig.get_path("purelib"))

UNUSED_MODULES = [
    *("dask", "distributed", "pip", "setuptools", "pkg_resources", "_distutils_hack"),
    *("tkinter", "curses", "readline", "sqlite3", "dbm", "pydoc_data", "xmlrpc"),
    *("osmium.replication", "osmium.tools", "requests"),
    *("numba.tests", "numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "pyqtgraph.jupyter"),
    *(f"PySide6.Qt{part}" for part in ("DBus", "UiTools", "Designer", "Xml")),
    *(f"scipy.{part}" for part in ("cluster", "datasets", "differentiate", "fftpack")),
    *(f"scipy.{part}" for part in ("io", "odr", "signal")),
]
UNUSED_FILES = re.compile(
    r"""
    PySide6/(Qt/)?translations/
    | /plugins/(egldeviceintegrations|generic|networkinformation)/
    | /plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc|direct2d)
    | /plugins/imageformats/(lib)?q(gif|icns|pdf|tga|tiff|wbmp)
    | qtvirtualkeyboard | Qt6EglF | opengl32sw
    | dist-info/(RECORD|direct_url.json)
    """,
    re.VERBOSE,
)
# PyInstaller runs its hooks at every start. Qt's would load Qt for each command and each child, and
# hand its plugins to other programs; on Linux, PySide finds them unaided.
UNUSED_HOOKS = ["pyi_rth_multiprocessing", "pyi_rth_pyqtgraph_multiprocess"]
UNUSED_HOOKS += ["pyi_rth_pyside6"] if sys.platform == "linux" else []
# Linux's desktop libraries must match its drivers and fonts, so the system's own are used. These
# are the exceptions: what Python was built against, and helpers of Qt's that a desktop may lack.
CARRIED = re.compile(
    r"lib(python3.*|ssl|crypto|ffi|bz2|lzma|mpdec|xcb-(cursor|icccm|image|keysyms|render-util|util))"
    r"\.so"
)
# These come with their symbols. Stripping would damage a library that auditwheel has patched.
WITH_SYMBOLS = "libpython3*.so*", "python3*/lib-dynload/*.so", "llvmlite/binding/*.so"


def modules(package: str) -> list[str]:
    """All of them, since algorithms, routers and commands are imported by name."""
    files = (file.relative_to(PACKAGES) for file in (PACKAGES / package).rglob("*.py"))
    return [".".join(file.with_suffix("").parts).removesuffix(".__init__") for file in files]


def needed(entries: Iterable[Entry]) -> list[Entry]:
    """A link goes with the file that it leads to."""
    return [
        (place, source, kind)
        for place, source, kind in entries
        if not UNUSED_FILES.search(Path(source if kind == "SYMLINK" else place).as_posix())
        and not (kind == "BINARY" and _is_the_systems(Path(source)))
    ]


def _is_the_systems(file: Path) -> bool:
    if file.is_relative_to(PACKAGES):
        return False
    if sys.platform == "linux":
        return not CARRIED.match(file.name)
    return file.name.lower().startswith(("api-ms-win-", "ucrtbase"))
