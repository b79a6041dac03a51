"""Chen, Hao and Glover (2016): capacitated arc routing."""

from vrpsolvers.hma.parameters import HmaParameters
from vrpstudio.model import Rule
from vrpstudio.solving.algorithm import Algorithm

HMA = Algorithm(
    "hma",
    "Very short routes along streets, given time, for up to some hundreds of streets. It breeds "
    "a pool of plans by exchanging routes, and refines each child.",
    frozenset({Rule.STREETS, Rule.CAPACITY}),
    HmaParameters,
    "vrpsolvers.hma.search:search",
    job=Rule.STREETS,
    most_stops=2000,
)
