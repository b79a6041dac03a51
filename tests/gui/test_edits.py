from dataclasses import replace

import pytest

from vrpstudio.gui import edits
from vrpstudio.gui.document import Document, Selection
from vrpstudio.model import Depot, InputError, Itinerary, Problem, Stop, Vehicle, evaluate, validate
from vrpstudio.travel import Globe, Matrix, Plane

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
    edits.change_places(document, "rename", {old: replace(document.problem.place(old), id=new)})


@pytest.mark.parametrize(
    "edit",
    [
        lambda document: edits.move_place(document, "W", 1, 1),
        edits.add_stop,
        edits.add_depot,
        lambda document: edits.delete_places(document, ["C08", "C09"]),
        lambda document: edits.make_depot(document, "C08"),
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
    edits.move_place(document, "C09", 3, 0)
    assert document.plan.distance == 5 + 4 + 3


def test_a_move_off_the_globe_is_refused(opened):
    document = opened(replace(PLANE, travel=Globe()))
    with pytest.raises(InputError, match="lat 91"):
        edits.move_place(document, "C09", 0, 91)


def test_a_new_place_carries_on_the_ids_and_lands_amid_the_others(opened):
    document = opened()
    assert edits.add_stop(document) == "C10"
    assert document.problem.place("C10") == Stop("C10", 3, 4)
    assert edits.add_depot(document, 7, 0) == "D1"
    assert document.problem.depots[-1] == Depot("D1", 7, 0)


@pytest.mark.parametrize("edit", [edits.add_stop, lambda d: edits.move_place(d, "C08", 1, 1)])
def test_a_matrix_refuses_new_and_moved_places(opened, edit):
    document = opened(MATRIX)
    with pytest.raises(InputError, match="matrix"):
        edit(document)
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


def test_an_id_in_use_is_refused(opened):
    with pytest.raises(InputError, match="has the id 'W'"):
        rename(opened(), "C08", "W")


def test_deleting_a_depot_mends_the_vehicles_that_named_it(opened):
    document = opened()
    other = edits.add_depot(document)
    edits.delete_places(document, ["W"])
    assert document.problem.fleet == (Vehicle(depot=other),)
    edits.delete_places(document, [other])
    assert document.problem.fleet == (Vehicle(),)


def test_a_stop_made_the_depot_swaps_roles_with_a_lone_depot(opened):
    document = opened()
    edits.make_depot(document, "C08")
    assert document.problem.depots == (Depot("C08", 3, 4, extra=("ring",)),)
    assert document.problem.stops[0] == Stop("W", 0, 0, name="Warehouse")
    assert document.problem.fleet[0].depot == "C08"


def test_a_stop_made_a_depot_joins_several(opened):
    document = opened()
    edits.add_depot(document)
    edits.make_depot(document, "C08")
    assert [depot.id for depot in document.problem.depots] == ["W", "D1", "C08"]
