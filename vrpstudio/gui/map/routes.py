"""Drawing the routes, and what an earlier plan did differently."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vrpstudio.gui.map.chart import Chart, chart_of
from vrpstudio.gui.map.course import course_of, ends_of
from vrpstudio.gui.map.frame import Flags, Frame, Indices, crossing, within
from vrpstudio.gui.map.legs import PlanLegs, legs_of
from vrpstudio.gui.map.painting import (
    DIMMED,
    HOLLOW,
    Symbol,
    by_colour,
    draw_bends,
    draw_lines,
    faded,
    spaced,
    wanted_area,
)
from vrpstudio.gui.map.picture import Layer, Picture
from vrpstudio.gui.map.shapes import Shape
from vrpstudio.model.changes import Changes
from vrpstudio.model.travel import Floats

CROWD = 3000
"""With more legs in view than this, lines are hairlines."""
FEW = 300
"""Up to this many legs in view are drawn boldly. More ghosts than this are hairlines."""
ARROW_LEG, ARROW_SPACING = 26, 44
"""In pixels: the shortest leg with room for an arrow, and how far apart arrows are kept."""
ARROW_EVERY = 170
"""In pixels along a road."""
SHORTEST_WALK = 5
"""In pixels. A shorter one is hidden by its stop."""
MOST_RINGS, RING = 60, 9
"""More rings than this would point at nothing in particular. The radius is in pixels."""
BESIDE_A_CHOICE = 0.4


class RoutePen:
    """Draws legs where they run. One that only stands in for a road is thin and dashed."""

    def __init__(self, painter: QPainter, picture: Picture, frame: Frame) -> None:
        self.painter, self.picture, self.frame = painter, picture, frame
        self.course = picture.course
        self.seen = self.course.reaching(frame) & picture.shown_legs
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

    def trace(self, legs: Flags, colour: QColor, width: float) -> None:
        """As `stroke`, with every other trip hollow, unless the lines are hairlines."""
        hollow = legs & self.picture.legs.hollow & ~self.course.guessed & bool(width)
        if hollow.any():
            self.stroke(hollow, colour, width + HOLLOW)
            self.stroke(hollow, self.picture.colours.surface, HOLLOW)
        self.stroke(legs & ~hollow, colour, width)

    def _pieces(self, legs: Flags) -> Floats:
        return self.lines.compress(legs[self.owners], axis=0)


def draw_routes(painter: QPainter, picture: Picture, frame: Frame) -> None:
    legs, pen = picture.legs, RoutePen(painter, picture, frame)
    if picture.lit is not None:
        _draw_glow(pen, pen.seen & legs.broken & ~picture.lit, 0.14)
        _draw_legs(pen, pen.seen & ~picture.lit, 0, 2 * DIMMED if pen.course.on_roads else DIMMED)
    lit = pen.seen & picture.lit_legs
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
        pen.trace(group, faded(colour, quiet, colours.surface), thin)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for colour, group in by_colour(legs.routes, shown & ~spokes & pen.wanted, colours):
        pen.trace(group, faded(colour, strength, colours.surface), width)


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
    lines = pen.frame.to_lines(pen.course.walks)
    shown = np.hypot(*(lines[:, 2:] - lines[:, :2]).T) >= SHORTEST_WALK
    shown &= crossing(lines, pen.area) & picture.lit_places[places]
    shown &= places != picture.lifted
    for colour, group in by_colour(picture.legs.route_of[places], shown, picture.colours):
        draw_lines(pen.painter, lines[group], colour, 1.3, Qt.PenStyle.DotLine)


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


@dataclass(frozen=True, eq=False)
class Ghosts:
    lines: Floats
    """Shape (n, 2, 2): the ends, on the chart, of each leg that is no longer driven."""
    moved: Floats
    on_roads: bool = False
    """If so, `lines` are the pieces of those legs' roads."""


def ghosts_of(
    changes: Changes, chart: Chart, legs: PlanLegs, hidden: Collection[int] = ()
) -> Ghosts:
    """Legs are told apart by where they run, so a moved depot leaves its old ones behind."""
    problem = changes.before.problem
    earlier = chart if problem is chart.problem else chart_of(problem, chart)
    gone, before = set(), legs_of(problem, changes.before)
    if earlier.shares_axes(chart):
        gone = _drives(earlier, before, hidden) - _drives(chart, legs)
    moved = [
        chart.problem.index[transfer.stop.id]
        for transfer in changes.moved
        if transfer.after not in hidden
    ]
    if before.roads is not None:
        course = course_of(earlier, before)
        left = np.array([key in gone for key in _either_way(ends_of(earlier, before))], bool)
        pieces, _ = course.strands.only(
            left & ~course.guessed & ~np.isin(before.routes, list(hidden))
        ).pieces()
        return Ghosts(pieces.reshape(-1, 2, 2), chart.points[moved], on_roads=True)
    return Ghosts(np.frombuffer(b"".join(sorted(gone))).reshape(-1, 2, 2), chart.points[moved])


class GhostLayer(Layer):
    def __init__(self) -> None:
        super().__init__(self._draw_ghosts, self._subject_in)
        self._changes: Changes | None = None
        self._ghosts: tuple[object, Ghosts] | None = None
        self.hide()

    def show_changes(self, changes: Changes | None) -> None:
        self._changes, self._ghosts = changes, None
        self.setVisible(changes is not None)
        self.update()

    def _subject_in(self, picture: Picture) -> object:
        ghosts = self._ghosts_in(picture)
        return ghosts and (ghosts, picture.lit is None)

    def _ghosts_in(self, picture: Picture) -> Ghosts | None:
        if self._changes is None or self._changes.after is not picture.legs.plan:
            return None
        subject = picture.chart, picture.hidden
        if self._ghosts is None or self._ghosts[0] != subject:
            self._ghosts = (
                subject,
                ghosts_of(self._changes, picture.chart, picture.legs, picture.hidden),
            )
        return self._ghosts[1]

    def _draw_ghosts(self, painter: QPainter, picture: Picture, frame: Frame) -> None:
        if (ghosts := self._ghosts_in(picture)) is None:
            return
        colours, lines = picture.colours, frame.to_lines(ghosts.lines)
        lines = lines[frame.crosses(lines)]
        if picture.lit is not None:  # or the old legs would stand out more than the faded routes
            painter.setOpacity(BESIDE_A_CHOICE)
        if ghosts.on_roads:  # a band, which shows beside whatever route now takes the same road
            grey = faded(colours.muted, 0.4, colours.surface)
            draw_bends(painter, frame, lines, grey, 6 if len(lines) <= 10 * FEW else 3.5)
        elif len(lines) > FEW:
            draw_lines(painter, lines, faded(colours.muted, 0.25, colours.surface), 0)
        else:
            grey = faded(colours.muted, 0.65, colours.surface)
            draw_lines(painter, lines, grey, 1.5, Qt.PenStyle.DotLine)
        painter.setOpacity(1)
        rings = frame.to_pixels(ghosts.moved)
        if len(rings := rings[frame.holds(rings)]) <= MOST_RINGS:
            painter.setPen(QPen(colours.muted, 1.2))
            for x, y in rings.tolist():
                painter.drawEllipse(QPointF(x, y), RING, RING)


def _drives(chart: Chart, legs: PlanLegs, hidden: Collection[int] = ()) -> set[bytes]:
    """The lines that a plan runs along, whichever way."""
    if chart.streets:
        streets, _, routes = np.hstack([legs.served, legs.deadheads])
        ends, _ = chart.streets.pieces_of(np.unique(streets[~np.isin(routes, list(hidden))]))
    else:
        ends = ends_of(chart, legs)[~np.isin(legs.routes, list(hidden))]
    drawn = ends[~np.isnan(ends).any(axis=(1, 2))]
    return set(_either_way(drawn))


def _either_way(lines: Floats) -> list[bytes]:
    """The bytes of each line's two ends, the lesser first. Adding 0 turns -0 into 0."""
    ends = np.sort(lines[..., 0] + 1j * lines[..., 1] + 0j, axis=1)
    keys: list[bytes] = ends.view(f"V{2 * ends.itemsize}").ravel().tolist()
    return keys
