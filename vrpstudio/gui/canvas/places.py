"""Drawing the stops, and the marks that must stand out from them."""

import numpy as np
from PySide6.QtGui import QColor, QPainter

from vrpstudio.gui.canvas.frame import Flags, Frame, Indices
from vrpstudio.gui.canvas.painting import DIMMED, Shape, Symbol, by_colour, faded, spaced
from vrpstudio.gui.canvas.picture import Picture
from vrpstudio.gui.theme import Colours
from vrpstudio.model.travel import Floats

DEPOT_SIZE = 21
SIGN_OFFSET = np.array([0, -15])
"""A warning sign stands above its stop, in pixels."""
NO_RIM = QColor(0, 0, 0, 0)


def depot_symbol(colours: Colours, size: float = DEPOT_SIZE) -> Symbol:
    return Symbol(Shape.DEPOT, size, colours.text, colours.surface)


def unserved_symbol(colours: Colours, size: float = 14) -> Symbol:
    return Symbol(Shape.CROSS, size, colours.danger, colours.surface)


def breach_symbol(colours: Colours, size: float = 19) -> Symbol:
    return Symbol(Shape.ALERT, size, colours.danger, colours.surface)


def stops_subject(picture: Picture) -> object:
    """While a large solve runs the stops are all one colour, and so are drawn only once."""
    return (picture.chart, picture.lifted) if picture.hurried else picture


def draw_stops(painter: QPainter, picture: Picture, frame: Frame) -> None:
    colours, pixels = picture.colours, picture.pixels(frame)
    seen = frame.holds(pixels, 5)
    seen[picture.chart.first_depot :] = False
    size = _dot_size(int(seen.sum()), frame)
    rim = colours.surface if size >= 6 else NO_RIM

    def stamp(colour: QColor, group: Flags) -> None:
        spots = pixels[group]
        Symbol(Shape.DOT, size, colour, rim).stamp(painter, spots[spaced(spots, size / 2)])

    if picture.hurried:
        stamp(colours.muted, seen)
        return
    numbers, lit = picture.legs.route_of, picture.lit_places
    for strength, among in (1.5 * DIMMED, seen & ~lit), (1.0, seen & lit):
        stamp(faded(colours.muted, strength, colours.surface), among & (numbers == 0))
        for colour, group in by_colour(numbers, among & (numbers > 0), colours):
            stamp(faded(colour, strength, colours.surface), group)


def draw_marks(painter: QPainter, picture: Picture, frame: Frame) -> None:
    """Unserved stops, broken rules, depots and the selection. None of these is ever dimmed."""
    colours, pixels, first = picture.colours, picture.pixels(frame), picture.chart.first_depot

    def in_view(places: Indices | slice, cell: float) -> Floats:
        spots = pixels[places][frame.holds(pixels[places], DEPOT_SIZE)]
        return spots[spaced(spots, cell)]

    depot_symbol(colours).stamp(painter, in_view(slice(first, None), 1))
    unserved = in_view(picture.legs.unserved, 4)
    unserved_symbol(colours, 14 if len(unserved) <= 200 else 8).stamp(painter, unserved)
    breach_symbol(colours).stamp(painter, in_view(trouble_spots(picture), 24) + SIGN_OFFSET)
    stops = in_view(picture.chosen[picture.chosen < first], 4)
    ring = Symbol(Shape.RING, 20 if len(stops) <= 200 else 9, colours.accent, NO_RIM)
    ring.stamp(painter, stops)
    depots = in_view(picture.chosen[picture.chosen >= first], 1)
    Symbol(Shape.RING, DEPOT_SIZE + 11, colours.accent, NO_RIM).stamp(painter, depots)


def _dot_size(count: int, frame: Frame) -> float:
    """Smaller as the view gets more crowded."""
    elbow_room = (frame.width * frame.height / max(count, 1)) ** 0.5
    return round(2 * float(np.interp(elbow_room, (2, 8, 20, 70), (1.5, 2.5, 4.5, 9.5)))) / 2


def trouble_spots(picture: Picture) -> Indices:
    """For each broken rule, the stop at fault, or else the one halfway round the route."""
    plan, index = picture.legs.plan, picture.chart.problem.index
    spots = [
        index[(breach.stop or route.stops[len(route.stops) // 2]).id]
        for route in (plan.routes if plan else ())
        for breach in route.broken
    ]
    return np.array(spots, np.intp)
