"""Drawing the routes."""

import numpy as np
from PySide6.QtGui import QPainter

from vrpstudio.gui.canvas.frame import Flags, Frame
from vrpstudio.gui.canvas.painting import (
    DIMMED,
    Shape,
    Symbol,
    by_colour,
    draw_lines,
    faded,
    spaced,
)
from vrpstudio.gui.canvas.picture import Picture
from vrpstudio.model.travel import Floats

CROWD = 3000
"""With more legs in view than this, lines are hairlines."""
FEW = 300
ARROW_LEG, ARROW_SPACING = 26, 44
"""In pixels: the shortest leg with room for an arrow, and how far apart arrows are kept."""


def draw_routes(painter: QPainter, picture: Picture, frame: Frame) -> None:
    legs, pixels = picture.legs, picture.pixels(frame)
    lines = np.hstack([pixels[legs.origins], pixels[legs.destinations]])
    seen = frame.crosses(lines[:, :2], lines[:, 2:])
    if picture.lit is not None:
        _draw_glow(painter, picture, lines[seen & legs.broken & ~picture.lit], 0.14)
        _draw_legs(painter, picture, lines, seen & ~picture.lit, 0, DIMMED)
    lit = seen if picture.lit is None else seen & picture.lit
    count = int(lit.sum())
    width = 0 if count > (FEW if picture.hurried else CROWD) else 2.0 if count <= FEW else 1.4
    _draw_glow(painter, picture, lines[lit & legs.broken], 0.3)
    _draw_legs(painter, picture, lines, lit, width)
    if width:
        _draw_arrows(painter, picture, frame, lines, lit, 10 if count <= FEW else 8)


def _draw_legs(
    painter: QPainter,
    picture: Picture,
    lines: Floats,
    shown: Flags,
    width: float,
    strength: float = 1,
) -> None:
    """Legs to and from depots go underneath, and quietly: they are long, and say little."""
    legs, colours = picture.legs, picture.colours
    spokes = shown & legs.at_depot
    quiet = strength * float(np.interp(spokes.sum(), (4, 30, 300), (0.75, 0.5, 0.25)))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, bool(spokes.sum() <= CROWD))
    for colour, group in by_colour(legs.routes, spokes, colours):
        thin = 1.3 if width and spokes.sum() <= 30 else 0
        draw_lines(painter, lines[group], faded(colour, quiet, colours.surface), thin)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for colour, group in by_colour(legs.routes, shown & ~spokes, colours):
        draw_lines(painter, lines[group], faded(colour, strength, colours.surface), width)


def _draw_glow(painter: QPainter, picture: Picture, lines: Floats, strength: float) -> None:
    """A red band under routes that break a rule."""
    glow = faded(picture.colours.danger, strength, picture.colours.surface)
    # Wide lines are slow, so a crowd of broken routes has only its warning signs.
    if len(lines) <= (FEW if picture.hurried else CROWD):
        draw_lines(painter, lines, glow, 8 if len(lines) <= FEW else 4.5)


def _draw_arrows(
    painter: QPainter, picture: Picture, frame: Frame, lines: Floats, shown: Flags, size: float
) -> None:
    legs, colours = picture.legs, picture.colours
    along, middles = lines[:, 2:] - lines[:, :2], (lines[:, :2] + lines[:, 2:]) / 2
    # Of a round trip's two depot legs only the first has an arrow, as they may lie on one line.
    roomy = shown & ~legs.homeward & (np.hypot(*along.T) >= ARROW_LEG) & frame.holds(middles)
    if (roomy & legs.at_depot).sum() > 15:
        roomy &= ~legs.at_depot
    candidates = np.flatnonzero(roomy)
    marked = np.zeros_like(roomy)
    marked[candidates[spaced(middles[candidates], ARROW_SPACING)]] = True
    degrees = np.degrees(np.arctan2(along[:, 1], along[:, 0]))
    for colour, group in by_colour(legs.routes, marked, colours):
        arrow = Symbol(Shape.ARROW, size, colour, colours.surface)
        arrow.stamp(painter, middles[group], degrees[group])
