"""Correa Ascencio (2019): the most profit that one vehicle can collect within its budget."""

from functools import partial

from vrpsolvers.contract import Parameters
from vrpsolvers.orienteering.parameters import LocalSearchParameters, ReactiveGraspParameters
from vrpstudio.model import Rule
from vrpstudio.solving.algorithm import Algorithm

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

ORIENTEERING = (
    _method(
        "two-path",
        "An instant first route for one vehicle. It grows from both ends, by profit for "
        "the distance (Correa Ascencio 2019).",
        parameters=Parameters,
        entry="vrpsolvers.orienteering.search:two_path",
    ),
    _method(
        "two-path-ls",
        "A better route for one vehicle, almost as quickly. It follows 'two-path' by swapping "
        "in and adding nearby stops (Correa Ascencio 2019).",
        parameters=LocalSearchParameters,
        entry="vrpsolvers.orienteering.search:two_path_ls",
    ),
    _method(
        "reactive-grasp",
        "The most profit of the two-path methods. It keeps the best of many random starts, and "
        "learns how greedy to be (Correa Ascencio 2019).",
        parameters=ReactiveGraspParameters,
        entry="vrpsolvers.orienteering.search:reactive_grasp",
    ),
)
