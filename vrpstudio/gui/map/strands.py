"""Many bent lines, as straight pieces with no more detail than a view can show."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from vrpstudio.gui.map.frame import Flags, Indices
from vrpstudio.model.travel import Floats

BUNDLE = 32
"""How many neighbouring pieces share a box in a `PieceIndex`."""


@dataclass(frozen=True, eq=False)
class Strands:
    """Strand `s` runs through `points[starts[s] : starts[s + 1]]`, which are two or more."""

    points: Floats
    starts: Indices

    @classmethod
    def of(cls, lines: Sequence[Floats]) -> Self:
        starts = np.cumsum([0, *map(len, lines)], dtype=np.intp)
        return cls(np.concatenate(lines) if lines else np.zeros((0, 2)), starts)

    def __getitem__(self, at: int) -> Floats:
        return self.points[self.starts[at] : self.starts[at + 1]]

    def __iter__(self) -> Iterator[Floats]:
        return (self[at] for at in range(len(self.starts) - 1))

    def only(self, wanted: Flags) -> "Strands":
        counts = np.diff(self.starts)
        return Strands(self.points[wanted.repeat(counts)], np.append(0, counts[wanted].cumsum()))

    def boxes(self) -> Floats:
        """A row for each strand: left, bottom, right, top."""
        firsts = self.starts[:-1]
        return np.hstack([end.reduceat(self.points, firsts) for end in (np.minimum, np.maximum)])

    def thinned(self, cell: float) -> "Strands":
        """With the ends of each, and one point for each square of side `cell` that it enters."""
        if not cell or not len(self.points):
            return self
        squares = np.floor(self.points / cell)
        moved = squares[1:] != squares[:-1]
        kept = np.append(True, moved[:, 0] | moved[:, 1])
        kept[self.starts[:-1]] = kept[self.starts[1:] - 1] = True
        return Strands(self.points[kept], np.append(0, kept.cumsum())[self.starts])

    def pieces(self) -> tuple[Floats, Indices]:
        """Rows of x1, y1, x2, y2, in order, and the strand that each belongs to."""
        counts = np.diff(self.starts) - 1
        owners = np.arange(len(counts)).repeat(counts)
        firsts = np.arange(len(owners)) + owners
        return np.hstack([self.points[firsts], self.points[firsts + 1]]), owners


class PieceIndex:
    """Finds the pieces in a box. It is one level of an R-tree, packed by sorting into tiles."""

    def __init__(self, pieces: Floats) -> None:
        pieces = pieces.astype(np.float32)
        across = max(1, int((len(pieces) * BUNDLE) ** 0.5))
        columns = np.empty(len(pieces), np.intp)
        columns[pieces[:, 0].argsort()] = np.arange(len(pieces)) // across
        self._pieces = pieces[np.lexsort((pieces[:, 1], columns))]
        firsts = np.arange(0, len(pieces), BUNDLE)
        self._boxes = Strands(
            self._pieces.reshape(-1, 2), 2 * np.append(firsts, len(pieces))
        ).boxes()

    def near(self, box: Floats) -> Floats:
        """Every piece that reaches into the box, and a few of their neighbours."""
        rows = (np.flatnonzero(meeting(self._boxes, box))[:, None] * BUNDLE + range(BUNDLE)).ravel()
        return self._pieces[rows[rows < len(self._pieces)]]


def meeting(boxes: Floats, box: Floats) -> Flags:
    """Which of `boxes` overlap `box`. Each is left, bottom, right, top."""
    left, bottom, right, top = boxes.T
    overlapping: Flags = (left <= box[2]) & (right >= box[0]) & (bottom <= box[3]) & (top >= box[1])
    return overlapping
