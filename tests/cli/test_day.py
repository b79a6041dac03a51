"""A working day in the terminal."""

from dataclasses import replace

import pytest

from tests.model.builders import at, problem_of
from tests.working_days import planned, tipping, two_trips
from vrpstudio import write


def test_check_shows_reloads_and_breaks_in_the_order(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "140")
    write(two_trips(), "day.vrpstudio")
    write(two_trips(), "day.json")
    done = run("check day.vrpstudio day.json")
    assert done.status == 0
    assert "A, [break], [reload at D], B" in done.out
    assert {"Trips", "Overtime", "Lateness"} <= set(done.out.split())


def test_check_says_in_words_which_rule_of_the_day_is_broken(run):
    stops = at("P", 3, pickup=2, pair="piano"), at("Q", 5, demand=2, pair="piano")
    for plan, said in (
        (planned(tipping().problem, "ATB"), "Route 1: goes home without tipping"),
        (planned(problem_of(*stops), "QP"), "pair 'piano' needs one trip, with its pickup first"),
    ):
        write(plan, "day.vrpstudio")
        write(plan, "day.csv")
        done = run("check day.vrpstudio day.csv")
        assert (done.status, said in done.out) == (1, True)


def test_inspect_tells_pickups_from_demand_and_tips_from_depots(run):
    problem = tipping().problem
    write(replace(problem, stops=[*problem.stops, at("C", 1, demand=4, priority=1)]), "d.vrpstudio")
    facts = run("inspect d.vrpstudio --json").json
    counts = {"demand": [4], "pickup": [20], "depots": 1, "reload_places": 1}
    assert {name: facts[name] for name in counts} == counts
    said = " ".join(run("inspect d.vrpstudio").out.split())
    for words in (
        "Reloads at Tip (T)",
        "Pickup 20 in all",
        "Priority on 1 stop",
        "any number of trips",
    ):
        assert words in said


@pytest.mark.parametrize("earlier", ["day.csv", "day.json", "day.sol"])
def test_a_plan_is_continued_with_its_reloads(run, earlier):
    write(tipping().problem, "day.vrpstudio")
    write(tipping(), earlier)
    answer = run(f"solve day.vrpstudio --from {earlier} --replan keep --iterations 50 --json").json
    assert (answer["changes"]["feasible_before"], answer["changes"]["value_before"]) == (True, 18)
    assert [step.get("kind") for step in answer["routes"][0]["stops"]] == [None, "reload"] * 2
