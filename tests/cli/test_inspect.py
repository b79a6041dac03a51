from pathlib import Path

from vrpstudio import Depot, Plane, Problem, Stop, Vehicle
from vrpstudio.formats.project import Project, write_project


def test_json_counts_what_was_read(run):
    answer = run("inspect stops.csv --json").json
    assert (answer["stops"], answer["depots"], answer["demand"]) == (3, 1, [17])


def test_demand_is_set_against_capacity(run):
    done = run("inspect stops.csv --capacity 10 --vehicles 2")
    assert "17 in all; 4 to 8 a stop, median 5" in done.out
    assert "at least 2 routes, and 85.0% of the fleet's capacity" in done.out


def test_a_stop_that_cannot_be_served_is_pointed_out(run):
    assert "Hill Dairy (C): needs 8" in run("inspect stops.csv --capacity 7").out


def test_a_file_without_a_depot_can_be_inspected(run, stops):
    stops.write_text("id,x,y,crates\nA,0,3,5\nB,4,0,5\n")
    done = run("inspect stops.csv --column demand=crates")
    assert done.status == 0
    assert "choose one with --depot" in done.out
    assert "demand from 'crates'" in done.out


def test_a_name_is_shown_as_text_whatever_it_holds(run, stops):
    stops.write_text("id,name,kind,x,y\nD,[/bold] :smile: \x1b[2J,depot,0,0\nA,,,1,1\n")
    assert "[/bold] :smile:  [2J" in run("inspect stops.csv").out


def test_excluded_stops_count_in_no_total(run):
    stops = [
        Stop("A", 1, 0, demand=8, profit=5),
        Stop("B", 2, 0, demand=9, profit=70, excluded=True),
    ]
    fleet = [Vehicle(count=1, capacity=10, max_distance=50)]
    problem = Problem(
        depots=[Depot("D", 0, 0)], stops=stops, fleet=fleet, travel=Plane(), objective="profit"
    )
    write_project(Project(problem), Path("day.vrpstudio"))
    facts = run("inspect day.vrpstudio --json").json
    assert (facts["demand"], facts["fewest_vehicles"], facts["demand_to_capacity"]) == (
        [8],
        1,
        [0.8],
    )
    said = run("inspect day.vrpstudio").out
    assert "at least 1 route," in said and " 5 on offer" in said
    assert "5 of the 5 on offer" in run("solve day.vrpstudio --iterations 50").out
