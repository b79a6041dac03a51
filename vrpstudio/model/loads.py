"""Loads as whole numbers, so that sums of decimals are exact: 0.1 + 0.2 fits in 0.3."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vrpstudio.model.fleet import Vehicle
from vrpstudio.model.places import Stop
from vrpstudio.model.travel import Floats

MOST_DECIMALS = 9
UNLIMITED = 2**52  # more than any total of demands, and still exact as a float


@dataclass(frozen=True, eq=False)
class WholeLoads:
    """Every demand, counted in the smallest decimal unit that its dimension uses."""

    demand: NDArray[np.int64]
    """Stops by dimensions."""
    scale: Floats
    """Whole units in one of the user's, for each dimension."""

    @classmethod
    def of(cls, stops: Sequence[Stop], dimensions: int) -> "WholeLoads":
        columns = [np.array([stop.amount(d) for stop in stops], float) for d in range(dimensions)]
        scale = np.array([_scale(column) for column in columns])
        return cls(np.rint(np.stack(columns, axis=1) * scale).astype(np.int64), scale)

    def capacity(self, vehicle: Vehicle) -> NDArray[np.int64]:
        limits = np.array([vehicle.limit(d) for d in range(len(self.scale))]) * self.scale
        return np.floor(np.minimum(limits * (1 + 1e-15), UNLIMITED)).astype(np.int64)


def _scale(amounts: Floats) -> float:
    total, scale = amounts.sum(), 1.0
    while total * scale >= UNLIMITED:
        scale /= 10
    while scale < 10**MOST_DECIMALS and total * scale * 10 < UNLIMITED:
        scaled = amounts * scale
        if np.allclose(scaled, np.rint(scaled), rtol=1e-14, atol=0):
            break
        scale *= 10
    return scale
