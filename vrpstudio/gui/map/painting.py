"""Many lines or symbols in one call to Qt. Everything here is in pixels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyqtgraph as pg
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPaintEngine, QPainter, QPen, QPixmap, QPolygonF

from vrpstudio.gui.map.frame import Flags, Frame, Indices, crossing
from vrpstudio.gui.map.shapes import Shape, draw_shape
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.model.itinerary import DAY_APART
from vrpstudio.model.travel import Floats

DIMMED = 0.2
"""The strength of whatever is not selected."""
HOLLOW = 1.8
"""The width of the gap down the middle of a line, on every other trip."""
PRINTERS = (QPaintEngine.Type.Pdf, QPaintEngine.Type.Windows, QPaintEngine.Type.MacPrinter)
VECTOR_ENGINES = (*PRINTERS, QPaintEngine.Type.SVG)


@dataclass(frozen=True)
class Symbol:
    """A shape `size` pixels across, set off by a rim of the background's colour."""

    shape: Shape
    size: float
    colour: QColor
    background: QColor
    text: str = ""
    """A figure or two, written on it."""

    def stamp(self, painter: QPainter, pixels: Floats, degrees: Floats | float = 0.0) -> None:
        """Draw it at each of `pixels`, turned clockwise by `degrees`."""
        if not len(pixels):
            return
        if self.text or painter.paintEngine().type() in VECTOR_ENGINES:
            self._trace(painter, pixels, np.broadcast_to(degrees, len(pixels)))
            return
        ratio = painter.device().devicePixelRatioF()
        sprite = _sprite(self.shape, self.size * ratio, self.colour.rgba(), self.background.rgba())
        fragments = PrimitiveArray(QPainter.PixmapFragment, 10)
        fragments.resize(len(pixels))
        rows = fragments.ndarray()
        # x, y; the source's left, top, width, height; scale in x and y; rotation; opacity
        rows[:] = (0, 0, 0, 0, sprite.width(), sprite.height(), 1 / ratio, 1 / ratio, 0, 1)
        rows[:, :2], rows[:, 8] = pixels, degrees
        # Smoothing puts a symbol between pixels, where its line is, but crowds cannot afford it.
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, len(pixels) < 2000)
        painter.drawPixmapFragments(*fragments.drawargs(), sprite)  # type: ignore[call-arg]

    def _trace(self, painter: QPainter, pixels: Floats, degrees: Floats) -> None:
        """As outlines, which stay sharp in print and at any zoom."""
        for (x, y), angle in zip(pixels.tolist(), degrees.tolist(), strict=True):
            painter.save()
            painter.translate(x, y)
            painter.rotate(angle)
            painter.scale(self.size / 20, self.size / 20)
            draw_shape(painter, self.shape, self.colour, self.background)
            if self.text:
                _write(painter, self.text, self.background)
            painter.restore()


def draw_lines(
    painter: QPainter,
    lines: Floats,
    colour: QColor,
    width: float,
    style: Qt.PenStyle = Qt.PenStyle.SolidLine,
    cap: Qt.PenCapStyle = Qt.PenCapStyle.FlatCap,
) -> None:
    """Rows of x1, y1, x2, y2. Qt draws lines far faster than a path, and width 0 fastest."""
    if len(lines):
        batch = PrimitiveArray(QLineF, 4)
        batch.resize(len(lines))
        batch.ndarray()[:] = lines
        painter.setPen(QPen(colour, width, style, cap))
        painter.drawLines(*batch.drawargs())


def write_figures(painter: QPainter, centre: QPointF, text: str, colour: QColor) -> None:
    """To go on a small disc, which a longer number fits by being smaller."""
    font = QFont()
    font.setPixelSize({3: 8, 4: 6, 5: 5}.get(len(text), 10) if text.isalnum() else 10)
    font.setBold(True)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    painter.setFont(font)
    painter.setPen(colour)
    painter.drawText(
        QRectF(centre.x() - 60, centre.y() - 10, 120, 20), Qt.AlignmentFlag.AlignCenter, text
    )


def polygon_of(pixels: Floats | Sequence[Floats]) -> QPolygonF:
    polygon: QPolygonF = pg.functions.create_qpolygonf(len(pixels))
    pg.functions.ndarray_from_qpolygonf(polygon)[:] = pixels
    return polygon


def draw_bends(
    painter: QPainter, frame: Frame, lines: Floats, colour: QColor, width: float
) -> None:
    """The pieces of bent lines, with ends that fill their joints. Round ends are the slower."""
    if not len(lines):
        return
    seen = crossing(lines, wanted_area(painter, frame, width + 1))
    smooth = width > 4 or painter.paintEngine().type() in VECTOR_ENGINES
    cap = Qt.PenCapStyle.RoundCap if smooth else Qt.PenCapStyle.SquareCap
    draw_lines(painter, lines.compress(seen, axis=0), colour, width, cap=cap)


def wanted_area(painter: QPainter, frame: Frame, beyond: float) -> tuple[float, ...]:
    """The left, top, right and bottom of what the painter can mark, and `beyond` that."""
    area = QRectF(0, 0, frame.width, frame.height)
    if painter.hasClipping():
        area &= painter.clipBoundingRect()
    area.adjust(-beyond, -beyond, beyond, beyond)
    return area.left(), area.top(), area.right(), area.bottom()


def by_colour(numbers: Indices, among: Flags, colours: Colours) -> Iterator[tuple[QColor, Flags]]:
    """Each colour in use `among` some route numbers, with where. 0, for no route, is grey."""
    inks = colours.muted, *colours.routes
    numbers = np.where(numbers < DAY_APART, numbers, numbers // DAY_APART)  # as `of_route`
    shades = np.where(numbers, 1 + (numbers - 1) % len(colours.routes), 0)
    for shade in np.flatnonzero(np.bincount(shades[among])):
        yield inks[shade], among & (shades == shade)


def faded(colour: QColor, strength: float, background: QColor) -> QColor:
    """Mixed with the background rather than translucent, so that overlaps do not darken."""
    front, back = ((c.redF(), c.greenF(), c.blueF()) for c in (colour, background))
    return QColor.fromRgbF(*(b + strength * (f - b) for f, b in zip(front, back, strict=True)))


def spaced(pixels: Floats, cell: float) -> Indices:
    """The first of `pixels` in each square of side `cell`: the rest would only be clutter."""
    columns, rows = (pixels // cell).astype(np.intp).T
    return np.unique(columns * 2**20 + rows, return_index=True)[1]


@lru_cache(maxsize=512)
def _sprite(shape: Shape, size: float, colour: int, background: int) -> QPixmap:
    side = int(1.4 * size) + 3
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(side / 2, side / 2)
        painter.scale(size / 20, size / 20)
        draw_shape(painter, shape, QColor.fromRgba(colour), QColor.fromRgba(background))
    return QPixmap.fromImage(image)


def _write(painter: QPainter, text: str, colour: QColor) -> None:
    font = painter.font()
    font.setPixelSize(15)
    font.setBold(True)
    painter.setFont(font)
    painter.setPen(colour)
    painter.drawText(QRectF(-20, -10, 40, 20), Qt.AlignmentFlag.AlignCenter, text)
