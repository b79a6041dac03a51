"""The nearest spot on a road."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from vrpstudio.maps import Ways
from vrpstudio.maps.links import Links
from vrpstudio.maps.sphere import in_space, metres_between
from vrpstudio.maps.ways import Integers
from vrpstudio.model.travel import Floats

SPACING = 20.0  # metres between the marks by which a long straight piece is found
CANDIDATES = 12


class Spots(NamedTuple):
    link: Integers
    along: Floats
    """In the terms of `Links.along`."""
    moved: Floats
    """Metres from the point that was asked about."""


class Snapper:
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
