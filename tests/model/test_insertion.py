"""An insertion's predicted cost and checks are those of the route that it makes."""

import numpy as np
import pytest

from tests.random_problems import random_problem
from vrpstudio.model.insertion import Gaps
from vrpstudio.model.simulation import evaluate_route


@pytest.mark.parametrize("streets", [False, True])
def test_against_the_simulation(streets):
    feasible = 0
    for seed in range(150):
        problem = random_problem(seed, 5, streets=streets)
        vehicle_type, aboard = problem.vehicle_types[0], [0, 1][: seed % 3]
        route = evaluate_route(problem, vehicle_type, aboard) if aboard else None
        if route and route.broken:
            continue
        gaps, others = Gaps(problem, route or vehicle_type), np.arange(2, 5)
        tried = gaps.filled_with(others)
        refused = np.any([check.fails for check in gaps.carrying(others)], axis=0)
        for gap, way, row in np.ndindex(tried.cost.shape):
            at, ways = (
                others[row],
                list(route.turned if route and streets else [False] * len(aboard)),
            )
            ways.insert(gap, bool(way and problem.arrays.two_way[at]))
            made = evaluate_route(
                problem, vehicle_type, [*aboard[:gap], at, *aboard[gap:]], 0, ways
            )
            assert bool(made.broken) == bool(tried.faults[gap, way, row] or refused[row]), seed
            if not made.broken:
                added = made.cost - (route.cost if route else 0)
                assert tried.cost[gap, way, row] == pytest.approx(added, abs=1e-6), seed
                feasible += 1
    assert feasible > 200
