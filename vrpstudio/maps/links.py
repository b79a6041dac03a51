"""The ways that a car or a bicycle may use, cut at their junctions and nowhere else."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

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


def joined(ways: Ways, profile: Profile) -> Ways:
    """Only the ways open to `profile`. Each has the id, and the speeds, of its first piece.

    Mappers split a street wherever any tag changes. Two pieces become one again where nothing else
    meets them, and their name, class and directions agree.
    """
    usable = np.flatnonzero(ways.speeds[profile].any(axis=1))
    at, starts, entries = _laid_end_to_end(ways, _chains(usable.tolist(), _partners(ways, profile)))
    leads, turn = entries // 2, entries[:, None] % 2 == 1
    speeds = ways.speeds[profile][leads]
    return Ways(
        starts=starts,
        points=ways.points[at],
        nodes=ways.nodes[at],
        ids=ways.ids[leads],
        names=tuple(ways.names[way] for way in leads),
        classes=ways.classes[leads],
        tunnels=ways.tunnels[leads],
        speeds={profile: np.where(turn, speeds[:, ::-1], speeds)},
        barriers={profile: ways.barriers[profile]},
    )


def named_lines(ways: Ways, wanted: NDArray[np.bool_]) -> tuple[Floats, Integers, Integers]:
    """The `wanted` ways that have a name, joined wherever two of one name and class end.

    Returns the lines' points and starts, as in `Ways`, and the first way of each.
    """
    named = [way for way in np.flatnonzero(wanted).tolist() if ways.names[way]]
    tips, classes = _tips(ways).tolist(), ways.classes.tolist()
    waiting, partners = dict[tuple[int, int, str], int](), dict[int, int]()
    for way in named:
        for end in 2 * way, 2 * way + 1:
            meeting = tips[end], classes[way], ways.names[way]
            if (other := waiting.pop(meeting, None)) is None:
                waiting[meeting] = end
            else:
                partners[end], partners[other] = other, end
    at, starts, entries = _laid_end_to_end(ways, _chains(named, partners))
    return ways.points[at], starts, entries // 2


def _tips(ways: Ways) -> Integers:
    """The node at each end. Way `w` starts at end `2w`, and finishes at `2w + 1`."""
    return ways.nodes[np.column_stack([ways.starts[:-1], ways.starts[1:] - 1]).ravel()]


def _partners(ways: Ways, profile: Profile) -> dict[int, int]:
    """The end that each end runs on into."""
    is_open = ways.speeds[profile] > 0
    usable = is_open.any(axis=1)
    nodes, uses = np.unique(ways.nodes[usable.repeat(np.diff(ways.starts))], return_counts=True)
    tips = _tips(ways)
    ends = np.flatnonzero(usable.repeat(2) & np.isin(tips, nodes[uses == 2]))
    ends = ends[tips[ends].argsort(kind="stable")]
    meeting = tips[ends[:-1]] == tips[ends[1:]]
    may_enter, partners = is_open.ravel().tolist(), {}
    for one, other in zip(ends[:-1][meeting].tolist(), ends[1:][meeting].tolist(), strict=True):
        this, that = one // 2, other // 2
        if (
            ways.names[this] == ways.names[that]
            and ways.classes[this] == ways.classes[that]
            and (may_enter[one], may_enter[other]) == (may_enter[other ^ 1], may_enter[one ^ 1])
        ):
            partners[one], partners[other] = other, one
    return partners


def _chains(ways: list[int], partners: dict[int, int]) -> Iterator[list[int]]:
    """The end by which each piece is entered. Rings, having no free end, come last."""
    free = [end for way in ways for end in (2 * way, 2 * way + 1) if end not in partners]
    taken: set[int] = set()
    for first in (*free, *(2 * way for way in ways)):
        chain, entry = list[int](), first
        while entry >= 0 and entry // 2 not in taken:
            taken.add(entry // 2)
            chain.append(entry)
            entry = partners.get(entry ^ 1, -1)
        if chain:
            yield chain


def _laid_end_to_end(
    ways: Ways, chains: Iterable[list[int]]
) -> tuple[Integers, Integers, Integers]:
    """Indices into `ways.points`, where each chain starts among them, and its first entry."""
    marked = [(entry, nth > 0) for chain in chains for nth, entry in enumerate(chain)]
    entries, follows = np.array(marked, np.int64).reshape(-1, 2).T
    way, turned = np.divmod(entries, 2)
    counts = np.diff(ways.starts)[way] - follows  # a joint is taken from the piece before it
    offsets = np.append(0, counts.cumsum())
    steps = np.arange(offsets[-1]) + (follows - offsets[:-1]).repeat(counts)
    firsts = np.where(turned, ways.starts[way + 1] - 1, ways.starts[way])
    at = firsts.repeat(counts) + (1 - 2 * turned).repeat(counts) * steps
    return at, offsets[np.append(follows == 0, True)], entries[follows == 0]
