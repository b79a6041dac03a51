"""The import dialog for fleets, depots, joined columns and streets, and the missing depot."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QLineEdit
from xlsxwriter import Workbook

from tests.extracts import degrees, town
from vrpstudio.gui.dialogs.importing.dialog import ImportDialog
from vrpstudio.gui.widgets.value_dialog import ValueDialog

STOPS = (
    "id,kind,lat,lon,Weight (kg),demand_volume\nD,depot,50,8,,\nA,,50.1,8.1,5,1\nB,,50.2,8.3,7,2\n"
)
NO_DEPOT = "id,lat,lon,demand\nA,50.1,8.1,5\nB,50.2,8.3,7\nC,50.0,8.2,2\n"
STREETS = "from,to,length,depot\nA,B,1,A\nB,C,2,\n"


class User:
    def __init__(self, planner):
        self.planner, self.banner = planner, planner.window.banner

    @property
    def problem(self):
        return self.planner.document.problem

    def write(self, name, text):
        (path := self.planner.folder / name).write_text(text, "utf-8")
        return path

    def open(self, text, name="monday.csv"):
        self.planner.document.history.setIndex(0)  # so that there is nothing to save
        self.planner.press("Ctrl+O")
        return self._name(self.write(name, text))

    def load(self, title, text=None, name="more.csv"):
        menu = self.planner.panels.editor.page.additions.files.menu()
        menu.popup(self.planner.window.pos())
        (action,) = (action for action in menu.actions() if action.text().startswith(title))
        self.planner.click(menu, menu.actionGeometry(action).center())
        return self._name(self.write(name, text) if text else self.planner.folder / name)

    def _name(self, path):
        """The dialog, or None if none was needed."""
        planner = self.planner
        planner.name_file(path)
        planner.until(lambda: planner.window.tasks.idle or planner.shown(ImportDialog))
        self.dialog = next(iter(planner.shown(ImportDialog)), None)
        return self.dialog

    @property
    def roles(self):
        return [box.currentText() for box in self.dialog.preview.roles.boxes if box.isVisible()]

    def choose(self, *roles):
        """One for each column, or None to leave it."""
        for box, role in zip(self.dialog.preview.roles.boxes, roles, strict=False):
            if role:
                self.pick(box, role)

    def pick(self, box, text):
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
        self.planner.qtbot.keyClick(box.view(), Qt.Key.Key_Return)
        self.settle()
        assert box.currentText() == text

    def correct(self, text):
        """The first bad cell, which is where the dialog starts."""
        self.planner.qtbot.keyClick(self.dialog.preview, Qt.Key.Key_F2)
        self.planner.type(self.dialog.preview.viewport().findChild(QLineEdit), text)
        self.planner.until(lambda: self.dialog.answered.corrections)

    @property
    def faults(self):
        return [(fault.row, fault.column) for fault in self.dialog.survey.faults]

    def settle(self):
        self.planner.until(lambda: self.dialog.wanted is self.dialog.answered)

    def accept(self):
        self.settle()
        self.planner.click(self.dialog.ok)
        self.planner.rest()
        return self.problem


@pytest.fixture
def user(planner, monkeypatch):
    monkeypatch.setattr(planner.window.solver.preparation, "start", lambda *_: None)
    return User(planner)


def test_a_fleet_with_unknown_headers_is_asked_about_once(user):
    user.open(STOPS)
    assert user.load("Vehicles", "zorb,quux,blip,flim (h)\nvan,900,7,8\n")
    assert not user.dialog.ok.isEnabled()
    user.choose("ID", "Capacity", "Capacity (volume)", "Max duration")
    (van,) = user.accept().fleet
    assert (van.id, van.capacity, van.max_duration) == ("van", (900, 7), 480)
    assert user.load("Vehicles", "zorb,quux,blip,flim (h)\ntruck,2000,9,6\n", "new.csv") is None
    assert [(v.id, v.capacity) for v in user.problem.fleet] == [("truck", (2000, 9))]
    assert "As you chose for the last table" in user.banner.text


def test_every_bad_row_of_a_fleet_is_shown_and_mended(user):
    user.open(STOPS)
    before, text = user.problem, "id,count,capacity\nvan,two,5\ncar,1,6\nbus,1,-3\nbike,1,much\n"
    user.load("Vehicles", text)
    assert user.faults == [(2, 1), (4, 2), (5, 2)]
    user.correct("2")
    user.planner.click(user.dialog.leave_out)
    assert [(v.id, v.count) for v in user.accept().fleet] == [("van", 2), ("car", 1)]
    assert "more.csv: Left out, as you chose: rows 4, 5." in user.problem.warnings
    assert (user.planner.folder / "more.csv").read_text("utf-8") == text
    user.planner.document.undo()
    assert user.problem is before


def test_a_clear_fleet_is_shown_on_request_and_a_role_can_move_or_go(user):
    user.open(STOPS)
    text = "id,capacity,zorb,fixed_cost\nvan,5,9,60\n"
    assert user.load("Vehicles", text) is None
    user.load("Preview vehicles", text)
    assert user.roles == ["ID", "Capacity", "Not used", "Fixed cost"]
    user.choose(None, None, "Capacity", "Not used")
    assert user.roles == ["ID", "Not used", "Capacity", "Not used"]
    assert [(v.capacity, v.fixed_cost) for v in user.accept().fleet] == [((9,), 0)]


def test_the_sheet_of_a_fleet_is_chosen_and_remembered(user):
    with Workbook(user.planner.folder / "vans.xlsx") as book:
        for name, row in ("Summer", ["bike", 5]), ("Winter", ["van", 9]):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["id", "capacity"])
            sheet.write_row(1, 0, row)
    user.open(STOPS)
    user.load("Preview vehicles", name="vans.xlsx")
    user.pick(user.dialog.choices.sheet, "Winter")
    assert user.accept().fleet[0].id == "van"
    user.planner.document.undo()
    assert user.load("Vehicles", name="vans.xlsx") is None
    assert user.problem.fleet[0].id == "van" and "these headers: sheet" in user.banner.text


def test_depots_get_their_columns_and_corrections(user):
    user.open(STOPS)
    user.load("Depots", "zorb,quux,blip\nNorth,fifty,8\n")
    user.choose("Name", "Latitude", "Longitude")
    assert user.faults == [(2, 1)]
    user.dialog.notes.setCurrentRow(0)
    user.correct("50.5")
    north = user.accept().place("North")
    assert (north.y, north.x) == (50.5, 8)


def test_depots_that_the_roads_refuse_come_back_with_their_choices(user):
    town().write(user.planner.folder / "town.osm.pbf")
    rows = "D,depot,{},{}\nA,,{},{}\n".format(*degrees(0, 0), *degrees(400, 400))
    user.open(f"# roads: town.osm.pbf\nid,kind,lon,lat\n{rows}")
    first = user.load("Depots", "zorb,quux,blip\nNorth,{},{}\n".format(*degrees(800, 9000)))
    user.choose("Name", "Longitude", "Latitude")
    user.planner.click(first.ok)
    user.dialog = user.planner.dialog(ImportDialog)
    assert "road" in user.dialog.survey.refusal and user.roles == ["Name", "Longitude", "Latitude"]
    user.dialog.preview.setCurrentIndex(user.dialog.preview.cells.index(0, 2))
    user.correct(degrees(800, 800)[1])
    assert "North" in user.accept().index and user.problem.roads


def test_joined_columns_get_a_key_and_roles_and_their_own_bad_cells(user):
    user.open(STOPS)
    user.load("Preview more columns", "zorb,quux\nB,soon\nA,12\n")
    user.choose("ID", "Service")
    assert user.faults == [(2, 1)]
    user.dialog.notes.setCurrentRow(0)
    user.correct("4")
    assert [stop.service for stop in user.accept().stops] == [12, 4]


def test_a_doubt_about_a_joined_column_is_raised_once(user):
    user.open(STOPS)
    assert user.load("More columns", "id,zorb\nA,9:30\nB,10:30\n")
    user.accept()
    user.planner.document.undo()
    assert user.load("More columns", "id,zorb\nA,9:45\nB,10:30\n", "next.csv") is None


def test_junctions_get_their_columns(user):
    user.open(STREETS)
    user.load("Coordinates", "zorb,quux,blip\nA,0,0\nB,1,0\nC,1,2\n")
    user.choose("Junction", "X", "Y")
    assert user.accept().network.junctions["C"] == (1, 2)


def test_bad_streets_are_corrected_or_left_out(user):
    assert user.open(STREETS) is None
    user.open(STREETS + "C,D,far,\nC,,3,\n")
    assert user.roles == ["From junction", "To junction", "Length", "Depot's junction"]
    assert user.faults == [(4, 2), (5, 1)]
    user.correct("7")
    user.planner.click(user.dialog.leave_out)
    assert [street.length for street in user.accept().stops] == [1, 2, 7]


def test_streets_under_unknown_headers_are_asked_about_once(user):
    user.open("zorb,quux,blip\nA,B,1\nB,C,2\n")
    user.choose("From junction", "To junction", "Length")
    user.planner.type(user.dialog.choices.depot_text, "B", enter=False)
    assert user.accept().depots[0].site == "B"
    assert user.open("zorb,quux,blip\nA,B,3\nB,C,4\n", "tuesday.csv") is None
    assert user.problem.depots[0].site == "B" and user.problem.stops[0].length == 3


def test_stops_that_were_taken_for_streets_by_mistake_are_stops_again(user):
    user.open(NO_DEPOT)
    user.choose("From junction")
    user.choose("ID")
    assert [stop.id for stop in user.accept().stops] == ["A", "B", "C"]


def test_a_remembered_capacity_is_passed_over_where_the_stops_lack_its_load(user):
    text = "id,capacity,quux,blip\nvan,1,900,7\n"
    user.open(STOPS)
    user.load("Preview vehicles", text)
    user.choose(None, None, "Capacity", "Capacity (volume)")
    user.accept()
    user.open("id,kind,x,y,demand\nD,depot,0,0,\nA,,1,1,5\n")
    if user.load("Vehicles", text):
        user.accept()
    assert user.problem.fleet[0].capacity == (900,)


@pytest.mark.parametrize("beside", [QPoint(), QPoint(-60, 40)], ids=["a row", "a new place"])
def test_a_depot_left_to_the_map_takes_one_click_and_is_remembered(user, beside):
    user.open(NO_DEPOT)
    user.accept()
    assert "Click the map where the depot is" in user.banner.text
    canvas = user.planner.panels.canvas
    user.planner.click(canvas.viewport(), canvas.position_of("B") + beside)
    user.planner.rest()
    (depot,) = user.problem.depots
    assert (depot.id == "B") == beside.isNull() and not user.banner.answers("depot")
    assert user.open(NO_DEPOT.replace("8.1,5", "8.1,6"), "tuesday.csv") is None
    assert [(d.x, d.y) for d in user.problem.depots] == [(depot.x, depot.y)]


def test_a_depot_s_address_is_taken_in_the_dialog_though_the_stops_have_degrees(user):
    user.open(NO_DEPOT)
    user.planner.type(user.dialog.choices.depot_text, "12 Mill Lane, Mainz", enter=False)
    assert user.accept().depots[0].address == "12 Mill Lane, Mainz"
    assert not user.banner.answers("depot") and user.planner.panels.canvas.question is None


def test_a_depot_is_typed_instead_of_clicked(user):
    user.open(NO_DEPOT)
    user.accept()
    for text in "nowhere", "50.3, 8.4":
        user.planner.click_button("Type it…")
        user.planner.type(user.planner.dialog(ValueDialog).box, text)
        user.planner.rest()
        assert ("is not in the file" in user.banner.text) == (text == "nowhere")
        user.banner.dismiss("error")
    assert (user.problem.depots[0].y, user.planner.panels.canvas.question) == (50.3, None)
    user.planner.document.undo()
    assert "Where is the depot?" in user.banner.text


def test_a_street_job_s_depot_goes_to_the_junction_nearest_a_click(user):
    assert user.open("from,to,length\nA,B,1\nB,C,2\n") is None
    user.planner.press("Esc")
    user.planner.click_button("Click the map")
    canvas = user.planner.panels.canvas
    user.planner.click(canvas.viewport(), canvas.position_of("2"))
    user.planner.rest()
    assert user.problem.depots[0].site in ("B", "C")
