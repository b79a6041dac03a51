"""An extract's streets as lines on a chart, with the chosen ones standing out."""

import numpy as np
from PySide6.QtGui import QPainter

from vrpstudio.gui.canvas.frame import Flags, Frame, Indices
from vrpstudio.gui.canvas.legs import gaps_to
from vrpstudio.gui.canvas.painting import draw_lines, faded
from vrpstudio.gui.canvas.projection import Mercator
from vrpstudio.gui.theme import Colours
from vrpstudio.maps.street_choice import MapStreets, class_number
from vrpstudio.model.travel import Floats

MAIN = class_number("tertiary")  # the least of the classes that are drawn bolder
CROWD = 30_000  # pieces in view, beyond which lines are thin
MOST_PIECES = 200_000  # in view, beyond which the lesser classes are left out
STRAYS = 0.005  # the share of streets on each side, such as long ferries, that need not be in view


class Drawing:
    """Slow to make for a large map, and made without Qt, so it can be made on a thread."""

    def __init__(self, streets: MapStreets) -> None:
        self.streets, links = streets, streets.links
        self.projection = Mercator.around(streets.middles[:, 0])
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
        classes, lit = self.streets.classes[self._owners[seen]], chosen[self._owners[seen]]
        lines = frame.to_pixels(self._pieces[seen]).reshape(-1, 4)
        least = max((np.bincount(classes).cumsum() <= MOST_PIECES).sum(), 1)
        main, rest = classes <= MAIN, ~lit & (classes < least)
        bold = len(lines) < CROWD
        draw_lines(painter, lines[rest & ~main], faded(colours.muted, 0.5, colours.surface), 0)
        draw_lines(
            painter, lines[rest & main], faded(colours.muted, 0.7, colours.surface), 2 * bold
        )
        draw_lines(painter, lines[lit], colours.accent, 3 if lit.sum() < CROWD else 0)

    def _within(self, low: Floats, high: Floats) -> Indices:
        meets = (self._high >= low) & (self._low <= high)
        return np.flatnonzero(meets[:, 0] & meets[:, 1])
