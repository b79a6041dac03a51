"""Drawing what an earlier plan did differently: its legs, and the stops that changed route."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPen

from vrpstudio.gui.canvas.chart import Chart, chart_of
from vrpstudio.gui.canvas.course import course_of, ends_of
from vrpstudio.gui.canvas.frame import Frame
from vrpstudio.gui.canvas.layer import Layer
from vrpstudio.gui.canvas.legs import Legs, legs_of
from vrpstudio.gui.canvas.painting import draw_bends, draw_lines, faded
from vrpstudio.gui.canvas.picture import Picture
from vrpstudio.model.changes import Changes
from vrpstudio.model.travel import Floats

FEW = 300
"""With more ghosts in view than this, they are hairlines."""
MOST_RINGS, RING = 60, 9
"""More rings than this would point at nothing in particular. The radius is in pixels."""
BESIDE_A_CHOICE = 0.4


@dataclass(frozen=True, eq=False)
class Ghosts:
    lines: Floats
    """Shape (n, 2, 2): the ends, on the chart, of each leg that is no longer driven."""
    moved: Floats
    on_roads: bool = False
    """If so, `lines` are the pieces of those legs' roads."""


def ghosts_of(changes: Changes, chart: Chart, legs: Legs) -> Ghosts:
    """Legs are told apart by where they run, so a moved depot leaves its old ones behind."""
    problem = changes.before.problem
    earlier = chart if problem is chart.problem else chart_of(problem, chart)
    gone, before = set(), legs_of(problem, changes.before)
    if earlier.shares_axes(chart):
        gone = _drives(earlier, before) - _drives(chart, legs)
    moved = [chart.problem.index[transfer.stop.id] for transfer in changes.moved]
    if before.roads is not None:
        course = course_of(earlier, before)
        left = np.array([key in gone for key in _either_way(ends_of(earlier, before))], bool)
        pieces, _ = course.strands.only(left & ~course.guessed).pieces()
        return Ghosts(pieces.reshape(-1, 2, 2), chart.points[moved], on_roads=True)
    return Ghosts(np.frombuffer(b"".join(sorted(gone))).reshape(-1, 2, 2), chart.points[moved])


class GhostLayer(Layer):
    def __init__(self) -> None:
        super().__init__(self._draw_ghosts, self._subject_in)
        self._changes: Changes | None = None
        self._ghosts: tuple[Chart, Ghosts] | None = None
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
        if self._ghosts is None or self._ghosts[0] is not picture.chart:
            self._ghosts = picture.chart, ghosts_of(self._changes, picture.chart, picture.legs)
        return self._ghosts[1]

    def _draw_ghosts(self, painter: QPainter, picture: Picture, frame: Frame) -> None:
        if (ghosts := self._ghosts_in(picture)) is None:
            return
        colours, ends = picture.colours, frame.to_pixels(ghosts.lines)
        lines = ends[frame.crosses(ends[:, 0], ends[:, 1])].reshape(-1, 4)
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


def _drives(chart: Chart, legs: Legs) -> set[bytes]:
    """The lines that a plan runs along, whichever way."""
    if chart.streets:
        passes = np.concatenate([legs.served.streets, legs.deadheads.streets])
        ends, _ = chart.streets.pieces_of(np.unique(passes))
    else:
        ends = ends_of(chart, legs)
    drawn = ends[~np.isnan(ends).any(axis=(1, 2))]
    return set(_either_way(drawn))


def _either_way(lines: Floats) -> list[bytes]:
    """The bytes of each line's two ends, the lesser first. Adding 0 turns -0 into 0."""
    ends = np.sort(lines[..., 0] + 1j * lines[..., 1] + 0j, axis=1)
    keys: list[bytes] = ends.view(f"V{2 * ends.itemsize}").ravel().tolist()
    return keys
