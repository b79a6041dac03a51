"""The kernels count in whole numbers, and must lose no leg that matters, however legs differ."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.brute_force import optimum, standing
from tests.random_problems import awkward_problem
from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.solving import Settings, solve
from vrpstudio.travel import Globe, Matrix, Plane

OBJECTIVES = pytest.mark.parametrize("objective", ["cost", "waiting", "profit"])


def solved(problem, iterations=60_000):
    return solve(problem, Settings(iterations=iterations, threads=1))


def misses(shape, objective, seeds):
    """The seeds whose plan is not the best one. No plan may break a rule."""
    found = []
    for seed in range(seeds):
        problem = awkward_problem(seed, 2 + seed % 5, shape, objective)
        plan, (missing, value) = solved(problem), optimum(problem)
        assert not any(route.broken for route in plan.routes), seed
        if standing(plan) != (missing, pytest.approx(value, rel=1e-5, abs=1e-5)):
            found.append(seed)
    return found


@OBJECTIVES
@pytest.mark.parametrize("shape", ["clustered", "jittered", "scaled"])
def test_awkward_problems_reach_the_optimum(shape, objective):
    assert not misses(shape, objective, 20)


@OBJECTIVES
def test_forbidden_legs_are_avoided(objective):
    """A chain of stops of which each is the only way to the next may escape the search."""
    assert len(misses("forbidding", objective, 30)) <= 3


def building(lon, lat, **needs):
    return [Stop(f"S{n}", lon + n * 1e-6, lat + n % 2 * 1e-6, **needs) for n in range(6)]


def test_shops_in_one_far_building_are_served_on_time():
    shops = building(17.0, 49.2, service=20, window_start=480, window_end=720)
    fleet = [Vehicle(shift_start=480)]
    problem = Problem(depots=[Depot("D", 15.6, 48.4)], stops=shops, fleet=fleet, travel=Globe())
    plan = solved(problem)
    assert plan.feasible and standing(plan) == pytest.approx(optimum(problem))
    assert len(plan.routes) > 1


def test_flats_get_the_nearer_of_two_far_depots():
    depots = [Depot("Far", 16.7, 48.4), Depot("Near", 15.92, 48.4)]
    plan = solved(Problem(depots=depots, stops=building(15.6, 48.4), travel=Globe()))
    assert [route.depot.id for route in plan.routes] == ["Near"]


@pytest.mark.parametrize("balance", [0.3, 1])
def test_sharing_the_work_never_drops_a_required_stop(balance):
    stops = [Stop(f"S{n}", n, 1, service=1) for n in range(8)] + [Stop("Long", 2, 2, service=5000)]
    fleet = [Vehicle(count=3, max_stops=4)]
    problem = Problem(depots=[Depot("D", 0, 0)], stops=stops, fleet=fleet, travel=Plane())
    assert solved(replace(problem, balance=balance), 5000).feasible


def test_optional_stops_that_pay_only_together_are_taken():
    """Each is far from the depot by its own leg, and near by way of the others."""
    legs = np.full((5, 5), 100.0)
    legs[range(5), np.roll(range(5), -1)] = 2
    stops = [Stop(id, optional=True, profit=10) for id in "ABCE"]
    plan = solved(Problem(depots=[Depot("D")], stops=stops, travel=Matrix([*"DABCE"], legs)))
    assert plan.served == 4 and math.isclose(plan.value, 10)
