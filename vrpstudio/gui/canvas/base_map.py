"""Drawing an extract's streets and water, quietly, for routes to be drawn over."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from vrpstudio.gui.canvas.atlas import Atlas, Kind, Lake
from vrpstudio.gui.canvas.frame import Flags, Frame
from vrpstudio.gui.canvas.painting import draw_bends, faded, wanted_area
from vrpstudio.gui.canvas.projection import Mercator
from vrpstudio.gui.canvas.strands import meeting
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.model.travel import Floats

INKS = {  # in light, in dark
    "water": ("#dcebf5", "#16283a"),
    "beyond": ("#f6f7f9", "#1a1d23"),
    "faint": ("#eef0f3", "#1e2228"),
    "minor": ("#e5e8ec", "#262b33"),
    "middle": ("#dcdfe5", "#2d333c"),
    "major": ("#dad8d3", "#393d44"),
}
WIDEST = 26
"""In pixels, however close the view."""
SMALLEST_LAKE = 3
"""In pixels across."""


def on_atlas(atlas: Atlas, projection: Mercator, frame: Frame) -> Frame:
    """The same view, of the atlas's own chart."""
    return frame.centred(np.array([frame.x, frame.y]) - atlas.origin_on(projection))


def draw_ground(painter: QPainter, atlas: Atlas, frame: Frame, colours: Colours) -> None:
    """What is drawn depends on the scale alone, so that strips drawn apart join with no seam."""
    a_pixel = atlas.metres / frame.scale
    left, top, right, bottom = wanted_area(painter, frame, WIDEST)
    box = frame.to_chart([(left, bottom), (right, top)]).ravel()
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if atlas.edge is not None:
        _shade_beyond(painter, frame, atlas.edge, colours)
    for at in np.flatnonzero(_showing(atlas.lake_boxes, box, frame)).tolist():
        outline = _outline(atlas.lakes[at], box, frame)
        painter.fillPath(outline, ink("water", colours))
    for kind in atlas.lines:
        if a_pixel < kind.farthest and len(pieces := atlas.pieces(kind, box, a_pixel)):
            lines = frame.to_pixels(pieces.reshape(-1, 2)).reshape(-1, 4)
            draw_bends(painter, frame, lines, *_pen(kind, a_pixel, colours))
    painter.restore()


def ink(name: str, colours: Colours) -> QColor:
    return QColor(INKS[name][colours.surface.lightness() < 128])


def _shade_beyond(painter: QPainter, frame: Frame, edge: Floats, colours: Colours) -> None:
    """So that where the sea stops is seen to be the edge of the map, and not another shore."""
    corners = frame.to_pixels(edge).clip(-2, (frame.width + 2, frame.height + 2))
    (left, bottom), (right, top) = corners.tolist()
    beyond = QPainterPath()
    beyond.addRect(-2, -2, frame.width + 4, frame.height + 4)
    beyond.addRect(left, top, right - left, bottom - top)
    painter.fillPath(beyond, ink("beyond", colours))


def _pen(kind: Kind, a_pixel: float, colours: Colours) -> tuple[QColor, float]:
    """A kind fades in as the view closes, and widens more slowly than the ground does."""
    strength = float(np.interp(a_pixel / kind.farthest, (0.6, 1), (1, 0.4)))
    width = min((kind.metres / a_pixel) ** 0.8 + 0.04 * kind.metres, WIDEST)
    colour = faded(ink(kind.ink, colours), strength, colours.surface)
    return colour, width if width > 1.25 else 0


def _showing(boxes: Floats, box: Floats, frame: Frame) -> Flags:
    across = np.maximum(boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1])
    return meeting(boxes, box) & (across * frame.scale >= SMALLEST_LAKE)


def _outline(lake: Lake, box: Floats, frame: Frame) -> QPainterPath:
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.OddEvenFill)
    for at in np.flatnonzero(_showing(lake.boxes, box, frame)).tolist():
        ring = lake.rings[at]
        # Of a run of points beyond one side of the box, only the first and last matter.
        sides = (ring < box[:2]) @ (1, 2) + (ring > box[2:]) @ (4, 8)
        idle = (sides[1:-1] > 0) & (sides[1:-1] == sides[:-2]) & (sides[1:-1] == sides[2:])
        pixels = frame.to_pixels(ring[np.hstack([True, ~idle, True])])
        polygon = pg.functions.create_qpolygonf(len(pixels))
        pg.functions.ndarray_from_qpolygonf(polygon)[:] = pixels
        path.addPolygon(polygon)
    return path
