"""A toolbar that drops words, and not buttons, when its window is narrow."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar

SPARE = 40  # pixels, for a button whose text grows


class ToolbarFitter(QObject):
    def __init__(self, bar: QToolBar, actions: Sequence[QAction]) -> None:
        """The `actions` show only their icons, from the first on, until the rest fits."""
        super().__init__(bar)
        self._actions = actions
        bar.installEventFilter(self)

    def eventFilter(self, bar: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(bar, QToolBar):
            for action in self._actions:
                action.setPriority(QAction.Priority.NormalPriority)
            for action in self._actions:
                if bar.sizeHint().width() + SPARE > bar.width():
                    action.setPriority(QAction.Priority.LowPriority)
        return False
