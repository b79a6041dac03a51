"""Our own router: Dijkstra's method over an extract's links. It knows no turn restrictions.

A drive's cost packs its time above its length in one exact float, so that a single search finds
the quickest way and says how long that way is.
"""

import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from vrpstudio.maps import Profile, Ways
from vrpstudio.maps.links import Links, links_of
from vrpstudio.maps.sphere import in_space, metres_between
from vrpstudio.maps.ways import Integers
from vrpstudio.model.travel import Floats
from vrpstudio.travel.roads.router import Block

SPACING = 20.0  # metres between the marks by which a long straight piece is found
CANDIDATES = 12
TICK = 2.0**27  # the cost of a hundredth of a second; a decimetre costs 1, up to 13,000 km
JUNCTION_SECONDS = 1.5  # lost on each link, for turning and giving way
SCRAP = 500  # junctions: with fewer, and under a tenth of the largest, a network is a scrap
CELLS_AT_ONCE = 4_000_000
FORWARD, BACKWARD = 0, 1


class Spots(NamedTuple):
    link: Integers
    along: Floats
    """In the terms of `Links.along`."""
    moved: Floats
    """Metres from the point that was asked about."""


class Snapper:
    """Finds the nearest spot on a road."""

    def __init__(self, ways: Ways, links: Links, chosen: Integers) -> None:
        """`chosen` are the links that a point may be put on."""
        self._points, self._along = ways.points, links.along
        owner, rank = _spread(links.last[chosen] - links.first[chosen])
        self._link = chosen[owner]
        self._first = links.first[self._link] + rank  # of each straight piece
        marks = (self._along[self._first + 1] - self._along[self._first]) // SPACING + 1
        self._piece, rank = _spread(marks.astype(np.int64))
        start, end = self._ends(self._piece)
        share = (rank + 0.5) / marks[self._piece]
        self._tree = KDTree(start + (end - start) * share[:, None], balanced_tree=False)

    def snap(self, points: Floats) -> Spots:
        here, count = in_space(points), min(CANDIDATES, self._tree.n)
        pieces = self._piece[np.reshape(self._tree.query(here, count)[1], (-1, count))]
        start, end = self._ends(pieces)
        run, offset = end - start, here[:, None] - start
        share = np.clip((offset * run).sum(-1) / np.maximum((run**2).sum(-1), 1e-9), 0, 1)
        best = np.arange(len(here)), ((offset - run * share[..., None]) ** 2).sum(-1).argmin(1)
        first, share = self._first[pieces[best]], share[best]
        along = self._along[first] + share * (self._along[first + 1] - self._along[first])
        behind, ahead = self._points[first], self._points[first + 1]
        spot = behind + share[:, None] * (ahead - behind)
        return Spots(self._link[pieces[best]], along, metres_between(points, spot))

    def _ends(self, pieces: Integers) -> tuple[Floats, Floats]:
        first = self._first[pieces]
        return in_space(self._points[first]), in_space(self._points[first + 1])


def _spread(counts: Integers) -> tuple[Integers, Integers]:
    """Counts of (2, 3) give the owners (0, 0, 1, 1, 1) and the ranks (0, 1, 0, 1, 2)."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (counts.cumsum() - counts)[owners]


class _Ends(NamedTuple):
    """For each spot, a column for each direction: a junction, and the cost between the two."""

    junctions: Integers
    costs: Floats


class StreetGraph:
    def __init__(self, ways: Ways, profile: Profile) -> None:
        self._ways = ways
        links = self._links = links_of(self._ways, profile)
        with np.errstate(divide="ignore"):
            delay = JUNCTION_SECONDS / np.maximum(links.metres, 1.0)
            self._paces = 3.6 / links.speeds + delay[:, None]  # seconds a metre
        every = np.arange(len(links))
        costs = np.concatenate([self._cost(every, links.metres, way) for way in (0, 1)]) + 1
        tails, heads = np.r_[links.start, links.end], np.r_[links.end, links.start]
        # Of the arcs between two junctions, only the quickest is kept.
        order = np.lexsort((costs, heads, tails))
        order = order[np.isfinite(costs[order])]
        self._keys, kept = np.unique((tails * links.junctions + heads)[order], return_index=True)
        arcs = self._arcs = order[kept]
        self._graph = csr_array(
            (costs[arcs], (tails[arcs], heads[arcs])), shape=(links.junctions,) * 2
        )
        self._main = Snapper(self._ways, links, self._main_links())

    def table(self, origins: Floats, destinations: Floats) -> Block:
        these, those = self._main.snap(origins), self._main.snap(destinations)
        leaving, arriving = self._ends(these, leaving=True), self._ends(those, leaving=False)
        if len(origins) <= len(destinations):
            costs = _between(self._graph, leaving, arriving)
        else:
            costs = _between(self._reversed, arriving, leaving).T
        rows, columns = np.nonzero(these.link[:, None] == those.link)
        direct = self._direct(these.link[rows], these.along[rows], those.along[columns])
        costs[rows, columns] = np.minimum(costs[rows, columns], direct)
        ticks = np.floor(costs / TICK)
        with np.errstate(invalid="ignore"):
            metres = np.where(np.isinf(costs), math.inf, (costs - ticks * TICK) / 10)
        return Block(metres, ticks / 100, these.moved)

    def nearest(self, points: Floats) -> Floats:
        return self._any.snap(points).moved

    def lines(self, points: Floats) -> list[Floats]:
        spots = self._main.snap(points)
        graph = _with_sources(self._graph, self._ends(spots, leaving=True))
        arriving = self._ends(spots, leaving=False)
        # Most ways are found within the time it takes to go straight there at a jog.
        near = (120 + metres_between(points[:-1], points[1:]) / 3) * 100 * TICK
        return [self._line(graph, spots, arriving, at, near[at]) for at in range(len(near))]

    @cached_property
    def _reversed(self) -> csr_array:
        return self._graph.T.tocsr()

    @cached_property
    def _any(self) -> Snapper:
        return Snapper(self._ways, self._links, np.arange(len(self._links)))

    def _main_links(self) -> Integers:
        """Those that can be both reached and left, within a network that is no scrap."""
        links, parts = self._links, connected_components(self._graph, connection="strong")[1]
        sizes = np.bincount(parts)
        large = sizes >= min(SCRAP, sizes.max() / 10)
        main = np.flatnonzero((parts[links.start] == parts[links.end]) & large[parts[links.start]])
        return main if main.size else np.arange(len(links))

    def _cost(self, link: Integers, metres: Floats, direction: int) -> Floats:
        seconds = np.where(metres > 0, self._paces[link, direction], 0.0) * metres
        closed = self._links.speeds[link, direction] == 0
        return np.where(closed, math.inf, np.rint(seconds * 100) * TICK + np.rint(metres * 10))

    def _ends(self, spots: Spots, leaving: bool) -> _Ends:
        links, link = self._links, spots.link
        before = links.start[link], spots.along - links.along[links.first[link]]
        after = links.end[link], links.along[links.last[link]] - spots.along
        sides = (after, before) if leaving else (before, after)
        costs = [
            np.where(metres < 0.05, 0.0, self._cost(link, metres, direction))  # on the junction
            for direction, (_, metres) in enumerate(sides)
        ]
        return _Ends(np.stack([junction for junction, _ in sides], 1), np.stack(costs, 1))

    def _direct(self, link: Integers, origin: Floats, destination: Floats) -> Floats:
        """Between two spots on one link, without leaving it."""
        metres = np.abs(destination - origin)
        forward, backward = (self._cost(link, metres, way) for way in (FORWARD, BACKWARD))
        return np.where(metres == 0, 0.0, np.where(destination > origin, forward, backward))

    def _line(self, graph: csr_array, spots: Spots, ends: _Ends, at: int, near: float) -> Floats:
        links, source = self._links, self._graph.shape[0] + at
        (link, next_link), (along, next_along) = spots.link[at : at + 2], spots.along[at : at + 2]
        direct = self._direct(link, along, next_along) if link == next_link else math.inf
        for limit in near, math.inf:
            found = dijkstra(graph, indices=[source], limit=limit, return_predecessors=True)
            costs, before = found[0][0], found[1][0]
            arrivals = costs[ends.junctions[at + 1]] - 1 + ends.costs[at + 1]
            if min(arrivals.min(), direct) <= limit:
                break
        if direct <= arrivals.min():
            return self._stretch(link, along, next_along)
        direction = int(arrivals.argmin())
        junctions = [ends.junctions[at + 1, direction]]
        while before[junctions[-1]] != source:
            junctions.append(before[junctions[-1]])
        junctions.reverse()
        leaving = self._ends(Spots._make(field[at : at + 1] for field in spots), leaving=True)
        on_the_way = leaving.junctions[0] == junctions[0]
        way_out = np.where(on_the_way, leaving.costs[0], math.inf).argmin()
        way_in = (links.first, links.last)[direction][next_link]
        first = self._stretch(link, along, links.along[(links.last, links.first)[way_out][link]])
        last = self._stretch(next_link, links.along[way_in], next_along)
        arcs = (self._arc(tail, head)[1:] for tail, head in pairwise(junctions))
        return np.concatenate([first, *arcs, last[1:]])

    def _arc(self, tail: int, head: int) -> Floats:
        key = int(tail) * self._graph.shape[0] + int(head)
        direction, link = divmod(self._arcs[self._keys.searchsorted(key)], len(self._links))
        points = self._ways.points[self._links.first[link] : self._links.last[link] + 1]
        return points[::-1] if direction == BACKWARD else points

    def _stretch(self, link: int, start: float, end: float) -> Floats:
        """The points of a link between two distances along it."""
        own = slice(self._links.first[link], self._links.last[link] + 1)
        along, points = self._links.along[own], self._ways.points[own]
        inner = along[(along > min(start, end)) & (along < max(start, end))]
        marks = np.r_[start, inner if start < end else inner[::-1], end]
        return np.stack([np.interp(marks, along, axis) for axis in points.T], 1)


def _with_sources(graph: csr_array, sources: _Ends) -> csr_array:
    """With one more node for each spot. Its arcs cost 1 too much, since 0 would be no arc."""
    count, usable = len(sources.costs), np.isfinite(sources.costs)
    costs = np.r_[graph.data, sources.costs[usable] + 1]
    heads = np.r_[graph.indices, sources.junctions[usable]].astype(np.int32)
    starts = np.r_[graph.indptr, graph.nnz + usable.sum(axis=1).cumsum()].astype(np.int32)
    return csr_array((costs, heads, starts), shape=(graph.shape[0] + count,) * 2)


def _between(graph: csr_array, sources: _Ends, targets: _Ends) -> Floats:
    size, extended = graph.shape[0], _with_sources(graph, sources)
    nodes, step = size + np.arange(len(sources.costs)), max(CELLS_AT_ONCE // size, 1)
    blocks = [
        (dijkstra(extended, indices=some)[:, targets.junctions] - 1 + targets.costs).min(axis=2)
        for some in np.split(nodes, range(step, len(nodes), step))
    ]
    return np.concatenate(blocks)
