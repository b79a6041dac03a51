"""The part of a map that a street job needs: its depots' junctions, and the streets around."""

from functools import cached_property
from typing import Any

import numpy as np

from vrpstudio.maps.sphere import Point, metres_between
from vrpstudio.maps.street_choice import MapStreets
from vrpstudio.maps.ways import Integers
from vrpstudio.model.arrays import Flags

AMPLE_JUNCTIONS = 4_000  # a map with no more than this is kept whole
MARGIN_KM = 1.5  # of streets round the chosen ones, kept however many junctions that makes
MAIN_SHARE = 0.1
"""A part of the network with less than this of the largest one's length is a mere stub."""


class District:
    """Junctions are numbered as in `streets.links`."""

    def __init__(self, streets: MapStreets, chosen: Flags) -> None:
        self._streets, self._links, self._chosen = streets, streets.links, chosen
        self._points = streets.ways.points[streets.junction_points]

    @property
    def middle(self) -> Point:
        weights = self._streets.km[self._chosen]
        lon, lat = np.average(self._streets.middles[self._chosen], 0, weights).tolist()
        return lon, lat

    def junction_near(self, point: Point, for_chosen: bool = False) -> tuple[int, float]:
        """The nearest that vehicles can leave and return to, and how many metres away it is.

        With `for_chosen`, it is one from which as much as possible of the choice can be served.
        """
        links, parts = self._links, self._parts
        km = self._streets.km * (parts[links.start] == parts[links.end])
        whole, chosen = (
            np.bincount(parts[links.start], each, parts.max() + 1)
            for each in (km, km * self._chosen)
        )
        fit = whole >= MAIN_SHARE * whole.max()
        if (most := chosen.max()) > 0:
            fit = chosen == most if for_chosen else fit | (chosen >= MAIN_SHARE * most)
        metres = np.where(fit[parts], metres_between(self._points, np.array(point)), np.inf)
        return int(metres.argmin()), float(metres.min())

    def surroundings(self, depots: list[int], wanted: Flags, most_junctions: int) -> Flags | None:
        """The streets to keep; None if even those that are needed have too many junctions.

        The shortest ways between the depots and every chosen street are always among them, so
        trimming cuts nothing off. Then come the `wanted` junctions, and the others, nearest first.
        """
        from scipy.sparse.csgraph import dijkstra

        links = self._links
        ends = np.union1d(links.start[self._chosen], links.end[self._chosen])
        ends = np.union1d(ends, depots)
        needed = np.zeros(links.junctions, bool)
        for depot in depots:
            for arcs in self._arcs, self._arcs.T.tocsr():
                needed |= _on_the_way(dijkstra(arcs, True, [depot], True)[1][0], ends)
        if needed.sum() > most_junctions:
            return None
        away = dijkstra(self._arcs, False, np.flatnonzero(needed), min_only=True)
        away[wanted & ~needed] = np.finfo(float).tiny
        count = min(max(AMPLE_JUNCTIONS, (away <= MARGIN_KM).sum()), most_junctions)
        kept = np.zeros(links.junctions, bool)
        kept[away.argsort(kind="stable")[:count]] = True
        kept &= np.isfinite(away)
        return kept[links.start] & kept[links.end]

    @cached_property
    def _arcs(self) -> Any:
        """In km. Of several streets between two junctions, only the shortest counts."""
        from scipy.sparse import csr_array

        links, size = self._links, self._links.junctions
        pairs = np.column_stack([links.start * size + links.end, links.end * size + links.start])
        is_open = links.speeds > 0
        km = np.broadcast_to(self._streets.km[:, None], pairs.shape)[is_open]
        order = km.argsort(kind="stable")
        distinct, first = np.unique(pairs[is_open][order], return_index=True)
        ends = tuple(end.astype(np.int32) for end in np.divmod(distinct, size))
        return csr_array((km[order][first], ends), shape=(size, size))

    @cached_property
    def _parts(self) -> Integers:
        """Junctions have the same number if each can be reached from the other."""
        from scipy.sparse.csgraph import connected_components

        return connected_components(self._arcs, connection="strong")[1].astype(int)


def _on_the_way(before: Integers, ends: Integers) -> Flags:
    """The junctions from the root of a tree of shortest ways to each of `ends`."""
    passed = np.zeros(len(before), bool)
    while len(ends):
        passed[ends] = True
        ends = np.unique(before[ends])
        ends = ends[ends >= 0]
        ends = ends[~passed[ends]]
    return passed
