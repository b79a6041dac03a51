import math

import pytest

from vrpstudio.model import Vehicle


@pytest.mark.parametrize("again", [",", "200,4", "200.0,4"])
def test_the_fleet_is_on_the_depots_row_or_on_every_row(read, again):
    head = "kind,x,y,demand,vehicle_capacity,num_vehicles\n"
    problem = read(f"{head}stop,1,1,5,{again}\ndepot,0,0,0,200,4\n")
    assert (problem.fleet, problem.warnings) == ((Vehicle(count=4, capacity=(200,)),), ())


def test_each_load_has_its_own_capacity(read):
    problem = read("x,y,demand,demand_m3,demand_bins,capacity_m3\n1,1,5,1,1,12\n")
    assert problem.fleet[0].capacity == (math.inf, 12)
    assert [warning.partition(",")[0] for warning in problem.warnings] == [
        "No capacity is given",
        "No capacity is given for bins",
    ]


def test_options_override_the_columns(read):
    problem = read("x,y,demand,capacity,vehicles\n1,1,5,lots,3\n", capacity=9, vehicles=2)
    assert problem.fleet == (Vehicle(count=2, capacity=(9,)),)


def test_a_capacity_that_differs_between_stops_is_not_the_fleets(read):
    problem = read("x,y,demand,capacity\n1,1,5,100\n2,2,5,300\n")
    assert (problem.fleet[0].capacity, problem.extra_columns) == ((), ("capacity",))
    assert "differs from row to row" in problem.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("capacity", "-1", "row 2, column 'capacity': capacity -1 is negative"),
        ("vehicles", "2.5", "row 2, column 'vehicles': vehicles 2.5 must be a whole number"),
        ("Capacity (t)", "2", "different units"),
    ],
)
def test_an_impossible_fleet_is_refused(refusal, header, cell, cause):
    assert cause in refusal(f"x,y,Weight (kg),{header}\n1,1,5,{cell}\n")
