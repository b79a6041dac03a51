from dataclasses import replace
from pathlib import Path

import pytest

import vrpstudio
from vrpstudio.formats.project import Project, Snapshot, read_project, write_project
from vrpstudio.model import InputError, Itinerary, Locks, evaluate

SOLVE = "solve stops.csv --iterations 200 --capacity 10"


@pytest.fixture
def problem():
    return vrpstudio.read("stops.csv", capacity=10)


@pytest.fixture
def apart(problem):
    """A plan that wastes a trip on A, which fits with B."""
    plan = evaluate(problem, [Itinerary((id,)) for id in "ABC"])
    vrpstudio.write(plan, "routes.csv")
    return plan


def test_free_reports_what_it_moved(run, apart):
    answer = run(f"{SOLVE} --from routes.csv --json").json
    (moved,) = answer["changes"]["moved"]
    assert {moved["from"], moved["to"]} == {1, 2}
    assert (answer["changes"]["value_before"], answer["value"]) == (26, 22)


def test_keep_only_fits_in_the_new_stop(run, apart, stops):
    stops.write_text(stops.read_text("utf-8") + "E,Far Inn,stop,-6,0,1\n", "utf-8")
    done = run(f"{SOLVE} --from routes.csv --replan keep")
    assert done.status == 0 and "Far Inn (E): added to route 3" in done.out
    assert "Re-planned: no stop changed route, 1 fitted in." in done.out


def test_minimal_leaves_a_small_saving_alone(problem, apart):
    plan = vrpstudio.solve(problem, start=apart, replan="minimal", iterations=200)
    assert plan.itineraries == apart.itineraries


def test_a_projects_locks_hold(run, problem, apart):
    locked = [route._replace(locks=Locks(whole=True)) for route in apart.itineraries[:2]]
    vrpstudio.write(evaluate(problem, locked), "day.vrpstudio")
    assert run(f"{SOLVE} --from day.vrpstudio --json").json["value"] == 26


def test_updating_a_project_keeps_its_snapshots(run, apart):
    snapshots = (Snapshot.of("Monday", apart),)
    write_project(replace(Project.of(apart), snapshots=snapshots), "day.vrpstudio")
    assert run(f"{SOLVE} --from day.vrpstudio --out day.vrpstudio").status == 0
    assert read_project("day.vrpstudio").snapshots == snapshots


def test_replanning_needs_a_plan(run, problem):
    assert "--from PLAN" in run(f"{SOLVE} --replan keep").refusal
    with pytest.raises(InputError, match="needs an earlier plan"):
        vrpstudio.solve(problem, replan="keep")


@pytest.mark.parametrize("way", ["free", "minimal", "keep"])
def test_an_excluded_stop_leaves_its_route_and_costs_nothing(run, problem, apart, way):
    *others, last = problem.stops
    aside = replace(last, excluded=True, optional=True, profit=50.0)
    vrpstudio.write(replace(problem, stops=(*others, aside)), Path("today.csv"))
    line = f"solve today.csv --objective cost --iterations 200 --from routes.csv --replan {way}"
    done = run(f"{line} --json")
    assert done.status == 0 and done.json["value"] == done.json["distance"] <= 16
    assert "Excluded for today\n  Hill Dairy (C)" in run(line).out


def test_a_projects_locks_hold_when_it_is_solved_from_scratch(run, problem):
    routes = [Itinerary(("A",), locks=Locks(whole=True)), Itinerary(("B",)), Itinerary(("C",))]
    write_project(Project(problem, evaluate(problem, routes).itineraries), Path("day.vrpstudio"))
    answer = run("solve day.vrpstudio --iterations 200 --json").json
    assert answer["value"] == 26 and answer["routes"][0]["stops"][0]["id"] == "A"
    vrpstudio.write(evaluate(problem, routes[1:]), "routes.csv")
    answer = run("solve day.vrpstudio --from routes.csv --iterations 200 --json").json
    assert answer["value"] == 22 and "locks in day.vrpstudio are not used" in answer["warnings"][-1]
