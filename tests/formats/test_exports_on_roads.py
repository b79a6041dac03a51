"""GeoJSON, GPX and the workbook of plans that follow roads, or streets that bend."""

import json
import socket
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pytest

from tests.exported import gritting, on_town_roads, reopened
from tests.extracts import degrees
from vrpstudio.cli.destinations import check_destinations
from vrpstudio.formats.exports import write_export
from vrpstudio.formats.reports.styles import PLAIN
from vrpstudio.model import InputError, Itinerary, evaluate
from vrpstudio.system.watch import Cancelled, Watch


@pytest.fixture(scope="module", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        cache = tmp_path_factory.mktemp("cache")
        patch.setattr("vrpstudio.system.cache.cache_root", lambda: cache)
        yield


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return on_town_roads(tmp_path_factory.mktemp("maps"))


@pytest.fixture
def dead():
    """The address of a port that we hold, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


def geojson(plan, folder):
    write_export(plan, path := folder / "routes.geojson")
    return json.loads(path.read_text("utf-8"))


def gpx(plan, folder):
    write_export(plan, path := folder / "routes.gpx")
    return ElementTree.parse(path).getroot()


def points(root, tag):
    return [[float(at.get("lon")), float(at.get("lat"))] for at in root.iterfind(f".//{{*}}{tag}")]


def test_a_route_keeps_to_the_streets_and_is_as_long_as_its_figure(plan, tmp_path):
    line = geojson(plan, tmp_path)["features"][0]["geometry"]
    assert line["type"] == "LineString"
    origin = np.array(degrees(0, 0))
    metres = (line["coordinates"] - origin) / (degrees(1000, 1000) - origin) * 1000
    steps = abs(np.diff(metres, axis=0))
    assert steps.min(axis=1).max() < 1
    assert steps.sum() == pytest.approx(1000 * plan.routes[0].distance, rel=0.01)
    assert points(gpx(plan, tmp_path), "trkpt") == line["coordinates"]


def test_a_stop_with_no_position_is_still_accounted_for(plan, tmp_path):
    (lost,) = (f for f in geojson(plan, tmp_path)["features"] if f["geometry"] is None)
    assert lost["properties"]["id"] == "C" and "no position" in lost["properties"]["note"]
    root = gpx(plan, tmp_path)
    assert len(points(root, "wpt")) == 3
    assert "no position: Cobbler" in root.findtext("{*}metadata/{*}desc")


def test_no_line_is_drawn_where_there_is_no_way(plan, tmp_path):
    broken = evaluate(plan.problem, [Itinerary(("A", "C", "B"))])
    route = geojson(broken, tmp_path)["features"][0]
    assert route["geometry"]["type"] == "MultiLineString" and route["properties"]["note"]
    assert len(gpx(broken, tmp_path).findall(".//{*}trkseg")) == 2
    stranded = evaluate(plan.problem, [Itinerary(("C",))])
    assert geojson(stranded, tmp_path)["features"][0]["geometry"] is None


def test_openstreetmap_is_credited_only_where_it_is_used(plan, tmp_path):
    assert "© OpenStreetMap contributors" in geojson(plan, tmp_path)["attribution"]
    assert "OpenStreetMap" in gpx(plan, tmp_path).find("{*}metadata/{*}copyright").get("author")
    write_export(plan, tmp_path / "routes.xlsx")
    with ZipFile(tmp_path / "routes.xlsx") as book:
        assert any(b"OpenStreetMap contributors" in book.read(part) for part in book.namelist())
    assert "attribution" not in geojson(gritting(), tmp_path)
    assert gpx(gritting(), tmp_path).find(".//{*}copyright") is None


@pytest.mark.parametrize("name", ["routes.geojson", "routes.gpx"])
@pytest.mark.parametrize(
    ("source", "words"),
    [("gone.osm.pbf", "There is no map"), ("{server}", "has not been contacted")],
)
def test_without_the_roads_nothing_is_written(plan, tmp_path, dead, name, source, words):
    plan, path = reopened(plan, source.format(server=dead)), tmp_path / name
    path.write_text("yesterday's")
    with pytest.raises(InputError, match=f"cannot be drawn along the roads.*{words}"):
        write_export(plan, path)
    assert path.read_text() == "yesterday's"
    with pytest.raises(InputError, match=words):
        check_destinations([tmp_path / f"new-{name}"], [path], plan.problem, PLAIN)


def test_a_dead_server_fails_only_the_formats_that_need_it(plan, tmp_path, dead):
    plan = reopened(plan, dead)
    plan.problem.travel.may_connect = True
    with pytest.raises(InputError, match=f"cannot be drawn along the roads.*{dead}"):
        write_export(plan, tmp_path / "routes.gpx")
    write_export(plan, table := tmp_path / "routes.csv")
    assert list(tmp_path.iterdir()) == [table]


def test_the_tracing_can_be_cancelled(plan, tmp_path):
    watch = Watch(lambda *_: watch.cancel())
    with pytest.raises(Cancelled):
        watch.run(write_export, reopened(plan), tmp_path / "routes.gpx")
    assert not list(tmp_path.iterdir())


def test_streets_bend_in_the_order_they_are_driven(tmp_path):
    plan = gritting()
    bends = {"cd": ((0.007, 50.012), (0.003, 50.012)), "da": ((-0.002, 50.005),)}
    network = replace(plan.problem.travel, shapes=bends, extract_path="gone.osm.pbf")
    plan = evaluate(replace(plan.problem, travel=network), plan.itineraries)
    collection, root = geojson(plan, tmp_path), gpx(plan, tmp_path)
    line = collection["features"][0]["geometry"]["coordinates"]
    assert ([0.007, 50.012], [0.003, 50.012]) in pairwise(line) and len(line) == 8
    assert points(root, "trkpt") == line and "attribution" in collection
    assert points(root, "rtept")[-2:] == [[0, 50.01], [0, 50]]
