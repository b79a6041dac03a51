import math

import pytest

from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import Row, Sheet
from vrpstudio.model import Vehicle

STOPS = """\
id,name,kind,x,y,Weight (kg),demand_volume
W,West,depot,0,0,,
E,East,depot,9,0,,
A,,,3,4,5,1
"""


def test_a_fleet_is_read_under_a_planners_headers(read, beside):
    fleet = beside(
        "Vehicle;Available;Max volume;Payload (kg);Base;End depot;Start time;End time;"
        "Max duration (h);Max stops;Cost per km;Equipment\n"
        "van;unlimited;7,5;900;west;E;8am;17:30;7,5;12;0,4;lift, cold\n"
        "bike;;;40;E;last stop;;;;;;\n"
    )
    problem = read(STOPS, fleet=fleet)
    limits = {"shift_start": 480, "shift_end": 1050, "max_duration": 450, "max_stops": 12}
    rest = {"distance_cost": 0.4, "skills": frozenset({"lift", "cold"})}
    assert problem.fleet == (
        Vehicle("van", capacity=(900, 7.5), depot="W", end_depot="E", **limits, **rest),
        Vehicle("bike", count=1, capacity=40, depot="E", open_route=True),
    )
    assert (problem.clock_times, problem.warnings) == (True, ())


def test_rows_that_are_already_parsed_serve_as_well_as_a_file(read):
    sheet = Sheet(Source("Vans", ""), [Row(1, ["id", "capacity_volume"]), Row(2, ["van", "3"])])
    assert read(STOPS, fleet=sheet).fleet == (Vehicle("van", count=1, capacity=(math.inf, 3)),)


def test_a_column_that_is_not_read_is_mentioned(read, beside):
    warning = read(STOPS, fleet=beside("id,capacity,capacity_bins\nvan,9,2\n")).warnings[0]
    assert warning.startswith("c.csv: Not used") and "'capacity_bins'" in warning


def test_a_row_of_totals_is_not_a_vehicle(read, beside):
    problem = read(STOPS, fleet=beside("id,count\nvan,2\nbike,1\nTotal,3\n"))
    assert [vehicle.id for vehicle in problem.fleet] == ["van", "bike"]
    assert problem.warnings[0].endswith("row 4.")


def test_options_set_limits_for_every_row(read, beside):
    fleet = beside("id,depot\nvan,W\nlorry,E\n")
    vehicles = read(STOPS, fleet=fleet, vehicles=3, max_distance=50).fleet
    assert [(vehicle.count, vehicle.max_distance) for vehicle in vehicles] == [(3, 50)] * 2


def test_a_limit_on_vehicles_cannot_choose_between_kinds(read, refusal, beside):
    fleet = beside("id,count\nvan,2\nlorry,1\n")
    assert [vehicle.count for vehicle in read(STOPS, fleet=fleet, vehicles=3).fleet] == [2, 1]
    assert "does not say which to keep" in refusal(STOPS, fleet=fleet, vehicles=2)


@pytest.mark.parametrize(
    ("fleet", "cause"),
    [
        ("id,count\nvan,1.5\n", "c.csv, row 2, column 'count': count 1.5 must be a whole"),
        ("id,depot\nvan,North\n", "column 'depot': depot 'North' is not a depot: use E or W"),
        ("id,capacity\nvan,1\nvan,2\n", "row 3, column 'id': id 'van' is also in row 2"),
        ("id,capacity\nvan,-1\n", "column 'capacity': capacity -1 is negative"),
        ("id,shift_start,shift_end\nvan,9:00,8:00\n", "the shift ends before it starts"),
        ("id,Capacity (t)\nvan,1\n", "different units"),
        ("colour,wheels\nred,4\n", "no vehicles were found"),
        ("id,count\n", "no rows under the header"),
    ],
)
def test_a_faulty_fleet_is_refused(refusal, beside, fleet, cause):
    assert cause in refusal(STOPS, fleet=beside(fleet))
