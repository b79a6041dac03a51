"""Keeps a window on the screen, however small that is."""

from PySide6.QtCore import QEvent, QMargins, QObject, QSize, Qt
from PySide6.QtWidgets import QFrame, QLayout, QScrollArea, QWidget

FRAME = QMargins(4, 32, 4, 4)  # pixels: a window's own is not known until it is on show


def room_for(dialog: QWidget) -> QSize:
    """The largest that it can be, on the screen of the window that it belongs to."""
    return (dialog.parentWidget() or dialog).screen().availableSize().shrunkBy(FRAME)


def fit_to_screen(dialog: QWidget, width: int, height: int) -> None:
    """Give it that size, or what there is room for. Its layout must be able to shrink so far."""
    dialog.resize(width, height)
    dialog.resize(dialog.size().boundedTo(room_for(dialog)))
    dialog.installEventFilter(_Keeper(dialog))


class _Keeper(QObject):
    """A dialog that is kept may next be shown on a smaller screen."""

    def eventFilter(self, dialog: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and isinstance(dialog, QWidget):
            dialog.resize(dialog.size().boundedTo(room_for(dialog)))
        return False


class Scrolling(QScrollArea):
    """A part that scrolls only where the screen is too small for it."""

    def __init__(self, layout: QLayout | None = None) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if layout is not None:
            self.fill(layout)

    def fill(self, layout: QLayout) -> None:
        content = QWidget()
        layout.setContentsMargins(0, 0, 0, 0)
        content.setLayout(layout)
        self.setWidget(content)
