"""Drawing the stops, their locks, and the marks that must stand out from them."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from vrpstudio.gui.map.chart import StopKind
from vrpstudio.gui.map.crowds import CROSS, RADIUS, crowds_in, dot_size
from vrpstudio.gui.map.frame import Flags, Frame, Indices, within
from vrpstudio.gui.map.painting import DIMMED, Symbol, by_colour, faded, spaced, wanted_area
from vrpstudio.gui.map.picture import BADGE, TAG, Picture
from vrpstudio.gui.map.shapes import Shape
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.model import Depot
from vrpstudio.model.edits.routes import Lock
from vrpstudio.model.travel import Floats

SHAPES = {
    Lock.ROUTE: Shape.PADLOCK,
    Lock.VEHICLE: Shape.TACK,
    Lock.DRIVEN: Shape.TICK,
    Lock.FAILED: Shape.NO,
    Lock.NEXT: Shape.ONWARD,
}
MARKERS: dict[int, tuple[Shape, str]] = {
    StopKind.DELIVERY: (Shape.DOT, "Delivery"),
    StopKind.COLLECTION: (Shape.TRIANGLE, "Pickup"),
    StopKind.BOTH: (Shape.DIAMOND, "Both"),
    StopKind.PAIR_PICKUP: (Shape.SQUARE, "Pair: from"),
    StopKind.PAIR_DELIVERY: (Shape.BOX, "Pair: to"),
}
MOST_LINKS = 40
BADGE_OFFSET = np.array([-8, -8])
DEPOT_SIZE = 21
SIGN_OFFSET = np.array([0, -15])
"""A warning sign stands above its stop, in pixels."""
CORNER = np.array([RADIUS, -RADIUS])
"""Where a cluster has a small cross, if any of its stops is unserved."""
NO_RIM = QColor(0, 0, 0, 0)


def lock_symbol(lock: Lock, colours: Colours) -> Symbol:
    return Symbol(SHAPES[lock], 13, colours.text, colours.surface)


def draw_locks(painter: QPainter, picture: Picture, frame: Frame) -> None:
    for lock, places in picture.legs.locked.items():
        spots = picture.pixels(frame)[places]
        spots = spots[frame.holds(spots, 10)]
        lock_symbol(lock, picture.colours).stamp(painter, spots[spaced(spots, 16)] + BADGE_OFFSET)


def depot_shape(depot: Depot) -> Shape:
    return Shape.TIP if depot.reload else Shape.HOME if depot.home_of else Shape.DEPOT


def depot_symbol(colours: Colours, size: float = DEPOT_SIZE, shape: Shape = Shape.DEPOT) -> Symbol:
    return Symbol(shape, size, colours.text, colours.surface)


def trip_symbol(number: int, colour: QColor, colours: Colours) -> Symbol:
    return Symbol(Shape.TAG, TAG, colour, colours.surface, str(number))


def draw_trip_tags(painter: QPainter, picture: Picture, frame: Frame) -> None:
    colours = picture.colours
    for start, spot in picture.trip_tags(frame):
        trip_symbol(start.number, colours.of_route(start.route), colours).stamp(painter, spot[None])
        if start.reload == picture.selection.reload:
            ring(TAG + 10, colours.accent).stamp(painter, spot[None])


def draw_links(painter: QPainter, picture: Picture, frame: Frame, places: Iterable[int]) -> None:
    """For each pair with an end among `places`, an arrow that bows, so that it is no leg."""
    problem, colours, pixels = picture.chart.problem, picture.colours, picture.pixels(frame)
    ends = (end for at in places if at in problem.partners for end in (at, problem.partners[at]))
    for pickup in sorted(problem.pairs.keys() & set(ends))[:MOST_LINKS]:
        both = start, end = pixels[[pickup, problem.pairs[pickup]]]
        if not (abs(both) < 1e5).all():  # far out of view, or not drawn
            continue
        along = end - start
        bend = (start + end) / 2 + 0.25 * along[::-1] * (1, -1)
        path = QPainterPath(QPointF(*start))
        path.quadTo(QPointF(*bend), QPointF(*end))
        painter.strokePath(path, QPen(colours.text, 1.5, Qt.PenStyle.DashLine))
        arrow = Symbol(Shape.ARROW, 12, colours.text, colours.surface)
        degrees = float(np.degrees(np.arctan2(along[1], along[0])))
        arrow.stamp(painter, ((start + end) / 4 + bend / 2)[None], degrees)
        ring(20, colours.text).stamp(painter, both)


def unserved_symbol(colours: Colours, size: float = CROSS) -> Symbol:
    return Symbol(Shape.CROSS, size, colours.danger, colours.surface)


def ring(size: float, colour: QColor) -> Symbol:
    return Symbol(Shape.RING, size, colour, NO_RIM)


def skipped_colour(colours: Colours) -> QColor:
    return faded(colours.muted, 0.35, colours.surface)


def violation_symbol(colours: Colours, size: float = 19) -> Symbol:
    return Symbol(Shape.ALERT, size, colours.danger, colours.surface)


def stops_subject(picture: Picture) -> object:
    """Most edits change no stop's dot. While a large solve runs, they are all one colour."""
    chart, legs = picture.chart, picture.legs
    arrays: list[np.ndarray] = [chart.points, chart.kinds, picture.shown_places]
    arrays += [] if chart.worth is None else [chart.worth]
    if not picture.hurried:
        arrays += [legs.route_of, legs.skipped, legs.unserved]
        arrays += [picture.lit_places, picture.chosen, picture.numbered]
    return picture.lifted, chart.first_depot, chart.streets, [array.tobytes() for array in arrays]


def marker_sizes(picture: Picture, frame: Frame) -> Floats:
    """How many pixels across each place's marker is, or the badge that goes over it."""
    sizes = _symbol_sizes(picture, frame)
    sizes[picture.numbered] = 2 * BADGE + 2
    return sizes


def _symbol_sizes(picture: Picture, frame: Frame) -> Floats:
    """A stop's area grows with its profit."""
    chart = picture.chart
    sizes = np.full(len(chart.points), dot_size(picture, frame))
    if chart.worth is not None:
        stops = sizes[: chart.first_depot]
        stops[:] = np.round(stops * np.maximum(2 * np.sqrt(chart.worth), 0.7))
    sizes[chart.first_depot :] = DEPOT_SIZE
    return sizes


def draw_stops(painter: QPainter, picture: Picture, frame: Frame) -> None:
    if picture.chart.streets:
        return
    colours, pixels, sizes = picture.colours, picture.pixels(frame), _symbol_sizes(picture, frame)
    seen = within(pixels, wanted_area(painter, frame, 10))
    seen[picture.chart.first_depot :], kinds = False, picture.chart.kinds

    def stamp(colour: QColor, group: Flags) -> None:
        for size in sorted(set(sizes[group].tolist()), reverse=True):
            alike, rim = group & (sizes == size), colours.surface if size >= 6 else NO_RIM
            for kind in np.flatnonzero(np.bincount(kinds[alike])).tolist():
                spots = pixels[alike & (kinds == kind)]
                symbol = Symbol(MARKERS[kind][0], size, colour, rim)
                symbol.stamp(painter, spots[spaced(spots, size / 2)])

    if picture.hurried:
        stamp(colours.muted, seen)
        return
    seen &= ~crowds_in(picture, frame).gathered
    skipped = np.zeros_like(seen)
    skipped[picture.legs.skipped] = True
    stamp(skipped_colour(colours), seen & skipped)
    numbers, lit = picture.legs.route_of, picture.lit_places
    for strength, among in (1.5 * DIMMED, seen & ~lit), (1.0, seen & lit):
        for colour, group in by_colour(numbers, among & ~skipped, colours):
            stamp(faded(colour, strength, colours.surface), group)


def draw_marks(painter: QPainter, picture: Picture, frame: Frame) -> None:
    """Unserved stops, broken rules, depots and the selection. None of these is ever dimmed."""
    colours, pixels, first = picture.colours, picture.pixels(frame), picture.chart.first_depot
    crowds = crowds_in(picture, frame)

    def in_view(places: Indices, cell: float) -> Floats:
        places = places[~crowds.gathered[places]]
        spots = pixels[places][frame.holds(pixels[places], DEPOT_SIZE)]
        return spots[spaced(spots, cell)] if len(spots) > 1 else spots

    if not picture.chart.streets:
        ring(13, colours.text).stamp(painter, in_view(picture.legs.last_stops, 4))
    draw_links(painter, picture, frame, picture.chosen.tolist())
    shapes = np.array([depot_shape(depot) for depot in picture.chart.problem.depots])
    for shape in Shape.HOME, Shape.TIP, Shape.DEPOT:
        spots = in_view(first + np.flatnonzero(shapes == shape), 1)
        depot_symbol(colours, shape=shape).stamp(painter, spots)
    unserved = in_view(picture.legs.unserved, 4)
    unserved_symbol(colours, CROSS if len(unserved) <= 200 else 8).stamp(painter, unserved)
    unserved_symbol(colours, 10).stamp(painter, crowds.holding(picture.legs.unserved) + CORNER)
    trouble = trouble_spots(picture)
    signs = np.vstack([in_view(trouble, 24), crowds.holding(trouble) - (0, 4)])
    violation_symbol(colours).stamp(painter, signs + SIGN_OFFSET)
    stops = in_view(picture.chosen[picture.chosen < first], 4)
    if not picture.chart.streets:  # a chosen street has a halo instead
        size = 9 if len(stops) > 200 else 20 if picture.chart.worth is None else 26
        ring(size, colours.accent).stamp(painter, stops)
    depots = in_view(picture.chosen[picture.chosen >= first], 1)
    ring(DEPOT_SIZE + 11, colours.accent).stamp(painter, depots)


def trouble_spots(picture: Picture) -> Indices:
    """For each broken rule, the stop at fault, or else the one halfway round the route."""
    plan, index = picture.legs.plan, picture.chart.problem.index
    spots = [
        index[(violation.stop or route.stops[len(route.stops) // 2]).id]
        for route in (plan.routes if plan else ())
        for violation in route.broken
    ]
    return np.array(spots, np.intp)
