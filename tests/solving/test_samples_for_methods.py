"""Every method has a sample, and an opening time alone keeps no method from a problem."""

import random
from dataclasses import replace

import pytest

from tests.brute_force import agrees, best_plan, optimum
from vrpstudio import Depot, Plane, Problem, Stop, Vehicle, check, read, solve
from vrpstudio.formats.samples import sample_for
from vrpstudio.solving import ALGORITHMS

SPECIALISTS = [name for name, algorithm in ALGORITHMS.items() if algorithm.job]


def test_every_method_takes_its_sample():
    for algorithm in ALGORITHMS.values():
        assert algorithm.refusal(read(sample_for(algorithm.job).path)) is None


@pytest.mark.parametrize("name", SPECIALISTS)
def test_a_method_for_one_job_solves_its_sample(name):
    problem = read(sample_for(ALGORITHMS[name].job).path)
    plan = solve(problem, algorithm=name, iterations=2, threads=1)
    assert plan.feasible and plan.routes


def day(seed, objective, opens=0):
    dice = random.Random(seed)
    stops = [
        Stop(f"S{at}", *dice.sample(range(30), 2), service=dice.randrange(6), profit=at + 1)
        for at in range(5)
    ]
    vehicle = Vehicle(
        count=1 if objective == "profit" else 2,
        max_duration=dice.randrange(50, 70) if objective == "profit" else dice.randrange(85, 120),
        shift_start=dice.choice([0, 100, 900]),
        open_route=dice.random() < 0.3 and objective != "cost",
    )
    depots = [Depot("D", 15, 15, window_start=opens)]
    return Problem(depots=depots, stops=stops, fleet=[vehicle], travel=Plane(), objective=objective)


@pytest.mark.parametrize(
    ("objective", "name"),
    [("waiting", "grasp-vnd"), ("profit", "reactive-grasp"), ("cost", "savings")],
)
def test_an_opening_time_only_shifts_the_clock(objective, name):
    for seed in range(8):
        plain, opening = day(seed, objective), day(seed, objective, opens=480)
        assert optimum(opening) == pytest.approx(best := optimum(plain))
        assert agrees(check(opening, best_plan(plain)), best)
        before, after = (
            solve(p, algorithm=name, iterations=5, threads=1) for p in (plain, opening)
        )
        assert after.feasible and after.value == pytest.approx(before.value)


def test_any_other_window_is_still_refused():
    problem = day(0, "waiting", opens=480)
    (depot,), (vehicle,), (stop, *stops) = problem.depots, problem.fleet, problem.stops
    later = Depot("E", 0, 0, window_start=2000)
    for change in (
        {"depots": [replace(depot, window_end=2000)]},
        {"fleet": [replace(vehicle, shift_end=2000)]},
        {"stops": [replace(stop, window_start=1000), *stops]},
        {"stops": [replace(stop, window_end=1000), *stops]},
        {"depots": [depot, later], "fleet": [Vehicle(count=2, depot="D", end_depot="E")]},
    ):
        assert "time windows" in ALGORITHMS["grasp-vnd"].refusal(replace(problem, **change))
