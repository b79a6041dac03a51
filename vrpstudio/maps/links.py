"""The ways that a car or a bicycle may use, cut at their junctions."""

from dataclasses import dataclass

import numpy as np

from vrpstudio.maps.sphere import metres_between
from vrpstudio.maps.tags import Profile
from vrpstudio.maps.ways import Integers, Ways
from vrpstudio.model.travel import Floats


@dataclass(frozen=True, eq=False)
class Links:
    """Link `k` is the part of `way[k]` from `Ways.points[first[k]]` to `Ways.points[last[k]]`."""

    way: Integers
    first: Integers
    last: Integers
    start: Integers
    end: Integers
    """Junctions, numbered from 0. A barrier is another junction on each of its sides."""
    speeds: Floats
    """In km/h: from start to end, and back. At most one of the two is 0."""
    along: Floats
    """For each of `Ways.points`, metres from a mark; differences hold within one way."""

    def __len__(self) -> int:
        return len(self.way)

    @property
    def metres(self) -> Floats:
        return self.along[self.last] - self.along[self.first]

    @property
    def junctions(self) -> int:
        return int(max(self.start.max(initial=-1), self.end.max(initial=-1))) + 1


def links_of(ways: Ways, profile: Profile) -> Links:
    way_of = np.repeat(np.arange(len(ways)), np.diff(ways.starts))
    usable = ways.speeds[profile].max(axis=1)[way_of] > 0
    _, node, uses = np.unique(ways.nodes[usable], return_inverse=True, return_counts=True)
    blocked = np.isin(ways.nodes, ways.barriers[profile])
    cut = blocked.copy()
    cut[usable] |= uses[node] > 1
    cut[ways.starts[:-1]] = cut[ways.starts[1:] - 1] = True
    cuts = np.flatnonzero(cut & usable)
    same_way = way_of[cuts[:-1]] == way_of[cuts[1:]]
    first, last = cuts[:-1][same_way], cuts[1:][same_way]
    ends = np.concatenate([first, last])
    _, junction = np.unique(ways.nodes[ends], return_inverse=True)
    junction[blocked[ends]] = len(ends) + np.arange(blocked[ends].sum())
    start, end = np.unique(junction, return_inverse=True)[1].reshape(2, -1)
    steps = metres_between(ways.points[:-1], ways.points[1:]) * (way_of[:-1] == way_of[1:])
    along = np.concatenate([[0.0], steps.cumsum()])
    return Links(way_of[first], first, last, start, end, ways.speeds[profile][way_of[first]], along)
