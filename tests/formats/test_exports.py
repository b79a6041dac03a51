import csv
import json
import zipfile
from dataclasses import replace
from datetime import timedelta
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

import vrpstudio
from tests.exported import JUNCTIONS, NAMES, deliveries, gritting
from tests.random_problems import random_problem
from vrpstudio.formats import plan_json, read_plan
from vrpstudio.model import Depot, InputError, Itinerary, Objective, Problem, Stop, evaluate
from vrpstudio.travel import Globe, Plane

GPX = {"": "http://www.topografix.com/GPX/1/1"}


@pytest.fixture
def write(tmp_path):
    def write(plan, name, **style):
        vrpstudio.write(plan, tmp_path / name, **style)
        return tmp_path / name

    return write


def sheets(path):
    book = CalamineWorkbook.from_path(path)
    return {
        name: book.get_sheet_by_name(name, load_merged_cells=False).to_python()
        for name in book.sheet_names
    }


def records(rows, key):
    top = next(at for at, row in enumerate(rows) if key in row)
    return [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 :]]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("decimal", [".", ","])
@pytest.mark.parametrize("made", [deliveries, gritting])
def test_the_routes_csv_reads_back_in_every_style(write, made, separator, decimal):
    plan = made()
    path = write(plan, "r.csv", separator=separator, decimal=decimal)
    assert read_plan(path, plan.problem) == plan.itineraries


def test_a_decimal_comma_changes_our_numbers_and_nobody_elses_text(write):
    lines = write(deliveries(), "r.csv", decimal="comma").read_text("utf-8-sig").splitlines()
    row = list(csv.DictReader(lines, delimiter=";"))[1]
    assert (row["lat"], row["demand"], row["load"]) == ("48,85", "4,5", "9")
    assert (row["name"], row["address"]) == (NAMES[0], "1 St. Mark's Road")
    assert (row["gate"], row["note (input)"]) == ("000", "1.5")


def test_an_unknown_separator_is_refused(write):
    with pytest.raises(InputError, match="comma or semicolon or tab"):
        write(deliveries(), "r.csv", separator=":")


def test_the_workbook_has_a_summary_and_a_sheet_for_each_vehicle(write):
    plan = deliveries()
    book = sheets(write(plan, "r.xlsx"))
    summary, left_out, first, second = book
    assert (summary, left_out) == ("Summary", "Not served")
    assert first == "Route 1 · van a b the long one" and second.startswith("Route 2")
    total = records(book[summary], "Stops")[2]
    assert (total["Stops"], total["Distance (km)"]) == (5, pytest.approx(plan.distance))
    assert "overloaded" in str(book[summary]) and "overloaded" in str(book[first])
    assert records(book[left_out], "Id")[0]["Note"] == plan.unserved[0].reason


def test_in_the_workbook_text_stays_text_and_figures_are_figures(write):
    plan = deliveries()
    path = write(plan, "r.xlsx")
    rows = [row for page in list(sheets(path).values())[1:] for row in records(page, "Id")]
    by_id = {row["Id"]: row for row in rows}
    assert tuple(by_id[f"S{at}"]["Name"] for at in range(6)) == NAMES
    assert (by_id["S1"]["gate"], by_id["S1"]["note"], by_id["S1"]["Demand"]) == ("001", "1.5", 4.5)
    assert by_id["S0"]["Arrive"] == timedelta(minutes=round(plan.routes[0].timings[1].arrival))
    with zipfile.ZipFile(path) as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())


def test_a_cell_too_long_for_excel_is_refused_and_not_cut(write, tmp_path):
    plan = deliveries()
    stops = [replace(stop, extra=("x" * 40_000,)) for stop in plan.problem.stops]
    with pytest.raises(InputError, match="32,767"):
        write(evaluate(replace(plan.problem, stops=stops), plan.itineraries), "r.xlsx")
    assert not list(tmp_path.iterdir())


def test_geojson_has_routes_and_places_with_longitude_first(write):
    features = json.loads(write(deliveries(), "r.geojson").read_bytes())["features"]
    route, found = features[0], {f["properties"].get("id"): f for f in features}
    assert route["geometry"]["coordinates"][:2] == [[2.3, 48.8], [2.35, 48.85]]
    assert "overloaded" in route["properties"]["note"]
    wanted = {"name": NAMES[3], "route": 2, "sequence": 1, "gate": "003", "note (input)": "1.5"}
    assert wanted.items() <= found["S3"]["properties"].items()
    assert (found["S5"]["properties"]["kind"], found["D"]["geometry"]["type"]) == (
        "unserved",
        "Point",
    )


def test_a_route_over_the_date_line_is_cut_there(write):
    problem = Problem(depots=[Depot("D", 179, 0)], stops=[Stop("A", -179, 2)], travel=Globe())
    path = write(evaluate(problem, [Itinerary(("A",))]), "r.geojson")
    parts = json.loads(path.read_bytes())["features"][0]["geometry"]["coordinates"]
    assert parts == [[[179, 0], [180, 1]], [[-180, 1], [-179, 2], [-180, 1]], [[180, 1], [179, 0]]]


def test_gpx_has_waypoints_and_a_route_for_each_vehicle(write):
    gpx = ElementTree.parse(write(deliveries(), "r.gpx"))
    points = gpx.findall("rte", GPX)[1].findall("rtept", GPX)
    names = [point.findtext("name", namespaces=GPX) for point in points]
    assert names == ["Yard (D)", f"{NAMES[3]} (S3)", "=1+1 (S4)", "Yard (D)"]
    assert points[1].attrib == {"lat": "48.86", "lon": "2.38"}
    assert "gate: 003" in points[1].findtext("desc", namespaces=GPX)
    assert gpx.findall("wpt/name", GPX)[-1].text.startswith("Not served")


def test_a_street_route_follows_the_network(write):
    block = [JUNCTIONS[label] for label in "abcda"]
    route = json.loads(write(gritting(), "r.geojson").read_bytes())["features"][0]
    assert list(map(tuple, route["geometry"]["coordinates"])) == block
    gpx = ElementTree.parse(write(gritting(), "r.gpx"))
    for points in gpx.findall("trk/trkseg/trkpt", GPX), gpx.findall("rte/rtept", GPX):
        assert [(float(p.get("lon")), float(p.get("lat"))) for p in points] == block


@pytest.mark.parametrize("name", ["r.gpx", "r.geojson"])
def test_x_and_y_are_never_passed_off_as_degrees(write, tmp_path, name):
    plan = deliveries()
    with pytest.raises(InputError, match="needs latitudes and longitudes"):
        write(evaluate(replace(plan.problem, travel=Plane()), plan.itineraries), name)
    assert not list(tmp_path.iterdir())


def test_the_problem_goes_to_csv_by_its_ending_or_when_it_is_all_there_is(write):
    plan = deliveries()
    for path in write(plan, "a.problem.csv"), write(plan.problem, "b.csv"):
        assert [stop.name for stop in vrpstudio.read(path).stops] == list(NAMES)
    with pytest.raises(InputError, match="solve first"):
        write(plan.problem, "r.xlsx")


def test_a_remark_is_in_the_json_only_if_there_is_one():
    assert "remark" not in plan_json(deliveries())
    assert plan_json(replace(deliveries(), remark="Best weights."))["remark"] == "Best weights."


@pytest.mark.parametrize("seed", range(24))
def test_any_job_under_any_rules_lists_every_stop_in_the_workbook(write, seed):
    problem = random_problem(seed, 6, list(Objective)[seed % 3], streets=seed % 4 == 3)
    ids = [stop.id for stop in problem.stops]
    plan = evaluate(problem, [Itinerary(tuple(ids[1:]))] * (seed % 5 > 0))
    pages = list(sheets(write(plan, "r.xlsx")).values())[1:]
    assert {row["Id"] for page in pages for row in records(page, "Id")} >= set(ids)
