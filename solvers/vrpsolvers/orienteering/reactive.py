"""Alphas that are drawn more often the better they have done."""

import numpy as np
from numpy.typing import NDArray


class Alphas:
    def __init__(self, count: int) -> None:
        self.values = np.linspace(0, 1, count)
        self._profits, self._starts = np.zeros(count), np.zeros(count)

    def note(self, alpha: float, profit: int) -> None:
        at = np.searchsorted(self.values, alpha)
        self._profits[at] += profit
        self._starts[at] += 1

    def chances(self) -> NDArray[np.float64]:
        """In proportion to each alpha's mean profit. One not yet tried counts as the best."""
        means = self._profits / np.maximum(self._starts, 1)
        means[self._starts == 0] = means.max()
        return means / means.sum() if means.any() else np.full(len(means), 1 / len(means))

    def draw(self, generator: np.random.Generator, count: int) -> list[float]:
        return generator.choice(self.values, count, p=self.chances()).tolist()
