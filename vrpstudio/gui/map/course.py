"""A plan's legs laid on the chart: straight, or along their roads."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.frame import Flags, Frame, Indices, gaps_to, ranks_within
from vrpstudio.gui.map.lanes import WIDEST, cut_at_ends, lanes_of, pitches, shifts_of
from vrpstudio.gui.map.legs import PlanLegs, Strands, meeting
from vrpstudio.model.travel import Floats

GRAIN = 4
"""Bends within this many pixels of each other, at most, are drawn as one."""
MOST_DOTS = 400  # on a piece


class Pieces(NamedTuple):
    """In driving order."""

    ends: Floats
    """Rows of x1, y1, x2, y2 on the chart."""
    legs: Indices
    shifts: Floats | None = None
    """What to add to each row, in pixels, to put it in its lane."""

    def lines(self, frame: Frame, rows: Indices) -> Floats:
        lines = frame.to_lines(self.ends.take(rows, 0))
        return lines if self.shifts is None else lines + self.shifts.take(rows, 0)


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
    lanes: Indices | None = None
    """If routes that share a road run side by side, each leg's route; 0 if it takes no lane."""
    _levels: dict[float, Pieces] = field(default_factory=dict)

    @cached_property
    def boxes(self) -> Floats:
        return self.strands.boxes()

    def reaching(self, frame: Frame, area: tuple[float, ...] | None = None) -> Flags:
        """Whether the box round each leg meets the view, or an area of it in pixels."""
        spread = 0 if self.lanes is None else WIDEST / 2 / frame.scale
        return meeting(self.boxes, frame.box_of(area) + spread * np.array([-1, -1, 1, 1]))

    def pieces(self, frame: Frame) -> Pieces:
        """With no more bends than the frame's scale can show."""
        cell = 2.0 ** math.floor(math.log2(GRAIN / frame.scale)) if self.on_roads else 0.0
        if cell not in self._levels:
            self._levels[cell] = self._thinned(cell)
        return self._levels[cell]

    def lines(self, frame: Frame, wanted: Flags) -> tuple[Floats, Indices]:
        """The pieces of the `wanted` legs in pixels, with each one's leg."""
        pieces = self.pieces(frame)
        kept = np.flatnonzero(wanted[pieces.legs])
        return pieces.lines(frame, kept), pieces.legs[kept]

    def dots(self, frame: Frame, wanted: Flags | bool = True) -> Floats:
        """Pixels close together along the legs' roads, for writing to keep clear of."""
        wanted = self.reaching(frame) & ~self.guessed & wanted
        lines, _ = self.lines(frame, wanted & self.on_roads)
        lines = lines[frame.crosses(lines)]
        along = lines[:, 2:] - lines[:, :2]
        counts = (np.hypot(*along.T) // GRAIN + 1).clip(max=MOST_DOTS).astype(np.intp)
        owners, ranks = ranks_within(counts)
        dots: Floats = lines[owners, :2] + (ranks / counts[owners])[:, None] * along[owners]
        return dots

    def leg_near(self, pixel: Floats, frame: Frame, reach: float, among: Flags) -> int | None:
        """The leg that is drawn closest to a pixel, if within `reach` pixels."""
        pieces, x = self.pieces(frame), frame.to_chart(pixel)[0]
        strip = (reach + WIDEST) / frame.scale
        first, last = pieces.ends[:, 0] - x, pieces.ends[:, 2] - x
        close = (np.minimum(first, last) <= strip) & (np.maximum(first, last) >= -strip)
        lines = pieces.lines(frame, rows := np.flatnonzero(close & among[pieces.legs]))
        gaps = gaps_to(pixel, lines[:, :2], lines[:, 2:])
        return int(pieces.legs[rows[gaps.argmin()]]) if (gaps <= reach).any() else None

    def _thinned(self, cell: float) -> Pieces:
        if self.lanes is None:
            return Pieces(*self.strands.thinned(cell).pieces())
        strands, sides, counts = self._in_lanes
        ends, legs = strands.thinned(cell).pieces()
        # Of the pieces that become one, the last is the one that leaves its square.
        lasts = np.delete(strands.entering(cell), strands.starts[:-1])
        extent = np.ptp(self.boxes.reshape(-1, 2), axis=0).max() * GRAIN / cell
        offsets = sides[lasts] * pitches(counts[lasts], extent)
        return Pieces(ends, legs, shifts_of(ends, offsets, self.lanes[legs]))

    @cached_property
    def _in_lanes(self) -> tuple[Strands, Floats, Indices]:
        """The strands, cut so that shared pieces match, and what `lanes_of` says of each."""
        assert self.lanes is not None
        strands = cut_at_ends(self.strands)
        ends, legs = strands.pieces()
        sides, counts, routes = np.zeros(len(ends)), np.ones_like(legs), self.lanes[legs]
        shown = np.flatnonzero(routes)
        sides[shown], counts[shown] = lanes_of(ends[shown], routes[shown])
        return strands, sides, counts


def ends_of(chart: Chart, legs: PlanLegs) -> Floats:
    """Shape (n, 2, 2): where each leg starts and ends on the chart."""
    return chart.points.take(np.column_stack([legs.origins, legs.destinations]), axis=0)


def course_of(chart: Chart, legs: PlanLegs, in_lanes: Flags | None = None) -> Course:
    """On roads, the legs that are `in_lanes` make room for each other."""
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
    lanes = None if in_lanes is None or not traced.any() else legs.routes * (in_lanes & traced)
    return Course(Strands.of(lines), True, guessed, walks, walkers, lanes)
