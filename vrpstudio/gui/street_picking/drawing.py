"""An extract's streets as lines on a chart, with the chosen ones standing out."""

import numpy as np
from PySide6.QtGui import QPainter

from vrpstudio.gui.canvas.atlas import atlas_of
from vrpstudio.gui.canvas.base_map import draw_ground, on_atlas
from vrpstudio.gui.canvas.frame import Flags, Frame, Indices
from vrpstudio.gui.canvas.legs import gaps_to
from vrpstudio.gui.canvas.painting import draw_bends, draw_lines, faded
from vrpstudio.gui.canvas.projection import Mercator
from vrpstudio.gui.canvas.street_names import draw_street_names
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.maps.street_choice import MapStreets
from vrpstudio.model.travel import Floats

CROWD = 30_000  # pieces in view, beyond which lines are thin
MOST_PIECES = 200_000  # in view, beyond which only the chosen streets are picked out
STRAYS = 0.005  # the share of streets on each side, such as long ferries, that need not be in view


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
        some = among is not None and among.any()
        pieces = self._pieces[among[self._owners]] if among is not None and some else self._pieces
        shares = (0, 1) if some else (STRAYS, 1 - STRAYS)
        corners: Floats = np.quantile(pieces.reshape(-1, 2), shares, axis=0)
        return corners + np.array([[-1e-3], [1e-3]])

    def street_near(self, point: Floats, reach: float) -> int | None:
        near = self._within(point - reach, point + reach)
        gaps = gaps_to(point, self._pieces[near, 0], self._pieces[near, 1])
        return int(self._owners[near[gaps.argmin()]]) if (gaps <= reach).any() else None

    def draw(self, painter: QPainter, frame: Frame, chosen: Flags, colours: Colours) -> None:
        seen = self._within(*frame.to_chart([(0, frame.height), (frame.width, 0)]))
        lit, ground = chosen[self._owners[seen]], on_atlas(self._atlas, self.projection, frame)
        draw_ground(painter, self._atlas, ground, colours)
        if len(seen) < MOST_PIECES:  # the ground is too quiet to choose from, and shows paths too
            lines = frame.to_pixels(self._pieces[seen[~lit]]).reshape(-1, 4)
            draw_lines(painter, lines, faded(colours.muted, 0.55, colours.surface), 0)
        lines = frame.to_pixels(self._pieces[seen[lit]]).reshape(-1, 4)
        draw_bends(painter, frame, lines, colours.accent, 2.5 if len(lines) < CROWD else 0)
        draw_street_names(painter, self._atlas, ground, colours)

    def _within(self, low: Floats, high: Floats) -> Indices:
        meets = (self._high >= low) & (self._low <= high)
        return np.flatnonzero(meets[:, 0] & meets[:, 1])
