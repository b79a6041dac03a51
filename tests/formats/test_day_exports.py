"""Reloads, breaks and pickups in each export, and read back."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from tests.exported import JUNCTIONS, on_town_roads
from tests.formats.test_exports import GPX, records, sheets
from tests.formats.test_job_plans import cells
from tests.model.builders import at, problem_of, violations
from tests.working_days import any_day, planned, refilling, tipping, two_trips
from vrpstudio.formats import read_plan, write_export
from vrpstudio.formats.reports.styles import Style
from vrpstudio.model import Depot, InputError, Stop, Vehicle, evaluate
from vrpstudio.travel import Globe


@pytest.fixture
def write(tmp_path):
    def write(plan, ending, **style):
        write_export(plan, path := tmp_path / f"plan.{ending}", Style(**style))
        return path

    return write


def features(path):
    return json.loads(path.read_bytes())["features"]


@pytest.mark.parametrize("ending", ["csv", "json", "sol", "vrpstudio"])
@pytest.mark.parametrize("made", [two_trips, tipping, refilling])
def test_reloads_are_read_back_and_breaks_worked_out_again(write, made, ending):
    plan, warnings = made(), []
    again = evaluate(plan.problem, read_plan(write(plan, ending), plan.problem, warnings=warnings))
    assert (again, again.feasible, warnings) == (plan, True, [])


@pytest.mark.parametrize("seed", range(40))
def test_any_day_is_exported_and_read_back(write, seed):
    plan = any_day(seed)
    for path in write(plan, "json"), write(plan, "csv", decimal="comma"):
        assert read_plan(path, plan.problem) == plan.itineraries
    assert len(sheets(write(plan, "xlsx"))) == 2 + len(plan.routes)


def test_the_routes_csv_has_a_row_for_a_break_and_for_a_reload(write):
    columns = "kind", "id", "trip", "demand", "pickup", "load", "start", "departure", "lateness"
    assert cells(write(two_trips(), "csv"), *columns) == [
        "depot D 1   8 0 0 ",
        "stop A 1 8  0 10 10 0",
        "break  1   0 12 42 ",
        "reload D 2   7 50 55 ",
        "stop B 2 7 3 3 75 75 7",
        "depot D 2   0 95 95 ",
    ]


def test_one_trip_has_no_trip_column_even_with_a_last_tip(write):
    header, *rows = write(planned(tipping().problem, "AT"), "csv").read_text("utf-8").splitlines()
    assert "trip" not in header
    assert ",reload,T,Tip," in rows[2]


@pytest.mark.parametrize(
    ("cell", "planned_as"), [("60", {}), ("1 am", {"release (planned)": "60"})]
)
def test_a_carried_column_keeps_its_header_beside_the_field_read_from_it(write, cell, planned_as):
    problem = problem_of(at("A", 1, release=60, extra=(cell,)), extra_columns=("release",))
    header, _, row, _ = write(planned(problem, "A"), "csv").read_text("utf-8").splitlines()
    given = zip(header.split(","), row.split(","), strict=True)
    assert {h: text for h, text in given if "release" in h} == {"release": cell, **planned_as}


def test_a_gritters_rows_follow_the_streets_to_the_barn(write):
    assert cells(write(refilling(), "csv"), "kind", "id", "from", "to", "distance")[3:] == [
        "stop cd c d 4.5",
        "break    4.5",
        "deadhead da d a 6",
        "deadhead ab a b 7.5",
        "reload b b b 7.5",
        "deadhead bc b c 9",
        "deadhead cd c d 10.5",
        "stop da d a 12",
        "depot a a a 12",
    ]


def test_a_gritters_track_is_one_line_twice_round(write):
    twice = [list(JUNCTIONS[label]) for label in "abcdabcda"]
    route, *places = features(write(refilling(), "geojson"))
    assert (route["geometry"]["coordinates"], route["properties"]["trips"]) == (twice, 2)
    shapes = {each["properties"]["kind"]: each["geometry"] for each in places}
    assert (shapes["break"], shapes["reload"]["coordinates"]) == (None, twice[1])
    gpx = ElementTree.parse(write(refilling(), "gpx"))
    points = gpx.findall("trk/trkseg/trkpt", GPX)
    assert [[float(point.get(axis)) for axis in ("lon", "lat")] for point in points] == twice
    assert "Reload: b" in [name.text for name in gpx.findall("rte/rtept/name", GPX)]
    assert "break at 00:05" in gpx.findtext("rte/desc", namespaces=GPX)


def test_a_track_on_roads_goes_back_to_the_depot_to_reload(write, tmp_path):
    van = Vehicle(trips=2, break_duration=30, break_end=0.5)
    problem = replace(on_town_roads(tmp_path).problem, fleet=[van])
    line = features(write(planned(problem, "ADB"), "geojson"))[0]["geometry"]
    assert line["type"] == "LineString"
    assert line["coordinates"].count(line["coordinates"][0]) == 3


def test_geojson_tells_a_pairs_ends_apart(write):
    stops = (
        Stop("P", 1, 0, pickup=2, pair="piano", extra=("2 t",)),
        at("Q", 2, demand=2, pair="piano"),
    )
    problem = problem_of(*stops, travel=Globe(), extra_columns=("pickup",))
    facts = [each["properties"] for each in features(write(planned(problem, "PQ"), "geojson"))]
    told = [[f[key] for key in ("pair", "pickup", "pickup (planned)", "load")] for f in facts[1:3]]
    assert told == [["piano", "2 t", 2, 2], ["piano", "", 0, 0]]


def test_the_workbook_totals_all_trips_and_lists_the_day(write):
    summary, route = sheets(write(two_trips(), "xlsx")).values()
    totals = records(summary, "Route")[0]
    figures = {"Trips": 2, "Overtime": 20, "Lateness": 7, "Demand": 15, "Pickup": 3, "Full": 0.8}
    assert {header: totals[header] for header in figures} == figures
    headers = "No.", "Trip", "Also open", "Service", "Late", "Pickup", "On board"
    assert [[row[header] for header in headers] for row in records(route, "No.")[1:-1]] == [
        [1, 1, "200–300", "", "", "", 0],
        ["Break", 1, "", 30, "", "", 0],
        ["Reload", 2, "", 5, "", "", 7],
        [2, 2, "", "", 7, 3, 3],
    ]


@pytest.mark.parametrize(("made", "line"), [(two_trips, "1 0 2"), (tipping, "1 3 2 3")])
def test_a_sol_file_numbers_the_places_of_reloads(write, made, line):
    assert write(made(), "sol").read_text().startswith(f"Route #1: {line}\n")


@pytest.mark.parametrize(
    "text",
    [
        "route,id\n1,A\n1,D\n1,B\n",
        "route,kind,id\n1,break,\n1,stop,A\n1,Reload,D\n1,stop,B\n",
        '{"routes": [{"stops": [{"id": "A"}, {"id": "D", "kind": "reload"}, {"id": "B"}]}]}',
    ],
)
def test_a_plan_written_by_hand_needs_little(beside, text):
    (route,) = read_plan(beside(text), two_trips().problem)
    assert route.calls == ("A", "D", "B")


@pytest.mark.parametrize("ending", ["csv", "json", "sol"])
def test_a_trip_too_many_is_a_broken_rule(write, ending):
    problem = two_trips(trips=1).problem
    plan = evaluate(problem, read_plan(write(two_trips(), ending), problem))
    assert violations(plan) == [("trips", "too many trips: makes 2, but the limit is 1")]


def test_a_reload_that_no_route_can_hold_is_passed_over_with_a_warning(beside):
    rows = "".join(f"1,{'reload' if id == 'D' else 'stop'},{id}\n" for id in "DADDBD")
    warnings = []
    (route,) = read_plan(beside(f"route,kind,id\n{rows}"), two_trips().problem, warnings=warnings)
    assert route.calls == ("A", "D", "B")
    assert warnings[0].endswith("nor a last tip: row 2, row 5, row 7.")


@pytest.mark.parametrize("ending", ["csv", "json", "vrpstudio"])
def test_a_tip_that_has_gone_is_named(write, ending):
    path, problem = write(tipping(), ending), replace(tipping().problem, depots=[Depot("D", 0, 0)])
    with pytest.raises(InputError, match="'T' is not in the problem"):
        read_plan(path, problem)
    assert read_plan(path, problem, lenient=True)[0].calls == ("A", "B")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('{"features": []}', "c.csv: 'routes' must be a list of objects"),
        ('{"routes": [{"stops": ["A"]}]}', "route 1: 'stops' must be a list of objects"),
        ('{"routes": [{"stops": [{"kind": "reload"}]}]}', "route 1, stop 1: it has no 'id'"),
        ('{"routes": [{"stops": [{"id": ["A"]}]}]}', "stop 1: 'id' is neither text nor a number"),
        ('{"routes": [{"stops": [{"id": 7}]}]}', "stop 1: stop '7' is not in the problem"),
        ('{"routes": [', "line 1: the JSON is damaged"),
        ("route,kind,id\n1,stop,A\n,reload,D\n", "row 3, column 'route': the route is blank"),
    ],
)
def test_a_faulty_plan_is_refused_with_its_place(beside, text, said):
    with pytest.raises(InputError, match=said):
        read_plan(beside(text), two_trips().problem)
