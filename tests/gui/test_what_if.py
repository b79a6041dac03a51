import pytest
from PySide6.QtCore import Qt

from vrpstudio import read, write
from vrpstudio.gui.map.routes import ghosts_of
from vrpstudio.gui.panels.findings import findings
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.tables.blocks import SCALE, BulkDialog
from vrpstudio.model import Itinerary, Problem, Street, evaluate
from vrpstudio.travel import Network


@pytest.fixture
def document(planner):
    planner.open(planner.customers())
    planner.solve()
    return planner.document


def select(planner, *ids):
    planner.document.select(Selection(places=frozenset(ids)))


def change(planner, value, how=None):
    planner.press("Ctrl+H")
    dialog = planner.dialog(BulkDialog)
    assert dialog.column.currentText() == "Demand"
    dialog.how.setCurrentText(how or dialog.how.currentText())
    planner.type(dialog.value, value)
    return dialog


def keep(planner, name):
    planner.press("Ctrl+T")
    dialog = planner.window.what_if.snapshots
    planner.type(dialog.name, name)
    return dialog


def row(table, caption):
    (at,) = (at for at in range(table.rowCount()) if table.verticalHeaderItem(at).text() == caption)
    return [table.item(at, column).text() for column in range(table.columnCount())]


def demands(problem):
    return [stop.amount() for stop in problem.stops]


def test_set_and_scale_are_one_step_each(planner, document):
    original = document.problem
    select(planner, "S1", "S2")
    change(planner, 3)
    change(planner, "+10%", SCALE)
    assert demands(document.problem) == [3.3, 3.3, *demands(original)[2:]]
    assert document.history.undoText() == "scale demand of 2 stops"
    planner.press("Ctrl+Z")
    planner.press("Ctrl+Z")
    assert document.problem is original


@pytest.mark.parametrize(("percent", "said"), [("-150", "is negative"), ("lots", "percentage")])
def test_a_refused_bulk_edit_changes_nothing(planner, document, percent, said):
    original = document.problem
    select(planner, "S1", "S2")
    dialog = change(planner, percent, SCALE)
    assert dialog.isVisible() and said in dialog.refusal.text() and document.problem is original
    dialog.reject()


def test_an_excluded_stop_is_no_fault_stays_in_the_data_and_comes_back(planner, document, tmp_path):
    select(planner, "S1", "S2", "D")
    planner.press("Ctrl+Shift+X")
    planner.solve()
    plan = document.plan
    assert plan.feasible and {left.stop.id for left in plan.unserved} == {"S1", "S2"}
    told = [(each.text, each.is_problem) for each in findings(plan.problem, plan)]
    assert told == [("2 stops excluded for today.", False)]
    write(plan.problem, tmp_path / "stops.csv")
    assert read(tmp_path / "stops.csv").stops == plan.problem.stops
    planner.export(tmp_path / "routes.csv")
    assert (tmp_path / "routes.csv").read_text().count("is excluded for today") == 2
    planner.press("Ctrl+Shift+X")
    planner.solve()
    assert document.plan.served == 24


def test_an_excluded_street_is_driven_along_but_not_served(planner, tmp_path):
    ends = ["ab", "bc", "ca", "cd"]
    streets = tuple(Street(id, start=id[0], end=id[1], length=1.0) for id in ends)
    problem = Problem(depots=(Network.depot("a"),), stops=streets, travel=Network(streets))
    document, canvas = planner.document, planner.panels.canvas
    document.open(problem)
    document.adopt(evaluate(problem, [Itinerary(("ab", "bc", "cd", "ca"))]))
    select(planner, "bc", "cd")
    planner.press("Ctrl+Shift+X")
    document.adopt(plan := document.plan)
    assert plan.feasible and (plan.served, plan.distance) == (2, 3)
    changes, picture = planner.window.what_if.changes.changes, canvas.picture
    assert len(ghosts_of(changes, picture.chart, picture.legs).lines) == 1
    write(plan.problem, tmp_path / "streets.csv")
    assert read(tmp_path / "streets.csv").excluded == {1, 3}


def test_snapshots_stand_side_by_side_and_returning_can_be_undone(planner, document):
    first = document.plan
    dialog = keep(planner, "As ordered")
    select(planner, *(stop.id for stop in first.problem.stops))
    change(planner, 100, SCALE)
    assert row(dialog.table, "Plan") == ["Edited since solving", "Solved"]
    planner.solve()
    doubled, total = document.plan, sum(demands(first.problem))
    assert row(dialog.table, "Total demand") == [f"{2 * total:g}", f"{total:g}"]
    more = len(doubled.routes) - len(first.routes)
    assert row(dialog.table, "Routes") == [
        f"{len(doubled.routes)}",
        f"{len(first.routes)}   −{more}",
    ]
    planner.click(
        dialog.table.viewport(), dialog.table.visualItemRect(dialog.table.item(0, 1)).center()
    )
    planner.click_button("Return to it", dialog)
    assert document.problem is first.problem and document.plan.itineraries == first.itineraries
    planner.press("Ctrl+Z")
    assert document.plan is doubled and len(document.snapshots) == 1


def test_snapshots_are_saved_and_a_deleted_one_can_be_brought_back(planner, document, tmp_path):
    planner.save(path := tmp_path / "day.vrpstudio")
    keep(planner, "Plan")
    dialog = keep(planner, "Plan")
    kept = document.snapshots
    assert [each.name for each in kept] == ["Plan", "Plan 2"] and document.unsaved == ("snapshots",)
    dialog.table.selectColumn(1)
    planner.click_button("Delete", dialog)
    assert document.snapshots == kept[1:]
    planner.qtbot.keyClick(dialog.undelete, Qt.Key.Key_Space)
    planner.save()
    planner.open(planner.customers("other.csv", 5))
    assert not document.snapshots and dialog.table.columnCount() == 1
    planner.open(path)
    assert document.snapshots == kept and not document.unsaved
