import math
import tracemalloc
from unittest.mock import patch

import numpy as np
import pytest

import vrpstudio
from vrpstudio.travel.schematic import schematic_layout

STOPS = "id,kind\nA,stop\nD,depot\nB,stop\n"
NUMBERED = "id,kind\n0,stop\n1,depot\n2,stop\n"
ONE_WAY = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
TWO_WAY = [[0, 1, 2], [1, 0, 4], [2, 4, 0]]


def in_file_order(problem, table="distance"):
    """The stops' table has the depot second."""
    return getattr(problem.travel, table)[[0, 2, 1]][:, [0, 2, 1]].tolist()


@pytest.mark.parametrize(
    ("stops", "matrix"),
    [
        (STOPS, "0,1,2\n3,0,4\n5,6,0\n"),
        (STOPS, ",1,2\n3,,4\n5,6,\n"),
        (STOPS, "999 1 2\n3 999 4\n5 6 999\n"),
        (STOPS, "Distances\nkm;B;D;A\nD;4,0;-;3\nA;2;1;-\nB;-;6;5\n"),
        (STOPS, "A,D,B\n0,1,2\n3,0,4\n5,6,0\n"),
        (STOPS, "A D B\nA 0 1 2\nD 3 0 4\nB 5 6 0\n"),
        (STOPS, ",a,d,b\nA,0,1,2\nD,3,0,4\nB,5,6,0\n"),
        (STOPS, "a,0,1,2\nd,3,0,4\nb,5,6,0\n"),
        (STOPS, ",A,Z,D,B\nA,0,,1,2\nZ,,,,\nD,3,9,0,4\nB,5,9,6,0\n"),
        (STOPS, ",0,1,2\n0,0,1,2\n1,3,0,4\n2,5,6,0\n"),
        (STOPS, "To,From,km\nD,A,1\nB,A,2\nA,D,3\nB,D,4\nA,B,5\nD,B,6\n"),
        (STOPS, "A,D,1\nA,B,2\nD,A,3\nD,B,4\nB,A,5\nB,D,6\n"),
        (NUMBERED, "0,1,2\n3,0,4\n5,6,0\n"),
        (NUMBERED, ",2,1,0\n2,0,6,5\n1,4,0,3\n0,2,1,0\n"),
        (NUMBERED, "2,1,0\n0,6,5\n4,0,3\n2,1,0\n"),
        (NUMBERED, "2,0,6,5\n1,4,0,3\n0,2,1,0\n"),
        ("id,kind\nStart,\nEnd,depot\nB,\n", ",Start,End,B\nStart,0,1,2\nEnd,3,0,4\nB,5,6,0\n"),
        ("city,kind\nAyr,\nEly,depot\nRye,\n", ",Rye,Ely,Ayr\nRye,0,6,5\nEly,4,0,3\nAyr,2,1,0\n"),
    ],
)
def test_rows_are_from_in_every_layout(read, beside, stops, matrix):
    assert in_file_order(read(stops, distances=beside(matrix))) == ONE_WAY


@pytest.mark.parametrize(
    "matrix",
    [
        *("0\n1,0\n2,4,0\n", "1\n2,4\n", "0,1,2\n0,4\n0\n", "1,2\n4\n", ",1,2\n,,4\n"),
        *("0,1,2\n,0,4\n,,0\n", "A\nD,1\nB,2,4\n", "A,0,1,2\nD,0,4\nB,0\n"),
        *(",A,D,B\nA,0,,\nD,1,0,\nB,2,4,0\n", ",D,B\nA,1,2\nD,,4\n"),
        "from,to,value\nA,D,1\nB,A,2\nD,B,4\n",
    ],
)
def test_a_triangle_holds_both_ways(read, beside, matrix):
    problem = read(STOPS, distances=beside(matrix))
    assert in_file_order(problem) == TWO_WAY
    assert "one way only" in problem.warnings[0]


@pytest.mark.parametrize(
    ("stops", "matrix", "cause"),
    [
        (STOPS, "0,1,2\n3,0,\n5,6,0\n", "c.csv: the distance from D to B is missing"),
        (STOPS, "from,to,km\nA,D,1\nD,A,1\nA,B,2\nD,B,4\n", "from B to A is missing"),
        (STOPS, ",A,D\nA,0,1\nD,1,0\n", "B is not in it"),
        (NUMBERED, ",0,1\n0,0,7\n1,7,0\n", "2 is not in it"),
        (STOPS, "0,1\n1,0\n", "for 2 places, but there are 3"),
        (STOPS, "0\n1,0\n", "for 2 places, but there are 3"),
        (STOPS, "0,1,2\n3,0,far\n5,6,0\n", "row 2, column 3: distance 'far' is not a number"),
        (STOPS, "0,1,2\n3,0,-4\n5,6,0\n", "'-4' is negative"),
        (STOPS, "from,to,km\nA,D,1\nA,D,2\n", "row 3: an earlier row has another distance"),
        (STOPS, ",A,A,B\nA,0,1,2\nD,3,0,4\nB,5,6,0\n", "'A' is there twice"),
    ],
)
def test_a_faulty_matrix_is_refused(refusal, beside, stops, matrix, cause):
    assert cause in refusal(stops, distances=beside(matrix))


def test_either_matrix_stands_in_for_the_other_with_a_warning(read, beside):
    problem = read(STOPS, durations=beside("0,0:01,2\n3,0,4\n5,6,0\n"))
    assert in_file_order(problem) == ONE_WAY
    assert problem.warnings[0].startswith("No distances are given")


def test_one_list_can_give_both_in_its_own_units(read, beside):
    legs = beside("from,to,distance,time (s)\nA,D,1,120\nA,B,2,240\nD,B,4,480\n")
    problem = read(STOPS, distances=legs, durations=legs)
    assert (in_file_order(problem), in_file_order(problem, "duration")[0]) == (TWO_WAY, [0, 2, 4])


def test_an_unlabelled_matrix_counts_rows_that_were_not_chosen(read, beside):
    stops = "id,kind,day\nA,,Tue\nD,depot,\nB,,Mon\n"
    problem = read(stops, where={"day": "mon"}, distances=beside("0,1,2\n3,0,4\n5,6,0\n"))
    assert problem.travel.distance.tolist() == [[0, 6], [4, 0]]


def test_metres_between_places_on_the_globe_draw_a_warning(read, beside):
    problem = read("lat,lon\n50,8\n50.1,8\n", distances=beside("0,12000\n12500,0\n"))
    assert "look like metres" in problem.warnings[0]


@pytest.mark.parametrize("mark", ["NA", "inf", "Infinity", "-", "#N/A", "NaN", "∞"])
@pytest.mark.parametrize(
    "matrix",
    [
        "0,1,{0}\n3,{0},4\n5,6,0\n",
        ";A;D;B\nA;0;1,0;{0}\nD;3;0;4\nB;5;6;{0}\n",
        "from,to,km\nA,D,1\nA,B,{0}\nD,A,3\nD,B,4\nB,A,5\nB,D,6\n",
    ],
)
def test_a_marked_leg_cannot_be_driven(read, beside, matrix, mark):
    times = beside("0,1,2\n3,0,4\n5,6,0\n", "t.csv")
    problem = read(STOPS, distances=beside(matrix.format(mark)), durations=times)
    for table in ("distance", "duration"):
        assert in_file_order(problem, table) == [[0, 1, math.inf], *ONE_WAY[1:]]
    assert problem.warnings == ("c.csv: With no distance, the leg from A to B cannot be driven.",)


def test_marks_may_fill_the_other_half_of_a_triangle(read, beside):
    assert in_file_order(read(STOPS, distances=beside("0,NA,NA\n1,0,NA\n2,4,0\n"))) == TWO_WAY


def test_a_one_way_ring_stays_one_way(read, beside):
    ring = read(STOPS, distances=beside("0,1,inf\ninf,0,4\n5,inf,0\n"))
    assert in_file_order(ring) == [[0, 1, math.inf], [math.inf, 0, 4], [5, math.inf, 0]]


@pytest.fixture
def island(read, beside):
    """B is reached only through A, and Isle not at all."""
    legs = ",D,A,B,Isle\nD,0,4,NA,NA\nA,5,0,3,NA\nB,7,NA,0,NA\nIsle,NA,NA,NA,0\n"
    return read("id,kind\nD,depot\nA,\nB,\nIsle,\n", distances=beside(legs))


def test_a_stop_that_no_leg_reaches_is_unserved(island):
    plan = vrpstudio.solve(island, iterations=200)
    assert (plan.distance, [left.stop.id for left in plan.unserved]) == (14, ["Isle"])
    assert "no way to it from the depot" in plan.unserved[0].reason
    assert np.isfinite(schematic_layout(island.travel, island.sites)).all()


def test_no_plan_drives_a_marked_leg_to_serve_one_more_stop(read, beside):
    """B and C each lie beyond A, and neither leads to the other."""
    legs = ",D,A,B,C\nD,0,4,-,-\nA,5,0,3,9\nB,7,-,0,-\nC,7,-,-,0\n"
    problem = read("id,kind\nD,depot\nA,\nB,\nC,\n", distances=beside(legs))
    plan = vrpstudio.solve(problem, iterations=500)
    assert (plan.distance, [left.stop.id for left in plan.unserved]) == (14, ["C"])


@pytest.mark.parametrize("name", ["p.vrpstudio", "p.problem.csv"])
def test_legs_that_cannot_be_driven_are_saved(island, tmp_path, name):
    vrpstudio.write(island, tmp_path / name)
    assert np.array_equal(vrpstudio.read(tmp_path / name).travel.distance, island.travel.distance)
    with pytest.raises(vrpstudio.InputError, match="legs that cannot be driven"):
        vrpstudio.write(island, tmp_path / "p.vrp")


def test_a_large_matrix_takes_a_few_times_its_own_memory(read, beside):
    size = 500
    stops = "id\n" + "".join(f"P{n}\n" for n in range(size))
    legs = beside((",".join(f"{n}.25" for n in range(size)) + "\n") * size)
    read(STOPS, distances=beside("0,1,2\n3,0,4\n5,6,0\n", "warm.csv"))
    tracemalloc.start()
    try:
        with patch("vrpstudio.formats.text.source.MOST_BYTES", 2 * 10**6):  # set aside to read into
            read(stops, distances=legs)
        assert tracemalloc.get_traced_memory()[1] < 5 * 8 * size**2
    finally:
        tracemalloc.stop()
