"""The parameters, with the values of the paper's Table 2, and the variants of its section 6."""

from dataclasses import dataclass
from enum import StrEnum

from vrpsolvers.contract import Parameters, choice, parameter

CLASSICAL_RATIOS = (0.003, 0.004, 0.005, 0.006)
LARGE_RATIOS = (0.0001, 0.0005, 0.0010, 0.0015)


class Refinement(StrEnum):
    BOTH = "both"
    DESCENT = "descent"
    THRESHOLDING = "thresholding"
    DESCENT_FIRST = "descent-first"
    THRESHOLDING_FIRST = "thresholding-first"


class Replacement(StrEnum):
    RANKED = "ranked"
    WORST = "worst"


@dataclass(frozen=True)
class HmaParameters(Parameters):
    generations: int = parameter(
        2000, 0, 10**9, "Generations", "It stops after breeding this many plans."
    )
    population: int = parameter(10, 2, 100, "Plans in the pool", "The paper's Psize.")
    quality_weight: float = parameter(
        0.6, 0.51, 1, "Weight of quality", "Against variety, when ranking the pool (alpha)."
    )
    patience: int = parameter(
        10, 1, 1000, "Patience", "Rounds without a shorter plan that end a refinement (W)."
    )
    candidates: int = parameter(
        12, 1, 64, "Nearest streets", "How many of them a street may move next to (Csize)."
    )
    mixed_passes: int = parameter(
        28, 1, 1000, "Passes a round", "The fewest passes in which a plan may get longer (St)."
    )
    extra_passes: int = parameter(
        5, 0, 1000, "Further passes", "Up to this many more are drawn for each round (St)."
    )
    threshold_scale: float = parameter(
        1.0, 0, 100, "Boldness", "Multiplies the shares by which a plan may get longer (Sr)."
    )
    large_from: int = parameter(
        300, 1, 10**6, "Large from", "From this many streets, the paper's smaller shares apply."
    )
    merges: int = parameter(
        100, 0, 10_000, "Pairs to merge", "The most pairs of routes that merge-split compares."
    )
    refinement: Refinement = choice(
        Refinement.BOTH,
        "Refinement",
        "Infeasible descent (IDP), tabu thresholding (RTTP), or both, in random or fixed order.",
    )
    shuffle_moves: bool = parameter(
        True, 0, 1, "Moves in random order", "Without it, thresholding is the paper's TTP."
    )
    crossover: bool = parameter(
        True, 0, 1, "Crossover", "Without it there is no pool: each generation starts afresh."
    )
    replacement: Replacement = choice(
        Replacement.RANKED,
        "Who leaves the pool",
        "The last when ranked by quality and distance, or simply the longest plan.",
    )

    def ratios(self, tasks: int) -> list[float]:
        """The threshold ratios, Sr."""
        ratios = LARGE_RATIOS if tasks >= self.large_from else CLASSICAL_RATIOS
        return [self.threshold_scale * ratio for ratio in ratios]
