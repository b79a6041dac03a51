"""Whether this machine can show a Qt window. Without the check, Qt aborts with no remedy."""

import ctypes
import os
import sys

# Each shared library, with the Debian package that holds it.
EVERY_PLATFORM = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
}


def obstacle() -> str | None:
    """What keeps the window from opening, with its remedy; None if nothing does."""
    if sys.platform != "linux":
        return None
    usual = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    uses_x11 = (os.environ.get("QT_QPA_PLATFORM") or usual) == "xcb"
    if uses_x11 and not os.environ.get("DISPLAY"):
        return (
            "There is no screen to open the window on (DISPLAY is not set).\n"
            "To plan without one, run: vrpstudio solve FILE --out routes.csv"
        )
    return missing_libraries("The window", EVERY_PLATFORM | X11 if uses_x11 else EVERY_PLATFORM)


def missing_libraries(who: str, needed: dict[str, str]) -> str | None:
    """Which of them `who` lacks, with the remedy; None if all are there."""
    if missing := [library for library in needed if not _loads(library)]:
        packages = " ".join(needed[library] for library in missing)
        return (
            f"{who} needs system libraries that are not installed: {', '.join(missing)}.\n"
            f"On Debian or Ubuntu, run: sudo apt install {packages}"
        )
    return None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
