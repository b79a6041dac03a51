"""The parameters of Correa Ascencio (2019), with its values."""

from dataclasses import dataclass

from vrpsolvers.contract import Parameters, parameter


@dataclass(frozen=True)
class LocalSearchParameters(Parameters):
    radius: float = parameter(
        3.0, 0, 1000, "Search radius", "How far from the route to look for stops, in mean legs."
    )


@dataclass(frozen=True)
class ReactiveGraspParameters(LocalSearchParameters):
    starts: int = parameter(1000, 1, 10_000_000, "Starts", "How many random routes are built.")
    k_best: bool = parameter(
        True, 0, 1, "Choose among the best few", "Draw each stop from the k best candidates only."
    )
    k: int = parameter(3, 1, 500, "The best few", "How many of the best candidates are shuffled.")
    reactive: bool = parameter(
        True, 0, 1, "Reactive alpha", "Filter candidates by an alpha that is learnt from results."
    )
    alphas: int = parameter(11, 2, 101, "Alphas", "How many values, spread evenly from 0 to 1.")
    period: int = parameter(
        100, 1, 10_000, "Starts between updates", "How often the alphas' chances are updated."
    )
