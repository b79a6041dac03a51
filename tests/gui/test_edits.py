from dataclasses import replace

import pytest

from vrpstudio.gui.document import Document
from vrpstudio.gui.selection import Selection
from vrpstudio.model import Depot, InputError, Itinerary, Problem, Stop, Vehicle, evaluate, validate
from vrpstudio.model.edits.places import (
    add_depot,
    add_stop,
    change_places,
    delete_places,
    make_depot,
    move_place,
)
from vrpstudio.travel import Matrix, Plane

PLANE = Problem(
    depots=[Depot("W", 0, 0, name="Warehouse")],
    stops=[Stop("C08", 3, 4, demand=2, extra=("ring",)), Stop("C09", 6, 8, demand=3)],
    travel=Plane(),
    fleet=[Vehicle(depot="W", end_depot="W")],
)
MATRIX = replace(PLANE, travel=Matrix(["W", "C08", "C09"], [[0, 1, 2], [3, 0, 4], [5, 6, 0]]))


@pytest.fixture
def opened(qapp):
    def opened(problem=PLANE):
        document = Document()
        document.open(problem)
        document.adopt(evaluate(problem, [Itinerary(("C08", "C09"))]))
        return document

    return opened


def rename(document, old, new):
    document.apply(change_places, "rename", {old: replace(document.problem.place(old), id=new)})


@pytest.mark.parametrize(
    "edit",
    [
        lambda document: document.apply(move_place, "W", 1, 1),
        lambda document: document.apply(add_stop),
        lambda document: document.apply(add_depot),
        lambda document: document.apply(delete_places, ["C08", "C09"]),
        lambda document: document.apply(make_depot, "C08"),
        lambda document: rename(document, "W", "Yard"),
    ],
)
def test_each_edit_leaves_a_sound_problem_and_is_undone_in_one_step(opened, edit):
    document = opened()
    edit(document)
    validate(document.problem)
    assert document.problem != PLANE
    document.history.undo()
    assert document.problem is PLANE


def test_moving_a_stop_judges_its_route_anew(opened):
    document = opened()
    document.apply(move_place, "C09", 3, 0)
    assert document.plan.distance == 5 + 4 + 3


@pytest.mark.parametrize("edit", [add_stop, lambda problem: move_place(problem, "C08", 1, 1)])
def test_a_matrix_refuses_new_and_moved_places(opened, edit):
    document = opened(MATRIX)
    with pytest.raises(InputError, match="matrix"):
        document.apply(edit)
    assert document.problem is MATRIX


def test_a_renamed_place_keeps_its_route_matrix_row_vehicles_and_selection(opened):
    document = opened(MATRIX)
    document.select(Selection(places=frozenset({"C08"})))
    for old, new in ("C08", "A"), ("C09", "C08"), ("A", "B"), ("W", "Yard"):
        rename(document, old, new)
    assert document.plan.itineraries[0].stops == ("B", "C08")
    assert document.plan.distance == 1 + 4 + 5
    assert document.problem.fleet == (Vehicle(depot="Yard", end_depot="Yard"),)
    assert document.selection.places == {"B"}
