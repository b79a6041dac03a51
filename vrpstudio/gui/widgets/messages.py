"""Messages that appear where the planner is looking, and leave the window usable."""

from typing import Literal

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QLabel, QLineEdit, QWidget

from vrpstudio.gui.widgets.theme import colours

LONGEST_INLINE = 400  # characters: a reason may quote a whole pasted paragraph
ICON_SIZE = 16
Level = Literal["info", "warning", "error"]


class InlineMessage(QLabel):
    """A framed sentence of plain text. It is hidden while empty, and a click dismisses it."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.is_refusal = False
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setContentsMargins(8, 5, 8, 5)
        self.hide()

    def say(self, text: str, refusal: bool = False) -> None:
        self.is_refusal = refusal
        half = LONGEST_INLINE // 2
        self.setText(text if len(text) <= LONGEST_INLINE else f"{text[:half]} … {text[-half:]}")
        self.setVisible(bool(text))

    def dismiss(self) -> None:
        self.say("")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.dismiss()

    def paintEvent(self, event: QPaintEvent) -> None:
        scheme = colours(self)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(scheme.danger if self.is_refusal else scheme.border)
            painter.setBrush(scheme.surface)
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
        super().paintEvent(event)


class CheckedLineEdit(QLineEdit):
    """A line of input that can be marked as refused."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.refusal = ""

    def refuse(self, reason: str) -> None:
        """An empty reason lifts the mark."""
        self.refusal = reason
        self.setAccessibleDescription(reason)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.refusal:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(colours(self).danger, 2))
                painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), 2, 2)
