from dataclasses import replace

import pytest

import vrpstudio
from tests.exported import gritting
from vrpstudio.model import Depot, InputError, Objective, Problem, Stop, Vehicle
from vrpstudio.travel import Globe, Matrix, Plane, Rounding

STOPS = (Stop("2", 3.5, 0, demand=4), Stop("3", -3, 4, demand=5.25))
BASE = Problem(
    depots=[Depot("1", 0, 0)], stops=STOPS, fleet=[Vehicle(capacity=10)], travel=Plane(), name="n"
)


def each(**fields):
    return {"stops": [replace(stop, **fields) for stop in STOPS]}


@pytest.fixture
def back(tmp_path):
    def back(problem, **style):
        vrpstudio.write(problem, tmp_path / "p.vrp", **style)
        return vrpstudio.read(tmp_path / "p.vrp")

    return back


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"travel": Plane(Rounding.NEAREST)},
        {"objective": Objective.WAITING, "fleet": [Vehicle(count=2, capacity=10)]},
        {"objective": Objective.PROFIT, "fleet": [Vehicle(count=2, max_distance=9)]}
        | each(profit=3),
        each(profit=3, optional=True),
        each(service=2, window_start=5, window_end=50)
        | {"depots": [Depot("1", 0, 0, window_end=99)]},
        {"fleet": [Vehicle(count=2, capacity=5), Vehicle("3", count=1, capacity=9, fixed_cost=4)]},
        {
            "depots": [Depot("1", 0, 0), Depot("9", 1, 1)],
            "fleet": [Vehicle(count=1, depot="1"), Vehicle("2", count=2, depot="9")],
        },
    ],
)
def test_what_is_written_reads_back_equal(back, change):
    problem = replace(BASE, **change)
    assert replace(back(problem), warnings=()) == problem


def test_a_matrix_keeps_its_direction_when_the_places_are_renumbered(back):
    travel = Matrix(["b", "yard", "a"], [[0, 1, 2], [3, 0, 4], [5, 6, 0]])
    problem = Problem(depots=[Depot("yard")], stops=[Stop("a"), Stop("b")], travel=travel)
    assert back(problem, anonymous=True).travel.distance.tolist() == [
        [0, 4, 3],
        [6, 0, 5],
        [1, 2, 0],
    ]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (each(name="Mill"), "names"),
        ({"extra_columns": ("gate",)}, "the column 'gate'"),
        (each(skills=frozenset({"cold"})), "skills"),
        (each(optional=True), "optional stops"),
        (each(window_end=9), "windows with no end"),
        ({"travel": Globe()}, "latitudes and longitudes"),
        ({"travel": Plane(Rounding.TENTHS)}, "rounding"),
        ({"loads": ("", "volume")}, "more than one kind of load"),
        ({"balance": 0.5}, "evenly"),
        ({"fleet": [Vehicle(open_route=True)]}, "end at their last stop"),
        ({"fleet": [Vehicle(shift_end=60, max_stops=1)]}, "shifts; a limit on stops"),
        ({"fleet": [Vehicle(count=1, capacity=5), Vehicle("2", count=1)]}, "only some"),
    ],
)
def test_what_would_be_lost_is_named(back, tmp_path, change, named):
    with pytest.raises(InputError, match=f"cannot hold: .*{named}"):
        back(replace(BASE, **change))
    assert not list(tmp_path.iterdir())


def test_anonymous_gives_up_labels_but_never_rules(back):
    assert back(replace(BASE, **each(name="Mill")), anonymous=True).stops == STOPS
    with pytest.raises(InputError, match="streets"):
        back(gritting().problem, anonymous=True)
