"""Plans with several depots, a mixed fleet, a clock or streets, written and read back."""

import csv
from dataclasses import replace

import pytest

from vrpstudio.formats import plan_json, read_plan, write_export
from vrpstudio.model import Depot, InputError, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.travel import Plane

STREETS = "id,from,to,length,demand,required\n1,1,2,3,0,no\n2,3,2,4,5,yes\n3,3,1,5,0,no\n"
MIXED = Problem(
    depots=(Depot("W", 0, 0), Depot("E", 10, 0)),
    stops=(Stop("A", 3, 0, window_start=500, service=10), Stop("B", 8, 0)),
    travel=Plane(),
    fleet=(
        Vehicle("van", count=2, depot="W", end_depot="E", shift_start=480),
        Vehicle("bike", count=1, depot="E", open_route=True),
    ),
    clock_times=True,
)
MIXED_ROUTES = (Itinerary(("A",), "van", "W", 1), Itinerary(("B",), "bike", "E", 2))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "routes.csv"


@pytest.fixture
def streets(read):
    return read(STREETS, depot="1", capacity=9)


def cells(path, *headers):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [" ".join(row[header] for header in headers) for row in csv.DictReader(file)]


def test_every_street_driven_has_a_row(streets, path):
    write_export(evaluate(streets, [Itinerary(("2",), turned=frozenset("2"))]), path)
    assert cells(path, "kind", "id", "from", "to", "load", "leg_distance", "distance") == [
        "depot 1 1 1 5 0 0",
        "deadhead 1 1 2 5 3 3",
        "stop 2 2 3 0 4 7",
        "deadhead 3 3 1 0 5 12",
        "depot 1 1 1 0 0 12",
    ]


@pytest.mark.parametrize(("turned", "ends"), [("2", ("2", "3")), ("", ("3", "2"))])
def test_a_streets_direction_is_kept(streets, path, turned, ends):
    plan = evaluate(streets, [Itinerary(("2",), turned=frozenset(turned))])
    write_export(plan, path)
    assert read_plan(path, streets) == plan.itineraries
    facts = plan_json(plan)
    assert facts["routes"][0]["stops"] == [{"id": "2", "from": ends[0], "to": ends[1]}]
    assert facts["routes"][0]["depot"] == "1"
    assert (facts["served_length"], facts["deadhead_length"]) == (4, 8)


def test_a_street_between_other_junctions_is_refused(streets, path):
    path.write_text("route,id,from,to\n1,2,1,3\n")
    with pytest.raises(InputError, match="row 2: street '2' from '1' to '3' is not in"):
        read_plan(path, streets)


def test_routes_end_where_their_vehicles_do_and_show_the_clock(path):
    write_export(evaluate(MIXED, MIXED_ROUTES), path)
    assert cells(path, "vehicle", "id", "arrival", "departure") == [
        "van W 08:17 08:17",
        "van A 08:20 08:30",
        "van E 08:37 08:37",
        "bike E 00:00 00:00",
        "bike B 00:02 00:02",
    ]
    assert read_plan(path, MIXED) == MIXED_ROUTES


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,lorry,W\n1,lorry,A", "vehicle 'lorry' is not in"),
        ("1,van,E\n1,van,A", "vehicle 'van' that starts at 'E' is not in"),
        ("1,van,W\n1,van,A\n1,van,W", "starts at 'W' and ends at 'W' is not in"),
        ("1,van,A\n1,van,W\n1,van,B", "row 3: a call at depot 'W' in mid-route"),
    ],
)
def test_a_route_that_no_vehicle_drives_is_refused(path, rows, message):
    path.write_text(f"route,vehicle,id\n{rows}\n")
    with pytest.raises(InputError, match=message):
        read_plan(path, MIXED)


def test_a_guess_at_the_vehicle_is_owned_up_to(path):
    path.write_text("route,id\n1,A\n")
    warnings = []
    assert read_plan(path, MIXED, warnings=warnings)[0].vehicle == "van"
    assert "was given 'van' at 'W'" in warnings[0]


def test_a_solution_file_numbers_routes_by_vehicle(tmp_path):
    path = tmp_path / "plan.sol"
    write_export(evaluate(MIXED, MIXED_ROUTES), path)
    assert path.read_text() == "Route #1: 1\nRoute #2:\nRoute #3: 2\nCost 12\n"
    assert read_plan(path, MIXED) == MIXED_ROUTES
    unlimited = replace(MIXED, fleet=(Vehicle(),))
    with pytest.raises(InputError, match="use a routes CSV"):
        read_plan(path, unlimited)
