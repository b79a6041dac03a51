"""The houses that an `addr:interpolation` way spreads evenly between two numbered ones."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vrpstudio.maps.sphere import Point, in_space
from vrpstudio.model.travel import Floats

MOST_INTERPOLATED = 500
BESIDE_METRES = 50  # between a run of houses and its street
SPACING_METRES = 5  # of the points by which a road is measured


class Run(NamedTuple):
    first: int
    last: int
    step: int
    line: list[Point]

    @property
    def between(self) -> range:
        low, high = sorted((self.first, self.last))
        between = range(low + self.step, high, self.step)
        return between if high - low <= MOST_INTERPOLATED else range(0)

    def houses(self, numbers: Sequence[int]) -> Iterator[tuple[int, Point]]:
        shares = (np.array(numbers) - self.first) / (self.last - self.first or 1)
        points = _along(self.line, shares).round(7).tolist()
        return zip(numbers, map(tuple, points), strict=True)


def step_of(rule: str) -> int:
    """From one house number to the next, or 0 if they are not counted so."""
    is_number = rule.isdecimal() and len(rule) <= 3
    return int(rule) if is_number else {"odd": 2, "even": 2, "all": 1}.get(rule, 0)


def nearest_streets(runs: Sequence[Run], roads: Iterable[tuple[str, list[Point]]]) -> list[str]:
    """For each run, the road that most of it lies beside. Blank where there is no one such."""
    from scipy.spatial import KDTree

    shares = np.array([0.25, 0.5, 0.75])
    probes = KDTree(in_space(np.concatenate([_along(run.line, shares) for run in runs])))
    nearest = [(np.inf, "")] * probes.n
    for name, line in roads:
        if len(line) > 1:
            count = 2 + int(_metres_along(line)[-1] / SPACING_METRES)
            road = KDTree(in_space(_along(line, np.linspace(0, 1, count))))
            for at, _, gap in probes.sparse_distance_matrix(
                road, BESIDE_METRES, output_type="ndarray"
            ):
                nearest[at] = min(nearest[at], (gap, name))
    names = [name for _, name in nearest]
    votes = zip(names[::3], names[1::3], names[2::3], strict=True)
    return [middle if middle in (one, other) else "" for one, middle, other in votes]


def _metres_along(line: list[Point]) -> Floats:
    return np.cumsum([0, *np.linalg.norm(np.diff(in_space(np.array(line)), axis=0), axis=1)])


def _along(line: list[Point], shares: Floats) -> Floats:
    """The points at those shares of its length."""
    metres = _metres_along(line)
    return np.column_stack([np.interp(shares * metres[-1], metres, a) for a in np.array(line).T])
