"""The default solver under random mixes of rules, for each job."""

from dataclasses import replace

import numpy as np
import pytest

from tests.brute_force import agrees, best_plan, optimum, standing
from tests.random_problems import random_problem
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.search.rich_annealer import RichAnnealer
from vrpstudio.model import Cause, Depot, Problem, Stop, Vehicle, evaluate
from vrpstudio.solving import Settings, solve
from vrpstudio.solving.encoding import Encoding
from vrpstudio.travel import Globe, Plane

JOBS = pytest.mark.parametrize(
    ("objective", "streets"),
    [
        ("cost", False),
        ("waiting", False),
        ("profit", False),
        ("time", False),
        ("cost", True),
        ("profit", True),
    ],
)
GO = np.zeros(1, np.uint32)


def solved(problem, iterations=60_000, start=None, threads=2):
    return solve(problem, Settings(iterations=iterations, threads=threads), start=start)


@JOBS
def test_tiny_problems_reach_the_optimum(objective, streets):
    for seed in range(40):
        problem = random_problem(seed, 1 + seed % 6, objective, streets)
        plan, best = solved(problem), optimum(problem)
        assert not any(route.broken for route in plan.routes), seed
        assert agrees(plan, best), (seed, standing(plan), best)


def test_of_equally_profitable_plans_the_shortest_wins():
    for seed in range(20):
        problem = random_problem(seed, 5, "profit")
        assert solved(problem).distance == pytest.approx(best_plan(problem).distance), seed


@JOBS
def test_every_stop_is_served_once_within_the_rules_or_cannot_be_added(objective, streets):
    for seed in range(100, 115):
        problem = random_problem(seed, 45, objective, streets)
        plan = solved(problem, 6000, threads=1 + seed % 3)
        served = [stop.id for route in plan.routes for stop in route.stops]
        left = [each.stop.id for each in plan.unserved]
        assert sorted(served + left) == sorted(stop.id for stop in problem.stops), seed
        assert not any(route.broken for route in plan.routes), seed
        required = [each for each in plan.unserved if problem.is_required(each.stop)]
        assert all(each.cause != Cause.NOT_PLANNED for each in required), seed


@JOBS
def test_running_totals_equal_those_of_the_plan_loaded_afresh(objective, streets):
    for seed in range(200, 212):
        problem = random_problem(seed, 30, objective, streets)
        fleet = [replace(vehicle, fixed_cost=1.0) for vehicle in problem.fleet]
        encoding = Encoding(replace(problem, fleet=fleet))
        if encoding.is_empty:
            continue
        instance = encoding.instance()
        running, fresh = (
            RichAnnealer(instance, AutoParameters(), np.random.default_rng(seed)) for _ in range(2)
        )
        running.load(next(running.first_plans()))
        running.repair()
        temperature = running.calibrate(running.best().visits)
        for _ in range(20):
            running.run(3 * temperature, temperature, 50, GO)
            visits = running.current().visits
            fresh.load(visits)
            assert running.standing() == fresh.standing(), seed
            plan = evaluate(encoding.problem, encoding.decode(visits))
            assert any(running.standing()[:2]) or not any(r.broken for r in plan.routes), seed


@JOBS
def test_a_plan_for_another_problem_is_repaired_and_a_good_one_is_kept(objective, streets):
    for seed in range(300, 308):
        problem = random_problem(seed, 25, objective, streets)
        foreign = solved(random_problem(seed + 50, 25, objective, streets), 500)
        plan = solved(problem, 5000, foreign.itineraries)
        assert not any(route.broken for route in plan.routes), seed
        again = solved(problem, 1, plan.itineraries)
        sign = -1 if objective == "profit" else 1
        assert (standing(again)[0], sign * again.value) <= (
            standing(plan)[0],
            sign * plan.value + 1e-3,
        ), seed


def test_the_same_seed_threads_and_iterations_give_the_same_plan():
    problem = random_problem(7, 150)
    assert solved(problem, 20_000).itineraries == solved(problem, 20_000).itineraries


@pytest.mark.parametrize("needs", [{"demand": 1}, {"service": 10.0}, {}])
def test_sharing_evenly_trades_distance_for_a_smaller_spread(needs):
    points = np.random.default_rng(0).uniform(0, 100, (42, 2))
    stops = [Stop(str(at), *point, **needs) for at, point in enumerate(points)]
    problem = Problem(
        depots=[Depot("D", 50, 50)], stops=stops, fleet=[Vehicle(max_stops=19)], travel=Plane()
    )
    plan = solved(replace(problem, balance=1.0), 100_000)
    assert plan.feasible
    assert len(plan.routes) == len(plan.uneven.routes)
    assert plan.spread < plan.uneven.spread / 4
    assert plan.uneven.distance < plan.distance < 1.25 * plan.uneven.distance


def test_rules_hold_in_a_problem_too_large_for_a_table():
    random = np.random.default_rng(1)
    opens = random.uniform(480, 900, 2600)
    stops = [
        Stop(str(at), *random.uniform(0, 0.3, 2), service=5, window_start=t, window_end=t + 120)
        for at, t in enumerate(opens)
    ]
    fleet = [Vehicle("van", max_duration=400), Vehicle("hired", open_route=True, max_distance=60)]
    depots = [Depot("A", 0.1, 0.1), Depot("B", 0.2, 0.2)]
    problem = Problem(depots=depots, stops=stops, fleet=fleet, travel=Globe(speed=25))
    first, later = solved(problem, 1), solved(problem, 30_000)
    assert first.feasible
    assert later.feasible
    assert later.value < 0.9 * first.value
