"""Starts the window. Qt is imported only once its system libraries are known to be there."""

import asyncio
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from vrpstudio.formats import ReadOptions
from vrpstudio.gui.libraries import obstacle

if TYPE_CHECKING:
    from vrpstudio.gui.window import MainWindow


def run(path: Path | None, options: ReadOptions) -> int:
    """Show the window, with `path` open if there is one, until it is closed."""
    if message := obstacle():
        print(message, file=sys.stderr)
        return 2
    with main_window() as window:
        # Ctrl-C in the terminal asks to close, as the window's own button does.
        loop = asyncio.get_event_loop()
        if sys.platform != "win32":
            loop.add_signal_handler(signal.SIGINT, window.close)
        window.begin(path, options)
        loop.run_forever()
    return 0


@contextmanager
def main_window() -> Iterator["MainWindow"]:
    """A window on show, with Qt's event loop as asyncio's. The caller runs the loop."""
    from PySide6.QtWidgets import QApplication
    from qasync import QEventLoop

    from vrpstudio.gui.collector import collecting_here
    from vrpstudio.gui.preferences import Preferences
    from vrpstudio.gui.widgets.theme import apply_theme, icon
    from vrpstudio.gui.window import MainWindow

    app = QApplication(sys.argv[:1])
    app.setApplicationName("VRP Studio")
    apply_theme(app, Preferences().dark)
    app.setWindowIcon(icon("app"))
    with QEventLoop(app) as loop, collecting_here():
        asyncio.set_event_loop(loop)
        window = MainWindow()
        window.show()
        try:
            yield window
        finally:
            window.shut_down()
            loop.run_until_complete(window.flows.ended())
