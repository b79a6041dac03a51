"""The constructions' parameters."""

from dataclasses import dataclass
from itertools import product

from vrpsolvers.contract import Numbers, Parameters, parameter


@dataclass(frozen=True)
class GridParameters(Parameters):
    weights: int = parameter(
        4, 1, 100, "Steps of the grid", "Each weight goes from 0 to 1 in this many even steps."
    )
    distance_weights: Numbers = parameter(
        Numbers(), 0, 10**6, "Weights of distance", "Your own, in place of the grid's: 0.2 0.5 2."
    )
    demand_weights: Numbers = parameter(
        Numbers(), 0, 10**6, "Weights of demand", "Your own, in place of the grid's."
    )
    shifted: bool = parameter(
        True,
        0,
        1,
        "Shift the seeds",
        "Start from the stop listed before each of the highest, as the paper's results do. "
        "Without it, the method follows the paper's text.",
    )
    relative: bool = parameter(
        False, 0, 1, "Relative scores", "Divide distances and demands by their means."
    )

    @property
    def grid(self) -> list[tuple[float, float]]:
        """Each pair of a weight of distance and a weight of demand."""
        even = [step / self.weights for step in range(self.weights + 1)]
        return list(
            product(self.distance_weights.values or even, self.demand_weights.values or even)
        )


@dataclass(frozen=True)
class TournamentParameters(Parameters):
    tournament: int = parameter(
        3, 1, 100, "Tournament size", "How many random stops compete for each insertion."
    )
    rounds: int = parameter(
        100, 1, 1_000_000, "Rounds", "How many plans are built from each starting stop."
    )


@dataclass(frozen=True)
class SuppressionParameters(Parameters):
    depth: int = parameter(
        50, 1, 1000, "Joins to question", "How many of the plan's first joins are barred in turn."
    )
