"""Random numbers from a state that the caller owns (the high bits of Knuth's MMIX generator)."""

import math
from typing import Any

import numpy as np

from vrpsolvers.compiled import helper
from vrpsolvers.instance import record

Rng = Any
RNG = np.dtype([("state", "u8")])


def new_rng(generator: np.random.Generator) -> Rng:
    return record(RNG, state=int(generator.integers(2**63)))


@helper
def bits(rng: Rng) -> int:
    """32 random bits."""
    rng.state = rng.state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(rng.state >> np.uint64(32))  # type: ignore[return-value]


@helper
def below(rng: Rng, count: int) -> int:
    return (bits(rng) * count) >> 32


@helper
def uniform(rng: Rng) -> float:
    """Strictly between 0 and 1."""
    return (bits(rng) + 0.5) * 2.0**-32


@helper
def allowed_worsening(rng: Rng, temperature: float) -> float:
    """The Metropolis rule, drawn before the move so that a hopeless move can be cut short."""
    return -temperature * math.log(uniform(rng))
