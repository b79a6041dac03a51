"""Whole units. Every rounding is to the stricter side, so that what a kernel accepts is lawful."""

import math

import numpy as np
from numpy.typing import ArrayLike

from vrpsolvers.instance import ENDLESS
from vrpstudio.model.travel import Floats
from vrpstudio.solving.distances import ROUND_UP


def up(values: ArrayLike, scale: float) -> Floats:
    return np.minimum(np.floor(np.multiply(values, scale) + ROUND_UP), ENDLESS)


def down(values: ArrayLike, scale: float) -> Floats:
    return np.minimum(np.floor(np.multiply(values, scale) + (1 - ROUND_UP)), ENDLESS)


def power(base: float, most: float) -> float:
    """The highest power of `base` up to `most`: multiplying by it keeps round numbers exact."""
    return base ** math.floor(math.log(most, base))
