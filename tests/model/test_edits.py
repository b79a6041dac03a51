from dataclasses import replace

import pytest

from vrpstudio.model import Depot, InputError, Problem, Stop, Vehicle
from vrpstudio.model.edits.places import (
    add_depot,
    add_stop,
    change_places,
    delete_places,
    make_depot,
    move_place,
)
from vrpstudio.travel import Globe, Plane

PLANE = Problem(
    depots=[Depot("W", 0, 0, name="Warehouse")],
    stops=[Stop("C08", 3, 4, demand=2, extra=("ring",)), Stop("C09", 6, 8, demand=3)],
    travel=Plane(),
    fleet=[Vehicle(depot="W", end_depot="W")],
)


def test_a_move_off_the_globe_is_refused():
    with pytest.raises(InputError, match="lat 91"):
        move_place(replace(PLANE, travel=Globe()), "C09", 0, 91)


def test_a_new_place_carries_on_the_ids_and_lands_amid_the_others():
    edit = add_stop(PLANE)
    assert edit.added[0] == "C10"
    assert edit.problem.place("C10") == Stop("C10", 3, 4)
    edit = add_depot(edit.problem, 7, 0)
    assert edit.added[0] == "D1"
    assert edit.problem.depots[-1] == Depot("D1", 7, 0)


def test_an_id_in_use_is_refused():
    with pytest.raises(InputError, match="has the id 'W'"):
        change_places(PLANE, "rename", {"C08": replace(PLANE.place("C08"), id="W")})


def test_deleting_a_depot_mends_the_vehicles_that_named_it():
    edit = add_depot(PLANE)
    other = edit.added[0]
    problem = delete_places(edit.problem, ["W"]).problem
    assert problem.fleet == (Vehicle(depot=other),)
    assert delete_places(problem, [other]).problem.fleet == (Vehicle(),)


def test_a_stop_made_the_depot_swaps_roles_with_a_lone_depot():
    problem = make_depot(PLANE, "C08").problem
    assert problem.depots == (Depot("C08", 3, 4, extra=("ring",)),)
    assert problem.stops[0] == Stop("W", 0, 0, name="Warehouse")
    assert problem.fleet[0].depot == "C08"


def test_a_stop_made_a_depot_joins_several():
    problem = make_depot(add_depot(PLANE).problem, "C08").problem
    assert [depot.id for depot in problem.depots] == ["W", "D1", "C08"]
