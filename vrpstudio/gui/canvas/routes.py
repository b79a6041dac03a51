"""Drawing the routes."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter

from vrpstudio.gui.canvas.frame import Flags, Frame, Indices, crossing, within
from vrpstudio.gui.canvas.painting import (
    DIMMED,
    Shape,
    Symbol,
    by_colour,
    draw_bends,
    draw_lines,
    faded,
    spaced,
    wanted_area,
)
from vrpstudio.gui.canvas.picture import Picture
from vrpstudio.model.travel import Floats

CROWD = 3000
"""With more legs in view than this, lines are hairlines."""
FEW = 300
ARROW_LEG, ARROW_SPACING = 26, 44
"""In pixels: the shortest leg with room for an arrow, and how far apart arrows are kept."""
ARROW_EVERY = 170
"""In pixels along a road."""
SHORTEST_WALK = 5
"""In pixels. A shorter one is hidden by its stop."""


class RoutePen:
    """Draws legs where they run. One that only stands in for a road is thin and dashed."""

    def __init__(self, painter: QPainter, picture: Picture, frame: Frame) -> None:
        self.painter, self.picture, self.frame = painter, picture, frame
        self.course = picture.course
        self.seen = self.course.reaching(frame, (0, 0, frame.width, frame.height))
        """Whether each leg may be in view. How boldly to draw depends on this, and not the clip."""
        if picture.lifted is not None:
            self.seen &= ~picture.legs.touching(picture.lifted)
        self.area = wanted_area(painter, frame, 8)
        self.wanted = self.seen & self.course.reaching(frame, self.area)
        self.lines, self.owners = self.course.lines(frame, self.wanted)

    def stroke(self, legs: Flags, colour: QColor, width: float) -> None:
        if not self.course.on_roads:
            draw_lines(self.painter, self._pieces(legs), colour, width)
            return
        if (guessed := legs & self.course.guessed).any():
            thin = 0 if width < 3 else 1.6
            draw_lines(self.painter, self._pieces(guessed), colour, thin, Qt.PenStyle.DashLine)
        draw_bends(self.painter, self.frame, self._pieces(legs & ~guessed), colour, width)

    def _pieces(self, legs: Flags) -> Floats:
        return self.lines.compress(legs[self.owners], axis=0)


def draw_routes(painter: QPainter, picture: Picture, frame: Frame) -> None:
    legs, pen = picture.legs, RoutePen(painter, picture, frame)
    if picture.lit is not None:
        _draw_glow(pen, pen.seen & legs.broken & ~picture.lit, 0.14)
        _draw_legs(pen, pen.seen & ~picture.lit, 0, 2 * DIMMED if pen.course.on_roads else DIMMED)
    lit = pen.seen if picture.lit is None else pen.seen & picture.lit
    count = int(lit.sum())
    width = 0 if count > (FEW if picture.hurried else CROWD) else 2.0 if count <= FEW else 1.4
    _draw_glow(pen, lit & legs.broken, 0.3)
    _draw_legs(pen, lit, 1.25 * width if pen.course.on_roads else width)
    if width:
        _draw_walks(pen)
        _draw_arrows(pen, lit & ~pen.course.guessed, 10 if count <= FEW else 8)


def _draw_legs(pen: RoutePen, shown: Flags, width: float, strength: float = 1) -> None:
    """Legs to and from depots go underneath, and quietly: they are long, and say little."""
    legs, colours, painter = pen.picture.legs, pen.picture.colours, pen.painter
    spokes = shown & legs.at_depot
    quiet = strength * float(np.interp(spokes.sum(), (4, 30, 300), (0.75, 0.5, 0.25)))
    thin = 1.3 if width and spokes.sum() <= 30 else 0
    if pen.course.on_roads:  # where they must not be taken for streets
        quiet, thin = strength * (0.85 if spokes.sum() <= 4 else 0.65), 0.75 * width
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, bool(spokes.sum() <= CROWD))
    for colour, group in by_colour(legs.routes, spokes & pen.wanted, colours):
        pen.stroke(group, faded(colour, quiet, colours.surface), thin)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for colour, group in by_colour(legs.routes, shown & ~spokes & pen.wanted, colours):
        pen.stroke(group, faded(colour, strength, colours.surface), width)


def _draw_glow(pen: RoutePen, legs: Flags, strength: float) -> None:
    """A red band under routes that break a rule."""
    colours, count = pen.picture.colours, legs.sum()
    # Wide lines are slow, so a crowd of broken routes has only its warning signs.
    if 0 < count <= (FEW if pen.picture.hurried else CROWD):
        glow = faded(colours.danger, strength, colours.surface)
        pen.stroke(legs & ~pen.course.guessed, glow, 8 if count <= FEW else 4.5)


def _draw_walks(pen: RoutePen) -> None:
    """Dotted, from each place to where the vehicle stops for it."""
    picture, places = pen.picture, pen.course.walkers
    if not len(places):
        return
    lines = pen.frame.to_pixels(pen.course.walks.reshape(-1, 2)).reshape(-1, 4)
    shown = np.hypot(*(lines[:, 2:] - lines[:, :2]).T) >= SHORTEST_WALK
    shown &= crossing(lines, pen.area) & picture.lit_places[places]
    shown &= places != picture.lifted
    routes, dotted = picture.legs.route_of[places], Qt.PenStyle.DotLine
    draw_lines(pen.painter, lines[shown & (routes == 0)], picture.colours.muted, 1.3, dotted)
    for colour, group in by_colour(routes, shown & (routes > 0), picture.colours):
        draw_lines(pen.painter, lines[group], colour, 1.3, dotted)


def _draw_arrows(pen: RoutePen, shown: Flags, size: float) -> None:
    legs, colours = pen.picture.legs, pen.picture.colours
    pieces, spots = _arrow_spots(pen)
    owners = pen.owners[pieces]
    # Of a round trip's two depot legs only the first has an arrow, as they may lie on one line.
    roomy = (shown & ~legs.homeward)[owners] & pen.frame.holds(spots)
    if len(set(owners[roomy & legs.at_depot[owners]].tolist())) > 15:
        roomy &= ~legs.at_depot[owners]
    candidates = np.flatnonzero(roomy)
    marked = np.zeros_like(roomy)
    marked[candidates[spaced(spots[candidates], ARROW_SPACING)]] = True
    marked &= within(spots, pen.area)
    along = pen.lines[pieces, 2:] - pen.lines[pieces, :2]
    degrees = np.degrees(np.arctan2(along[:, 1], along[:, 0]))
    for colour, group in by_colour(legs.routes[owners], marked, colours):
        arrow = Symbol(Shape.ARROW, size + pen.course.on_roads, colour, colours.surface)
        arrow.stamp(pen.painter, spots[group], degrees[group])


def _arrow_spots(pen: RoutePen) -> tuple[Indices, Floats]:
    """Halfway along each leg with room, or evenly along a long road: the pieces, and the pixels."""
    starts, along = pen.lines[:, :2], pen.lines[:, 2:] - pen.lines[:, :2]
    lengths = np.nan_to_num(np.hypot(*along.T))
    totals = np.bincount(pen.owners, lengths, len(pen.seen))
    before = lengths.cumsum() - lengths - (totals.cumsum() - totals)[pen.owners]
    counts = np.maximum(totals // ARROW_EVERY, 1) if pen.course.on_roads else 1
    steps = np.maximum(totals / counts, 1)[pen.owners]
    ahead = (steps / 2 - before) % steps
    pieces = np.flatnonzero((ahead < lengths) & (totals >= ARROW_LEG)[pen.owners])
    return pieces, starts[pieces] + (ahead[pieces] / lengths[pieces])[:, None] * along[pieces]
