"""Setting type: users' text, which is never read as markup, on pages and in tables that flow on."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QTextLayout, QTextOption

from vrpstudio.gui.widgets.theme import LIGHT

LEADING = 1.32
LEFT, RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
_CONTROLS = dict.fromkeys([*range(32), 0x7F, 0xFFFE, 0xFFFF], " ")
MARGIN, FOOT = 48, 26
Stroke = Callable[[QPainter], None]
GAP, PADDING = 14, 4.5
SIGN = 20
"""The width of a column of signs."""
NARROWEST = 60
"""The least width of a column of words."""
SAMPLE = 6
"""How many of a column's longest cells are measured."""
Sign = Callable[[QPainter, float, float], None]
"""Draws round a point, such as a tick box does."""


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


Cell = Sequence[Run]


class Pages:
    """`y` is where the next thing goes. Both axes start inside the margins."""

    def __init__(self, paper: QSizeF, title: str, source: str) -> None:
        self.width = paper.width() - 2 * MARGIN
        self.height = paper.height() - 2 * MARGIN - FOOT / 2
        self.y = 0.0
        self._title, self._source = title, source
        self._pages: list[list[Stroke]] = [[]]

    @property
    def room(self) -> float:
        return self.height - self.y

    def __len__(self) -> int:
        return len(self._pages)

    def add(self, stroke: Stroke) -> None:
        self._pages[-1].append(stroke)

    def turn(self) -> None:
        self._pages.append([])
        self.y = 0.0

    def need(self, height: float) -> None:
        if height > self.room:
            self.turn()

    def write(self, runs: Iterable[Run], indent: float = 0.0, after: float = 0.0) -> None:
        for line in set_lines(runs, self.width - indent):
            self.need(line.height)
            self.add(partial(line.draw, x=indent, y=self.y))
            self.y += line.height
        self.y += after

    def rule(self, colour: QColor = LIGHT.border, weight: float = 0.6) -> None:
        line = QLineF(0, self.y, self.width, self.y)

        def stroke(painter: QPainter) -> None:
            painter.setPen(QPen(colour, weight))
            painter.drawLine(line)

        self.add(stroke)

    def paint(self, painter: QPainter, at: int) -> None:
        painter.save()
        painter.translate(MARGIN, MARGIN)
        for stroke in self._pages[at]:
            stroke(painter)
        count = f"Page {at + 1} of {len(self)}"
        names = f"{apart(self._title)}  ·  {apart(self._source)}" if self._source else self._title
        y = self.height + FOOT / 2
        draw_text(painter, set_lines([(names, SMALL)], self.width - 100)[:1], 0, y)
        draw_text(painter, set_lines([(count, SMALL)], self.width, RIGHT), 0, y)
        painter.restore()


class Field(NamedTuple):
    """One column. Those that are not `figures` share what width is left, and wrap."""

    header: str
    cells: Sequence[Cell]
    figures: bool = True
    signs: Sequence[Sign | None] = ()


def add_wide_table(pages: Pages, fields: Sequence[Field]) -> None:
    """In two halves if its figures would have to wrap, each led by the first column."""
    least = (_natural(f, f.header.replace(" ", "\n")) if f.figures else NARROWEST for f in fields)
    if len(fields) < 4 or sum(least) + 0.75 * GAP * (len(fields) - 1) <= pages.width:
        add_table(pages, fields)
        return
    half = len(fields) // 2
    add_wide_table(pages, fields[:half])
    pages.y += GAP
    add_wide_table(pages, [fields[0], *fields[half:]])


def add_table(pages: Pages, fields: Sequence[Field]) -> None:
    gap = GAP if len(fields) < 10 else 0.75 * GAP
    widths = _widths(fields, pages.width - gap * (len(fields) - 1))
    lefts = [sum(widths[:at]) + gap * at for at in range(len(fields))]

    def lines_of(cells: Sequence[Cell]) -> list[list[Line]]:
        sides = (RIGHT if field.figures else LEFT for field in fields)
        return list(map(set_lines, cells, widths, sides))

    def put(row: Sequence[Sequence[Line]], bottom: bool = False) -> None:
        height = max(map(height_of, row))
        for lines, left in zip(row, lefts, strict=True):
            top = pages.y + PADDING + (height - height_of(lines) if bottom else 0)
            pages.add(partial(draw_text, lines=lines, x=left, y=top))
        pages.y += height + 2 * PADDING

    def head() -> None:
        put(lines_of([[(field.header, CAPTION)] for field in fields]), bottom=True)
        pages.rule(LIGHT.text, 1)

    pages.need(90)
    head()
    for at in range(len(fields[0].cells)):
        row = lines_of([field.cells[at] for field in fields])
        height = max(map(height_of, row)) + 2 * PADDING
        if pages.room < height < pages.height / 2 or pages.room < 25:
            pages.turn()
            head()
        for field, left, width in zip(fields, lefts, widths, strict=True):
            if field.signs and (sign := field.signs[at]):
                pages.add(partial(_sign, sign, left + width - SIGN / 2, pages.y + PADDING + 8))
        while True:  # a row too tall to keep together runs on
            put([_take(lines, pages.room - 2 * PADDING) for lines in row])
            if not any(row):
                break
            pages.turn()
            head()
        pages.rule()


def _sign(sign: Sign, x: float, y: float, painter: QPainter) -> None:
    sign(painter, x, y)


def _take(lines: list[Line], room: float) -> list[Line]:
    """Remove the first of `lines`, as many as there is room for."""
    taken = []
    while lines and (room := room - lines[0].height) >= -1e-6:
        taken.append(lines.pop(0))
    return taken


def _widths(fields: Sequence[Field], room: float) -> list[float]:
    """Headers wrap before words do, and words before figures."""
    natural = [_natural(field, field.header) for field in fields]
    words = [at for at, field in enumerate(fields) if not field.figures]
    if sum(min(w, 220) if at in words else w for at, w in enumerate(natural)) > room:
        natural = [_natural(field, field.header.replace(" ", "\n")) for field in fields]
    spare = room - sum(natural)
    if spare >= 0:
        growing = words if len(words) == 1 else range(1, len(fields))
        return [w + (spare / len(growing) if at in growing else 0) for at, w in enumerate(natural)]
    left = room - sum(width for at, width in enumerate(natural) if at not in words)
    for done, at in enumerate(sorted(words, key=natural.__getitem__)):
        natural[at] = min(natural[at], max(left / (len(words) - done), NARROWEST))
        left -= natural[at]
    return [width * room / sum(natural) for width in natural]


def _natural(field: Field, header: str) -> float:
    runs = sorted({run[0]: run for cell in field.cells for run in cell}.values(), key=_bulk)
    widest = width_of([(header, CAPTION), *runs[-SAMPLE:]]) + 1
    return max(widest, SIGN if field.signs else 0)


def _bulk(run: Run) -> float:
    text, ink = run
    return len(text) * ink.size * (1.15 if ink.bold else 1)
