"""What a plot for a paper is made of: axes, markers, step lines, a legend, and its file."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QPointF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QImage,
    QImageWriter,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
    QPen,
)
from PySide6.QtSvg import QSvgGenerator

from vrpstudio.formats.reports.gpx import UNFIT_FOR_XML
from vrpstudio.gui.printing.pages import DPI
from vrpstudio.gui.printing.text import BODY, Ink, Line, draw_text, height_of, set_lines, width_of
from vrpstudio.gui.widgets.theme import LIGHT
from vrpstudio.model.words import amount

SHARPNESS = 3
"""A PNG's pixels to each of the drawing's."""
TICK = Ink(11)
KEY_WIDTH, KEY_GAP = 38, 22  # a legend's sample of a line, and the room after its label
DASHES: tuple[list[float], ...] = [], [5, 2], [1.5, 1.5], [6, 1.5, 1.5, 1.5]
_SHAPES = (  # corners, the turn of the first from the top, and how far in every other one lies
    (24, 0, 1.0),
    (4, 1 / 8, 1.0),
    (3, 0, 1.0),
    (4, 0, 1.0),
    (3, 1 / 2, 1.0),
    (10, 0, 0.5),
    (8, 1 / 8, 0.4),
)


class Scale(NamedTuple):
    low: float
    high: float
    log: bool = False

    @classmethod
    def around(cls, values: Iterable[float]) -> "Scale":
        low, high = min(values := list(values)), max(values)
        margin = 0.05 * (high - low) if high - low > 1e-6 else 1.0
        return cls(low - margin, high + margin)

    def share(self, value: float) -> float:
        if self.log:
            return math.log(max(value, self.low) / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def ticks(self, most: float) -> list[float]:
        if self.log:
            first, last = math.ceil(math.log10(self.low)), math.floor(math.log10(self.high))
            return [10.0**power for power in range(first, last + 1)]
        least = (self.high - self.low) / most
        unit = 10.0 ** math.floor(math.log10(least))
        step = next(each * unit for each in (1, 2, 5, 10) if each * unit >= least)
        first, last = math.ceil(self.low / step), math.floor(self.high / step)
        return [at * step for at in range(first, last + 1)]


class Axes(NamedTuple):
    area: QRectF
    x: Scale
    y: Scale

    def point(self, x: float, y: float) -> QPointF:
        left, bottom, size = self.area.left(), self.area.bottom(), self.area.size()
        return QPointF(
            left + self.x.share(x) * size.width(), bottom - self.y.share(y) * size.height()
        )

    def draw_y(self, painter: QPainter, title: str) -> None:
        """With the grid, and the frame."""
        area, ticks = self.area, self.y.ticks(self.area.height() / 34)
        for value in ticks:
            y = self.point(self.x.low, value).y()
            painter.setPen(QPen(LIGHT.grid, 0.8))
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            write(painter, amount(value, 6), TICK, QPointF(area.left() - 6, y), along=1)
        left = area.left() - 20 - width_of((amount(value, 6), TICK) for value in ticks)
        write(painter, title, BODY, QPointF(left, area.center().y()), upright=True)
        painter.setPen(QPen(LIGHT.muted, 0.8))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area)

    def draw_x(self, painter: QPainter, title: str) -> None:
        area = self.area
        for value in self.x.ticks(area.width() / 60):
            foot = self.point(value, self.y.low)
            painter.setPen(QPen(LIGHT.muted, 0.8))
            painter.drawLine(foot, foot + QPointF(0, 4))
            write(painter, amount(value, 6), TICK, foot + QPointF(0, 13))
        write(painter, title, BODY, QPointF(area.center().x(), area.bottom() + 32))

    def draw_level(self, painter: QPainter, y: float) -> None:
        """The line that gaps are measured from."""
        painter.setPen(QPen(LIGHT.muted, 0.8, Qt.PenStyle.DashLine))
        painter.drawLine(self.point(self.x.low, y), self.point(self.x.high, y))


class Series(NamedTuple):
    """A method's look. Shapes and dashes tell it from the others without colour."""

    label: str
    place: int

    @property
    def colour(self) -> QColor:
        return LIGHT.routes[self.place % len(LIGHT.routes)]

    def pen(self, width: float = 1.7) -> QPen:
        pen = QPen(self.colour, width, c=Qt.PenCapStyle.FlatCap)
        if dashes := DASHES[self.place % len(DASHES)]:
            pen.setDashPattern(dashes)
        return pen

    def mark(self, painter: QPainter, at: QPointF, radius: float = 4.0) -> None:
        turn, shape = divmod(self.place, len(_SHAPES))
        corners, first, waist = _SHAPES[shape]
        radius *= 0.9 if shape == 0 else 1.1 if corners == 4 else 1.3
        outline = []
        for corner in range(corners):
            angle, reach = math.tau * (first + corner / corners), radius * waist ** (corner % 2)
            outline.append(at + QPointF(math.sin(angle), -math.cos(angle)) * reach)
        painter.setPen(QPen(self.colour, radius / 4 if turn % 2 else 0.3))
        painter.setBrush(LIGHT.surface if turn % 2 else self.colour)
        painter.drawPolygon(outline)

    def draw_steps(
        self, painter: QPainter, axes: Axes, curve: Sequence[tuple[float, float]], end: float
    ) -> None:
        """Each value holds until the next. Past the marker at `end`, the last is drawn thin."""
        ends = [*(at for at, _ in curve[1:]), max(end, curve[-1][0])]
        points = [
            axes.point(x, value)
            for (at, value), until in zip(curve, ends, strict=True)
            for x in (at, until)
        ]
        painter.setPen(self.pen())
        painter.drawPolyline(points)
        if points[-1].x() < axes.area.right():
            painter.setPen(self.pen(0.6))
            painter.drawLine(points[-1], QPointF(axes.area.right(), points[-1].y()))
        self.mark(painter, points[-1])


class Legend:
    """In as many columns as fit. A label too long for the whole width wraps."""

    def __init__(self, series: Sequence[Series], width: float) -> None:
        room = width - KEY_WIDTH - KEY_GAP
        needs = [width_of([(each.label, BODY)]) + KEY_WIDTH + KEY_GAP for each in series]

        def columns(count: int) -> list[float]:
            return [max(needs[at::count]) for at in range(count)]

        across = next((n for n in range(len(needs), 1, -1) if sum(columns(n)) <= width), 1)
        self._lefts = [0.0, *accumulate(columns(across) if needs else ())]
        entries = [(each, set_lines([[(each.label, BODY)]], room)) for each in series]
        self._rows = [entries[at : at + across] for at in range(0, len(entries), across)]
        self.height = sum(map(self._height_of, self._rows))

    def draw(self, painter: QPainter, left: float, top: float) -> None:
        for row in self._rows:
            for at, (series, lines) in enumerate(row):
                key = QPointF(left + self._lefts[at], top + 8)
                painter.setPen(series.pen())
                painter.drawLine(key, key + QPointF(KEY_WIDTH - 6, 0))
                series.mark(painter, key + QPointF(KEY_WIDTH / 2 - 3, 0))
                draw_text(painter, lines, key.x() + KEY_WIDTH, top)
            top += self._height_of(row)

    @staticmethod
    def _height_of(row: Sequence[tuple[Series, list[Line]]]) -> float:
        return max(height_of(lines) for _, lines in row) + 3


def write(
    painter: QPainter, text: str, ink: Ink, at: QPointF, along: float = 0.5, upright: bool = False
) -> None:
    """One line, with the point that is `along` its length at `at`. Upright, it reads upwards."""
    for line in set_lines([[(text, ink)]], 1e6):
        painter.save()
        painter.translate(at)
        painter.rotate(-90 * upright)
        line.draw(painter, -along * line.width, -line.height / 2)
        painter.restore()


def shortened(text: str, ink: Ink, width: float) -> str:
    """Names of one set differ at their ends, so it is the middle that goes."""
    return QFontMetricsF(ink.font).elidedText(text, Qt.TextElideMode.ElideMiddle, width)


def rendered(size: QSize, ending: str, title: str, paint: Callable[[QPainter], None]) -> bytes:
    """What `paint` draws on white, as a ".png", an ".svg" or a ".pdf"."""
    file, whole = QBuffer(), QRect(0, 0, size.width(), size.height())
    file.open(QBuffer.OpenModeFlag.WriteOnly)
    device = {".png": _image, ".svg": _drawing, ".pdf": _page}[ending](file, size, title)
    with QPainter(device) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(whole, LIGHT.surface)
        paint(painter)
    if isinstance(device, QImage):
        QImageWriter(file, b"png").write(device)
    data = bytes(file.data().data())
    return UNFIT_FOR_XML.sub(" ", data.decode()).encode() if ending == ".svg" else data


def _image(_file: QBuffer, size: QSize, _title: str) -> QPaintDevice:
    image = QImage(size * SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(SHARPNESS)
    return image


def _drawing(file: QBuffer, size: QSize, title: str) -> QPaintDevice:
    drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # SVG Tiny cannot clip
    drawing.setOutputDevice(file)
    drawing.setResolution(DPI)
    drawing.setSize(size)
    drawing.setViewBox(QRect(0, 0, size.width(), size.height()))
    drawing.setTitle(title)
    drawing.setDescription("Drawn by VRP Studio")
    return drawing


def _page(file: QBuffer, size: QSize, title: str) -> QPaintDevice:
    writer, exactly = QPdfWriter(file), QPageSize.SizeMatchPolicy.ExactMatch
    writer.setTitle(title)
    writer.setCreator("VRP Studio")
    writer.setResolution(DPI)
    writer.setPageSize(QPageSize(QSizeF(size) / DPI, QPageSize.Unit.Inch, "", exactly))
    writer.setPageMargins(QMarginsF())
    return writer
