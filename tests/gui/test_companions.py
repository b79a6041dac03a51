"""Loading further files into the open problem."""

import pytest

from vrpstudio.gui.dialogs.importing.dialog import ImportDialog
from vrpstudio.gui.tasks.companions import FLEET

FILES = {
    "stops.csv": "id,kind,demand\nD,depot,\nA,stop,4\nB,stop,5\n",
    "positions.csv": "id,x,y,service\nB,600,800,7\nA,300,400,5\nD,0,0,\n",
    "far.csv": ",D,A,B\nD,0,1,2\nA,3,0,4\nB,5,6,0\n",
    "long.csv": ",D,A,B\nD,0,10,20\nA,30,0,40\nB,50,60,0\n",
    "fleet.csv": "id,count,capacity\nvan,2,5\nlorry,1,9\n",
    "bad fleet.csv": "id,count,capacity\nvan,two,5\n",
    "letter.txt": "Nothing here.\n",
    "depots.csv": "id,x,y\nE,500,500\n",
}


@pytest.fixture
def opened(planner, tmp_path, monkeypatch):
    """Nothing is solved here, so no solver is compiled for the rules that arrive."""
    monkeypatch.setattr(planner.window.solver.preparation, "start", lambda *_: None)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    planner.open(tmp_path / "stops.csv")
    return planner


def load(planner, title, name=None):
    menu = planner.panels.editor.page.additions.files.menu()
    menu.popup(planner.window.pos())
    (action,) = (action for action in menu.actions() if action.text().startswith(title))
    planner.click(menu, menu.actionGeometry(action).center())
    if name:
        planner.name_file(planner.folder / name)
    planner.rest()


def test_stops_with_no_positions_are_offered_a_file_of_them(opened):
    opened.click_button("Load coordinates…")
    opened.name_file(opened.folder / "positions.csv")
    opened.rest()
    stop = opened.document.problem.place("A")
    assert (stop.x, stop.service) == (300, 5) and "Where are" not in opened.window.banner.text
    load(opened, "Depots", "depots.csv")
    assert {depot.id for depot in opened.document.problem.depots} == {"D", "E"}


def test_a_fleet_and_two_matrices_add_up_and_each_is_one_step(opened):
    first = opened.document.problem
    load(opened, "Distances", "far.csv")
    load(opened, "Vehicles", "fleet.csv")
    load(opened, "Durations", "long.csv")
    problem = opened.document.problem
    a, b = problem.sites[:2]
    assert (problem.travel.distances(a, b), problem.travel.durations(a, b)) == (4, 40)
    assert [vehicle.id for vehicle in problem.fleet] == ["van", "lorry"]
    for _ in range(3):
        opened.document.history.undo()
    assert opened.document.problem is first


def test_a_bad_companion_is_named_and_changes_nothing(opened):
    load(opened, "Vehicles", "letter.txt")
    assert "letter.txt" in opened.window.banner.text and not opened.document.unsaved


def test_a_companion_that_is_cancelled_in_the_dialog_changes_nothing(opened):
    opened.window.files.load(FLEET)
    opened.name_file(opened.folder / "bad fleet.csv")
    opened.click(opened.dialog(ImportDialog).cancel)
    opened.rest()
    assert not opened.document.unsaved


def test_edited_stops_are_never_lost_to_reading_their_file_again(opened):
    opened.type_in_cell("A", "demand", 1)
    load(opened, "Distances", "far.csv")
    problem = opened.document.problem
    assert problem.place("A").demand == (1,) and problem.travel.distances(*problem.sites[:2]) == 4


def test_a_project_takes_companions_too(opened):
    opened.save(opened.folder / "monday")
    opened.open(opened.folder / "monday.vrpstudio")
    load(opened, "More columns", "positions.csv")
    stop = opened.document.problem.place("A")
    assert (stop.x, stop.service, stop.demand) == (300, 5, (4,))
