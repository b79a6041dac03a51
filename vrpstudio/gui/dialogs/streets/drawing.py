"""A map's streets, drawn with what is chosen, cut off and taken out."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from vrpstudio.gui.map.base_map import atlas_of, draw_ground, on_atlas
from vrpstudio.gui.map.frame import Flags, Frame, Indices, Mercator, gaps_to
from vrpstudio.gui.map.labels import draw_map_names
from vrpstudio.gui.map.painting import Symbol, draw_bends, draw_lines, faded, spaced
from vrpstudio.gui.map.shapes import Shape
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.maps.street_choice import Area, MapStreets, Point
from vrpstudio.maps.ways import Integers
from vrpstudio.model.travel import Floats

CROWD = 30_000  # pieces in view, beyond which lines are thin
MOST_PIECES = 200_000  # in view, beyond which only the chosen streets are picked out
STRAYS = 0.005  # the share of streets on each side, such as long ferries, that need not be in view
CROSSES_APART = 44  # pixels


class Marks(NamedTuple):
    chosen: Flags
    out: Flags
    """Taken out of the choice."""
    cuts: Integers
    """A `Cut` for each street."""
    areas: Sequence[Area] = ()
    depots: Sequence[Point] = ()

    @classmethod
    def none(cls, streets: int) -> Self:
        return cls(np.zeros(streets, bool), np.zeros(streets, bool), np.zeros(streets, np.int64))


class Drawing:
    """Slow to make for a large map, so it is made on a thread."""

    def __init__(self, streets: MapStreets) -> None:
        self.streets, links = streets, streets.links
        self.projection = Mercator.around(streets.middles[:, 0])
        self._atlas = atlas_of(streets.extract)
        counts = links.last - links.first
        self._owners: Indices = np.repeat(np.arange(len(links)), counts)
        starts = np.arange(counts.sum()) + (links.first - counts.cumsum() + counts)[self._owners]
        points = self.projection.project(streets.ways.points)
        self._pieces = np.stack([points[starts], points[starts + 1]], axis=1)
        self._low, self._high = self._pieces.min(axis=1), self._pieces.max(axis=1)

    def corners(self, among: Flags | None = None) -> Floats:
        """Of a box round these streets or, if there are none, round the map."""
        pieces, shares = self._pieces, (STRAYS, 1 - STRAYS)
        if among is not None and among.any():
            pieces, shares = pieces[among[self._owners]], (0, 1)
        corners: Floats = np.quantile(pieces.reshape(-1, 2), shares, axis=0)
        return corners + np.array([[-1e-3], [1e-3]])

    def street_near(self, point: Floats, reach: float) -> int | None:
        near = self._within(point - reach, point + reach)
        gaps = gaps_to(point, self._pieces[near, 0], self._pieces[near, 1])
        return int(self._owners[near[gaps.argmin()]]) if (gaps <= reach).any() else None

    def draw(self, painter: QPainter, frame: Frame, marks: Marks, colours: Colours) -> None:
        seen = self._within(*frame.to_chart([(0, frame.height), (frame.width, 0)]))
        owners, ground = self._owners[seen], on_atlas(self._atlas, self.projection, frame)
        lit, is_cut, is_out = marks.chosen[owners], marks.cuts[owners] > 0, marks.out[owners]
        draw_ground(painter, self._atlas, ground, colours)
        if len(seen) < MOST_PIECES:  # the ground is too quiet to choose from, and shows paths too
            lines = frame.to_lines(self._pieces[seen[~lit & ~is_out]])
            draw_lines(painter, lines, faded(colours.muted, 0.55, colours.surface), 0)
        lines = frame.to_lines(self._pieces[seen[lit & ~is_cut]])
        draw_bends(painter, frame, lines, colours.accent, 2.5 if len(lines) < CROWD else 0)
        lines = frame.to_lines(self._pieces[seen[is_out]])
        draw_lines(painter, lines, colours.text, 2, Qt.PenStyle.DotLine)
        draw_bends(painter, frame, frame.to_lines(self._pieces[seen[is_cut]]), colours.danger, 3.5)
        draw_map_names(painter, self._atlas, ground, colours)
        # Crosses find a piece too short to see, and do not rely on colour.
        middles = frame.to_pixels(self.projection.project(self.streets.middles[marks.cuts > 0]))
        cross = Symbol(Shape.CROSS, 13, colours.danger, colours.surface)
        cross.stamp(painter, middles[spaced(middles, CROSSES_APART)])

    def _within(self, low: Floats, high: Floats) -> Indices:
        meets = (self._high >= low) & (self._low <= high)
        return np.flatnonzero(meets[:, 0] & meets[:, 1])
