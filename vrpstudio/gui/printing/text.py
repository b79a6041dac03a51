"""Users' text set in lines. It is never read as markup, and each script keeps its direction."""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QTextLayout, QTextOption

from vrpstudio.gui.widgets.theme import LIGHT

LEADING = 1.32
LEFT, RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
_CONTROLS = dict.fromkeys([*range(32), 0x7F, 0xFFFE, 0xFFFF], " ")


class Ink(NamedTuple):
    size: int
    """In pixels, of which a page has 96 to the inch."""
    colour: QColor = LIGHT.text
    bold: bool = False

    @property
    def font(self) -> QFont:
        font = QFont()
        font.setPixelSize(self.size)
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font


TITLE, HEADING = Ink(24, bold=True), Ink(14, bold=True)
BODY, STRONG, QUIET = Ink(12), Ink(12, bold=True), Ink(12, LIGHT.muted)
SMALL, CAPTION = Ink(10, LIGHT.muted), Ink(10, LIGHT.muted, bold=True)
TROUBLE = Ink(12, LIGHT.danger, bold=True)

Run = tuple[str, Ink]


class Line(NamedTuple):
    layout: QTextLayout
    at: int
    ink: Ink

    @property
    def height(self) -> float:
        """The same in every script, whose fonts would each ask for their own."""
        return LEADING * self.ink.size

    @property
    def width(self) -> float:
        return self.layout.lineAt(self.at).naturalTextWidth()

    def draw(self, painter: QPainter, x: float, y: float) -> None:
        line = self.layout.lineAt(self.at)
        painter.setPen(self.ink.colour)
        line.draw(painter, QPointF(x, y + self.ink.size - line.ascent()))


def set_lines(runs: Iterable[Run], width: float, align: Qt.AlignmentFlag = LEFT) -> list[Line]:
    """Each run starts a line of its own, and wraps."""
    option = QTextOption(align | Qt.AlignmentFlag.AlignAbsolute)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    option.setUseDesignMetrics(True)
    lines = []
    for text, ink in runs:
        for paragraph in filter(str.strip, text.splitlines()):
            layout = QTextLayout(paragraph.translate(_CONTROLS), ink.font)
            layout.setTextOption(option)
            layout.beginLayout()
            while (line := layout.createLine()).isValid():
                line.setLineWidth(width)
                lines.append(Line(layout, line.lineNumber(), ink))
            layout.endLayout()
    return lines


def draw_text(painter: QPainter, lines: Iterable[Line], x: float, y: float) -> None:
    for line in lines:
        line.draw(painter, x, y)
        y += line.height


def height_of(lines: Iterable[Line]) -> float:
    return sum(line.height for line in lines)


def width_of(runs: Iterable[Run]) -> float:
    """Unwrapped."""
    return max((line.width for line in set_lines(runs, 1e6)), default=0.0)


def apart(text: str) -> str:
    """Fenced off, so that Arabic or Hebrew in it does not draw its neighbours along."""
    return text if text.isascii() else f"\u200e{text}\u200e"
