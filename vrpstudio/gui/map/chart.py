"""Where each of a problem's places and streets is drawn."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from vrpstudio.gui.map.frame import Flags, Flat, Frame, Indices, Mercator, gaps_to, ranks_within
from vrpstudio.model import Objective, Problem, Rule, Street
from vrpstudio.model.travel import Floats
from vrpstudio.model.units import has_map_streets
from vrpstudio.model.words import counted
from vrpstudio.travel import Network
from vrpstudio.travel.schematic import schematic_layout

BOW = 0.24
"""How far apart parallel streets are at their middles, as a share of the way between the ends."""
LOOP = 0.2
"""The radius of a loop, as a share of the usual street's drawn length."""
PIECES = 13
"""Of a bow or a loop."""


@dataclass(frozen=True, eq=False)
class StreetMap:
    """Streets are indices into `streets`. Each is a run of straight pieces, from start to end."""

    streets: tuple[Street, ...]
    pieces: Floats
    """Shape (n, 2, 2): where each piece starts and ends."""
    counts: Indices
    """Each street's number of pieces."""

    @cached_property
    def index(self) -> dict[str, int]:
        return {street.id: at for at, street in enumerate(self.streets)}

    @cached_property
    def firsts(self) -> Indices:
        return self.counts.cumsum() - self.counts

    @cached_property
    def middles(self) -> Floats:
        """A short piece of each street, centred half-way along it."""
        pieces, spots = self.along(np.arange(len(self.streets)), 0.5)
        reach = abs(pieces - spots[:, None]).sum(axis=2).argmin(axis=1)
        half = (pieces[np.arange(len(pieces)), reach] - spots) * (2 * reach[:, None] - 1)
        return np.stack([spots - half, spots + half], axis=1)

    @cached_property
    def lengths(self) -> Floats:
        """As drawn."""
        return self._marks[self.firsts + self.counts] - self._marks[self.firsts]

    @cached_property
    def _marks(self) -> Floats:
        """The length of all the pieces before each, and of them all."""
        return np.append(0.0, np.hypot(*(self.pieces[:, 1] - self.pieces[:, 0]).T).cumsum())

    @cached_property
    def required(self) -> Flags:
        return np.array([street.required for street in self.streets], bool)

    @cached_property
    def one_way(self) -> Flags:
        return np.array([street.one_way for street in self.streets], bool)

    def find(self, ids: Iterable[str]) -> Indices:
        """Ids that are no street's are passed over."""
        return np.array([self.index[id] for id in ids if id in self.index], np.intp)

    def pieces_of(self, streets: Indices) -> tuple[Floats, Indices]:
        """The pieces of some streets, and for each piece its street's position among them."""
        owners, along = ranks_within(self.counts[streets])
        return self.pieces[self.firsts[streets][owners] + along], owners

    def along(self, streets: Indices, share: float) -> tuple[Floats, Floats]:
        """The piece that is `share` of the way along each street, and the very point."""
        firsts, marks = self.firsts[streets], self._marks
        wanted = marks[firsts] + share * self.lengths[streets]
        at = (np.searchsorted(marks, wanted) - 1).clip(firsts, firsts + self.counts[streets] - 1)
        part = (wanted - marks[at]) / np.maximum(marks[at + 1] - marks[at], 1e-300)
        pieces = self.pieces[at]
        return pieces, pieces[:, 0] + part[:, None] * (pieces[:, 1] - pieces[:, 0])

    def near(self, point: Floats, reach: float, but: Indices | None = None) -> int | None:
        """The street that passes closest to `point`, if within `reach`, leaving out `but`."""
        gaps = gaps_to(point, self.pieces[:, 0], self.pieces[:, 1])
        if but is not None:
            owners, along = ranks_within(self.counts[but])
            gaps[self.firsts[but][owners] + along] = np.inf
        if not (gaps <= reach).any():
            return None
        return int(np.searchsorted(self.firsts, gaps.argmin(), "right")) - 1


def street_map(
    streets: tuple[Street, ...], junctions: Mapping[str, Floats], bends: Mapping[str, Floats]
) -> StreetMap:
    """Without bends, streets between the same junctions bow apart, and a loop is a circle."""
    ends = np.array([(junctions[s.start], junctions[s.end]) for s in streets]).reshape(-1, 2, 2)
    spans = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    usual = float(np.median(spans[spans > 0])) if spans.any() else 1.0
    pairs = [frozenset((street.start, street.end)) for street in streets]
    together = Counter(p for p, s in zip(pairs, streets, strict=True) if s.id not in bends)
    shapes, drawn = [], Counter[frozenset[str]]()
    for street, pair, line, span in zip(streets, pairs, ends, spans, strict=True):
        if street.id in bends:
            shapes.append(_joined(np.concatenate([line[:1], bends[street.id], line[1:]])))
            continue
        rank, count = drawn[pair], together[pair]
        drawn[pair] += 1
        if not span:
            shapes.append(_loop(line[0], LOOP * usual, 1 / 8 + rank / count))
        elif side := rank - (count - 1) / 2:
            shapes.append(_bow(line, BOW * (side if street.start < street.end else -side)))
        else:
            shapes.append(line[None])
    counts = np.array([len(shape) for shape in shapes], np.intp)
    return StreetMap(streets, np.concatenate(shapes) if shapes else ends, counts)


def _bow(line: Floats, bulge: float) -> Floats:
    shares, along = np.linspace(0, 1, PIECES + 1)[:, None], line[1] - line[0]
    aside = np.array([-along[1], along[0]])
    return _joined(line[0] + shares * along + 4 * bulge * shares * (1 - shares) * aside)


def _loop(junction: Floats, radius: float, bearing: float) -> Floats:
    """`bearing` is the direction of its centre, in turns."""
    angles = 2 * np.pi * (bearing + np.linspace(0.5, 1.5, PIECES + 1))
    circle = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return _joined(junction + circle - circle[0])


def _joined(points: Floats) -> Floats:
    return np.stack([points[:-1], points[1:]], axis=1)


class StopKind(IntEnum):
    """What is done at a stop, as far as its marker says."""

    DELIVERY = 0
    COLLECTION = 1
    BOTH = 2
    PAIR_PICKUP = 3
    PAIR_DELIVERY = 4


@dataclass(frozen=True, eq=False)
class Chart:
    problem: Problem
    points: Floats
    """A row for each of `problem.places`; NaN for a place that cannot be drawn."""
    projection: Flat | Mercator = field(default_factory=Flat)
    schematic: dict[str, Floats] | None = None
    """If it is drawn from distances, each site's point, kept so that no edit moves the others."""
    streets: StreetMap | None = None
    """In a street job, whose `points` are the middles of the required streets."""

    @property
    def first_depot(self) -> int:
        return len(self.problem.stops)

    @property
    def size(self) -> int:
        """How many things there are to draw."""
        return len(self.streets.streets if self.streets else self.points)

    @property
    def note(self) -> str:
        """What a reader must know so as not to be misled by the drawing."""
        if self.schematic is not None:
            return "Schematic: drawn from the distances, not a map"
        if missing := int(np.isnan(self.points).any(axis=1).sum()):
            return f"Not drawn: {counted(missing, 'place')} without coordinates"
        return "Distances come from a matrix, not from this map" if self.problem.matrix else ""

    @property
    def is_fixed(self) -> bool:
        """Whether distances would take no notice of a place being moved or added."""
        return self.schematic is not None or bool(self.problem.matrix or self.streets)

    @cached_property
    def worth(self) -> Floats | None:
        """Each stop's profit as a share of the largest, where profits decide who is served."""
        problem = self.problem
        if problem.objective != Objective.PROFIT and not any(s.optional for s in problem.stops):
            return None
        profits = np.array([0 if s.excluded else s.profit for s in problem.stops], float).clip(0)
        return profits / profits.max() if profits.any() else None

    @cached_property
    def kinds(self) -> Indices:
        """Each place's `StopKind`. Rows on one spot have one marker, which speaks for them all."""
        problem, kinds = self.problem, np.zeros(len(self.points), np.intp)
        if problem.rules & {Rule.PICKUPS, Rule.PAIRS} and not self.streets:
            stops, loads = kinds[: self.first_depot], problem.depot_loads
            spots = np.unique(self.points[: len(stops)], axis=0, return_inverse=True)[1].ravel()
            delivers, collects = (
                np.isin(spots, spots[each.any(axis=1)]) for each in (loads.demand, loads.pickup)
            )
            stops[collects] = StopKind.COLLECTION
            stops[collects & delivers] = StopKind.BOTH
            stops[np.isin(spots, spots[list(problem.pairs.values())])] = StopKind.PAIR_DELIVERY
            stops[np.isin(spots, spots[list(problem.pairs)])] = StopKind.PAIR_PICKUP
        return kinds

    @cached_property
    def corners(self) -> Floats:
        """Of a box round every place."""
        if not (streets := self.streets):
            return self.box_round(self.points)
        pieces = streets.pieces
        # A job from a map has far more streets around it than it serves.
        if has_map_streets(self.problem) and streets.required.any():
            pieces, _ = streets.pieces_of(np.flatnonzero(streets.required))
        return self.box_round(pieces, self.points)

    def box_round(self, *points: Floats) -> Floats:
        """Its lower left and upper right corners, which are never one point."""
        drawn = np.vstack([each.reshape(-1, 2) for each in points])
        drawn = drawn[~np.isnan(drawn).any(axis=1)]
        drawn = drawn if len(drawn) else np.zeros((1, 2))
        corners = np.array([drawn.min(axis=0), drawn.max(axis=0)])
        size = max(float(abs(corners).max()), 1.0)
        if np.ptp(corners, axis=0).max() > 1e-9 * size:
            return corners
        reach = 0.02 if isinstance(self.projection, Mercator) else max(50.0, 1e-6 * size)
        return corners + np.array([[-reach], [reach]])

    def shares_axes(self, other: "Chart") -> bool:
        """Whether a point means the same on both charts."""
        return self.projection == other.projection and self.schematic is other.schematic

    def point_of(self, id: str) -> Floats | None:
        """Where a place or a street is, if it is drawn."""
        if self.streets and id in self.streets.index:
            return self.streets.middles[self.streets.index[id]].mean(axis=0)
        at = self.problem.index.get(id)
        return None if at is None or np.isnan(self.points[at]).any() else self.points[at]

    def near(self, point: Floats, reach: float) -> Indices:
        """The places within `reach` of a point, nearest first."""
        strip = np.flatnonzero(abs(self.points[:, 0] - point[0]) <= reach)
        gaps = np.hypot(*(self.points[strip] - point).T)
        return strip[gaps <= reach][gaps[gaps <= reach].argsort(kind="stable")]

    def coordinates_at(self, pixel: Floats, frame: Frame) -> tuple[float, float]:
        """The problem's x and y at a pixel, with no more decimals than a pixel can tell apart."""
        x, y = self.projection.unproject(frame.to_chart(pixel))
        shrink = math.cos(math.radians(y)) if isinstance(self.projection, Mercator) else 1.0
        decimals = max(0, math.ceil(math.log10(frame.scale / shrink)))
        return round(x, decimals) + 0.0, round(y, decimals) + 0.0


def chart_of(problem: Problem, earlier: Chart | None = None) -> Chart:
    """Lay a problem out. Whatever it shares with the `earlier` chart stays where it was."""
    if isinstance(problem.travel, Network):
        return _street_chart(problem, problem.travel, earlier)
    if problem.coordinates == "none" and problem.places and problem.is_located:
        return _schematic(problem, earlier)
    places = problem.places
    coordinates = np.array([[place.x for place in places], [place.y for place in places]], float).T
    coordinates[~np.isfinite(coordinates).all(axis=1)] = np.nan
    projection = _projection(problem, coordinates, earlier)
    return Chart(problem, projection.project(coordinates), projection)


def _projection(problem: Problem, coordinates: Floats, earlier: Chart | None) -> Flat | Mercator:
    if not problem.travel.geographic:
        return Flat()
    if earlier and isinstance(earlier.projection, Mercator):
        return earlier.projection
    return Mercator.around(coordinates[:, 0])


def _street_chart(problem: Problem, network: Network, earlier: Chart | None) -> Chart:
    projection: Flat | Mercator = Flat()
    if network.has_coordinates:
        coordinates = np.array(list(network.layout.values()), float)
        projection, schematic = _projection(problem, coordinates, earlier), None
        junctions = dict(zip(network.layout, projection.project(coordinates), strict=True))
    elif earlier and earlier.schematic and earlier.schematic.keys() >= set(network.graph.labels):
        junctions = schematic = earlier.schematic
    else:
        junctions = schematic = {label: np.array(at) for label, at in network.layout.items()}
    shapes = network.shapes if schematic is None else {}
    bends = {id: projection.project(np.array(shape)) for id, shape in shapes.items() if shape}
    streets = street_map(network.streets, junctions, bends)
    middles = streets.middles[[streets.index[stop.id] for stop in problem.stops]].mean(axis=1)
    depots = [junctions.get(depot.site or depot.id, (np.nan, np.nan)) for depot in problem.depots]
    return Chart(problem, np.vstack([middles, *depots]), projection, schematic, streets)


def _schematic(problem: Problem, earlier: Chart | None) -> Chart:
    sites = [place.site or place.id for place in problem.places]
    if earlier and earlier.problem.travel is problem.travel:
        known = earlier.schematic or {}
        if known.keys() >= set(sites):
            return replace(earlier, problem=problem, points=np.array([known[at] for at in sites]))
    points = schematic_layout(problem.travel, problem.sites)
    return Chart(problem, points, schematic=dict(zip(sites, points, strict=True)))
