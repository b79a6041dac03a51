import threading
from dataclasses import replace

import numpy as np
import pytest

from vrpstudio.model import Depot, InputError, Problem, Rule, Stop, Vehicle
from vrpstudio.solving import ALGORITHMS, Settings, solve
from vrpstudio.travel import Matrix, Plane

POINTS = np.random.default_rng(0).uniform(0, 100, (250, 2))
PROBLEM = Problem(
    depots=[Depot("D", 50, 50)],
    stops=[Stop(str(at), *point, demand=1 + at % 7) for at, point in enumerate(POINTS)],
    fleet=[Vehicle(capacity=50)],
    travel=Plane(),
)


def test_stop_returns_the_best_plan_and_leaves_no_thread():
    stop, seen, threads = threading.Event(), [], threading.active_count()

    def watch(progress):
        seen.append(progress.plan.value)
        if len(seen) == 3:
            stop.set()

    plan = solve(PROBLEM, Settings(time=3600, threads=2), on_progress=watch, stop=stop)
    assert plan.feasible
    assert seen == sorted(seen, reverse=True)
    assert plan.value == seen[-1]
    assert threading.active_count() == threads


def test_a_time_too_short_for_anything_still_gives_a_plan():
    assert solve(PROBLEM, Settings(time=1e-9)).feasible


@pytest.mark.parametrize("change", [{"stops": []}, {"fleet": [Vehicle(count=0)]}])
def test_nothing_to_plan_gives_no_routes(change):
    assert solve(replace(PROBLEM, **change)).routes == ()


def test_a_forbidding_number_in_a_matrix_does_not_blur_the_other_legs():
    table = np.array(
        [[0, 0.1, 0.2, 1e12], [0.3, 0, 0.1, 0.3], [0.3, 0.3, 0, 0.1], [0.1, 0.3, 0.3, 0]]
    )
    stops = [Stop(id) for id in "ABC"]
    problem = Problem(depots=[Depot("D")], stops=stops, travel=Matrix("DABC", table))
    assert solve(problem, Settings(iterations=5000)).value == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("limits", "says"),
    [
        ({"rules": frozenset()}, "cannot plan with a capacity"),
        ({"job": Rule.PROFIT}, "only plans with most profit"),
        ({"most_stops": 100}, "at most 100 stops"),
        ({"most_vehicles": 1}, "at most 1 vehicle"),
    ],
)
def test_what_an_algorithm_cannot_honour_is_named(monkeypatch, limits, says):
    monkeypatch.setitem(ALGORITHMS, "auto", replace(ALGORITHMS["auto"], **limits))
    with pytest.raises(InputError, match=says):
        solve(PROBLEM)


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({"algorithm": "magic"}, "auto"),
        ({"time": 0}, "time"),
        ({"time": float("nan")}, "time"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"iterations": 0.5}, "iterations"),
        ({"params": {"heat": 1}}, "start_heat"),
        ({"params": {"removed": "many"}}, "whole number"),
        ({"params": {"removed": 5000}}, "from 2 to 50"),
    ],
)
def test_bad_settings_are_refused(given, says):
    with pytest.raises(InputError, match=says):
        Settings(**given)
