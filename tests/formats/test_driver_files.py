import json
import re
import sys
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest

import vrpstudio
from tests.conftest import QT_TROUBLE
from tests.exported import deliveries, gritting, on_town_roads
from tests.streets import with_streets
from vrpstudio.formats import exports, read_plan
from vrpstudio.formats.batch import Batch
from vrpstudio.formats.driver_files import driver_files
from vrpstudio.formats.reports import gpx
from vrpstudio.formats.reports.excerpts import excerpt
from vrpstudio.formats.reports.styles import PLAIN, Style
from vrpstudio.model import Depot, InputError, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.system import windows
from vrpstudio.system.watch import Cancelled, Watch
from vrpstudio.travel import Globe


def fleet_of(*names, stops_each=1):
    """Each driver has stops called after the route's number, and one more is on no route."""
    ids = [[f"of{n}x{at}" for at in range(stops_each)] for n in range(1, len(names) + 1)]
    stops = [
        Stop(id, 2 + at / 1000, 48, name=f"Shop {id}", demand=1)
        for at, id in enumerate([*(id for own in ids for id in own), "nobodys"])
    ]
    problem = Problem(
        depots=[Depot("D", 2, 48.1, window_start=480)],
        stops=stops,
        fleet=[Vehicle(name, count=1) for name in names],
        travel=Globe(),
        warnings=("Shop of2x0 and nobodys had no service time.",),
    )
    return evaluate(problem, map(Itinerary, map(tuple, ids), names))


def text_of(path):
    if path.suffix != ".xlsx":
        return path.read_text("utf-8")
    with ZipFile(path) as book:
        return " ".join(book.read(name).decode() for name in book.namelist())


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize(
    "ending",
    ["html", "txt", "slots.csv", "slots.xlsx", "xlsx", "csv", "gpx", "geojson", "json", "svg"],
)
def test_a_driver_s_file_says_nothing_of_anyone_else(tmp_path, ending):
    if ending == "svg" and QT_TROUBLE:
        pytest.skip(QT_TROUBLE)
    plan = fleet_of("van", "lorry")
    fleet = plan.problem.fleet[0], replace(plan.problem.fleet[1], x=2.5, y=48.5)
    routes = [route._replace(depot=None) for route in plan.itineraries]
    plan = evaluate(replace(plan.problem, fleet=fleet), [plan.itineraries[0], routes[1]])
    van, lorry = vrpstudio.write(plan, tmp_path / f"day.{ending}", per_driver=True)
    assert (van.name, lorry.name) == (f"day-van.{ending}", f"day-lorry.{ending}")
    assert "of1x0" in text_of(van) and "of2x0" in text_of(lorry)
    assert not re.search(r"of2x0|nobodys|lorry|(?i:not served)|stops? unserved|of 3", text_of(van))


def test_the_totals_are_the_driver_s_own(tmp_path):
    plan = deliveries()
    vrpstudio.write(plan, path := tmp_path / "two.json", routes=[2])
    written, own = json.loads(path.read_text("utf-8")), pytest.approx(plan.routes[1].distance)
    assert (written["value"], written["distance"], written["feasible"]) == (own, own, True)
    with pytest.raises(InputError, match=r"no route 9\. It has 1, 2"):
        vrpstudio.write(plan, tmp_path / "nine.txt", routes=[9])


@pytest.mark.parametrize("ending", ["sol", "csv", "json"])
def test_a_driver_s_file_reads_back_against_the_whole_problem(tmp_path, ending):
    plan = deliveries()
    vrpstudio.write(plan, path := tmp_path / f"two.{ending}", routes=[2])
    assert [route.stops for route in read_plan(path, plan.problem)] == [("S3", "S4")]


def test_the_times_stay_though_only_another_driver_s_stop_has_a_window(tmp_path):
    plan = fleet_of("van", "lorry")
    first, second, _ = plan.problem.stops
    stops = first, replace(second, window_end=600)
    problem = replace(plan.problem, depots=[Depot("D", 2, 48.1)], stops=stops)
    vrpstudio.write(evaluate(problem, plan.itineraries), path := tmp_path / "a.csv", routes=[1])
    header, *rows = (line.split(",") for line in path.read_text("utf-8-sig").splitlines())
    assert "arrival" in header and {len(row) for row in rows} == {len(header)}


def test_another_driver_s_streets_are_not_to_be_served():
    problem = gritting().problem
    problem = with_streets(problem, [replace(s, required=True) for s in problem.streets])
    part = excerpt(evaluate(problem, [Itinerary(("ab", "bc")), Itinerary(("cd",))]), {2})
    assert [street.id for street in part.problem.streets if street.required] == ["cd"]
    assert (part.served, part.feasible) == (1, True)


def test_names_are_safe_and_differ_in_more_than_case(tmp_path):
    drivers = "van", "VAN", "../../up", "a:b?", "con", "x.slots", "...", "é", "e\u0301", "ж" * 300
    paths = vrpstudio.write(fleet_of(*drivers), tmp_path / ".csv", per_driver=True)
    assert [path.stem for path in paths] == [
        *("van", "VAN (2)", "up", "a b", "con Route 5", "x slots", "Route 7", "é", "é (2)"),
        "ж" * 40,
    ]
    assert sorted(tmp_path.iterdir()) == sorted(paths)


def test_a_name_is_the_same_whoever_else_is_chosen(tmp_path):
    plan = fleet_of("van", "VAN")
    (path,) = vrpstudio.write(plan, tmp_path / "day.txt", per_driver=True, routes=[2])
    assert path.name == "day-VAN (2).txt"


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege")
def test_an_input_and_a_link_are_stepped_round(tmp_path):
    (source := tmp_path / "day-fleet.csv").write_text("id")
    (tmp_path / "day-van.csv").symlink_to(tmp_path.parent / "outside.csv")
    plan = fleet_of("fleet", "van")
    files = driver_files(plan, tmp_path / "day.csv", exports.ROUTES_CSV, PLAIN, [source])
    assert [path.name for path in files] == ["day-fleet (2).csv", "day-van (2).csv"]


def test_a_full_disk_costs_only_the_files_that_do_not_fit(tmp_path):
    resource = pytest.importorskip("resource")
    plan = fleet_of("a", "b", "c")
    stops = [replace(s, name="x" * 3_000_000) if s.id == "of2x0" else s for s in plan.problem.stops]
    plan = evaluate(replace(plan.problem, stops=stops), plan.itineraries)
    (old := tmp_path / "day-b.csv").write_text("yesterday's")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, limits[1]))
    try:
        with pytest.raises(InputError) as refusal:
            vrpstudio.write(plan, tmp_path / "day.csv", per_driver=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert str(refusal.value) == (
        "Wrote 2 of 3 files: day-a.csv, day-c.csv. Not written: day-b.csv. Reason: file too large."
    )
    assert old.read_text() == "yesterday's"
    assert names_in(tmp_path) == ["day-a.csv", "day-b.csv", "day-c.csv"]
    assert read_plan(tmp_path / "day-c.csv", plan.problem)[0].stops == ("of3x0",)


def test_a_file_held_open_is_named(tmp_path, monkeypatch):
    def check_not_held(file):
        if file.name == "day-a.txt":
            raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(windows, "check_not_held", check_not_held)
    with pytest.raises(InputError, match=r"Not written: day-a\.txt\. .* open in another program"):
        vrpstudio.write(fleet_of("a", "b"), tmp_path / "day.txt", per_driver=True)
    assert names_in(tmp_path) == ["day-b.txt"]


def test_cancel_leaves_the_earlier_files_and_says_so(tmp_path):
    plan = fleet_of("a", "b", "c")
    files = driver_files(plan, tmp_path / ".txt", exports.MESSAGE, PLAIN)
    batch = Batch({p: partial(exports.write_export, plan, p, own) for p, own in files.items()})
    watch = Watch(lambda doing, _: doing == "Writing b.txt" and watch.cancel())
    with pytest.raises(Cancelled):
        watch.run(batch.write)
    assert names_in(tmp_path) == ["a.txt", "b.txt"]
    assert batch.account() == [
        "Wrote 2 of 3 files: a.txt, b.txt.",
        "Not written: c.txt. The export was stopped first.",
    ]


@pytest.mark.parametrize(
    ("name", "keywords", "said"),
    [
        ("a.vrpstudio", {"per_driver": True}, "whole problem"),
        ("gone/a.txt", {"per_driver": True}, r"a\.txt cannot be written: the folder"),
        ("a.txt", {"driver_columns": ["gates"]}, "choose from 'gate', 'note'"),
        ("a.txt", {"date": "3/4/2027"}, "not a date"),
        ("a.slots.csv", {"slot": "soon"}, "not a duration"),
        ("a.slots.csv", {"slot": 0}, "from 5 to"),
        ("a.gpx", {"gpx_points": 1}, "from 2"),
    ],
)
def test_a_wrong_keyword_is_refused(tmp_path, name, keywords, said):
    with pytest.raises(InputError, match=said):
        vrpstudio.write(deliveries(), tmp_path / name, **keywords)
    assert names_in(tmp_path) == []


def gpx_parts(plan, tag, style=PLAIN):
    parts = ElementTree.fromstring(gpx.gpx_file(plan, style)).iterfind(f"{{*}}{tag}")
    return {
        p.findtext("{*}name"): [e.attrib for e in p.iterfind(f".//{{*}}{tag}pt")] for p in parts
    }


def joined(parts):
    first, *rest = parts.values()
    for part in rest:
        assert part[0] == first[-1]
        first = first + part[1:]
    return first


@pytest.mark.parametrize(
    ("stops", "most", "sizes"),
    [(48, 50, [50]), (49, 50, [26, 26]), (98, 50, [34, 34, 34]), (2, 2, [2, 2, 2])],
)
def test_a_long_gpx_route_comes_in_parts_that_join_up(stops, most, sizes):
    plan = fleet_of("1", stops_each=stops)
    parts = gpx_parts(plan, "rte", Style(gpx_points=most))
    assert list(map(len, parts.values())) == sizes
    labels = [f" {n}/{len(sizes)}" for n in range(1, len(sizes) + 1)] if sizes[1:] else [""]
    assert list(parts) == [f"Route 1{label}" for label in labels]
    assert joined(parts) == gpx_parts(plan, "rte", Style(gpx_points=float("inf")))["Route 1"]


def test_so_does_a_long_track(tmp_path, monkeypatch):
    plan = on_town_roads(tmp_path)
    whole = gpx_parts(plan, "trk")["Route 1"]
    monkeypatch.setattr(gpx, "TRACK_POINTS", 4)
    parts = gpx_parts(plan, "trk")
    assert max(map(len, parts.values())) == 4 < len(whole) and joined(parts) == whole
