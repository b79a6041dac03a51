import math

import pytest

from vrpstudio.formats import ReadOptions
from vrpstudio.model import InputError, Objective, Vehicle
from vrpstudio.travel import Globe, Rounding

TABLE = "kind,lat,lon,demand\ndepot,50,8,0\nstop,51,8,5\n"


def test_options_set_the_fleet_travel_and_objective(read):
    limits = {"max_distance": 300, "max_duration": 480}
    travel = {"speed": 25, "rounding": "tenths"}
    problem = read(
        TABLE, capacity=9, vehicles=2, open_routes=True, objective="waiting", **limits, **travel
    )
    assert problem.fleet == (Vehicle(count=2, capacity=(9,), open_route=True, **limits),)
    assert (problem.travel, problem.objective) == (Globe(Rounding.TENTHS, 25), Objective.WAITING)


def test_a_capacity_lifted_on_purpose_draws_no_warning(read):
    assert read(TABLE, capacity=math.inf).warnings == ()


def test_a_speed_in_the_plane_is_said_to_be_unused(read):
    assert "speed is not used" in read("x,y\n1,2\n", speed=30).warnings[0]


def test_more_capacities_than_loads_are_refused(refusal):
    assert "2 capacities" in refusal(TABLE, capacity=(1, 200))


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *[("capacity", -1), ("capacity", math.nan), ("vehicles", 0), ("speed", 0)],
        *[("max_distance", -5), ("rounding", "up"), ("objective", "fun")],
    ],
)
def test_an_impossible_option_is_refused_by_name(option, value):
    with pytest.raises(InputError, match=option):
        ReadOptions(**{option: value})
