"""Hafedh and Hasan (2025): two insertion methods, and those that they are compared with."""

from vrpsolvers.construction.parameters import (
    GridParameters,
    SuppressionParameters,
    TournamentParameters,
)
from vrpsolvers.contract import Parameters
from vrpstudio.model import Rule
from vrpstudio.solving.algorithm import Algorithm

RULES = frozenset({Rule.CAPACITY, Rule.FLEET_SIZE, Rule.MAX_DURATION})


def _insertion(
    name: str, summary: str, parameters: type[Parameters] = Parameters, most_stops: int = 1000
) -> Algorithm:
    entry = f"vrpsolvers.construction.seeded:{name.replace('-', '_')}"
    return Algorithm(name, summary, RULES, parameters, entry, most_stops=most_stops)


CONSTRUCTIONS = (
    _insertion(
        "ssr", "The plainest baseline. It fills one vehicle at a time by cheapest insertion."
    ),
    _insertion(
        "msr-nearest",
        "An instant baseline. It grows all routes at once from the stops nearest the depot.",
    ),
    _insertion(
        "msr-farthest",
        "An instant baseline. It grows all routes at once from the stops farthest from the depot.",
    ),
    _insertion(
        "msr-demand",
        "An instant draft that places large orders first: each of them starts a route.",
    ),
    _insertion(
        "msr-random",
        "A different instant draft for each seed. It grows all routes at once from random stops.",
    ),
    _insertion(
        "pii-cn",
        "A quick draft with no luck involved. It tries starting routes from each run of "
        "consecutive stops in the list.",
        most_stops=500,
    ),
    _insertion(
        "wsi-gs",
        "Shows whether far stops or large orders make the better starts for routes, by trying "
        "a grid of weights for the two.",
        GridParameters,
        most_stops=500,
    ),
    _insertion(
        "mi-its",
        "The best of the insertion methods on small problems. It builds many plans, each time "
        "placing the cheapest of a few random stops.",
        TournamentParameters,
    ),
    Algorithm(
        "savings",
        "A fair plan at once. Clarke and Wright's method keeps joining the two routes that save "
        "the most distance.",
        RULES,
        Parameters,
        "vrpsolvers.construction.savings:clarke_wright",
        most_stops=1000,
    ),
    Algorithm(
        "holmes-parker",
        "A better plan than 'savings', with no luck involved. It bars that method's first joins "
        "one at a time and plans again.",
        RULES,
        SuppressionParameters,
        "vrpsolvers.construction.savings:holmes_parker",
        most_stops=500,
    ),
)
