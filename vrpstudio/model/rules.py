"""The rules a problem has. An algorithm that cannot honour one refuses, and names it."""

import math
from enum import StrEnum

from vrpstudio.model.problem import Objective, Problem


class Rule(StrEnum):
    """Each value completes the sentence "It cannot plan with ..."."""

    CAPACITY = "a capacity"
    FLEET_SIZE = "a limit on vehicles"
    SEVERAL_LOADS = "several kinds of load"
    SEVERAL_DEPOTS = "several depots"
    MIXED_FLEET = "a mixed fleet"
    OTHER_END = "routes that end away from their depot"
    VEHICLE_COSTS = "vehicle costs"
    WINDOWS = "time windows or shifts"
    MAX_DISTANCE = "a limit on distance"
    MAX_DURATION = "a limit on duration"
    MAX_STOPS = "a limit on stops"
    SKILLS = "skills"
    OPTIONAL = "optional stops"
    WAITING = "least waiting as the objective"
    PROFIT = "most profit as the objective"
    STREETS = "streets to serve"
    BALANCE = "work shared evenly"


def rules_of(problem: Problem) -> frozenset[Rule]:
    if Rule not in problem.memo:
        problem.memo[Rule] = _present(problem)
    return frozenset(problem.memo[Rule])


def _present(problem: Problem) -> frozenset[Rule]:
    fleet, stops, vehicle_types = problem.fleet, problem.stops, problem.vehicle_types
    limited = [d for d in range(len(problem.loads)) if any(v.limit(d) < math.inf for v in fleet)]
    present = {
        Rule.CAPACITY: bool(limited),
        Rule.FLEET_SIZE: any(v.count is not None for v in fleet),
        Rule.SEVERAL_LOADS: any(limited),
        Rule.SEVERAL_DEPOTS: len({vehicle_type.start.id for vehicle_type in vehicle_types}) > 1,
        Rule.MIXED_FLEET: len(fleet) > 1,
        Rule.OTHER_END: any(
            vehicle_type.end is not vehicle_type.start for vehicle_type in vehicle_types
        ),
        Rule.VEHICLE_COSTS: any(v.fixed_cost or v.distance_cost != 1 for v in fleet),
        Rule.WINDOWS: problem.has_windows or any(v.shift_end < math.inf for v in fleet),
        Rule.MAX_DISTANCE: any(v.max_distance < math.inf for v in fleet),
        Rule.MAX_DURATION: any(v.max_duration < math.inf for v in fleet),
        Rule.MAX_STOPS: any(v.max_stops is not None for v in fleet),
        Rule.SKILLS: any(stop.skills for stop in stops),
        Rule.OPTIONAL: any(stop.optional for stop in stops),
        Rule.WAITING: problem.objective == Objective.WAITING,
        Rule.PROFIT: problem.objective == Objective.PROFIT,
        Rule.STREETS: problem.has_streets,
        Rule.BALANCE: problem.balance > 0,
    }
    return frozenset(rule for rule, applies in present.items() if applies)
