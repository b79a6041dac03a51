"""How each leg is rounded."""

from enum import StrEnum

import numpy as np

from vrpstudio.model.travel import Floats

NOISE = 1e-9  # so that a leg of 4.999999999999999 still counts as 5


class Rounding(StrEnum):
    EXACT = "exact"
    NEAREST = "nearest"
    FLOOR = "floor"
    TENTHS = "tenths"
    CEILING = "ceiling"

    @property
    def grid(self) -> tuple[float, float]:
        """(steps, lift): a leg becomes floor(leg * steps + lift) / steps. No steps means exact."""
        return {
            "exact": (0.0, 0.0),
            "nearest": (1.0, 0.5),
            "floor": (1.0, NOISE),
            "tenths": (10.0, NOISE),
            "ceiling": (1.0, 1 - NOISE),
        }[self]

    def apply(self, legs: Floats) -> Floats:
        steps, lift = self.grid
        return np.floor(legs * steps + lift) / steps if steps else legs
