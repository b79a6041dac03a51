"""Where one kind of desktop wants a window to behave differently."""

import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Signal, Slot
from PySide6.QtGui import QAction, QFileOpenEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QWidget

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


class ReservedKeys(QObject):
    """Keeps an action's keys from any text box. On X11, one takes Ctrl+E to go to its end."""

    def __init__(self, action: QAction) -> None:
        super().__init__(action)
        self._keys = action.shortcut()
        if isinstance(app := QApplication.instance(), QApplication):
            app.focusChanged.connect(self._watch)

    def eventFilter(self, _box: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        return QKeySequence(event.keyCombination()) == self._keys

    @Slot(QWidget, QWidget)
    def _watch(self, left: QWidget | None, entered: QWidget | None) -> None:
        if left:
            left.removeEventFilter(self)
        if isinstance(entered, QLineEdit | QAbstractSpinBox):
            entered.installEventFilter(self)
