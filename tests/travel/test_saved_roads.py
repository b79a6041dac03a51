"""Work on roads opens again whole, and never contacts a server that only a file has named."""

import shutil
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.extracts import degrees
from vrpstudio.formats import ReadOptions, read_problem, write_problem
from vrpstudio.formats.project import Project, Snapshot, read_project, write_project
from vrpstudio.model import Depot, InputError, Itinerary, Problem, Stop, evaluate
from vrpstudio.travel import Roads

pytestmark = pytest.mark.usefixtures("private_cache")


@pytest.fixture
def plan(town_file, tmp_path):
    points = {"A": (250, 200), "B": (420, 610), "Far": (0, 9000)}
    problem = Problem(
        depots=(Depot("D", *degrees(0, 50)),),
        stops=[Stop(id, *degrees(*point)) for id, point in points.items()],
        travel=Roads(shutil.copy(town_file, tmp_path / "town.osm.pbf"), "bicycle"),
    )
    return evaluate(problem, [Itinerary(("B", "A"))])


def moved(problem):
    return replace(problem, stops=(Stop("A", *degrees(600, 77)), *problem.stops[1:]))


def test_a_project_opens_without_its_extract_but_cannot_measure_more(plan, tmp_path):
    project = replace(Project.of(plan), snapshots=(Snapshot.of("Before", plan),))
    _ = moved(plan.problem).sites
    write_project(project, tmp_path / "work.vrpstudio")
    (tmp_path / "town.osm.pbf").unlink()
    again = read_project(tmp_path / "work.vrpstudio")
    assert (again.plan().routes, again.plan().unserved) == (plan.routes, plan.unserved)
    assert again.problem.travel.description == plan.problem.travel.description
    assert again.snapshots[0].problem.travel is again.problem.travel
    assert len(again.problem.travel.legs.rows) == 4  # not the position that was only tried
    with pytest.raises(InputError, match=r"There is no map at .*town\.osm\.pbf"):
        _ = moved(again.problem).sites


@pytest.mark.parametrize("name", ["work.vrpstudio", "work.csv"])
def test_an_extract_that_has_moved_with_the_file_is_found(plan, tmp_path, name):
    write_project(Project.of(plan), tmp_path / "work.vrpstudio")
    write_problem(plan.problem, tmp_path / "work.csv")
    (tmp_path / "other").mkdir()
    for file in name, "town.osm.pbf":
        (tmp_path / file).rename(tmp_path / "other" / file)
    problem = read_problem(tmp_path / "other" / name)
    assert problem.travel.profile == "bicycle"
    expected = pytest.approx(plan.distance)
    assert evaluate(problem, plan.itineraries).distance == expected
    assert evaluate(moved(problem), plan.itineraries).distance != expected


def test_a_server_that_only_a_file_names_is_not_contacted(plan, tmp_path):
    plan.problem.travel.source = "http://127.0.0.1:9"
    write_project(Project.of(plan), project := tmp_path / "work.vrpstudio")
    write_problem(plan.problem, table := tmp_path / "work.csv")
    problem = read_problem(project)
    assert evaluate(problem, plan.itineraries).distance == plan.distance
    for attempt in (
        lambda: moved(problem).sites,
        lambda: problem.travel.lines(problem.places),
        lambda: read_problem(project, ReadOptions(profile="car")),
    ):
        with pytest.raises(InputError, match="has not been contacted"):
            attempt()
    with pytest.raises(InputError, match="contacted only when you choose it"):
        read_problem(table)


def test_legs_that_do_not_fit_their_points_are_damage(plan, tmp_path):
    write_project(Project.of(plan), tmp_path / "work.vrpstudio")
    with (
        ZipFile(tmp_path / "work.vrpstudio") as good,
        ZipFile(tmp_path / "b.vrpstudio", "w") as bad,
    ):
        for name in good.namelist():
            bad.writestr(name, bytes(8) if name == "matrix-1.f64" else good.read(name))
    with pytest.raises(InputError, match=r"damaged.*legs do not match"):
        read_project(tmp_path / "b.vrpstudio")


def test_a_version_1_project_on_roads_opens_for_all_time():
    """Never write this file again."""
    plan = read_project(
        Path(__file__).parents[1] / "formats/projects/version-1-roads.vrpstudio"
    ).plan()
    assert plan.routes[0].legs == pytest.approx((0.96, 0.66, 0.8), abs=0.001)
    assert plan.unserved[0].reason.startswith("is 8.2 km from the nearest road on town.osm.pbf")
