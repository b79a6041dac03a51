"""Each job is reported in its own words."""

from dataclasses import replace
from pathlib import Path

import pytest

import vrpstudio
from vrpstudio.formats.reports.verdicts import job_lines
from vrpstudio.model import Itinerary, evaluate


@pytest.fixture(autouse=True)
def job_files(stops):
    Path("plan.csv").write_text("route,id\n1,A\n1,B\n")
    Path("calls.csv").write_text(
        "id,kind,x,y,profit\nD,depot,0,0,\nA,,3,0,5\nB,,3,4,7\nC,,90,0,8\n"
    )
    Path("streets.csv").write_text("id,from,to,length\nA,1,2,3\nB,2,3,4\nC,8,9,1\n")


def test_least_waiting_gives_the_mean_and_the_longest_wait(run):
    line = "check calls.csv plan.csv --objective waiting --vehicles 1"
    assert "The mean wait is 5, and the longest 7." in run(line).out
    answer = run(f"{line} --json").json
    assert [stop["customer_wait"] for stop in answer["routes"][0]["stops"]] == [3, 7]


def test_most_profit_gives_the_budget_used_and_may_leave_stops_out(run):
    outcome = run("check calls.csv plan.csv --objective profit --vehicles 1 --max-distance 16")
    assert outcome.status == 0
    assert "Collects 12 of the 20 on offer, with 75% of the budget." in outcome.out
    assert "Optional stops left out\n  C: " in outcome.out


def test_streets_give_the_length_served_and_deadheaded(run):
    outcome = run("check streets.csv plan.csv --depot 1")
    assert "The length served is 7, and deadheaded 7 (50% of the distance)." in outcome.out
    assert "Serves 2 of 3 streets" in outcome.out


def test_inspect_knows_of_a_street_that_is_cut_off_once_there_is_a_depot(run):
    assert run("inspect streets.csv --json").json["unservable"] == []
    facts = run("inspect streets.csv --depot 1 --json").json
    assert [left["id"] for left in facts["unservable"]] == ["C"]


def test_inspect_asks_for_the_vehicles_that_least_waiting_needs(run):
    assert "needs a limit on vehicles" in run("inspect calls.csv --objective waiting").out


def test_sharing_the_work_evenly_shows_what_it_cost():
    problem = replace(vrpstudio.read("stops.csv"), balance=1.0)
    uneven = evaluate(problem, [Itinerary(("A",)), Itinerary(("B", "C"))])
    even = replace(evaluate(problem, [Itinerary(("A", "B")), Itinerary(("C",))]), uneven=uneven)
    (line,) = job_lines(even)
    assert "differ in load by 1, against 9 before" in line
    assert "from 24.94 to 22 (-11.8%)" in line


def test_a_narrow_terminal_gets_the_stops_above_the_table(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    lines = run("check stops.csv plan.csv --capacity 1000").out.splitlines()
    assert lines[0] == "Route 1: A, B"
    assert lines[4].split() == ["1", "2", "12", "9/1,000"]
