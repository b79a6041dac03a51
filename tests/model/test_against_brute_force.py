"""The evaluator and the brute force work out their figures apart, and must agree."""

from itertools import permutations, product

import pytest

from tests.brute_force import agrees, best_plan, best_routes, optimum
from tests.random_problems import random_problem
from vrpstudio.model import Objective, validate
from vrpstudio.model.simulation import evaluate_route


@pytest.mark.parametrize("streets", [False, True])
@pytest.mark.parametrize("objective", Objective)
def test_the_best_plan_is_lawful_and_worth_what_brute_force_says(objective, streets):
    for seed in range(25):
        problem = random_problem(seed, 4, objective, streets)
        validate(problem)
        plan = best_plan(problem)
        assert not any(route.broken for route in plan.routes), seed
        assert agrees(plan, optimum(problem)), seed


@pytest.mark.parametrize("streets", [False, True])
@pytest.mark.parametrize("objective", [Objective.COST, Objective.WAITING])
def test_the_evaluator_accepts_no_route_that_beats_brute_force(objective, streets):
    for seed in range(20):
        problem = random_problem(seed, 3, objective, streets)
        vehicle_type = problem.vehicle_types[-1]
        best = best_routes(problem, vehicle_type)
        for order in (*permutations(range(3), 2), *permutations(range(3))):
            for turned in product([False, True], repeat=len(order)) if streets else [None]:
                route = evaluate_route(problem, vehicle_type, order, turned=turned)
                if not route.broken:
                    value = route.cost if objective == Objective.COST else sum(route.latencies)
                    assert value >= best[frozenset(order)][0] - 1e-6, seed


def test_the_directions_chosen_are_the_shortest_lawful_ones():
    for seed in range(120):
        problem = random_problem(seed, 3, streets=True)
        vehicle_type = problem.vehicle_types[0]
        ways = product([False, True], repeat=3)
        routes = [
            evaluate_route(problem, vehicle_type, [0, 1, 2], turned=turned) for turned in ways
        ]
        if feasible := [route.distance for route in routes if not route.broken]:
            chosen = evaluate_route(problem, vehicle_type, [0, 1, 2])
            assert (chosen.broken, chosen.distance) == ((), min(feasible)), seed
