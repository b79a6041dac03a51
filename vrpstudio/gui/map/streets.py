"""Drawing a street job: the network, what each route serves, and how it gets there."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter

from vrpstudio.gui.map.chart import StreetMap
from vrpstudio.gui.map.frame import Flags, Frame, Indices
from vrpstudio.gui.map.legs import Passes
from vrpstudio.gui.map.painting import DIMMED, HOLLOW, Symbol, by_colour, draw_lines, faded, spaced
from vrpstudio.gui.map.picture import Picture
from vrpstudio.gui.map.shapes import Shape
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.model.travel import Floats

ARROW_STREET = 16
"""The shortest street, in pixels, with room for an arrow."""
ROOMY = 2.5
"""Streets drawn at least this wide have room for detail."""
CROWD = 600
"""With more dashed lines than this in view, they are drawn faintly."""
LANES = 3
"""How many routes are drawn side by side where they deadhead along one street."""


def one_way_symbol(colours: Colours) -> Symbol:
    return Symbol(Shape.ONE_WAY, 12, colours.muted, colours.surface)


def network_subject(picture: Picture) -> object:
    return picture.chart, picture.legs.plan is None


def draw_network(painter: QPainter, picture: Picture, frame: Frame) -> None:
    """Until there is a plan to colour them, the required streets are the darker ones."""
    if (streets := picture.chart.streets) is None:
        return
    brush, colours = Brush(painter, streets, frame), picture.colours
    waiting = streets.required & (picture.legs.plan is None)
    brush.stroke(np.flatnonzero(~waiting), colours.border, min(brush.width, 1.2))
    brush.stroke(np.flatnonzero(waiting), colours.muted, 0.8 * brush.width)


def draw_service(painter: QPainter, picture: Picture, frame: Frame) -> None:
    if (streets := picture.chart.streets) is None:
        return
    brush, colours, legs = Brush(painter, streets, frame), picture.colours, picture.legs
    served = legs.served
    lit = _lit(picture, served)
    for colour, group in by_colour(served.routes, ~lit & picture.shows(served.routes), colours):
        dim = faded(colour, 1.5 * DIMMED, colours.surface)
        brush.stroke(served.streets[group], dim, 0.7 * brush.width)
    glow = faded(colours.danger, 0.3, colours.surface)
    broken = np.isin(served.routes, legs.routes[legs.broken & picture.shown_legs])
    missed = streets.find(picture.chart.problem.stops[at].id for at in legs.unserved)
    brush.stroke(np.hstack([served.streets[broken], missed]), glow, 2 * brush.width + 2)
    halo = faded(colours.accent, 0.4, colours.surface)
    brush.stroke(streets.find(picture.selection.places), halo, brush.width + 9)
    if not picture.hurried:
        brush.dash(legs.deadheads, _lit(picture, legs.deadheads), colours)
    brush.stroke(missed, colours.danger, 0.7 * brush.width)
    for colour, group in by_colour(served.routes, lit, colours):
        brush.stroke(served.streets[group], colour, 0 if picture.hurried else brush.width)
    if picture.hurried:
        return
    if legs.trip_starts:
        hollow = legs.hollow[legs.destinations < picture.chart.first_depot] & lit
        for colour, group in by_colour(served.routes, hollow, colours):
            brush.stroke(served.streets[group], colour, brush.width + HOLLOW / 2)
        brush.stroke(served.streets[hollow], colours.surface, min(HOLLOW, 0.6 * brush.width))
    for colour, group in by_colour(served.routes, lit, colours):
        arrow = Symbol(Shape.ARROW, 6 + 2 * brush.width, colour, colours.surface)
        brush.point(served.streets[group], served.turned[group], arrow)
    brush.dot_junctions(colours)
    crowded = len(streets.pieces) > CROWD and brush.width < ROOMY  # signs would hide the routes
    one_way = np.flatnonzero(streets.one_way & (not crowded))
    brush.point(one_way, np.zeros(len(one_way), bool), one_way_symbol(colours), back=0.27)


class Brush:
    """Draws streets through a frame, more boldly the larger they appear."""

    def __init__(self, painter: QPainter, streets: StreetMap, frame: Frame) -> None:
        self._painter, self._map, self._frame = painter, streets, frame
        usual = float(np.median(streets.lengths)) * frame.scale if streets.streets else 0.0
        self.width = round(float(np.interp(usual, (6, 16, 50), (1.3, 2.2, 3.2))), 1)

    def stroke(self, streets: Indices, colour: QColor, width: float) -> None:
        draw_lines(self._painter, self._lines(streets)[0], colour, width)

    def dash(self, passes: Passes, shown: Flags, colours: Colours) -> None:
        """Each beside its street, on the driver's right, so that it hides no service."""
        rows = np.column_stack([passes.streets, passes.turned, passes.routes])[shown]
        streets, turned, routes = np.unique(rows, axis=0).T
        ways = 2 * streets + turned
        lanes = np.arange(len(ways)) - np.searchsorted(ways, ways)
        lines, owners = self._lines(streets)
        along = lines[:, 2:] - lines[:, :2]
        right = along[:, ::-1] * (-1, 1) / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
        gaps = (self.width / 2 + 0.75 * self.width * (1 + lanes)) * (1 - 2 * turned)
        lines += np.tile(right * gaps[owners, None], 2)
        width = 1.3 if self.width >= ROOMY else 0
        crowded = len(lines) > CROWD
        for colour, group in by_colour(routes[owners], lanes[owners] < LANES, colours):
            ink = faded(colour, 0.45, colours.surface) if crowded else colour
            draw_lines(self._painter, lines[group], ink, width, Qt.PenStyle.DashLine)

    def point(self, streets: Indices, turned: Flags, symbol: Symbol, back: float = 0.0) -> None:
        """A symbol that faces along each street, `back` of its length before the middle."""
        ends, spots = map(self._frame.to_pixels, self._map.along(streets, 0.5 - back))
        along, lengths = ends[:, 1] - ends[:, 0], self._map.lengths[streets]
        degrees = np.degrees(np.arctan2(along[:, 1], along[:, 0])) + 180 * turned
        roomy = lengths * self._frame.scale >= ARROW_STREET * (2 if back else 1)
        shown = np.flatnonzero(roomy & self._frame.holds(spots))
        shown = shown[spaced(spots[shown], symbol.size)]
        symbol.stamp(self._painter, spots[shown], degrees[shown])

    def dot_junctions(self, colours: Colours) -> None:
        """Where there is room, to tell them from streets that merely cross on the page."""
        if self.width >= ROOMY:
            starts, lasts = self._map.firsts, self._map.firsts + self._map.counts - 1
            ends = np.vstack([self._map.pieces[starts, 0], self._map.pieces[lasts, 1]])
            spots = self._frame.to_pixels(np.unique(ends, axis=0))
            dot = Symbol(Shape.DOT, 2 * self.width, colours.muted, colours.surface)
            dot.stamp(self._painter, spots[self._frame.holds(spots)])

    def _lines(self, streets: Indices) -> tuple[Floats, Indices]:
        pieces, owners = self._map.pieces_of(streets)
        lines = self._frame.to_lines(pieces)
        seen = self._frame.crosses(lines)
        return lines[seen], owners[seen]


def _lit(picture: Picture, passes: Passes) -> Flags:
    return np.isin(passes.routes, picture.legs.routes[picture.lit_legs])
