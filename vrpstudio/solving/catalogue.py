"""The algorithms on offer."""

from vrpsolvers.auto.parameters import AutoParameters
from vrpstudio.model import InputError, Rule
from vrpstudio.solving.algorithm import Algorithm
from vrpstudio.solving.published import CONSTRUCTIONS, HMA, METAHEURISTICS, ORIENTEERING, REPAIRMEN

AUTO = Algorithm(
    "auto",
    "The best plans in the least time. It keeps taking out nearby stops and putting "
    "them back in better places.",
    frozenset(Rule),
    AutoParameters,
    "vrpsolvers.auto.search.outline:search",
    keeps_assignments=True,
)
ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (AUTO, *CONSTRUCTIONS, *METAHEURISTICS, *REPAIRMEN, *ORIENTEERING, HMA)
}


def algorithm_named(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(f"There is no algorithm '{name}'. Choose from: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]
