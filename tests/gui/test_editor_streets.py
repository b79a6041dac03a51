"""The editor on a street job."""

import pytest

from tests.gui.editor_planner import CLICK, Key, Planner
from tests.streets import with_streets
from vrpstudio.gui.selection import Selection
from vrpstudio.model import InputError, Problem, Street, Vehicle, validate
from vrpstudio.model.edits.places import add_stop, delete_places, move_place, split_orders
from vrpstudio.travel import Network

STREETS = (
    Street("1", start="A", end="B", length=4, demand=(3,), name="High Street"),
    Street("2", start="B", end="C", length=5, demand=(25,)),
    Street("3", start="C", end="A", length=6, required=False),
)
TOWN = with_streets(
    Problem(
        depots=[Network.depot("A")],
        stops=(),
        travel=Network(STREETS),
        fleet=[Vehicle(capacity=10, depot=Network.depot("A").id)],
    ),
    STREETS,
)


@pytest.fixture
def planner(qtbot):
    planner = Planner(qtbot)
    planner.document.open(TOWN)
    return planner


def test_every_street_is_listed_and_a_tick_makes_one_required(planner):
    assert planner.shown("required") == ["yes", "yes", "no"]
    planner.click(2, "required")
    assert [stop.id for stop in planner.document.problem.stops] == ["1", "2", "3"]
    planner.document.history.undo()
    assert planner.document.problem is TOWN


def test_a_street_that_is_not_required_stays_chosen_through_edits(planner):
    planner.document.select(Selection(places=frozenset({"3"})))
    assert planner.table.chosen_ids() == ["3"]
    planner.enter(2, "id", "lane")
    assert planner.document.selection.places == {"lane"}
    planner.press(Key.Key_Delete)
    assert planner.document.problem.travel.streets == STREETS[:2]


def test_a_new_length_or_direction_judges_the_routes_anew(planner):
    planner.document.adopt(planner.plan(["1"]))
    planner.enter(0, "length", "2")
    assert planner.document.plan.distance == 2 + 2
    planner.add_column("One-way")
    planner.click(0, "one_way")
    assert planner.document.plan.distance == 2 + 5 + 6


def test_streets_are_added_and_pasted_whole_or_not_at_all(planner):
    planner.qtbot.mouseClick(planner.page.add_button, CLICK)
    assert planner.cell == ("4", "from")
    planner.paste("id\tfrom\tto\n5\tC\tD")
    assert "no length" in planner.page.notice.text()
    planner.paste("id\tfrom\tto\tlength\n5\tC\tD\t2")
    assert planner.document.problem.stops[-1] == Street("5", start="C", end="D", length=2)


def test_a_depot_moves_by_its_junction_and_takes_its_vehicles(planner):
    planner.turn_to("Depots")
    planner.enter(0, "junction", "C")
    assert planner.document.problem.depots == (Network.depot("C"),)
    planner.qtbot.mouseClick(planner.page.add_button, CLICK)
    validate(planner.document.problem)
    planner.enter(0, "junction", "Z")
    assert "No street starts or ends at 'Z'" in planner.table.reason.text()


@pytest.mark.parametrize(
    "edit",
    [
        lambda document: document.apply(delete_places, ["1", "3"]),
        lambda document: document.apply(move_place, "1", 0, 0),
        lambda document: document.apply(add_stop),
    ],
)
def test_an_edit_that_a_network_cannot_take_is_refused(planner, edit):
    with pytest.raises(InputError):
        edit(planner.document)
    assert planner.document.problem is TOWN


def test_an_oversize_street_is_split_into_passes(planner):
    planner.document.apply(split_orders, ["2"])
    assert planner.shown("demand") == ["3", "9", "8", "8", "0"]
    validate(planner.document.problem)
