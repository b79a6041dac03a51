import csv
import math
from dataclasses import replace

import pytest

from tests.random_days import random_day
from tests.streets import with_streets
from vrpstudio.formats import ReadOptions, read_problem, why_unsavable, write_problem
from vrpstudio.formats.exports import write_export
from vrpstudio.formats.reports.styles import Style
from vrpstudio.formats.saving.template import write_template
from vrpstudio.model import Depot, InputError, Objective, Problem, Stop, Street, Vehicle
from vrpstudio.travel import Matrix, Network, Plane

DAY = Problem(
    depots=(Depot("W", 0, 0, window_start=360, window_end=1080), Depot("=E", 9, 0, name="East")),
    stops=(
        Stop("1", 3, 4, demand=(1.125, 2), skills=frozenset({"lift"})),
        Stop("2", 6, 8, demand=(3, 0), optional=True, profit=5),
    ),
    travel=Plane(),
    loads=("", "volume"),
    clock_times=True,
    balance=0.25,
    fleet=(
        Vehicle("van", capacity=(math.inf, 7.125), depot="W", end_depot="=E", max_stops=4),
        Vehicle("007", count=0, shift_start=480, shift_end=990.5, skills=frozenset({"a", "b"})),
        Vehicle("bike", count=2, capacity=9, open_route=True, fixed_cost=8, distance_cost=0),
        Vehicle("lorry", count=1, max_distance=80, max_duration=450),
    ),
)


def essence(problem):
    return replace(problem, name="", columns=(), warnings=())


@pytest.fixture
def path(tmp_path):
    return tmp_path / "day, 1.csv"


def test_a_mixed_fleet_is_saved_beside_the_stops_and_found_again(path):
    files = write_problem(DAY, path)
    assert [file.name for file in files] == ["day, 1.csv", "day, 1.fleet.csv"]
    assert essence(read_problem(path)) == DAY
    assert read_problem(path).warnings == ()


def test_matrices_read_back_for_each_pair_of_places(path):
    distance = [[0, 1.125, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [10, 11, 12, 0]]
    travel = Matrix(("1", "2", "W", "=E"), distance, [row[::-1] for row in distance])
    write_problem(replace(DAY, travel=travel), path)
    again = read_problem(path).travel
    assert again.labels == travel.labels
    assert (again.distance == travel.distance).all()
    assert (again.duration == travel.duration).all()


def test_distances_that_coordinates_do_not_give_are_saved_as_a_matrix(path):
    write_problem(replace(DAY, travel=Plane(scale=2)), path)
    assert read_problem(path).travel.distance[0].tolist()[:3] == [0, 10, 10]


def test_streets_read_back_with_their_junctions_depots_and_fleet(path):
    streets = (
        Street("a", start="1", end="B", length=1.125, demand=2, name="Mill Lane", service=3),
        Street("b", start="B", end="1", length=4, demand=0, one_way=True, required=False),
    )
    network = Network(streets, {"1": (8.5, 50.25), "B": (8.75, 50)}, geographic=True, speed=20)
    depot = replace(network.depot("B"), name="Yard", window_end=600)
    problem = Problem(
        depots=(depot,),
        stops=(),
        travel=network,
        fleet=(Vehicle("gritter", count=2, capacity=9, depot=depot.id),),
        objective=Objective.WAITING,
        balance=0.5,
        clock_times=True,
    )
    write_problem(problem := with_streets(problem, streets), path)
    assert essence(read_problem(path)) == problem


def test_a_companion_that_has_gone_missing_is_an_error(path):
    write_problem(DAY, path)[1].unlink()
    with pytest.raises(InputError, match=r"1\.fleet\.csv is not in the same folder"):
        read_problem(path)


def test_a_table_cannot_name_a_file_in_another_folder(refusal):
    assert "not a plain file name" in refusal("# fleet: ../f.csv,,\nx,y\n1,2\n")


def test_an_option_wins_over_the_saved_companion(path, tmp_path):
    write_problem(DAY, path)
    (other := tmp_path / "other.csv").write_text("id\ncart\n")
    assert read_problem(path, ReadOptions(fleet=other)).fleet == (Vehicle("cart", count=1),)


def test_saving_again_replaces_its_own_companions_and_no_other_file(path, tmp_path):
    (theirs := tmp_path / "day, 1.fleet.csv").write_text("mine")
    assert write_problem(DAY, path) == write_problem(replace(DAY, fleet=DAY.fleet[:2]), path)
    assert (theirs.read_text(), read_problem(path).fleet) == ("mine", DAY.fleet[:2])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"stops": (Stop("New"),)}, "New has no coordinates"),
        ({"travel": Matrix(["1"], [[0]])}, "2 is not in the matrix"),
        ({"fleet": ()}, "no vehicles"),
    ],
)
def test_what_would_not_read_back_is_known_beforehand_and_not_saved(path, change, cause):
    problem = replace(DAY, **change)
    assert cause in why_unsavable(problem)
    with pytest.raises(InputError, match=cause):
        write_problem(problem, path)
    assert not list(path.parent.iterdir())


DIALECTS = [(";", ","), (";", "."), ("\t", ","), ("\t", "."), (",", ",")]


@pytest.mark.parametrize(("separator", "decimal"), DIALECTS)
def test_every_file_takes_the_separator_and_the_decimal_mark(path, separator, decimal):
    stops = (replace(DAY.stops[0], id="1.5", name="No. 1.250"), DAY.stops[1])
    distance = [[0, 1.125, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [10, 11, 12, 0]]
    day = replace(DAY, stops=stops, travel=Matrix(("1.5", "2", "W", "=E"), distance))
    write_export(day, path, Style(separator=separator, decimal=decimal))
    for file in path.parent.iterdir():
        rows = csv.reader(file.read_text("utf-8-sig").splitlines(), delimiter=separator)
        assert any(cell.endswith(f"{decimal}1250") for row in rows for cell in row[2:])
    again = read_problem(path)
    assert replace(essence(again), travel=day.travel) == day
    assert again.travel.distance.tolist() == distance
    assert not any("two ways" in warning for warning in again.warnings)


@pytest.mark.parametrize("streets", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_any_day_reads_back_the_same_in_any_dialect(tmp_path, seed, streets):
    day = random_day(seed, 6, streets=streets)
    plain = read_problem(write_problem(day, tmp_path / "a.csv")[0])
    other = read_problem(write_problem(day, tmp_path / "b.csv", *DIALECTS[seed % 5])[0])
    assert replace(essence(other), travel=plain.travel) == essence(plain)
    legs = [p.travel.distances(p.sites[:, None], p.sites).tolist() for p in (plain, other)]
    assert legs[0] == legs[1]


def test_the_template_takes_the_separator(path):
    write_template(path, ";")
    path.write_bytes(path.read_bytes() + b"A;Inn;;50,5;8,25\n")
    assert [(stop.x, stop.y) for stop in read_problem(path).stops] == [(8.25, 50.5)]
