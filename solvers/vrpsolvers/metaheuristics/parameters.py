"""The three searches' parameters."""

from dataclasses import dataclass

from vrpsolvers.contract import Parameters, parameter


@dataclass(frozen=True)
class RandomSavingsParameters(Parameters):
    choices: int = parameter(
        3, 1, 100, "Joins to choose from", "Each join is drawn from this many of the best savings."
    )


@dataclass(frozen=True)
class GeneticParameters(RandomSavingsParameters):
    population: int = parameter(200, 2, 5000, "Population", "How many plans a generation holds.")
    generations: int = parameter(100, 1, 1_000_000, "Generations", "How many are bred.")
    elite: float = parameter(
        0.05, 0, 0.9, "Elite", "The share of the best plans that lives on unchanged."
    )
    mutation: float = parameter(
        0.5, 0, 1, "Mutation rate", "The share of the children that is improved by interchanges."
    )
    interchanges: int = parameter(
        5, 1, 20, "Moves in a mutation", "The most interchanges that one mutation makes."
    )


@dataclass(frozen=True)
class TabuParameters(RandomSavingsParameters):
    patience: int = parameter(
        1000, 1, 10**9, "Patience", "How many moves without a new best plan lead to a restart."
    )
    tenure: int = parameter(
        0, 0, 10_000, "Tenure", "For how many moves a move cannot be undone; 0 sets it by size."
    )
