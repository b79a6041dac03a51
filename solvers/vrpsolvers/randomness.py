"""Random numbers from a state that the caller owns (the high bits of Knuth's MMIX generator)."""

import math
from typing import Any

import numpy as np

from vrpsolvers.compiled import helper
from vrpsolvers.instance import record

Dice = Any
DICE = np.dtype([("state", "u8")])


def new_dice(generator: np.random.Generator) -> Dice:
    return record(DICE, state=int(generator.integers(2**63)))


@helper
def bits(dice: Dice) -> int:
    """32 random bits."""
    dice.state = dice.state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(dice.state >> np.uint64(32))  # type: ignore[return-value]


@helper
def below(dice: Dice, count: int) -> int:
    return (bits(dice) * count) >> 32


@helper
def uniform(dice: Dice) -> float:
    """Strictly between 0 and 1."""
    return (bits(dice) + 0.5) * 2.0**-32


@helper
def allowed_worsening(dice: Dice, heat: float) -> float:
    """The Metropolis rule, drawn before the move so that a hopeless move can be cut short."""
    return -heat * math.log(uniform(dice))
