"""Where macOS wants a window to behave differently."""

import sys
from pathlib import Path

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QFileOpenEvent, QKeySequence
from PySide6.QtWidgets import QApplication

# There Qt's Ctrl is the Command key, with which these hide and minimise. Meta is the Control key.
_ON_MACOS = {"Ctrl+H": "Meta+H", "Ctrl+M": "Meta+M"}


class Application(QApplication):
    file_requested = Signal(object)
    """The `Path` of a file opened in the Finder or dropped on the Dock."""

    def __init__(self) -> None:
        # macOS also announces the command's own arguments as files, and those are dealt with.
        self._arguments = {Path(argument).absolute() for argument in sys.argv}
        super().__init__(sys.argv[:1])

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        if (path := Path(event.file()).absolute()) in self._arguments:
            self._arguments.remove(path)
        elif event.file():
            self.file_requested.emit(path)
        return True


def shortcut(keys: str) -> QKeySequence:
    return QKeySequence(_ON_MACOS.get(keys, keys) if sys.platform == "darwin" else keys)
