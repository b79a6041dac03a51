"""The shape of each street on the chart."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vrpstudio.gui.canvas.frame import Flags, Indices
from vrpstudio.gui.canvas.legs import gaps_to
from vrpstudio.model import Street
from vrpstudio.model.travel import Floats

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

    def pieces_of(self, streets: Indices) -> tuple[Floats, Indices]:
        """The pieces of some streets, and for each piece its street's position among them."""
        counts = self.counts[streets]
        owners = np.repeat(np.arange(len(streets)), counts)
        along = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
        return self.pieces[self.firsts[streets][owners] + along], owners

    def along(self, streets: Indices, share: float) -> tuple[Floats, Floats]:
        """The piece that is `share` of the way along each street, and the very point."""
        firsts, marks = self.firsts[streets], self._marks
        wanted = marks[firsts] + share * self.lengths[streets]
        at = (np.searchsorted(marks, wanted) - 1).clip(firsts, firsts + self.counts[streets] - 1)
        part = (wanted - marks[at]) / np.maximum(marks[at + 1] - marks[at], 1e-300)
        pieces = self.pieces[at]
        return pieces, pieces[:, 0] + part[:, None] * (pieces[:, 1] - pieces[:, 0])

    def near(self, point: Floats, reach: float) -> int | None:
        """The street that passes closest to `point`, if within `reach`."""
        gaps = gaps_to(point, self.pieces[:, 0], self.pieces[:, 1])
        if not (gaps <= reach).any():
            return None
        return int(np.searchsorted(self.firsts, gaps.argmin(), "right")) - 1


def street_map(
    streets: tuple[Street, ...],
    junctions: Mapping[str, Floats],
    bends: Mapping[str, Floats] | None = None,
) -> StreetMap:
    """Without bends, streets between the same junctions bow apart, and a loop is a circle."""
    bends = bends or {}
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
