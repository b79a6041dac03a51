import pytest

from vrpstudio.model import Depot, Stop

HEAD = "id,kind,x,y,demand\nD,depot,0,0,0\n"


def test_every_field_of_a_stop_is_read(read):
    problem = read(
        "id,name,kind,x,y,address,demand,demand_volume,service,window_start,window_end,profit,"
        "optional,skills,Phone\n"
        "D,Yard,depot,0,0,,,,,6:00,18:00,,,,\n"
        '01,Inn,,3,4,1 High St,5,0.2,10,8:30,2:00 PM,7,yes,"lift, cold",0121\n'
    )
    assert problem.depots == (
        Depot("D", 0, 0, name="Yard", window_start=360, window_end=1080, extra=("",)),
    )
    assert problem.stops == (
        Stop(
            *("01", 3, 4),
            name="Inn",
            address="1 High St",
            demand=(5, 0.2),
            service=10,
            window_start=510,
            window_end=840,
            profit=7,
            optional=True,
            skills=frozenset({"lift", "cold"}),
            extra=("0121",),
        ),
    )
    assert (problem.loads, problem.clock_times) == (("", "volume"), True)


def test_plain_numbers_in_the_plane_are_not_clock_times(read):
    assert not read("x,y,window_end\n1,2,90\n").clock_times


def test_a_unit_of_time_in_a_header_is_converted(read):
    (stop,) = read("lat,lon,Service (sec),Window end (h)\n50,8,90,9.5\n").stops
    assert (stop.service, stop.window_end) == (1.5, 570)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,,3,4,twelve", "row 3, column 'demand': demand 'twelve' is not a number"),
        ("A,,NaN,4,1", "row 3, column 'x': x 'NaN' is not a number"),
        ("A,,3,,1", "row 3, column 'y': y is blank"),
        ("A,,3,4,-2", "row 3, column 'demand': demand -2 is negative"),
        ("A,,3,4,1e20", "row 3, column 'demand': demand 1e+20 is not a number up to"),
        ("D,,3,4,1", "row 3, column 'id': id 'D' is also in row 2"),
        (",,3,4,1", "row 3, column 'id': the id is blank"),
        ("A,depto,3,4,1", "row 3, column 'kind': kind 'depto' is not known"),
    ],
)
def test_a_bad_cell_is_named(refusal, row, message):
    assert refusal(f"{HEAD}{row}\n").startswith(f"s.csv, {message}")


def test_swapped_degrees_and_a_backward_window_are_refused(refusal):
    assert "swapped" in refusal("lat,lon\n151.2,-33.8\n")
    assert "ends before it starts" in refusal("x,y,window_start,window_end\n1,2,14:00,9:00\n")


def test_a_guessed_id_that_repeats_gives_way_to_numbering(read):
    problem = read("Customer No,x,y\n7,1,2\n7,3,4\n")
    assert [(stop.id, stop.extra) for stop in problem.stops] == [("1", ("7",)), ("2", ("7",))]
    assert "numbered from 1" in problem.warnings[0]


def test_a_total_is_passed_over_aloud_but_a_business_called_total_is_kept(read):
    problem = read("name,x,y,demand\nInn,3,4,5\nTotal,1,2,5\nTotal (2 stops),,,10\n")
    assert [stop.name for stop in problem.stops] == ["Inn", "Total"]
    assert problem.warnings[0] == "Passed over as totals: row 4."


def test_a_table_without_coordinates_is_read(read):
    assert read("id,kind\nD,depot\nA,stop\n").coordinates == "none"


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("x,y\n105.8645,20.9967\n105.8012,21.0311\n", "look like degrees"),
        (HEAD + "A,,1,1,\n", "blank, and taken as 0, in row 3"),
        (HEAD + "A,,1,1,5\n", "No capacity is given"),
        ("id,kind,x,y,demand\nD,depot,0,0,9\n", "its demand will not count"),
        ("lat,lon,window_end\n50,8,17\n", "minutes from midnight"),
    ],
)
def test_what_is_assumed_is_said(read, text, doubt):
    (warning,) = read(text).warnings
    assert doubt in warning
