"""Messages that leave the window usable: across its top, or where the planner is looking."""

from typing import Literal

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QAction, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QLabel, QLineEdit, QProgressBar, QPushButton, QWidget

from vrpstudio.gui.widgets.controls import FLUSH, hbox, tool_button, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.theme import TONES, colours, icon, washed

LONGEST_INLINE = 400  # characters: a reason may quote a whole pasted paragraph
Level = Literal["info", "warning", "error"]
LONGEST = 600  # characters: a message may quote a cell of any length
ICON_SIZE = 16
BAR_SIZE = QSize(180, 6)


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


class Banner(QWidget):
    """One notice for each topic: a new one takes the place of the last on its topic."""

    def __init__(self) -> None:
        super().__init__()
        self.notices: dict[str, BannerMessage] = {}
        self._column = vbox(on=self, margins=FLUSH, spacing=0)

    @property
    def text(self) -> str:
        return "\n".join(notice.label.text() for notice in self.notices.values())

    def say(self, topic: str, text: str, level: Level = "info", *actions: QAction) -> None:
        """No text only dismisses the last."""
        self.dismiss(topic)
        if text:
            notice = self.notices[topic] = BannerMessage(text, level, actions)
            notice.close_button.clicked.connect(lambda: self.dismiss(topic))
            self._column.addWidget(notice)

    def dismiss(self, topic: str) -> None:
        if notice := self.notices.pop(topic, None):
            notice.hide()
            notice.deleteLater()


class BannerMessage(QWidget):
    def __init__(self, text: str, level: Level, actions: tuple[QAction, ...]) -> None:
        super().__init__()
        self._level = level
        self.label = Label(text if len(text) <= LONGEST else f"{text[:LONGEST]}…", wrap=True)
        self.close_button = tool_button(tip="Dismiss", picture="close", name="Dismiss")
        self.bar = QProgressBar(textVisible=False)
        self.bar.hide()
        self.bar.setFixedSize(BAR_SIZE)
        row = hbox((self.label, 1), self.bar, on=self, margins=(22 + ICON_SIZE, 4, 8, 5))
        for action in actions:
            button = QPushButton(action.text())
            button.setEnabled(action.isEnabled())
            action.enabledChanged.connect(button.setEnabled)
            button.clicked.connect(action.trigger)
            row.addWidget(button)
        row.addWidget(self.close_button)

    def show_progress(self, text: str, share: float | None) -> None:
        """Such a notice goes when the work ends, so it cannot be dismissed."""
        self.label.setText(text)
        self.bar.setMaximum(0 if share is None else 100)
        self.bar.setValue(round(100 * (share or 0)))
        self.bar.show()
        self.close_button.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        wash = washed(getattr(colours(self), TONES[self._level]), 0.13)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours(self).surface)
            painter.fillRect(self.rect(), wash)
            painter.fillRect(QRectF(0, self.height() - 1, self.width(), 1), wash)
            top = (self.height() - ICON_SIZE) // 2
            icon(self._level).paint(painter, 14, top, ICON_SIZE, ICON_SIZE)
