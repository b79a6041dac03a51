"""Drawing the roads, areas and streets that are closed, and finding those under the pointer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen

from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.frame import Frame, gaps_to
from vrpstudio.gui.map.painting import Symbol, polygon_of, spaced
from vrpstudio.gui.map.picture import Picture
from vrpstudio.gui.map.shapes import Shape
from vrpstudio.gui.widgets.theme import Colours, translucent
from vrpstudio.maps import Closure
from vrpstudio.model import Street
from vrpstudio.model.travel import Floats
from vrpstudio.travel.closing import closed_in

REACH, SIGN, WIDTH = 14, 15, 5  # pixels
FARTHEST = 1e6  # pixels, beyond which Qt cannot draw


class Outline(NamedTuple):
    closed: Closure | Street
    pixels: Floats
    is_area: bool

    @property
    def middle(self) -> Floats:
        if self.is_area:
            return np.array(self.pixels.mean(axis=0))
        run = np.append(0, np.hypot(*np.diff(self.pixels, axis=0).T).cumsum())
        return np.array([np.interp(run[-1] / 2, run, axis) for axis in self.pixels.T])


def closure_symbol(colours: Colours, size: float = SIGN) -> Symbol:
    return Symbol(Shape.NO_ENTRY, size, colours.danger, colours.surface)


def draw_closures(painter: QPainter, picture: Picture, frame: Frame) -> None:
    """Barred, so that no route of that colour is mistaken for one."""
    colours, outlines = picture.colours, list(_outlines(picture.chart, frame))
    if not outlines:
        return
    bars = QPen(colours.surface, WIDTH - 2, c=Qt.PenCapStyle.FlatCap)
    bars.setDashPattern([1, 1.4])
    for outline in outlines:
        polygon = polygon_of(outline.pixels.clip(-FARTHEST, FARTHEST))
        if outline.is_area:
            painter.setPen(QPen(colours.danger, 1.6))
            hatching = QBrush(translucent(colours.danger, 110), Qt.BrushStyle.BDiagPattern)
            for brush in QBrush(translucent(colours.danger, 30)), hatching:
                painter.setBrush(brush)
                painter.drawPolygon(polygon)
        else:
            for pen in QPen(colours.danger, WIDTH, c=Qt.PenCapStyle.RoundCap), bars:
                painter.setPen(pen)
                painter.drawPolyline(polygon)
    middles = np.array([outline.middle for outline in outlines])
    middles = middles[frame.holds(middles, SIGN)]
    closure_symbol(colours).stamp(painter, middles[spaced(middles, 3 * SIGN)])


def closed_at(chart: Chart, frame: Frame, pixel: Floats) -> list[Closure | Street]:
    """The nearest closed road within reach, and every closed area that the pixel is in."""
    roads, areas = [], []
    for closed, pixels, is_area in _outlines(chart, frame):
        gap = float(gaps_to(pixel, pixels[:-1], pixels[1:]).min())
        if not is_area and gap <= REACH:
            roads.append((gap, closed))
        elif is_area and (gap <= REACH or encloses(pixels, pixel)):
            areas.append(closed)
    return [closed for _, closed in sorted(roads, key=lambda road: road[0])[:1]] + areas


def encloses(ring: Floats, pixel: Floats) -> bool:
    return polygon_of(ring).containsPoint(QPointF(*pixel), Qt.FillRule.OddEvenFill)


def _outlines(chart: Chart, frame: Frame) -> Iterator[Outline]:
    for closed in chart.problem.once(closed_in):
        if isinstance(closed, Closure):
            points = chart.projection.project(np.array(closed.ring or closed.line))
            yield Outline(closed, frame.to_pixels(points), bool(closed.ring))
        elif streets := chart.streets:
            pieces, _ = streets.pieces_of(streets.find([closed.id]))
            yield Outline(closed, frame.to_pixels(np.vstack([pieces[:, 0], pieces[-1:, 1]])), False)
