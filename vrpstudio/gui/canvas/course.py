"""Where a plan's legs run on the chart: straight, or along their roads."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from vrpstudio.gui.canvas.chart import Chart
from vrpstudio.gui.canvas.frame import Flags, Frame, Indices
from vrpstudio.gui.canvas.legs import Legs, gaps_to
from vrpstudio.gui.canvas.strands import Strands, meeting
from vrpstudio.model.travel import Floats

GRAIN = 4
"""Bends within this many pixels of each other, at most, are drawn as one."""
MOST_DOTS = 400  # on a piece


@dataclass(frozen=True, eq=False)
class Course:
    strands: Strands
    """One for each leg."""
    on_roads: bool
    guessed: Flags
    """Whether each leg is a straight line that only stands in for its road."""
    walks: Floats
    """Rows of x1, y1, x2, y2: from a place to where the vehicle stops for it."""
    walkers: Indices
    """The place that each walk leads to."""
    _levels: dict[float, tuple[Floats, Indices]] = field(default_factory=dict)

    @cached_property
    def boxes(self) -> Floats:
        return self.strands.boxes()

    def reaching(self, frame: Frame, area: tuple[float, ...]) -> Flags:
        """Whether the box round each leg meets an area: left, top, right and bottom in pixels."""
        left, top, right, bottom = area
        return meeting(self.boxes, frame.to_chart([(left, bottom), (right, top)]).ravel())

    def pieces(self, frame: Frame) -> tuple[Floats, Indices]:
        """On the chart, in driving order, with each one's leg."""
        cell = 2.0 ** math.floor(math.log2(GRAIN / frame.scale)) if self.on_roads else 0.0
        if cell not in self._levels:
            self._levels[cell] = self.strands.thinned(cell).pieces()
        return self._levels[cell]

    def lines(self, frame: Frame, wanted: Flags) -> tuple[Floats, Indices]:
        """As `pieces`, in pixels, for the `wanted` legs."""
        pieces, legs = self.pieces(frame)
        kept = np.flatnonzero(wanted[legs])
        return frame.to_pixels(pieces.take(kept, 0).reshape(-1, 2)).reshape(-1, 4), legs[kept]

    def dots(self, frame: Frame, wanted: Flags | bool = True) -> Floats:
        """Pixels close together along the legs' roads, for writing to keep clear of."""
        wanted = self.reaching(frame, (0, 0, frame.width, frame.height)) & ~self.guessed & wanted
        lines, _ = self.lines(frame, wanted & self.on_roads)
        lines = lines[frame.crosses(lines[:, :2], lines[:, 2:])]
        along = lines[:, 2:] - lines[:, :2]
        counts = (np.hypot(*along.T) // GRAIN + 1).clip(max=MOST_DOTS).astype(np.intp)
        owners = np.arange(len(lines)).repeat(counts)
        shares = (np.arange(len(owners)) - (counts.cumsum() - counts)[owners]) / counts[owners]
        dots: Floats = lines[owners, :2] + shares[:, None] * along[owners]
        return dots

    def leg_near(self, pixel: Floats, frame: Frame, reach: float) -> int | None:
        """The leg that passes closest to a pixel, if within `reach` pixels."""
        (pieces, legs), point = self.pieces(frame), frame.to_chart(pixel)
        reach /= frame.scale
        first, last = pieces[:, 0] - point[0], pieces[:, 2] - point[0]
        close = (np.minimum(first, last) <= reach) & (np.maximum(first, last) >= -reach)
        gaps = gaps_to(point, pieces[close, :2], pieces[close, 2:])
        return int(legs[close][gaps.argmin()]) if (gaps <= reach).any() else None


def ends_of(chart: Chart, legs: Legs) -> Floats:
    """Shape (n, 2, 2): where each leg starts and ends on the chart."""
    return chart.points.take(np.column_stack([legs.origins, legs.destinations]), axis=0)


def course_of(chart: Chart, legs: Legs) -> Course:
    ends = ends_of(chart, legs)
    if legs.roads is None:
        strands = Strands(ends.reshape(-1, 2), 2 * np.arange(len(ends) + 1))
        return Course(strands, False, np.zeros(len(ends), bool), np.zeros((0, 4)), legs.origins[:0])
    traced = np.array([road is not None and len(road) > 1 for road in legs.roads], bool)
    found = Strands.of([road for road in legs.roads if road is not None and len(road) > 1])
    found = Strands(chart.projection.project(found.points), found.starts)
    lines = list(ends)
    for rank, leg in enumerate(np.flatnonzero(traced).tolist()):
        lines[leg] = found[rank]
    places = np.hstack([legs.origins[traced], legs.destinations[traced]])
    kerbs = found.points[np.hstack([found.starts[:-1], found.starts[1:] - 1])]
    walkers, firsts = np.unique(places, return_index=True)
    walks = np.hstack([chart.points[walkers], kerbs[firsts]])
    guessed = ~traced & (ends[:, 0] != ends[:, 1]).any(axis=1)
    return Course(Strands.of(lines), True, guessed, walks, walkers)
