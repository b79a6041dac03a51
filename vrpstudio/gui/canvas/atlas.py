"""An extract's streets and water, laid out for drawing at any scale."""

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from vrpstudio.gui.canvas.frame import Flags
from vrpstudio.gui.canvas.projection import Mercator
from vrpstudio.gui.canvas.strands import PieceIndex, Strands
from vrpstudio.maps import Extract, Ways, ways_in
from vrpstudio.maps.shores import is_ring, sea_within
from vrpstudio.maps.water import Water, water_in
from vrpstudio.maps.ways import CLASS_NAMES
from vrpstudio.model.travel import Floats
from vrpstudio.system import watch


class Kind(NamedTuple):
    """How one sort of line is drawn. Scales are in metres to a pixel."""

    ink: str
    metres: float
    """Its width on the ground."""
    farthest: float
    """The scale at which it appears."""
    named: float = 0.0
    """The scale at which its name does."""
    classes: tuple[str, ...] = ()


def _with_links(*classes: str) -> tuple[str, ...]:
    return (*classes, *(f"{each}_link" for each in classes))


STREAM, RIVER = Kind("water", 3, 12), Kind("water", 12, 300)
TUNNEL = Kind("faint", 6, 20)
STREETS = (
    Kind("faint", 1.2, 2.2, 0, ("track", "cycleway", "path", "footway", "steps")),
    Kind("minor", 3, 6, 0.7, ("service", "pedestrian")),
    Kind("minor", 6, 22, 1.7, ("unclassified", "residential", "road", "living_street")),
    Kind("middle", 8, 70, 2.4, _with_links("tertiary")),
    Kind("middle", 9, 200, 3.2, _with_links("secondary")),
    Kind("major", 11, np.inf, 4, _with_links("primary")),
    Kind("major", 14, np.inf, 4, _with_links("motorway", "trunk")),
)
"""From the least up, which is the order of drawing."""
CELLS = (0, 4, 12, 36, 110, 330, 1000)
"""The levels of detail, as the side in metres of the squares that lines are thinned to."""
CELL_PIXELS = 5
"""The most that such a square may measure in view."""
OPEN_SEA = 0.5
"""How much sea is put round islands that reach no edge of the map, as a share of their size."""


class Lake(NamedTuple):
    rings: Strands
    boxes: Floats


class Atlas:
    """Points are on a chart of its own, whose origin is the middle of the extract."""

    def __init__(self, ways: Ways, water: Water) -> None:
        self._projection = Mercator.around(ways.points[:: 1 + len(ways.points) // 1000, 0])
        points = self._projection.project(ways.points)
        self._north = float(np.median(points[:, 1]))
        self.metres = 1000 * self._projection.kilometres(np.array([0, self._north]))
        """On the ground, to a unit of the chart."""
        self.streets = Strands(points - (0, self._north), ways.starts)
        self.names, self.boxes = ways.names, self.streets.boxes()
        ranks = {name: at for at, kind in enumerate(STREETS) for name in kind.classes}
        self.ranks = np.array([ranks.get(name, -1) for name in CLASS_NAMES])[ways.classes]
        """Indices into `STREETS`; -1 for a ferry, which is not drawn."""
        self.open_air: Flags = ~ways.tunnels & (self.ranks >= 0)
        lines = {STREAM: self._laid(water.streams), RIVER: self._laid(water.rivers)}
        lines[TUNNEL] = self.streets.only(ways.tunnels & (self.ranks >= 2))
        for rank, kind in enumerate(STREETS):
            lines[kind] = self.streets.only(self.open_air & (self.ranks == rank))
        self.lines = {kind: self._levels(kind, strands) for kind, strands in lines.items()}
        shores = [self._laid(rings) for rings in water.lakes]
        coasts = self._laid(water.coasts)
        self.edge = self._edge(water, coasts)
        """The corners of the box that the sea is drawn in, if there is any sea."""
        if self.edge is not None and (sea := sea_within(self.edge, list(coasts))):
            shores.append(Strands.of(sea))
        self.lakes = [Lake(rings, rings.boxes()) for rings in shores]
        spans = [(*lake.boxes[:, :2].min(0), *lake.boxes[:, 2:].max(0)) for lake in self.lakes]
        self.lake_boxes = np.array(spans).reshape(-1, 4)

    def origin_on(self, projection: Mercator) -> Floats:
        east = (self._projection.meridian - projection.meridian + 180) % 360 - 180
        return np.array([east, self._north])

    def pieces(self, kind: Kind, box: Floats, a_pixel: float) -> Floats:
        """Those near a box, in the detail that suits `a_pixel` metres to a pixel."""
        levels = self.lines[kind]
        return levels[max(cell for cell in levels if cell <= CELL_PIXELS * a_pixel)].near(box)

    def _levels(self, kind: Kind, strands: Strands) -> dict[int, PieceIndex]:
        levels = {}
        for cell in (cell for cell in CELLS if cell <= CELL_PIXELS * kind.farthest):
            watch.check()
            strands = strands.thinned(cell / self.metres)
            levels[cell] = PieceIndex(strands.pieces()[0])
        return levels

    def _laid(self, lines: Sequence[Floats]) -> Strands:
        strands = Strands.of(lines)
        return Strands(self._projection.project(strands.points) - (0, self._north), strands.starts)

    def _edge(self, water: Water, coasts: Strands) -> Floats | None:
        if not water.coasts:
            return None
        known = np.vstack([self.boxes[self.ranks >= 0].reshape(-1, 2), coasts.points])
        box = np.array([known.min(axis=0), known.max(axis=0)])
        if all(map(is_ring, water.coasts)):
            box += OPEN_SEA * np.ptp(box, axis=0) * [[-1], [1]]
        elif water.box is not None:
            stated = self._laid([water.box]).points
            both = np.array([np.maximum(box[0], stated[0]), np.minimum(box[1], stated[1])])
            box = both if (both[1] > both[0]).all() else box
        return box if (box[1] > box[0]).all() else None


_atlases = WeakKeyDictionary[Extract, Atlas]()


def atlas_of(extract: Extract) -> Atlas:
    """The first call blocks, and may raise InputError, or Cancelled under a `Watch`."""
    if extract not in _atlases:
        _atlases[extract] = Atlas(ways_in(extract), water_in(extract))
    return _atlases[extract]


def known_atlas(extract: Extract) -> Atlas | None:
    return _atlases.get(extract)
