"""Mappers split a street wherever any tag changes. Here such pieces are put together again."""

from collections.abc import Iterator

import numpy as np

from vrpstudio.maps.tags import Profile
from vrpstudio.maps.ways import Ways


def joined(ways: Ways, profile: Profile) -> Ways:
    """Only the ways open to `profile`. Each has the id, and the speeds, of its first piece.

    Two become one where nothing else meets them, and their name, class and directions agree.
    """
    usable = np.flatnonzero(ways.speeds[profile].any(axis=1))
    leads, backwards, sizes, points = [], [], [0], [np.zeros(0, np.int64)]
    for chain in _chains(usable.tolist(), _partners(ways, profile)):
        sizes.append(0)
        for nth, entry in enumerate(chain):
            way, turned = divmod(entry, 2)
            own = np.arange(ways.starts[way], ways.starts[way + 1])[:: -1 if turned else 1]
            points.append(own[nth > 0 :])
            sizes[-1] += len(points[-1])
        leads.append(chain[0] // 2)
        backwards.append(chain[0] % 2)
    at, turn = np.concatenate(points), np.array(backwards, bool)[:, None]
    speeds = ways.speeds[profile][leads]
    return Ways(
        starts=np.cumsum(sizes),
        points=ways.points[at],
        nodes=ways.nodes[at],
        ids=ways.ids[leads],
        names=tuple(ways.names[way] for way in leads),
        classes=ways.classes[leads],
        tunnels=ways.tunnels[leads],
        speeds={profile: np.where(turn, speeds[:, ::-1], speeds)},
        barriers={profile: ways.barriers[profile]},
    )


def _partners(ways: Ways, profile: Profile) -> dict[int, int]:
    """The end that each end runs on into. Way `w` starts at end `2w`, and finishes at `2w + 1`."""
    feasible = ways.speeds[profile] > 0
    usable = feasible.any(axis=1)
    nodes, uses = np.unique(ways.nodes[usable.repeat(np.diff(ways.starts))], return_counts=True)
    tips = ways.nodes[np.column_stack([ways.starts[:-1], ways.starts[1:] - 1]).ravel()]
    ends = np.flatnonzero(usable.repeat(2) & np.isin(tips, nodes[uses == 2]))
    ends = ends[tips[ends].argsort(kind="stable")]
    meeting = tips[ends[:-1]] == tips[ends[1:]]
    may_enter, partners = feasible.ravel().tolist(), {}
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
