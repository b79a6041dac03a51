"""C-Parent (2015): three searches that start from randomised savings."""

from vrpsolvers.metaheuristics.parameters import (
    GeneticParameters,
    RandomSavingsParameters,
    TabuParameters,
)
from vrpstudio.model import Rule
from vrpstudio.solving.algorithm import Algorithm

RULES = frozenset({Rule.CAPACITY, Rule.FLEET_SIZE, Rule.MAX_DURATION})
MOST_STOPS = 500

METAHEURISTICS = (
    Algorithm(
        "random-savings",
        "Good where stops lie in clusters. It repeats the savings method with a little chance, "
        "and keeps the best plan.",
        RULES,
        RandomSavingsParameters,
        "vrpsolvers.metaheuristics.random_savings:search",
        most_stops=MOST_STOPS,
    ),
    Algorithm(
        "genetic",
        "Good for plans with many routes. It breeds plans, each child taking neighbouring routes "
        "from two parents.",
        RULES,
        GeneticParameters,
        "vrpsolvers.metaheuristics.genetic:search",
        most_stops=MOST_STOPS,
    ),
    Algorithm(
        "tabu",
        "Good for improving a plan of up to 200 stops or so. It moves and swaps stops between "
        "routes, and may not undo a recent move.",
        RULES,
        TabuParameters,
        "vrpsolvers.metaheuristics.tabu:search",
        most_stops=MOST_STOPS,
    ),
)
