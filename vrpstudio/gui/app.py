"""Starts the window. Qt is imported only once its system libraries are known to be there."""

import asyncio
import builtins
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from vrpstudio.formats import ReadOptions
from vrpstudio.gui.libraries import obstacle
from vrpstudio.solving import compiling
from vrpstudio.system import log
from vrpstudio.system.collecting import collector_paused

if TYPE_CHECKING:
    from vrpstudio.gui.window import MainWindow

TURN_SECONDS = 0.001
"""How long a thread waits for Python's lock before asking for it. Painting and searching let go
of the lock thousands of times a second, and with the usual 5 ms, any busy thread stalls both."""


def run(path: Path | None, options: ReadOptions, plan: Path | None = None) -> int:
    """Show the window, with `path` open if there is one and `plan` over it, until it is closed."""
    if message := obstacle():
        print(message, file=sys.stderr)
        return 2
    compiling.anticipate()
    try:
        with main_window() as window, window.faults.catching():
            # Ctrl-C in the terminal asks to close, as the window's own button does.
            loop = asyncio.get_event_loop()
            if sys.platform != "win32":
                loop.add_signal_handler(signal.SIGINT, window.close)
            window.begin(path, options, plan)
            loop.run_forever()
    except Exception as error:
        _show_last_words(error)
        raise
    return 0


def _show_last_words(error: Exception) -> None:
    """Someone who started it from an icon has no terminal to read them in."""
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication, QMessageBox

    if QApplication.instance() and QApplication.platformName() != "offscreen":
        doing = "running the window"
        text = f"{log.summary_of(error, doing)} VRP Studio has to close. {log.record(error, doing)}"
        box = QMessageBox(QMessageBox.Icon.Critical, "VRP Studio", text)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.exec()


@contextmanager
def main_window() -> Iterator["MainWindow"]:
    """A window on show, with Qt's event loop as asyncio's. The caller runs the loop."""
    with collector_paused():
        _import_qt()
        from qasync import QEventLoop

        from vrpstudio.gui.collector import collecting_here
        from vrpstudio.gui.desktop import Application
        from vrpstudio.gui.preferences import Preferences
        from vrpstudio.gui.widgets.theme import apply_theme, icon
        from vrpstudio.gui.window import MainWindow

    sys.setswitchinterval(TURN_SECONDS)
    app = Application()
    app.setApplicationName("VRP Studio")
    apply_theme(app, Preferences().dark)
    app.setWindowIcon(icon("app"))
    with QEventLoop(app) as loop, collecting_here():
        asyncio.set_event_loop(loop)
        window = MainWindow()
        app.file_requested.connect(window.start_page.chosen)
        window.show()
        try:
            yield window
        finally:
            window.shut_down()
            loop.run_until_complete(window.tasks.ended())


def _import_qt() -> None:
    """Without PySide's hook for `__feature__`, which reads the source of every later import."""
    plain_import = builtins.__import__
    import PySide6.QtCore  # noqa: F401

    builtins.__import__ = plain_import
