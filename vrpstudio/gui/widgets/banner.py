"""The line along the foot of the window. It has one height whatever it says, so nothing moves."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPoint, QSize, Qt, Slot
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QProgressBar, QPushButton, QStackedWidget, QWidget

from vrpstudio.gui.widgets.controls import FLUSH, hbox, push_button, tool_button, vbox
from vrpstudio.gui.widgets.labels import Label, tooltip
from vrpstudio.gui.widgets.messages import ICON_SIZE, Level
from vrpstudio.gui.widgets.theme import TONES, colours, icon, washed

LONGEST = 600  # characters: a message may quote a cell of any length
BAR_SIZE = QSize(180, 6)
PADDING = 16  # pixels, above and below a line of text together
# Of those that are most urgent, the latest is on show.
ASIDE, NEWS, QUESTION, ERROR, PROGRESS = range(5)


class Message(NamedTuple):
    text: str
    level: Level
    actions: tuple[QAction, ...]
    is_offer: bool = False
    """Whether its buttons may be ignored, so that it is no question."""

    @property
    def urgency(self) -> int:
        if self.level == "error":
            return ERROR
        if self.level == "warning":
            return QUESTION if self.actions and not self.is_offer else NEWS
        return NEWS if self.actions else ASIDE


class Banner(QWidget):
    """One notice for each topic: a new one takes the place of the last on its topic."""

    def __init__(self) -> None:
        super().__init__()
        self.notices: dict[str, NoticeRow] = {}
        self.status = Label()
        self.status.setContentsMargins(14, 0, 8, 0)
        self.all_button = push_button("", self._unfold, "Read every notice in full")
        self.all_button.setProperty("compact", True)
        self.all_button.setAccessibleName("All notices")
        self.sheet: QFrame | None = None
        self._urgencies: dict[QWidget, int] = {}
        self._line = QStackedWidget()
        self._line.addWidget(self.status)
        hbox((self._line, 1), self.all_button, on=self, margins=(0, 0, 6, 0), spacing=0)
        self.setFixedHeight(self.fontMetrics().height() + PADDING)
        policy = self.all_button.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.all_button.setSizePolicy(policy)
        self.all_button.setMinimumWidth(self.fontMetrics().horizontalAdvance("10 notices") + 20)
        self._arrange()

    @property
    def text(self) -> str:
        return "\n".join(notice.label.text() for notice in self.notices.values())

    def answers(self, topic: str) -> tuple[QAction, ...]:
        """To the question on that topic, if it is still open."""
        return self.notices[topic].message.actions if topic in self.notices else ()

    def say(
        self,
        topic: str,
        text: str,
        level: Level = "info",
        *actions: QAction,
        is_offer: bool = False,
    ) -> None:
        """No text only dismisses the last."""
        text = text if len(text) <= LONGEST else f"{text[:LONGEST]}…"
        message = Message(text, level, actions, is_offer)
        if topic in self.notices and self.notices[topic].message == message:
            return
        self.dismiss(topic)
        if text:
            notice = self.notices[topic] = self._row(topic, message, wrap=False)
            self.feature(notice, urgency=message.urgency)

    def show_progress(self, topic: str, text: str, share: float | None) -> None:
        """In the notice on that topic. It goes when the work ends, so it cannot be dismissed."""
        self.notices[topic].show_progress(text, share)
        if self._urgencies[self.notices[topic]] != PROGRESS:
            self.feature(self.notices[topic], urgency=PROGRESS)

    def dismiss(self, topic: str) -> None:
        if notice := self.notices.pop(topic, None):
            self.feature(notice, False)
            self._line.removeWidget(notice)
            notice.deleteLater()

    @Slot()
    @Slot(str)
    def report(self, text: str = "") -> None:
        """What was just done. It needs no answer, and lasts until the next report."""
        if text or self.status.text():
            self.status.setText(text)
            self.feature(self.status, bool(text))

    def feature(self, row: QWidget, has_news: bool = True, urgency: int = NEWS) -> None:
        """Give a widget its turn on the line, or take that away."""
        if self._line.indexOf(row) < 0:
            self._line.addWidget(row)
        self._urgencies.pop(row, None)
        if has_news:
            self._urgencies[row] = urgency
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if isinstance(notice := self._line.currentWidget(), NoticeRow):
                notice.paint_ground(painter, self)
            painter.fillRect(0, 0, self.width(), 1, colours(self).grid)

    def _row(self, topic: str, message: Message, wrap: bool) -> "NoticeRow":
        row = NoticeRow(message, wrap)
        row.close_button.clicked.connect(partial(self.dismiss, topic))
        return row

    def _arrange(self) -> None:
        latest_first = reversed(self._urgencies)
        self._line.setCurrentWidget(
            max(latest_first, key=self._urgencies.__getitem__, default=self.status)
        )
        count = len(self.notices)
        self.all_button.setText(f"{count} notices" if count > 1 else "1 notice")
        self.all_button.setVisible(count > 0)
        if self.sheet:
            self.sheet.hide()
            self.sheet.deleteLater()
            self.sheet = None
        self.update()

    def _unfold(self) -> None:
        """Over the panels, until the next click elsewhere."""
        self._arrange()
        sheet = self.sheet = QFrame(self, Qt.WindowType.Popup)
        sheet.setFrameShape(QFrame.Shape.StyledPanel)
        said = {topic: row.message for topic, row in self.notices.items() if row.bar.isHidden()}
        rows = [self._row(topic, message, wrap=True) for topic, message in said.items()]
        for button in (button for row in rows for button in row.findChildren(QPushButton)):
            button.clicked.connect(sheet.hide)
        column = vbox(*rows, on=sheet, margins=FLUSH, spacing=1)
        sheet.resize(self.width(), column.totalHeightForWidth(self.width()))
        sheet.move(self.mapToGlobal(QPoint(0, self.height() - sheet.height())))
        sheet.setVisible(bool(rows))


class NoticeRow(QWidget):
    def __init__(self, message: Message, wrap: bool) -> None:
        super().__init__()
        self.message = message
        self.label = Label(message.text, wrap=wrap)
        self.label.setToolTip("" if wrap else tooltip(message.text))
        self.close_button = tool_button(tip="Dismiss", picture="close", name="Dismiss")
        self.bar = QProgressBar(textVisible=False)
        self.bar.hide()
        self.bar.setFixedSize(BAR_SIZE)
        margins = 22 + ICON_SIZE, 6 * wrap, 6, 6 * wrap
        row = hbox((self.label, 1), self.bar, on=self, margins=margins)
        for action in message.actions:
            button = QPushButton(action.text())
            button.setProperty("compact", True)
            button.setEnabled(action.isEnabled())
            action.enabledChanged.connect(button.setEnabled)
            button.clicked.connect(action.trigger)
            row.addWidget(button)
        row.addWidget(self.close_button)

    def show_progress(self, text: str, share: float | None) -> None:
        self.label.setText(text)
        self.label.setToolTip("")
        self.bar.setMaximum(0 if share is None else 100)
        self.bar.setValue(round(100 * (share or 0)))
        self.bar.show()
        self.close_button.hide()

    def paint_ground(self, painter: QPainter, widget: QWidget) -> None:
        scheme = colours(self)
        painter.fillRect(widget.rect(), scheme.surface)
        painter.fillRect(widget.rect(), washed(getattr(scheme, TONES[self.message.level]), 0.16))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.label.wordWrap():  # or else it lies on the banner's
                self.paint_ground(painter, self)
            top = (self.height() - ICON_SIZE) // 2
            icon(self.message.level).paint(painter, 14, top, ICON_SIZE, ICON_SIZE)
