"""The population, and its quality-and-distance strategy, QNDS (sections 3.2 and 3.4)."""

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.hma.arcs import DEPOT, Sequence, Solution, arcs_of, table_of
from vrpsolvers.hma.parameters import HmaParameters
from vrpsolvers.instance import Instance

TRIALS_A_MEMBER = 3
Links = NDArray[np.int64]


class Pool:
    def __init__(self, instance: Instance, parameters: HmaParameters) -> None:
        self.members: list[Solution] = []
        self.trials = 0
        self.successes = np.ones(len(parameters.ratios(len(instance.stops))))
        """For each threshold ratio, one more than its children that got in (Cnt)."""
        self._parameters, self._table = parameters, table_of(instance)
        # With the depot last, where DEPOT finds it.
        arcs, depot = arcs_of(instance), instance.vehicles[0]["start"]
        self._entries, self._exits = (
            np.append(arcs[end], depot).astype(np.int64) for end in ("entry", "exit")
        )
        self._links: list[Links] = []
        self._distances = np.zeros((0, 0), np.int64)

    @property
    def is_filling(self) -> bool:
        size = self._parameters.population
        return len(self.members) < size and self.trials < TRIALS_A_MEMBER * size

    def found(self, solution: Solution) -> None:
        """Take a first member, unless another has its cost."""
        self.trials += 1
        if all(member.cost != solution.cost for member in self.members):
            self._add(solution)

    def update(self, child: Solution, ratio: int) -> None:
        """Add the child, and drop the worst by equation 6. Ties go against the newer."""
        self._add(child)
        weight = self._parameters.quality_weight
        quality = _ranks(np.array([member.cost for member in self.members]))
        fitness = weight * quality + (1 - weight) * _ranks(-self._distances.sum(axis=1))
        newest = len(self.members) - 1
        worst = newest - int(np.argmax(fitness[::-1]))
        self.successes[ratio] += worst != newest
        del self.members[worst], self._links[worst]
        self._distances = np.delete(np.delete(self._distances, worst, 0), worst, 1)

    def links(self, sequence: Sequence) -> Links:
        """A number for each deadheading link. One that is driven again gets another number."""
        origins, targets = self._exits[np.append(DEPOT, sequence[:-1])], self._entries[sequence]
        if self._table.symmetric:
            origins, targets = np.minimum(origins, targets), np.maximum(origins, targets)
        links = np.sort(origins << 20 | targets)
        return links << 20 | np.arange(len(links)) - np.searchsorted(links, links)

    def _add(self, solution: Solution) -> None:
        links, count = self.links(solution.sequence), len(self.members)
        distances = np.zeros((count + 1, count + 1), np.int64)
        distances[:-1, :-1] = self._distances
        distances[-1, :-1] = distances[:-1, -1] = [distance(links, each) for each in self._links]
        self._distances = distances
        self.members.append(solution)
        self._links.append(links)


def distance(these: Links, those: Links) -> int:
    """Equation 3."""
    return min(len(these), len(those)) - len(np.intersect1d(these, those, assume_unique=True))


def _ranks(values: NDArray[np.int64]) -> NDArray[np.int64]:
    return values.argsort(kind="stable").argsort()
