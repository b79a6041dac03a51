import csv
import errno
import json
import os

import pytest

from vrpstudio.formats import check_destination, plan_json, read_plan, write_export
from vrpstudio.model import InputError, Itinerary, evaluate

STOPS = """id,name,kind,x,y,demand,note
D,Yard,depot,0,0,,
=A,Café,stop,3,4,6,@ring twice
007,Inn,stop,3,0,5,
B,Shop,stop,0,2,1,
Big,Mill,stop,9,9,140,
"""


@pytest.fixture
def plan(read):
    routes = [Itinerary(("=A", "007"), number=1), Itinerary(("B",), number=4)]
    return evaluate(read(STOPS, capacity=10), routes)


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_the_routes_csv_has_a_row_for_each_visit_and_unserved_stops_last(plan, tmp_path):
    write_export(plan, path := tmp_path / "routes.csv")
    assert path.read_bytes().decode().splitlines()[:5] == [
        "\ufeffroute,vehicle,sequence,kind,id,name,x,y,demand,load,leg_distance,distance,note,"
        "note (input)",
        '1,1,0,depot,D,Yard,0,0,,11,0,0,"overloaded: carries 11, but the vehicle takes 10",',
        "1,1,1,stop,'=A,Café,3,4,6,5,5,5,,'@ring twice",
        "1,1,2,stop,007,Inn,3,0,5,0,4,9,,",
        "1,1,3,depot,D,Yard,0,0,,0,3,12,,",
    ]
    last = rows_of(path)[-1]
    assert (last["kind"], last["id"], last["note"]) == ("unserved", "Big", plan.unserved[0].reason)


def test_a_problem_with_a_clock_exports_its_times(read, tmp_path):
    problem = read("id,kind,x,y,service,window_start\nD,depot,0,0,,\nA,,30,0,5,9:00\n")
    write_export(evaluate(problem, [Itinerary(("A",))]), path := tmp_path / "routes.csv")
    times = [rows_of(path)[1][key] for key in ("arrival", "wait", "start", "departure")]
    assert times == ["09:00", "0", "09:00", "09:05"]


def test_a_routes_csv_reads_back_even_after_its_rows_are_sorted(plan, tmp_path):
    write_export(plan, path := tmp_path / "routes.csv")
    assert read_plan(path, plan.problem) == plan.itineraries
    header, *rows = path.read_text("utf-8").splitlines()
    path.write_text("\n".join([header, *reversed(rows)]), "utf-8")
    assert set(read_plan(path, plan.problem)) == set(plan.itineraries)


def test_whole_numbers_saved_with_a_point_still_name_the_route_and_vehicle(plan, tmp_path):
    (path := tmp_path / "routes.csv").write_text("route,vehicle,id\n4.0,1.0,B\n")
    assert read_plan(path, plan.problem) == (Itinerary(("B",), "1", None, 4),)


def test_a_sol_file_counts_customers_and_reads_back(plan, tmp_path):
    write_export(plan, path := tmp_path / "routes.sol")
    assert path.read_text() == "Route #1: 1 2\nRoute #2: 3\nCost 16\n"
    assert [route.stops for route in read_plan(path, plan.problem)] == [("=A", "007"), ("B",)]


def test_a_sol_file_is_refused_where_it_would_lose_the_depots(read, tmp_path):
    problem = read("kind,x,y\ndepot,0,0\ndepot,9,0\nstop,1,1\n")
    with pytest.raises(InputError, match="which depot"):
        check_destination(tmp_path / "routes.sol", problem)


def test_a_json_file_is_the_plans_json(plan, tmp_path):
    write_export(plan, path := tmp_path / "routes.json")
    assert json.loads(path.read_bytes()) == plan_json(plan)


@pytest.mark.parametrize(
    ("text", "where"), [("route,id\n1,Gone\n1,B\n", "row 2"), ("Route #1: 9 3\n", "line 1")]
)
def test_an_unknown_stop_is_refused_or_leniently_passed_over(plan, tmp_path, text, where):
    (path := tmp_path / "old").write_text(text)
    with pytest.raises(InputError, match=f"old, {where}: .* is not in the problem"):
        read_plan(path, plan.problem)
    warnings = []
    (route,) = read_plan(path, plan.problem, lenient=True, warnings=warnings)
    assert (route.stops, len(warnings)) == (("B",), 1)


def test_stops_and_routes_are_not_taken_for_each_other(plan, tmp_path, refusal):
    with pytest.raises(InputError, match="no column 'route'"):
        read_plan(tmp_path / "s.csv", plan.problem)
    for name in ("routes.csv", "routes.sol"):
        write_export(plan, tmp_path / name)
        assert "it holds routes" in refusal((tmp_path / name).read_bytes())


@pytest.mark.parametrize(
    ("name", "cause"),
    [("gone/r.csv", "does not exist"), ("folder.csv", "a folder"), ("r.doc", "format for routes")],
)
def test_an_unwritable_path_is_refused_before_and_after_a_solve(plan, tmp_path, name, cause):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(InputError, match=cause):
        check_destination(tmp_path / name)
    with pytest.raises(InputError, match=cause):
        write_export(plan, tmp_path / name)


@pytest.mark.parametrize("extension", [".csv", ".sol", ".json", ".xlsx"])
def test_a_full_disk_leaves_the_old_file_whole(plan, tmp_path, monkeypatch, extension):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / f"routes{extension}").write_text("old")
    check_destination(path)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write_export(plan, path)
    assert path.read_text() == "old"
    assert {file.name for file in tmp_path.iterdir()} == {path.name, "s.csv"}
