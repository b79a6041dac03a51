import asyncio

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from vrpstudio.formats import ReadOptions
from vrpstudio.gui.dialogs.importing import flow as importing
from vrpstudio.gui.dialogs.importing.dialog import ImportDialog
from vrpstudio.gui.widgets.labels import sentence
from vrpstudio.model import InputError
from vrpstudio.system.paths import INSTANCES

CLEAN = "id,kind,lat,lon,kg\nD,depot,50.0,8.0,\nA,,50.1,8.1,5\nB,,50.2,8.2,7\n"
FAULTY = CLEAN + "C,,50.3,8.3,lots\nE,,,8.4,2\nA,,50.5,8.5,1\n"
UNSURE = "id,lat,lon,zz\nA,50.1,8.1,5\nB,50.2,8.2,7\nC,50.3,8.3,2\n"


class Importer:
    def __init__(self, qtbot, folder):
        self.qtbot, self.path, self.parent = qtbot, folder / "s.csv", QWidget()
        qtbot.addWidget(self.parent)

    def open(self, text, ask=False):
        self.path.write_text(text, "utf-8")
        return self.start(importing.open_problem(self.parent, self.path, ReadOptions(), ask))

    def start(self, flow):
        """The dialog, or None if none was needed."""
        self.task = asyncio.ensure_future(flow)
        self.qtbot.waitUntil(lambda: bool(self.task.done() or self.dialog), timeout=30_000)
        return self.dialog

    @property
    def dialog(self):
        return next((d for d in self.parent.findChildren(ImportDialog) if d.isVisible()), None)

    def settle(self):
        self.qtbot.waitUntil(lambda: self.dialog.wanted is self.dialog.answered)

    def click(self, button):
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def type(self, widget, text):
        self.qtbot.keyClicks(widget, text)
        self.settle()

    def cancel(self):
        self.click(self.dialog.cancel)
        self.qtbot.waitUntil(self.task.done)

    def accept(self):
        self.settle()
        self.click(self.dialog.ok)
        self.qtbot.waitUntil(self.task.done)
        return self.task.result().problem


@pytest.fixture
def user(qtbot, loop, tmp_path):
    return Importer(qtbot, tmp_path)


def test_a_clear_file_opens_with_no_question_unless_asked(user):
    assert user.open(CLEAN) is None
    assert len(user.task.result().problem.stops) == 2
    dialog = user.open(CLEAN, ask=True)
    roles = [box.currentText() for box in dialog.preview.roles.boxes]
    assert roles == ["ID", "Depot or stop", "Latitude", "Longitude", "Demand"]
    user.click(dialog.cancel)
    user.qtbot.waitUntil(user.task.done)
    assert user.task.result() is None


def test_no_sample_needs_a_question(user):
    for path in INSTANCES.glob("*[0-9].csv"):
        assert user.start(importing.open_problem(user.parent, path, ReadOptions())) is None


def test_bad_rows_are_corrected_or_left_out_knowingly(user):
    dialog = user.open(FAULTY)
    assert [fault.row for fault in dialog.survey.faults] == [5, 6, 7]
    assert not dialog.ok.isEnabled()
    user.qtbot.keyClick(dialog.preview, Qt.Key.Key_F2)
    editor = dialog.preview.viewport().findChild(QLineEdit)
    user.qtbot.keyClicks(editor, "9")
    user.qtbot.keyClick(editor, Qt.Key.Key_Tab)
    user.qtbot.waitUntil(lambda: dialog.leave_out.text() == "&Leave out 2 bad rows")
    user.click(dialog.leave_out)
    problem = user.accept()
    assert [(stop.id, stop.amount()) for stop in problem.stops] == [("A", 5), ("B", 7), ("C", 9)]
    assert "Left out, as you chose: rows 6, 7." in problem.warnings
    assert user.path.read_text("utf-8") == FAULTY


def test_choices_are_remembered_for_the_same_headers(user):
    dialog = user.open(UNSURE)
    user.type(dialog.preview.roles.boxes[3], "Dem")
    user.type(dialog.choices.depot, "50, 8")
    user.type(dialog.choices.capacity, "12")
    first = user.accept()
    assert (first.stops[1].amount(), first.depots[0].y, first.fleet[0].limit()) == (7, 50, 12)
    assert user.open(UNSURE.replace(",7", ",8")) is None
    again = user.task.result().problem
    assert (again.stops[1].amount(), again.depots, again.fleet) == (8, first.depots, first.fleet)
    assert "columns, depot, capacity" in again.warnings[0]


def test_one_click_swaps_latitude_and_longitude(user):
    dialog = user.open("id,kind,lat,lon\nD,depot,151.2,-33.8\nA,,151.1,-33.9\n")
    user.click(dialog.axes)
    assert user.accept().stops[0].x == 151.1


def test_one_day_is_chosen_and_the_likely_depot_is_offered(user):
    rows = "A,1,1,5,Mon\nY,0,0,0,Mon\nB,2,2,5,Tue\nC,3,3,5,Tue\n"
    dialog = user.open("id,x,y,demand,day\n" + rows, ask=True)
    assert dialog.choices.depot.currentText() == "Y"
    user.type(dialog.choices.rows, "day: M")
    assert [place.id for place in user.accept().places] == ["A", "Y"]


def test_a_mistyped_capacity_holds_the_dialog_open(user):
    dialog = user.open(CLEAN, ask=True)
    user.type(dialog.choices.capacity, "ten")
    assert not dialog.ok.isEnabled()
    assert "not a number" in dialog.notes.item(0).text()
    dialog.choices.capacity.clear()
    assert user.accept().fleet[0].capacity == ()


def test_rows_are_pasted_as_a_spreadsheet_copies_them(user):
    QApplication.clipboard().setText(CLEAN.replace(",", "\t").rstrip())
    assert user.start(importing.paste_problem(user.parent)) is None
    assert len(user.task.result().problem.stops) == 2


def test_what_is_no_table_is_refused_without_a_dialog(user):
    assert user.open("Nothing here.\n") is None
    assert isinstance(user.task.exception(), InputError)


@pytest.mark.parametrize("typed", ["", "9"], ids=["as it is", "corrected"])
def test_a_corrected_cell_is_unsaved_work(planner, typed):
    (path := planner.folder / "s.csv").write_text(CLEAN, "utf-8")
    planner.window.files.open(path, look=True)
    dialog = planner.dialog(ImportDialog)
    if typed:
        dialog.preview.cells.setData(dialog.preview.cells.index(1, 4), typed, Qt.EditRole)
    planner.until(dialog.ok.isEnabled)
    planner.click(dialog.ok)
    planner.rest()
    assert planner.document.problem.stops[0].amount() == int(typed or 5)
    assert planner.window.isWindowModified() == bool(typed)


@pytest.mark.parametrize(
    ("role", "cell", "field", "value"),
    [
        ("Pickup (m3)", "2", "pickup", (0, 2)),
        ("Further", "14:00-16:00", "further_windows", ((840, 960),)),
        ("Second e", "14:00", "further_windows", ((840, float("inf")),)),
        ("Prior", "urgent", "priority", 1),
    ],
)
def test_a_column_is_given_a_role_of_the_working_day(user, role, cell, field, value):
    rows = f"id,kind,x,y,demand,demand_m3,window_end,zz\nD,depot,0,0,,,,\nA,,1,1,1,1,12:00,{cell}\n"
    box = user.open(rows, ask=True).preview.roles.boxes[-1]
    box.setCurrentIndex(at := box.findText(role, Qt.MatchFlag.MatchStartsWith))
    box.activated.emit(at)
    assert getattr(user.accept().stops[0], field) == value


def test_a_reason_that_is_a_question_gets_no_full_stop():
    assert sentence("is it swapped?") == "Is it swapped?"
    assert sentence("it is swapped") == sentence("It is swapped.") == "It is swapped."


def orders(*windows):
    """Each has two lines."""
    rows = (f"S{n},,50.{n},8.1,{kg},{w}\n" for n, w in enumerate(windows, 1) for kg in (3, 4))
    return "id,kind,lat,lon,kg,window\nD,depot,50.0,8.0,,\n" + "".join(rows)


def correct(user, text):
    user.qtbot.keyClick(user.dialog.preview, Qt.Key.Key_F2)
    editor = user.dialog.preview.viewport().findChild(QLineEdit)
    user.qtbot.keyClicks(editor, text)
    user.qtbot.keyClick(editor, Qt.Key.Key_Tab)
    user.settle()


def test_one_correction_serves_for_every_cell_that_reads_the_same(user):
    dialog = user.open(orders("lunch", "8:00-9:00", "lunch"))
    assert not dialog.correct_alike.isVisible()
    correct(user, "12:00-13:00")
    assert dialog.correct_alike.text() == "Correct 3 &more like it"
    user.click(dialog.correct_alike)
    user.settle()
    assert not dialog.correct_alike.isVisible()
    stops = user.accept().stops
    assert [(stop.window_start, stop.amount()) for stop in stops] == [(720, 7), (480, 7), (720, 7)]


def test_a_missing_position_is_not_offered_to_other_rows(user):
    dialog = user.open(CLEAN + "C,,,8.3,1\nE,,,8.4,2\n")
    correct(user, "50.3")
    assert not dialog.correct_alike.isVisible()
    user.cancel()


def test_windows_with_one_end_open_need_no_correction(user):
    assert user.open(orders("before 11", "After 10:00", "AM", "pm", "by 2pm", "from 9.30")) is None
    problem, late = user.task.result().problem, float("inf")
    windows = [(stop.window_start, stop.window_end) for stop in problem.stops]
    assert windows == [(0, 660), (600, late), (0, 720), (720, late), (0, 840), (570, late)]
    assert any("'AM' as before 12:00, 'pm' as after 12:00" in text for text in problem.warnings)


@pytest.mark.parametrize("window", ["after 2", "by 3 pallets", "before lunch"])
def test_a_doubtful_open_window_is_asked_about(user, window):
    assert user.open(orders(window)).survey.faults
    user.cancel()


def test_an_unread_amount_is_noticed_when_orders_have_several_lines(user):
    rows = (f"S{n},,50.{n},8.1,{kg},0.{kg}\n" for n in range(1, 5) for kg in (3, 4))
    dialog = user.open("id,kind,lat,lon,demand,Pallets\nD,depot,50.0,8.0,,\n" + "".join(rows))
    assert any("'Pallets'" in doubt for doubt in dialog.survey.doubts)
    user.cancel()


def test_a_week_without_a_depot_does_not_blame_the_vehicles(user):
    user.path.write_text("id,lat,lon,days,Call length\nA,50,8,Mon,20\nB,51,8,Tue,15\n", "utf-8")
    options = ReadOptions(days="Mon..Fri")
    problem = user.start(importing.open_problem(user.parent, user.path, options)).survey.problem
    assert not any("no vehicle works" in text for text in problem.warnings)
    assert [stop.service for stop in problem.stops] == [20, 15]
    user.cancel()


def test_columns_that_complete_an_address_are_not_called_unused(user):
    dialog = user.open("id,Street,House no,Postcode,Colour\nA,Mill Lane,4,3500,red\n", ask=True)
    roles = [box.currentText() for box in dialog.preview.roles.boxes]
    assert roles == ["ID", "Address", "In address", "In address", "Not used"]
    user.cancel()
