"""The parameters of Ban (2017), with the values of its section 3.2."""

from dataclasses import dataclass

from vrpsolvers.contract import Parameters, parameter


@dataclass(frozen=True)
class GraspVndParameters(Parameters):
    candidates: int = parameter(
        5, 1, 500, "Candidate stops", "A route grows by one of this many nearest stops (alpha)."
    )
    penalty: float = parameter(
        100.0, 0, 10_000, "Penalty", "The waiting that a unit over a route's limit counts as (PF)."
    )
    swaps: int = parameter(
        5, 1, 100, "Stops moved by a shake", "How many random moves make up a shake (pos)."
    )
    patience: int = parameter(
        100, 1, 1_000_000, "Idle rounds", "A run ends after this many rounds without gain (NL)."
    )
    runs: int = parameter(10, 1, 10_000, "Runs", "Independent runs, of which the best is kept.")
