"""The rules of a working day, in the JSON and in words."""

from dataclasses import replace

import pytest

from tests.model.builders import at, problem_of
from tests.working_days import planned, refilling, tipping, two_trips
from vrpstudio.formats import plan_json
from vrpstudio.formats.reports.verdicts import job_lines, route_summary, verdict


def steps(plan):
    return plan_json(plan)["routes"][0]["stops"]


def test_a_break_is_listed_on_its_leg_and_a_reload_ends_a_trip():
    first, rest, reload, second = steps(two_trips())
    assert (first["id"], first["load"], first["lateness"]) == ("A", [0], 0)
    assert (rest["kind"], rest["departure"] - rest["start"], "id" in rest) == ("break", 30, False)
    times = {"arrival": 50, "start": 50, "departure": 55, "wait": 0}
    assert reload == {"id": "D", "kind": "reload", "load": [7], **times}
    assert (second["pickup"], second["load"], second["lateness"]) == ([3], [3], 7)


def test_a_last_tip_is_a_reload_that_starts_no_trip():
    listed = [(step["id"], step.get("kind"), step["load"]) for step in steps(tipping())]
    assert listed == [("A", None, [10]), ("T", "reload", [0]), ("B", None, [10]), listed[1]]
    assert plan_json(tipping())["trips"] == 2


def test_a_barn_among_streets_goes_by_its_junction():
    assert [step.get("id") for step in steps(refilling())] == ["cd", None, "b", "da"]


def test_the_parts_of_the_cost_add_up():
    facts = plan_json(two_trips())
    costs = {"fixed": 9, "distance": 60, "time": 47.5, "overtime": 20, "lateness": 14}
    figures = {"trips": 2, "waiting": 0, "overtime": 20, "lateness": 7, "costs": costs}
    for whole in facts, facts["routes"][0]:
        assert {name: whole[name] for name in figures} == figures
    assert sum(costs.values()) == facts["value"]


def test_a_plan_without_those_rules_has_none_of_their_keys():
    facts = plan_json(planned(problem_of(at("A", 3, demand=1, window_end=9)), "A"))
    (route,) = facts["routes"]
    assert " ".join(facts) == "objective value distance feasible seconds routes unserved warnings"
    assert " ".join(route) == (
        "route vehicle depot end_depot distance duration cost profit budget_used load stops broken"
    )
    assert " ".join(route["stops"][0]) == "id arrival start departure wait"


@pytest.mark.parametrize(("moment", "wait"), [(None, 3), (60, 43)])
def test_a_customers_wait_counts_from_the_chosen_moment(moment, wait):
    problem = problem_of(at("A", 3), objective="waiting", waits_from=moment, shift_start=100)
    assert steps(planned(problem, "A"))[0]["customer_wait"] == wait


def test_a_setup_is_no_wait_and_a_pair_is_named():
    stops = at("P", 3, pickup=2, pair="piano", setup=4), at("Q", 5, demand=2, pair="piano")
    first, second = steps(planned(problem_of(*stops), "PQ"))
    assert (first["setup"], first["wait"], first["start"]) == (4, 0, 7)
    assert (first["pair"], first["load"], second["load"]) == ("piano", [2], [0])


def test_a_split_visit_is_noticed():
    stops = (at(id, 3, demand=6, together="inn") for id in "AB")
    plan = planned(problem_of(*stops, capacity=10), "A", "B")
    (notice,) = plan_json(plan)["notices"]
    assert "'inn' get 2 visits" in notice
    assert notice in job_lines(plan)


def test_idle_drivers_are_counted_where_the_work_is_shared():
    plan = planned(problem_of(at("A", 1), at("B", 2), at("C", 3), count=3, balance=1), "ABC")
    assert (plan_json(plan)["spread"], plan_json(plan)["idle_drivers"]) == (3, 2)
    assert list(job_lines(plan))[-1] == "That counts 2 drivers with no work."


def test_working_time_leads_the_verdict_when_it_is_the_objective():
    problem = problem_of(at("A", 10, service=5), objective="time", clock_times=True)
    assert "working time 25 min, distance 20, 1 route" in verdict(planned(problem, "A"))


def test_a_day_in_words():
    plan = two_trips()
    assert list(job_lines(plan)) == [
        "In all: trips 2, waiting 0, overtime 20, lateness 7.",
        "Costs: fixed 9, distance 60, time 47.5, overtime 20, lateness 14.",
    ]
    summary = route_summary(replace(plan.problem, clock_times=True), plan.routes[0])
    assert summary.endswith("00:00 to 01:35 · 2 trips · break at 00:12")
