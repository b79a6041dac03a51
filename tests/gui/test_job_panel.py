"""The side panel asks for what each job needs, and answers in its words."""

import math
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt

from tests.working_days import planned
from vrpstudio.gui.panels.trade_offs import trade_offs
from vrpstudio.model import Depot, Itinerary, Objective, Problem, Stop, Vehicle, evaluate
from vrpstudio.travel import Plane

TOWN = Problem(
    depots=[Depot("D", 0, 0, name="North")],
    stops=[
        Stop("a", 30, 0, demand=4, profit=7),
        Stop("b", 30, 40, demand=5, profit=2),
        Stop("c", 0, 40, demand=9, profit=1),
    ],
    travel=Plane(),
)
ONE = [Itinerary(("a", "b"))]


@pytest.fixture
def job(planner, monkeypatch):
    monkeypatch.setattr(planner.window.solver.preparation, "start", lambda *_: None)
    planner.document.open(TOWN)
    planner.unfold_settings()
    return planner.panels.job


def show(planner, routes=ONE, **changes):
    planner.document.open(problem := replace(TOWN, **changes))
    planner.document.adopt(evaluate(problem, routes))
    return {caption: tile.value.text() for caption, tile in planner.panels.figures.tiles.items()}


def asked(job):
    boxes = job.vehicles, job.distance, job.duration, job.balance
    return [box.accessibleName() for box in boxes if box.isVisible()]


def first_route(planner):
    return planner.panels.routes.model().index(0).data()


def test_least_waiting_asks_for_the_vehicles_and_each_step_is_undone(planner, job):
    assert asked(job) == ["Share the work evenly"] and not job.note.isVisible()
    planner.qtbot.keyClick(job.aim, Qt.Key.Key_L)
    assert planner.document.problem.objective == Objective.WAITING
    assert asked(job) == ["Vehicles"] and job.note.text().startswith("How many vehicles")
    planner.click(planner.panels.search.settings)
    planner.panels.canvas.setFocus()
    planner.press("F5")
    assert job.vehicles.hasFocus() and not planner.window.solver.running
    planner.type(job.vehicles, 10)
    assert planner.document.problem.fleet[0].count == 10 and job.vehicles.text() == "10"
    assert not job.note.isVisible()
    planner.press("Ctrl+Z")
    assert job.vehicles.text() == "No limit"
    planner.press("Ctrl+Z")
    assert planner.document.problem is TOWN and job.aim.currentText() == "Shortest routes"


def test_a_budget_being_typed_is_taken_for_every_vehicle(planner, job):
    fleet = [Vehicle("van", max_distance=50), Vehicle("bike")]
    show(planner, objective=Objective.PROFIT, fleet=fleet)
    assert asked(job) == ["Max distance", "Max duration"]
    assert job.distance.text() == "Varies by vehicle"
    planner.window.activateWindow()
    job.distance.setFocus()
    planner.until(job.distance.hasFocus)
    assert planner.panels.commit() and planner.document.problem.fleet == tuple(fleet)
    planner.type(job.distance, 150, enter=False)
    assert planner.panels.commit()
    assert [vehicle.max_distance for vehicle in planner.document.problem.fleet] == [150, 150]
    planner.type(job.distance, 0)
    assert planner.document.problem.fleet[0].max_distance == math.inf
    assert "budget of distance or time" in job.note.text()


def test_the_slider_shares_the_work(planner, job):
    planner.qtbot.keyClick(job.balance, Qt.Key.Key_PageUp)
    assert planner.document.problem.balance == 0.5
    planner.press("Ctrl+Z")
    assert job.balance.value() == 0


def test_sharing_says_what_it_cost():
    problem = replace(TOWN, balance=1)
    uneven = evaluate(problem, [Itinerary(("a",)), Itinerary(("b", "c"))])
    even = evaluate(problem, [Itinerary(("a", "b")), Itinerary(("c",))])
    assert trade_offs(replace(even, uneven=uneven), is_searching=False) == (
        "Routes differ by up to 0 in load, not 10 in load. That added 20 (11.1%) in distance."
    )


def test_waiting_is_told_in_waits(planner, job):
    figures = show(planner, objective=Objective.WAITING, fleet=[Vehicle(count=1)], clock_times=True)
    assert (figures["Mean wait"], figures["Longest wait"]) == ("50 min", "70 min")
    assert first_route(planner).count("Mean wait 50 min · Longest 1 h 10")


def test_more_profit_is_good_and_a_skipped_stop_is_no_alarm(planner, job):
    fleet = [Vehicle(count=1, max_distance=160)]
    show(planner, [Itinerary(("a",))], objective=Objective.PROFIT, fleet=fleet)
    planner.document.adopt(evaluate(planner.document.problem, ONE))
    tiles = planner.panels.figures.tiles
    assert planner.figure("Profit") == ("9", "+2 (28.6%)") and tiles["Profit"].change.tone == "good"
    assert planner.figure("Budget used")[0] == "75%" and tiles["Stops served"].value.tone == "text"
    assert first_route(planner).endswith("Profit 9 · Budget 75%")


def test_a_mixed_fleet_has_a_cost_and_its_routes_name_vehicle_and_depots(planner, job):
    fleet = [Vehicle("van", fixed_cost=100, depot="D", end_depot="E"), Vehicle("bike")]
    depots = [*TOWN.depots, Depot("E", 30, 50, name="Yard")]
    figures = show(planner, [Itinerary(("a", "b"), "van", "D")], fleet=fleet, depots=depots)
    assert (figures["Cost"], figures["Distance"]) == ("180", "80")
    assert job.aim.currentText() == "Lowest cost" and first_route(planner).startswith("van 1")
    assert "North to Yard" in first_route(planner)


@pytest.mark.parametrize(
    ("typed", "minutes"), [("7:30", 450), ("8 h", 480), ("1h30", 90), ("45", 45)]
)
def test_the_time_budget_is_read_as_any_duration_is(planner, typed, minutes):
    planner.open(planner.customers())
    planner.document.open(replace(planner.document.problem, objective="profit", clock_times=True))
    planner.type(planner.panels.job.duration, typed)
    assert planner.document.problem.fleet[0].max_duration == minutes


def test_a_time_budget_that_cannot_be_read_is_refused_and_changes_nothing(planner):
    planner.open(planner.customers())
    planner.document.open(replace(planner.document.problem, objective="profit", clock_times=True))
    planner.type(planner.panels.job.duration, "7 fortnights")
    assert "7 fortnights" in planner.panels.job.duration.refusal
    assert planner.document.problem.fleet[0].max_duration == math.inf


def test_tidy_routes_are_one_step_and_say_what_they_cost(planner, job):
    spots = {"a": (0, 10), "b": (10, 20), "c": (0, 20), "d": (10, 10)}
    show(planner, [], stops=[Stop(id, *spot) for id, spot in spots.items()])
    planner.click(job.tidy, QPoint(8, job.tidy.height() // 2))
    problem = planner.document.problem
    crossed, tidy = (planned(problem, *routes) for routes in (("ab", "cd"), ("ac", "db")))
    planner.document.adopt(replace(tidy, untidy=replace(crossed, value=tidy.value / 1.01)))
    assert problem.tidy and job.note.text().startswith("Tidying left 0 of 1 overlap. That added")
    assert job.note.text().endswith("(1.0%) in distance.")
    planner.document.history.setIndex(1)
    assert not job.tidy.isChecked() and not job.note.isVisible()
