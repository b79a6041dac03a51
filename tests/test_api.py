import subprocess
import sys
from dataclasses import replace
from threading import Event

import numpy as np
import pytest

import vrpstudio


@pytest.fixture
def stops(tmp_path):
    path = tmp_path / "stops.csv"
    path.write_text("id,x,y,demand\n1,0,0,0\n2,3,0,4\n3,3,4,5\n4,-5,0,8\n")
    return path


def test_importing_the_package_imports_nothing_else():
    code = "import sys, vrpstudio; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [name for name in modules if name.startswith(("vrp", "numpy"))] == ["vrpstudio"]


def test_every_public_name_exists_and_no_other():
    assert [getattr(vrpstudio, name).__name__ for name in vrpstudio.__all__] == vrpstudio.__all__
    assert not hasattr(vrpstudio, "evaluate")


@pytest.mark.parametrize("capacity", [10, 10.0, np.int64(10), [10], np.array([10.0])])
def test_a_capacity_is_a_number_or_several(stops, capacity):
    assert vrpstudio.read(str(stops), capacity=capacity).fleet[0].capacity == (10,)


@pytest.mark.parametrize(
    ("depot", "places"),
    [("3", [(3, 4)]), (3, [(3, 4)]), ([1, 3], [(0, 0), (3, 4)]), ((-7, 2.5), [(-7, 2.5)])],
)
def test_a_depot_is_an_id_or_a_place_or_a_list(stops, depot, places):
    assert [(d.x, d.y) for d in vrpstudio.read(stops, depot=depot).depots] == places


@pytest.mark.parametrize(
    "options",
    [{"capacity": -1}, {"vehicles": 1.5}, {"speed": 0}, {"objective": "fun"}, {"rounding": "up"}],
)
def test_an_impossible_option_is_an_input_error(stops, options):
    with pytest.raises(vrpstudio.InputError, match=next(iter(options))):
        vrpstudio.read(stops, **options)


@pytest.mark.parametrize("amount", [4, np.int64(4), [4], np.array([4.0])])
@pytest.mark.parametrize("skills", ["cold", ["cold"], {"cold"}])
def test_amounts_and_skills_are_one_or_any_collection(amount, skills):
    stop = vrpstudio.Stop("A", demand=amount, skills=skills)
    vehicle = vrpstudio.Vehicle(capacity=amount, skills=skills)
    assert {(stop.demand, stop.skills), (vehicle.capacity, vehicle.skills)} == {
        ((4,), frozenset({"cold"}))
    }


@pytest.mark.parametrize(
    ("build", "said"),
    [
        (lambda: vrpstudio.Problem(depots=[], stops=[], travel=None, objective="fun"), "waiting"),
        (lambda: vrpstudio.Plane("up"), "nearest"),
        (lambda: vrpstudio.Globe(speed=0), "above 0"),
    ],
)
def test_an_impossible_choice_in_code_is_an_input_error(build, said):
    with pytest.raises(vrpstudio.InputError, match=said):
        build()


def test_a_plan_is_continued_from_itself_or_from_its_file(stops, tmp_path):
    problem = vrpstudio.read(stops, capacity=10, depot=1)
    plan = vrpstudio.solve(problem, iterations=100)
    plan = replace(plan, routes=tuple(replace(r, number=r.number + 6) for r in plan.routes))
    vrpstudio.write(plan, str(tmp_path / "routes.csv"))
    for start in (plan, tmp_path / "routes.csv"):
        again = vrpstudio.solve(problem, iterations=100, start=start)
        assert (again.value, [route.number for route in again.routes]) == (22, [7, 8])


def test_a_listener_can_stop_the_search(stops):
    stop = Event()
    problem = vrpstudio.read(stops, capacity=10, depot=1)
    plan = vrpstudio.solve(problem, time=3600, stop=stop, on_progress=lambda _: stop.set())
    assert (stop.is_set(), plan.feasible) == (True, True)


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.geojson", "a.problem.csv"])
def test_half_a_character_is_a_message_and_leaves_no_file(tmp_path, name):
    problem = vrpstudio.Problem(
        depots=[vrpstudio.Depot("D", 0, 0)],
        stops=[vrpstudio.Stop("A", 1, 1, name="Caf\udce9")],
        travel=vrpstudio.Globe(),
    )
    with pytest.raises(vrpstudio.InputError, match=r"Caf.* broken character"):
        vrpstudio.write(vrpstudio.solve(problem, iterations=10), tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_numbered_windows_and_a_word_for_priority_are_keywords():
    stop = vrpstudio.Stop("A", window_end=9, window_start_2=12, window_end_2=15, priority="urgent")
    assert (stop.further_windows, stop.priority) == (((12, 15),), 1)


def test_a_home_in_degrees_becomes_a_depot():
    van = vrpstudio.Vehicle("van", lat=52.5, lon=-1.9)
    problem = vrpstudio.Problem(depots=[], stops=[], fleet=[van], travel=vrpstudio.Globe())
    (home,) = problem.depots
    assert (home.x, home.y, problem.fleet[0].depot) == (-1.9, 52.5, home.id)


def test_the_options_of_a_working_day_are_keywords(stops):
    options = {"objective": "waiting", "waits_from": "8:00", "backhauls_last": True}
    problem = vrpstudio.read(stops, trips="unlimited", **options)
    assert (problem.fleet[0].trips, problem.waits_from, problem.backhauls_last) == (None, 480, True)
