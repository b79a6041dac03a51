"""An extract's streets, water and land, laid out for any scale and drawn under the routes."""

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from vrpstudio.gui.map.frame import Flags, Frame, Mercator
from vrpstudio.gui.map.legs import PieceIndex, Strands, meeting
from vrpstudio.gui.map.painting import draw_bends, faded, polygon_of, wanted_area
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.maps import Extract, Ways, ways_in
from vrpstudio.maps.land import Land, land_in
from vrpstudio.maps.links import named_lines
from vrpstudio.maps.settlements import Settlements, settlements_in
from vrpstudio.maps.water import Water, is_ring, sea_within, water_in
from vrpstudio.maps.ways import CLASS_NAMES
from vrpstudio.model.travel import Floats
from vrpstudio.system import watch

CELLS = (0, 4, 12, 36, 110, 330, 1000)
"""The levels of detail, as the side in metres of the squares that lines are thinned to."""
CELL_PIXELS = 5
"""The most that such a square may measure in view."""
OPEN_SEA = 0.5
"""How much sea is put round islands that reach no edge of the map, as a share of their size."""
INKS = {  # in light, in dark
    "built": ("#f8f7f5", "#191c21"),
    "green": ("#eff5ee", "#161e1c"),
    "water": ("#dcebf5", "#16283a"),
    "beyond": ("#f6f7f9", "#1a1d23"),
    "faint": ("#eef0f3", "#1e2228"),
    "minor": ("#e5e8ec", "#262b33"),
    "middle": ("#dcdfe5", "#2d333c"),
    "major": ("#dad8d3", "#393d44"),
}
WIDEST = 26
"""In pixels, however close the view."""
SMALLEST_LAKE, SMALLEST_LAND = 3, 6
"""In pixels across."""


class LineStyle(NamedTuple):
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


STREAM, RIVER = LineStyle("water", 3, 12), LineStyle("water", 12, 300)
TUNNEL = LineStyle("faint", 6, 20)
STREETS = (
    LineStyle("faint", 1.2, 2.2, 0, ("track", "cycleway", "path", "footway", "steps")),
    LineStyle("minor", 3, 6, 0.7, ("service", "pedestrian")),
    LineStyle("minor", 6, 22, 2.4, ("residential", "road", "living_street")),
    LineStyle("minor", 6, 80, 3, ("unclassified",)),
    LineStyle("middle", 8, 120, 10, _with_links("tertiary")),
    LineStyle("middle", 9, 200, 50, _with_links("secondary")),
    LineStyle("major", 11, np.inf, 150, _with_links("primary")),
    LineStyle("major", 14, np.inf, 400, _with_links("motorway", "trunk")),
)
"""From the least up, which is the order of drawing."""


class Area(NamedTuple):
    rings: Strands
    boxes: Floats


class Atlas:
    """Points are on a chart of its own, whose origin is the middle of the extract."""

    def __init__(self, ways: Ways, water: Water, land: Land, settlements: Settlements) -> None:
        self._projection = Mercator.around(ways.points[:: 1 + len(ways.points) // 1000, 0])
        points = self._projection.project(ways.points)
        self._north = float(np.median(points[:, 1]))
        self.metres = 1000 * self._projection.kilometres(np.array([0, self._north]))
        """On the ground, to a unit of the chart."""
        streets = Strands(points - (0, self._north), ways.starts)
        by_class = {name: at for at, kind in enumerate(STREETS) for name in kind.classes}
        # Indices into `STREETS`; -1 for a ferry, which is not drawn.
        ranks = np.array([by_class.get(name, -1) for name in CLASS_NAMES])[ways.classes]
        open_air = ~ways.tunnels & (ranks >= 0)
        lines = {STREAM: self._laid(water.streams), RIVER: self._laid(water.rivers)}
        lines[TUNNEL] = streets.only(ways.tunnels & (ranks >= 2))
        for rank, kind in enumerate(STREETS):
            lines[kind] = streets.only(open_air & (ranks == rank))
        self.lines = {kind: self._levels(kind, strands) for kind, strands in lines.items()}
        shores = [self._laid(rings) for rings in water.lakes]
        coasts = self._laid(water.coasts)
        self.edge = self._edge(water, coasts, streets.only(ranks >= 0))
        """The corners of the box that the sea is drawn in, if there is any sea."""
        if self.edge is not None and (sea := sea_within(self.edge, list(coasts))):
            shores.append(Strands.of(sea))
        self.lakes = [Area(rings, rings.boxes()) for rings in shores]
        spans = [(*lake.boxes[:, :2].min(0), *lake.boxes[:, 2:].max(0)) for lake in self.lakes]
        self.lake_boxes = np.array(spans).reshape(-1, 4)
        self.land = {"built": self._areas(land.built), "green": self._areas(land.green)}
        """By ink, and then by level of detail."""
        points, starts, firsts = named_lines(ways, open_air)
        self.named = Strands(self._charted(points), starts)
        """Each street that has a name, as one line however many ways it is made of."""
        self.names = [ways.names[way] for way in firsts.tolist()]
        self.ranks, self.boxes = ranks[firsts], self.named.boxes()
        self.settlements, self.settlement_points = settlements, self._charted(settlements.points)

    def origin_on(self, projection: Mercator) -> Floats:
        east = (self._projection.meridian - projection.meridian + 180) % 360 - 180
        return np.array([east, self._north])

    def pieces(self, kind: LineStyle, box: Floats, a_pixel: float) -> Floats:
        """Those near a box, in the detail that suits `a_pixel` metres to a pixel."""
        return self.lines[kind][_cell(a_pixel)].near(box)

    def _levels(self, kind: LineStyle, strands: Strands) -> dict[int, PieceIndex]:
        levels = {}
        for cell in (cell for cell in CELLS if cell <= CELL_PIXELS * kind.farthest):
            watch.check()
            strands = strands.thinned(cell / self.metres)
            levels[cell] = PieceIndex(strands.pieces()[0])
        return levels

    def _areas(self, outlines: Sequence[Floats]) -> dict[int, Area]:
        rings = self._laid(outlines)
        boxes = rings.boxes()
        return {cell: Area(rings.thinned(cell / self.metres), boxes) for cell in CELLS}

    def _charted(self, points: Floats) -> Floats:
        return self._projection.project(points) - (0, self._north)

    def _laid(self, lines: Sequence[Floats]) -> Strands:
        strands = Strands.of(lines)
        return Strands(self._charted(strands.points), strands.starts)

    def _edge(self, water: Water, coasts: Strands, streets: Strands) -> Floats | None:
        if not water.coasts:
            return None
        known = np.vstack([streets.points, coasts.points])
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
        layers = ways_in(extract), water_in(extract), land_in(extract), settlements_in(extract)
        _atlases[extract] = Atlas(*layers)
    return _atlases[extract]


def known_atlas(extract: Extract) -> Atlas | None:
    return _atlases.get(extract)


def on_atlas(atlas: Atlas, projection: Mercator, frame: Frame) -> Frame:
    """The same view, of the atlas's own chart."""
    return frame.centred(np.array([frame.x, frame.y]) - atlas.origin_on(projection))


def draw_ground(painter: QPainter, atlas: Atlas, frame: Frame, colours: Colours) -> None:
    """What is drawn depends on the scale alone, so that strips drawn apart join with no seam."""
    a_pixel = atlas.metres / frame.scale
    box = frame.box_of(wanted_area(painter, frame, WIDEST))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # too pale to need it
    for name, levels in atlas.land.items():
        outline = _outline(levels[_cell(a_pixel / 2)], box, frame, SMALLEST_LAND)
        outline.setFillRule(Qt.FillRule.WindingFill)  # areas overlap, and holes run the other way
        painter.fillPath(outline, ink(name, colours))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if atlas.edge is not None:
        _shade_beyond(painter, frame, atlas.edge, colours)
    for at in np.flatnonzero(_showing(atlas.lake_boxes, box, frame, SMALLEST_LAKE)).tolist():
        outline = _outline(atlas.lakes[at], box, frame, SMALLEST_LAKE)
        painter.fillPath(outline, ink("water", colours))
    for kind in atlas.lines:
        if a_pixel < kind.farthest and len(pieces := atlas.pieces(kind, box, a_pixel)):
            draw_bends(painter, frame, frame.to_lines(pieces), *_pen(kind, a_pixel, colours))
    painter.restore()


def ink(name: str, colours: Colours) -> QColor:
    return QColor(INKS[name][colours.surface.lightness() < 128])


def _cell(a_pixel: float) -> int:
    return max(cell for cell in CELLS if cell <= CELL_PIXELS * a_pixel)


def _shade_beyond(painter: QPainter, frame: Frame, edge: Floats, colours: Colours) -> None:
    """So that where the sea stops is seen to be the edge of the map, and not another shore."""
    corners = frame.to_pixels(edge).clip(-2, (frame.width + 2, frame.height + 2))
    (left, bottom), (right, top) = corners.tolist()
    beyond = QPainterPath()
    beyond.addRect(-2, -2, frame.width + 4, frame.height + 4)
    beyond.addRect(left, top, right - left, bottom - top)
    painter.fillPath(beyond, ink("beyond", colours))


def _pen(kind: LineStyle, a_pixel: float, colours: Colours) -> tuple[QColor, float]:
    """A kind fades in as the view closes, and widens more slowly than the ground does."""
    strength = float(np.interp(a_pixel / kind.farthest, (0.6, 1), (1, 0.4)))
    width = min((kind.metres / a_pixel) ** 0.8 + 0.04 * kind.metres, WIDEST)
    colour = faded(ink(kind.ink, colours), strength, colours.surface)
    return colour, width if width > 1.25 else 0


def _showing(boxes: Floats, box: Floats, frame: Frame, smallest: float) -> Flags:
    across = np.maximum(boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1])
    return meeting(boxes, box) & (across * frame.scale >= smallest)


def _outline(area: Area, box: Floats, frame: Frame, smallest: float) -> QPainterPath:
    path, wanted = QPainterPath(), _showing(area.boxes, box, frame, smallest)
    firsts, counts = area.rings.starts[:-1][wanted], np.diff(area.rings.starts)[wanted]
    starts = np.append(0, counts.cumsum())
    points = area.rings.points[np.arange(starts[-1]) + (firsts - starts[:-1]).repeat(counts)]
    # Of a run of points beyond one side of the box, only the first and last matter.
    sides = (points < box[:2]) @ (1, 2) + (points > box[2:]) @ (4, 8)
    kept = (sides == 0) | (sides != np.roll(sides, 1)) | (sides != np.roll(sides, -1))
    kept[starts[:-1]] = kept[starts[1:] - 1] = True
    for ring in Strands(frame.to_pixels(points[kept]), np.append(0, kept.cumsum())[starts]):
        path.addPolygon(polygon_of(ring))
    return path
