from threading import Event

import pytest

from vrpstudio.model import Depot, Objective, Problem, Stop, Vehicle
from vrpstudio.solving import Settings, compiling, driver
from vrpstudio.solving.studies import (
    RunRequest,
    RunResult,
    gap,
    run_here,
    schedule,
    standings,
    why_unfit,
)
from vrpstudio.solving.studies.runs import cells
from vrpstudio.travel import Plane

PROBLEM = Problem(
    depots=(Depot("D", 0, 0),),
    stops=(Stop("A", 3, 0, demand=(4,)), Stop("B", 3, 4, demand=(5,))),
    fleet=(Vehicle(capacity=(10,)),),
    travel=Plane(),
)


def trials(name, *values, missed=0):
    return [
        RunResult(name, seed, v, not missed, missed, 1, seed + 1.0) for seed, v in enumerate(values)
    ]


def test_the_figures_are_those_worked_by_hand():
    first, second = standings(trials("b", 120, 110, 130) + trials("a", 100), Objective.COST)
    assert cells(first) == ("a", "1", "100.00", "100.00", "–", "1.00 s", "0.00%", "0.00%")
    assert cells(second) == ("b", "3", "110.00", "120.00", "10.00", "2.00 s", "10.00%", "20.00%")


def test_more_profit_is_better_and_a_plan_may_beat_the_reference():
    ranked = standings(trials("a", 150, 180) + trials("b", 210), Objective.PROFIT, 200)
    assert [(each.algorithm, each.best_gap) for each in ranked] == [("b", -5), ("a", 10)]


def test_a_plan_that_is_short_because_it_leaves_stops_out_is_in_no_figure():
    runs = trials("a", 10, missed=2) + trials("b", 100) + trials("b", 20, missed=1)
    whole, partial = standings(runs, Objective.COST)
    assert (whole.runs, whole.mean, whole.best_gap) == ("1 of 2", 100, 0)
    assert (partial.best, partial.best_gap) == (None, None)
    assert partial.shortfall == "1 run left 2 stops unserved"


@pytest.mark.parametrize(("value", "expected"), [(0, 0), (5, None)])
def test_a_gap_to_nothing_is_not_a_division(value, expected):
    assert gap(value, 0, Objective.COST) == expected


def test_every_method_runs_once_before_any_runs_twice():
    runs = schedule([Settings(seed=7), Settings("two-path", seed=7)], 2)
    expected = [("auto", 7), ("two-path", 7), ("auto", 8), ("two-path", 8)]
    assert [(run.algorithm, run.seed) for run in runs] == expected


def test_a_refusal_is_cut_down_to_its_reason():
    assert why_unfit("two-path", PROBLEM) == "only plans with most profit as the objective"
    assert why_unfit("auto", PROBLEM) is None


def test_a_job_that_fails_does_not_stop_the_next():
    jobs = [RunRequest(PROBLEM, Settings(name, iterations=5)) for name in ("two-path", "auto")]
    refused, solved = (outcome for _, outcome in run_here(jobs, Event()))
    assert "only plans with" in refused and solved.value == 12


def test_compiling_is_not_solving_time(monkeypatch):
    compiling.load()
    hours, clock = [], driver.perf_counter
    monkeypatch.setattr(compiling, "load", lambda *_: hours.append(3600))
    monkeypatch.setattr(driver, "perf_counter", lambda: clock() + sum(hours))
    ((_, trial),) = run_here([RunRequest(PROBLEM, Settings(iterations=5))], Event())
    assert hours and 0 < trial.seconds < 3600
