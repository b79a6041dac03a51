"""The constructions' parameters."""

from dataclasses import dataclass

from vrpsolvers.contract import Parameters, parameter


@dataclass(frozen=True)
class GridParameters(Parameters):
    weights: int = parameter(
        10, 1, 100, "Weights to try", "How many values each weight takes, in even steps up to 1."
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
