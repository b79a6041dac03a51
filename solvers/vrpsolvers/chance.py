"""Random numbers from a state that the caller owns (SplitMix64: Steele, Lea and Flood 2014)."""

import math
from typing import Any

import numpy as np

from vrpsolvers.compiled import helper
from vrpsolvers.instance import record

Dice = Any
DICE = np.dtype([("state", "u8"), ("padding", "u8", 15)])  # keeps threads off one cache line


def new_dice(generator: np.random.Generator) -> Dice:
    return record(DICE, state=int(generator.integers(2**63)))


@helper
def bits(dice: Dice) -> int:
    """32 random bits."""
    dice.state += np.uint64(0x9E3779B97F4A7C15)
    mixed = (dice.state ^ (dice.state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed >> np.uint64(32))  # type: ignore[return-value]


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
