"""Messages across the top of the window, which leave it usable."""

from typing import Literal

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.theme import TONES, colours, icon, washed

Level = Literal["info", "warning", "error"]
LONGEST = 600  # characters: a message may quote a cell of any length
ICON_SIZE = 16
BAR_SIZE = QSize(180, 6)


class Banner(QWidget):
    """One notice for each topic: a new one takes the place of the last on its topic."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.notices: dict[str, Notice] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)

    @property
    def text(self) -> str:
        return "\n".join(notice.label.text() for notice in self.notices.values())

    def say(self, topic: str, text: str, level: Level = "info", *actions: QAction) -> None:
        self.dismiss(topic)
        notice = self.notices[topic] = Notice(text, level, actions)
        notice.close_button.clicked.connect(lambda: self.dismiss(topic))
        self._column.addWidget(notice)

    def dismiss(self, topic: str) -> None:
        if notice := self.notices.pop(topic, None):
            notice.hide()
            notice.deleteLater()


class Notice(QWidget):
    def __init__(self, text: str, level: Level, actions: tuple[QAction, ...]) -> None:
        super().__init__()
        self._level = level
        self.label = Label(text if len(text) <= LONGEST else f"{text[:LONGEST]}…", wrap=True)
        self.close_button = QToolButton()
        self.close_button.setIcon(icon("close"))
        self.close_button.setToolTip("Dismiss")
        self.close_button.setAccessibleName("Dismiss")
        row = QHBoxLayout(self)
        row.setContentsMargins(22 + ICON_SIZE, 4, 8, 5)
        row.addWidget(self.label, 1)
        self.bar = QProgressBar(textVisible=False)
        self.bar.hide()
        self.bar.setFixedSize(BAR_SIZE)
        row.addWidget(self.bar)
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
