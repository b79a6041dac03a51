"""Boxes for numbers. They take every key, and then read the whole text or refuse it."""

from PySide6.QtCore import QPoint, Qt, QTimer, Slot
from PySide6.QtGui import QFocusEvent, QHideEvent, QKeyEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from vrpstudio.formats.text.cells import COMMA, NO_LIMIT, POINT, parse_number, quoted
from vrpstudio.formats.text.times import parse_duration
from vrpstudio.gui.widgets.labels import sentence
from vrpstudio.gui.widgets.messages import InlineMessage

LARGEST = 2**31 - 1
NOTICE_WIDTH, NOTICE_GAP = 290, 3  # pixels
NOTICE_MS = 12_000


def decimal_mark(text: str) -> str | None:
    """The window shows decimal points, so "1.234" is plain; "1,234" is not, and is refused."""
    return None if COMMA in text else POINT


class NumberBox(QDoubleSpinBox):
    """Shows 10 and 0.02, where a plain box would show 10.0000 and 0.0200.

    `unit` follows the number, and may be typed too. `minutes` makes it a length of time, and is
    how many minutes that unit holds.
    """

    def __init__(
        self,
        minimum: float = 0,
        maximum: float = LARGEST,
        decimals: int = 0,
        unit: str = "",
        minutes: float | None = None,
    ) -> None:
        super().__init__()
        self.unit, self._minutes = unit, minutes
        self._before_typing: float | None = None
        self._notice: InlineMessage | None = None
        self._fading = QTimer(self, singleShot=True, interval=NOTICE_MS)
        self._fading.timeout.connect(self._dismiss)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # the wheel does not give it the focus
        self.setDecimals(decimals)
        self.setRange(minimum, maximum)
        self.lineEdit().textEdited.connect(self._note_typing)

    @property
    def refusal(self) -> str:
        """The reason on show, if any."""
        return self._notice.text() if self._notice else ""

    def commit(self) -> bool:
        """Take what is being typed, and say whether it was good."""
        before, self._before_typing = self._before_typing, None
        if before is None:
            return True
        try:
            value = self._read(self.text())
        except ValueError as error:
            self.setValue(before)
            self._refuse(f"{sentence(str(error))} The value is still {quoted(self.text())}.")
            return False
        self.setValue(value)
        return True

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{self.decimals()}f}"
        return (text.rstrip("0").removesuffix(POINT) if self.decimals() else text) + self.unit

    def valueFromText(self, text: str) -> float:
        try:
            return self._read(text)
        except ValueError:
            return self.value()

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        try:
            self._read(text)
        except ValueError:
            return QValidator.State.Intermediate, text, position
        return QValidator.State.Acceptable, text, position

    def fixup(self, text: str) -> str:
        """Qt's own would drop the commas."""
        return text

    def stepBy(self, steps: int) -> None:
        if self.commit():
            super().stepBy(steps)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter on a bad value does not go on to press a dialog's button."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or self.commit():
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Unless it has been clicked, the wheel is for the list that it is in."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.commit()
        super().focusOutEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._dismiss()
        super().hideEvent(event)

    def _read(self, text: str) -> float:
        """Raises ValueError with a phrase."""
        text, special = text.strip(), self.specialValueText()
        if special and text.casefold() in (special.casefold(), *NO_LIMIT):
            return self.minimum()
        value = self._parse(text)
        if not self.decimals() and value % 1:
            raise ValueError(f"{quoted(text)} is not a whole number")
        if value > self.maximum():
            raise ValueError(f"{quoted(text)} is more than {self.textFromValue(self.maximum())}")
        if value < self.minimum():
            raise ValueError(f"{quoted(text)} is less than {self.textFromValue(self.minimum())}")
        if value and not round(value, self.decimals()):
            raise ValueError(f"{quoted(text)} is too small to tell from 0")
        return round(value, self.decimals())

    def _parse(self, text: str) -> float:
        if self._minutes:
            return parse_duration(text, decimal_mark(text), self._minutes) / self._minutes
        for unit in self.unit.strip(), *self.unit.split()[:1]:
            if unit and text.casefold().endswith(unit) and (number := text[: -len(unit)]):
                return parse_number(number, decimal_mark(text))
        return parse_number(text, decimal_mark(text))

    @Slot()
    def _note_typing(self) -> None:
        self._dismiss()
        if self._before_typing is None:
            self._before_typing = self.value()

    def _refuse(self, reason: str) -> None:
        """Under the box, or over it where the window ends."""
        window: QWidget = self.window()
        notice = self._notice = self._notice or InlineMessage(window)
        notice.say(reason, refusal=True)
        width = min(NOTICE_WIDTH, window.width())
        notice.resize(width, height := notice.heightForWidth(width))
        corner = self.mapTo(window, QPoint(self.width(), 0))
        below = corner.y() + self.height() + NOTICE_GAP
        top = below if below + height <= window.height() else corner.y() - height - NOTICE_GAP
        notice.move(max(corner.x() - width, 0), top)
        notice.raise_()
        self._fading.start()

    @Slot()
    def _dismiss(self) -> None:
        if self._notice:
            self._notice.dismiss()


class WholeBox(NumberBox):
    def value(self) -> int:
        return round(super().value())


def commit_numbers(panel: QWidget) -> bool:
    """Take any number that is still being typed, and say whether it was good."""
    return all(box.commit() for box in panel.findChildren(NumberBox))
