import pytest

from vrpstudio.model import Depot, Stop, Vehicle

TEXT = """TINY

VEHICLE
NUMBER     CAPACITY
  3         50

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      10         20          0          0        300          0
    1      13         24          7         40         90         15
"""


def test_the_first_row_is_the_depot_with_its_hours(read):
    problem = read(TEXT)
    assert problem.name == "TINY"
    assert problem.depots == (Depot("0", 10, 20, window_end=300),)
    assert problem.stops == (
        Stop("1", 13, 24, demand=(7,), window_start=40, window_end=90, service=15),
    )
    assert problem.fleet == (Vehicle(count=3, capacity=(50,)),)


def test_the_fleet_may_stand_beside_its_names(read):
    beside = "VEHICLE NUMBER 3\nCAPACITY 50\n" + TEXT[TEXT.index("CUST NO") :]
    assert read(beside).fleet == read(TEXT).fleet


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[:-12], "line 11: it should hold 7 numbers"),
        (TEXT[: TEXT.index("CUSTOMER")], "no places are listed"),
        (TEXT.replace(" 90 ", " 30 "), "line 11: the window ends before it starts"),
        (TEXT.replace("    1  ", "    0  "), "line 11: number 0 is also on line 10"),
        (TEXT.replace("  3  ", "  0  "), "line 5: vehicles 0 must be a whole number"),
    ],
)
def test_damage_is_refused_by_line(refusal, text, message):
    assert message in refusal(text)


def test_lines_may_end_in_a_bare_return(read):
    assert read(TEXT.replace("\n", "\r")) == read(TEXT)
