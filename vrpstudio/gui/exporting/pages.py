"""A run of pages that is filled from the top, and painted once it is known how many there are."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QLineF, QSizeF
from PySide6.QtGui import QColor, QPainter, QPen

from vrpstudio.gui.exporting.text import RIGHT, SMALL, Run, apart, draw_text, set_lines
from vrpstudio.gui.widgets.theme import LIGHT

MARGIN, FOOT = 48, 26
Stroke = Callable[[QPainter], None]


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
