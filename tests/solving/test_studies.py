from threading import Event

import pytest

from vrpstudio.model import Depot, InputError, Objective, Problem, Stop, Vehicle
from vrpstudio.solving import Settings, compiling, driver
from vrpstudio.solving.studies.methods import Method, labelled, variants
from vrpstudio.solving.studies.runs import RunRequest, RunResult, run_here, schedule, why_unfit
from vrpstudio.solving.studies.significance import wilcoxon
from vrpstudio.solving.studies.standings import cells, gap, standings
from vrpstudio.solving.studies.summary import Results, gap_curve, overall, sets_of
from vrpstudio.travel import Plane

PROBLEM = Problem(
    depots=(Depot("D", 0, 0),),
    stops=(Stop("A", 3, 0, demand=(4,)), Stop("B", 3, 4, demand=(5,))),
    fleet=(Vehicle(capacity=(10,)),),
    travel=Plane(),
)


def trials(name, *values, missed=0):
    return [
        RunResult(name, name, seed, v, not missed, missed, 1, seed + 1.0)
        for seed, v in enumerate(values)
    ]


def test_the_figures_are_those_worked_by_hand():
    first, second = standings(trials("b", 120, 110, 130) + trials("a", 100), Objective.COST)
    assert cells(first)[:8] == ("a", "1", "100.00", "100.00", "–", "1.00 s", "0.00%", "0.00%")
    assert cells(second)[:8] == (
        "b",
        "3",
        "110.00",
        "120.00",
        "10.00",
        "2.00 s",
        "10.00%",
        "20.00%",
    )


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
    runs = schedule([Method(name, Settings(name, seed=7)) for name in ("auto", "two-path")], 2)
    expected = [("auto", 7), ("two-path", 7), ("auto", 8), ("two-path", 8)]
    assert [(run.label, run.settings.seed) for run in runs] == expected


def test_a_refusal_is_cut_down_to_its_reason():
    assert why_unfit("two-path", PROBLEM) == "only plans with most profit as the objective"
    assert why_unfit("auto", PROBLEM) is None


def test_a_job_that_fails_does_not_stop_the_next():
    jobs = [
        RunRequest(PROBLEM, Method(name, Settings(name, iterations=5)))
        for name in ("two-path", "auto")
    ]
    refused, solved = (outcome for _, outcome in run_here(jobs, Event()))
    assert "only plans with" in refused and solved.value == 12


def test_compiling_is_not_solving_time(monkeypatch):
    compiling.load()
    hours, clock = [], driver.perf_counter
    monkeypatch.setattr(compiling, "load", lambda *_: hours.append(3600))
    monkeypatch.setattr(driver, "perf_counter", lambda: clock() + sum(hours))
    ((_, trial),) = run_here([RunRequest(PROBLEM, Method("auto", Settings(iterations=5)))], Event())
    assert hours and 0 < trial.seconds < 3600


def labels(algorithm, **texts):
    return [m.label for m in labelled([("", s) for s in variants(Settings(algorithm), texts)])]


def test_a_label_says_how_a_setting_differs_from_the_others():
    assert labels("mi-its", tournament="5") == ["mi-its"]
    assert labels("mi-its", tournament="3, 5,5", rounds="9") == [
        "mi-its:tournament=3",
        "mi-its:tournament=5",
    ]
    assert labels("hma", crossover="yes,no", replacement="ranked,worst") == [
        "hma",
        "hma:replacement=worst",
        "hma:crossover=no",
        "hma:crossover=no:replacement=worst",
    ]
    assert labels("wsi-gs", demand_weights="0.5,2") == ["wsi-gs"]


@pytest.mark.parametrize(
    ("algorithm", "texts", "complaint"),
    [
        ("mi-its", {"tournament": "3,0"}, "tournament must be from 1 to 100"),
        ("mi-its", {"tournament": "3,"}, "tournament must be a whole number"),
        ("hma", {"generations": "500,2,000"}, "'2,000' would be two values of generations"),
        ("hma", {"refinement": "both,some"}, "refinement must be one of both, descent"),
        ("wsi-gs", {"demand_weights": "1 much"}, "demand_weights must be a list of numbers"),
        ("wsi-gs", {"demand_weights": "1 nan"}, "demand_weights must be from 0"),
        ("wsi-gs", {"demand_weights": "1 " * 102}, "at most 101 numbers"),
        ("mi-its", dict.fromkeys(("tournament", "rounds"), "1," * 999), "the limit is 200"),
    ],
)
def test_a_bad_setting_is_refused_by_name(algorithm, texts, complaint):
    with pytest.raises(InputError, match=complaint):
        labels(algorithm, **texts)


def results(reference, set="", objective=Objective.COST, **values):
    runs = [run for name, own in values.items() for run in trials(name, *own)]
    return Results("file", standings(runs, objective, reference), set)


def test_the_means_over_files_are_those_worked_by_hand():
    study = [results(100, a=(100.004, 110, 120)), results(200, a=(190, 200)), results(10, a=(11,))]
    (means,) = overall(study)
    assert (means.files, means.reached, means.always, means.equal) == (3, 2, 1, 1)
    figures = means.best_gap, means.mean_gap, means.absolute_gap, means.spread
    assert figures == pytest.approx((5 / 3, 17.5 / 3, 5, (10 + 50**0.5 / 2) / 2), abs=0.005)


def test_sets_are_told_apart_only_where_they_group_files():
    a, b = results(1, "A", x=(1,)), results(1, "B", x=(1,))
    assert [list(sets_of(study)) for study in ([a, a], [a, b], [a, a, b])] == [
        ["All files"],
        ["All files"],
        ["A", "B", "All files"],
    ]


def test_the_mean_gap_against_time_starts_when_every_run_has_a_plan():
    one, other = trials("a", 100, 110)
    runs = one._replace(curve=((1, 140), (3, 100))), other._replace(curve=((2, 120), (3, 110)))
    assert gap_curve(standings(runs, Objective.COST)) == ((2, 30), (3, 5))


def test_the_signed_rank_test_counts_the_signs_that_chance_could_give():
    study = [results(100, a=(100,), b=(100 + by,)) for by in (1, 2, 3, 4, 5, 6, 0)]
    test = wilcoxon(study, "b", "a")
    assert (test.test, test.size, test.better, test.p) == ("signed-rank", 7, "a", 2 / 2**6)
    assert test.text.endswith("over 7 files: p = 0.031, so a is better at the 5% level.")
    assert "no significant difference" in wilcoxon(study[1:], "a", "b").text


def test_on_one_file_the_runs_are_ranked_and_more_profit_is_better():
    study = [results(None, objective=Objective.PROFIT, a=(1, 2, 3, 4), b=(5, 6, 7, 8))]
    test = wilcoxon(study, "a", "b")
    assert (test.test, test.better, test.p) == ("rank-sum", "b", pytest.approx(2 / 70))


@pytest.mark.parametrize("files", [0, 1, 3])
@pytest.mark.parametrize("values", [(5,), (5, 5)])
def test_equal_results_or_too_few_are_not_tested(files, values):
    test = wilcoxon([results(None, a=values, b=values)] * files, "a", "b")
    assert test.p is None and test.text.startswith("No Wilcoxon test")
