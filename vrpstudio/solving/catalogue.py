"""The algorithms on offer: `auto`, and the methods of the five source papers."""

from functools import partial

from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.construction.parameters import (
    GridParameters,
    SuppressionParameters,
    TournamentParameters,
)
from vrpsolvers.contract import Parameters
from vrpsolvers.hma.parameters import HmaParameters
from vrpsolvers.metaheuristics.parameters import (
    GeneticParameters,
    RandomSavingsParameters,
    TabuParameters,
)
from vrpsolvers.orienteering.parameters import LocalSearchParameters, ReactiveGraspParameters
from vrpsolvers.repairmen.parameters import GraspVndParameters
from vrpstudio.model import InputError, Rule
from vrpstudio.solving.algorithm import Algorithm

RULES = frozenset({Rule.CAPACITY, Rule.FLEET_SIZE, Rule.MAX_DURATION})
MOST_STOPS = 500
# C-Parent (2015): three searches that start from randomised savings.
METAHEURISTICS = (
    Algorithm(
        "random-savings",
        "Randomised savings",
        "Good where stops lie in clusters. It repeats the savings method with a little chance, "
        "and keeps the best plan.",
        RULES,
        RandomSavingsParameters,
        "vrpsolvers.metaheuristics.random_savings:search",
        most_stops=MOST_STOPS,
        paper_seconds=60,
    ),
    Algorithm(
        "genetic",
        "Genetic algorithm",
        "Good for plans with many routes. It breeds plans, each child taking neighbouring routes "
        "from two parents.",
        RULES,
        GeneticParameters,
        "vrpsolvers.metaheuristics.genetic:search",
        most_stops=MOST_STOPS,
    ),
    Algorithm(
        "tabu",
        "Tabu search",
        "Good for improving a plan of up to 200 stops or so. It moves and swaps stops between "
        "routes, and may not undo a recent move.",
        RULES,
        TabuParameters,
        "vrpsolvers.metaheuristics.tabu:search",
        most_stops=MOST_STOPS,
        paper_seconds=60,
    ),
)
# Ban (2017): travelling repairmen with a limit on each route.
REPAIRMEN = (
    Algorithm(
        "grasp-vnd",
        "Greedy randomised adaptive search with variable neighbourhood descent",
        "Short waits for up to a few hundred stops. It builds routes from near stops, then "
        "improves and shakes them in turn (Ban 2017).",
        frozenset(
            {
                Rule.CAPACITY,
                Rule.FLEET_SIZE,
                Rule.OTHER_END,
                Rule.MAX_DISTANCE,
                Rule.MAX_DURATION,
                Rule.VEHICLE_COSTS,  # which are no part of waiting
            }
        ),
        GraspVndParameters,
        "vrpsolvers.repairmen.search:search",
        job=Rule.WAITING,
        most_stops=500,
    ),
)
_RULES = frozenset(
    {
        Rule.CAPACITY,
        Rule.FLEET_SIZE,
        Rule.OTHER_END,
        Rule.MAX_DISTANCE,
        Rule.MAX_DURATION,
        Rule.OPTIONAL,
        Rule.VEHICLE_COSTS,  # which are no part of profit
    }
)
_method = partial(Algorithm, rules=_RULES, job=Rule.PROFIT, most_stops=1000, most_vehicles=1)
# Correa Ascencio (2019): the most profit that one vehicle can collect within its budget.
ORIENTEERING = (
    _method(
        "two-path",
        "Two-path construction",
        "An instant first route for one vehicle. It grows from both ends, by profit for "
        "the distance (Correa Ascencio 2019).",
        parameters=Parameters,
        entry="vrpsolvers.orienteering.search:two_path",
    ),
    _method(
        "two-path-ls",
        "Two-path construction with local search",
        "A better route for one vehicle, almost as quickly. It follows 'two-path' by swapping "
        "in and adding nearby stops (Correa Ascencio 2019).",
        parameters=LocalSearchParameters,
        entry="vrpsolvers.orienteering.search:two_path_ls",
    ),
    _method(
        "reactive-grasp",
        "Reactive greedy randomised adaptive search",
        "The most profit of the two-path methods. It keeps the best of many random starts, and "
        "learns how greedy to be (Correa Ascencio 2019).",
        parameters=ReactiveGraspParameters,
        entry="vrpsolvers.orienteering.search:reactive_grasp",
    ),
)
# Chen, Hao and Glover (2016): capacitated arc routing.
HMA = Algorithm(
    "hma",
    "Hybrid metaheuristic approach",
    "Very short routes along streets, given time, for up to some hundreds of streets. It breeds "
    "a pool of plans by exchanging routes, and refines each child.",
    frozenset({Rule.STREETS, Rule.CAPACITY, Rule.U_TURNS}),
    HmaParameters,
    "vrpsolvers.hma.search:search",
    job=Rule.STREETS,
    most_stops=2000,
)
AUTO = Algorithm(
    "auto",
    "The default solver: ruin and recreate",
    "The best plans in the least time. It keeps taking out nearby stops and putting "
    "them back in better places.",
    frozenset(Rule),
    AutoParameters,
    "vrpsolvers.auto.search.outline:search",
    keeps_assignments=True,
)


def _insertion(
    name: str,
    title: str,
    summary: str,
    parameters: type[Parameters] = Parameters,
    most_stops: int = 1000,
) -> Algorithm:
    entry = f"vrpsolvers.construction.seeded:{name.replace('-', '_')}"
    return Algorithm(name, title, summary, RULES, parameters, entry, most_stops=most_stops)


# Hafedh and Hasan (2025): two insertion methods, and those that they are compared with.
CONSTRUCTIONS = (
    _insertion(
        "ssr",
        "Single start route",
        "The plainest baseline. It fills one vehicle at a time by cheapest insertion.",
    ),
    _insertion(
        "msr-nearest",
        "Multiple start routes, from the nearest stops",
        "An instant baseline. It grows all routes at once from the stops nearest the depot.",
    ),
    _insertion(
        "msr-farthest",
        "Multiple start routes, from the farthest stops",
        "An instant baseline. It grows all routes at once from the stops farthest from the depot.",
    ),
    _insertion(
        "msr-demand",
        "Multiple start routes, from the largest demands",
        "An instant draft that places large orders first: each of them starts a route.",
    ),
    _insertion(
        "msr-random",
        "Multiple start routes, from random stops",
        "A different instant draft for each seed. It grows all routes at once from random stops.",
    ),
    _insertion(
        "pii-cn",
        "Parallel improved insertion with consecutive nodes",
        "A quick draft with no luck involved. It tries starting routes from each run of "
        "consecutive stops in the list.",
        most_stops=500,
    ),
    _insertion(
        "wsi-gs",
        "Weighted sequential insertion with grid search",
        "A quick draft with no luck involved. It scores stops by distance and demand to choose "
        "where routes start, over a grid of weights.",
        GridParameters,
        most_stops=500,
    ),
    _insertion(
        "mi-its",
        "Multiple insertion with iterative tournament selection",
        "The best of the insertion methods on small problems. It builds many plans, each time "
        "placing the cheapest of a few random stops.",
        TournamentParameters,
    ),
    Algorithm(
        "savings",
        "Clarke and Wright's savings",
        "A fair plan at once. Clarke and Wright's method keeps joining the two routes that save "
        "the most distance.",
        RULES,
        Parameters,
        "vrpsolvers.construction.savings:clarke_wright",
        most_stops=1000,
    ),
    Algorithm(
        "holmes-parker",
        "Holmes and Parker's suppressed savings",
        "A better plan than 'savings', with no luck involved. It bars that method's first joins "
        "one at a time and plans again.",
        RULES,
        SuppressionParameters,
        "vrpsolvers.construction.savings:holmes_parker",
        most_stops=500,
    ),
)


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (AUTO, *CONSTRUCTIONS, *METAHEURISTICS, *REPAIRMEN, *ORIENTEERING, HMA)
}


def algorithm_named(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(f"There is no algorithm '{name}'. Choose from: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]
