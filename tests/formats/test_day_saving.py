"""A working day's problem, written as CSV or VRPLIB and read again."""

import csv
import math
from dataclasses import replace

import pytest

from vrpstudio.formats import ReadOptions, read_problem, write_export
from vrpstudio.formats.layouts.vrplib_writing import vrplib_file
from vrpstudio.formats.reports.styles import Style
from vrpstudio.formats.saving.problem import write_problem
from vrpstudio.model import Depot, InputError, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.system.paths import INSTANCES
from vrpstudio.travel import Plane

DAY = Problem(
    depots=(Depot("D", 0, 0), Depot("T", 9, 9, reload=True, service=5, window_end=900)),
    stops=(
        Stop("A", 1, 0, demand=(0, 0), pickup=(2, 0.5), pair="k", priority="urgent", must=True),
        Stop("B", 2, 0, demand=(2, 0.5), pair="k", release=30, late_cost=1.5, window_end=50),
        Stop(
            "C",
            3,
            0,
            demand=(1, 0),
            together="=t",
            setup=4,
            window_end=9,
            further_windows=((20, 30.5), (40, math.inf)),
        ),
    ),
    fleet=(
        Vehicle("van", count=2, trips=None, reload_time=5, max_load=9, speed_factor=0.5),
        Vehicle("car", count=1, x=7, y=8, break_duration=30, break_start=60, break_end=90),
        Vehicle("bus", trips=2, overtime_after=480, overtime_cost=9),
    ),
    loads=("", "day"),
    travel=Plane(),
    backhauls_last=True,
    waits_from=12.5,
)
PLAIN = Problem(
    depots=(Depot("1", 0, 0),),
    stops=(Stop("2", 3, 4, demand=4), Stop("3", 6, 8, demand=0)),
    fleet=(Vehicle(count=2, capacity=10),),
    travel=Plane(),
)


def parts(problem):
    return problem.places, problem.fleet, problem.loads, problem.backhauls_last, problem.waits_from


@pytest.fixture
def again(tmp_path):
    def again(problem):
        write_problem(problem, tmp_path / "saved.csv")
        return read_problem(tmp_path / "saved.csv")

    return again


def test_every_rule_reads_back(again):
    assert parts(again(DAY)) == parts(DAY)


def test_the_sample_reads_back(again):
    problem = read_problem(INSTANCES / "wholesaler-120.csv")
    back = again(problem)
    assert (back.stops, back.fleet) == (problem.stops, problem.fleet)
    assert back.depots == (problem.depots[0], replace(problem.depots[1], extra=("",)))


def test_a_street_jobs_tips_read_back(read, beside, again):
    barns = beside("junction,kind,service\na,depot,\nc,barn,15\na,barn,10\n")
    problem = read("from,to,length,pickup\na,b,1,4\nb,c,2,4\n", depots=barns, trips=3)
    assert parts(again(problem)) == parts(problem)


@pytest.mark.parametrize(
    ("headers", "cells", "column"),
    [
        ("priority", "3", {}),
        ("Priority,Setup,Pickup", "Hoch,5,2", {}),
        ("Priority,Pickup", "ring first,no", {}),
        (
            "Priority,Pickup,Opens 2",
            "high,2,9:00",
            {"priority": "", "pickup": "", "window_start_2": ""},
        ),
        ("demand,pickup_qty", "1,2", {}),
        ("window,Window 2", "1-2,3-4", {}),
        ("pickup_x,pickup_y,demand", "5,6,2", {}),
        ("pickup_x,pickup_y,demand", "5,6,2", {"pair": ""}),
    ],
)
def test_a_carried_column_changes_nothing_when_it_is_read_again(
    read, again, headers, cells, column
):
    def rules(problem):
        return [replace(stop, demand=stop.amount()) for stop in problem.stops], problem.loads

    problem = read(f"id,kind,x,y,{headers}\nD,depot,0,0\nA,,1,0,{cells}\n", column=column)
    twice = again(again(problem))
    assert (rules(twice), twice.extra_columns) == (rules(problem), problem.extra_columns)


@pytest.mark.parametrize(
    ("header", "cell"), [("priority", "2"), ("Priority", "2"), ("Setup", "0:05")]
)
def test_the_export_has_the_inputs_own_header_and_cell(read, tmp_path, header, cell):
    problem = read(f"id,kind,x,y,{header}\nD,depot,0,0,\nA,,1,0,{cell}\n")
    write_export(evaluate(problem, [Itinerary(("A",))]), tmp_path / "routes.csv")
    rows = list(csv.DictReader((tmp_path / "routes.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][header] == cell


def test_an_edited_priority_replaces_the_inputs(read, again):
    problem = read("id,kind,x,y,priority\nD,depot,0,0,\nA,,1,0,2\n")
    edited = replace(problem, stops=[replace(problem.stops[0], priority=1)])
    assert again(edited).stops[0].priority == 1


def test_another_fleet_leaves_no_home_behind(again, beside, tmp_path):
    again(DAY)
    problem = read_problem(tmp_path / "saved.csv", ReadOptions(fleet=beside("id,count\nlorry,1\n")))
    assert [depot.id for depot in problem.depots] == ["D", "T"]


def test_a_depots_service_time_is_not_lost_in_silence(again):
    with pytest.raises(InputError, match="1 has a service time"):
        again(replace(PLAIN, depots=[Depot("1", 0, 0, service=5)]))


def changed(stop=None, vehicle=None, **more):
    stops = PLAIN.stops[0], replace(PLAIN.stops[1], **stop or {})
    return replace(
        PLAIN, **{"stops": stops, "fleet": [replace(PLAIN.fleet[0], **vehicle or {})]} | more
    )


@pytest.mark.parametrize(
    "problem",
    [
        changed({"pickup": 3, "service": 2}),
        changed({"pickup": 3}, backhauls_last=True),
        changed({"release": 40}, {"trips": None}),
        changed(vehicle={"trips": 3}),
        changed(
            {"allowed_vehicles": "3"},
            fleet=[Vehicle("1", count=2, capacity=10), Vehicle("3", count=1, capacity=10)],
        ),
    ],
)
def test_vrplib_holds_pickups_trips_and_sites(read, problem):
    def rules(problem):
        stops = [replace(stop, pickup=stop.collected()) for stop in problem.stops]
        return stops, problem.fleet, problem.backhauls_last

    assert rules(read(vrplib_file(problem))) == rules(problem)


@pytest.mark.parametrize(
    ("problem", "lost"),
    [
        (changed({"pair": "a"}), "pairs of a pickup and a delivery"),
        (changed({"priority": 1}), "priorities"),
        (changed({"window_end": 5, "further_windows": [(7, 9)]}), "several windows a stop"),
        (changed(vehicle={"break_duration": 30, "break_after": 99}), "breaks"),
        (changed(vehicle={"trips": 2, "reload_time": 5}), "time to reload"),
        (changed(vehicle={"trips": None, "count": None}), "several trips"),
        (changed(vehicle={"x": 1, "y": 1}), "vehicles' homes"),
        (changed(depots=[*PLAIN.depots, Depot("4", 1, 1, reload=True)]), "tips or other places"),
        (changed(objective="time"), "least working time"),
        (changed({"pickup": 3}, backhauls_last=True, objective="profit"), "deliveries before"),
    ],
)
def test_vrplib_refuses_the_rest_by_name(problem, lost):
    with pytest.raises(InputError, match=f"cannot hold: .*{lost}"):
        vrplib_file(problem, Style(anonymous=True))
