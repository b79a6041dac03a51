import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from tests.gui.planner import LEFT
from vrpstudio.formats.project import read_project
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.gui.preferences import Preferences

HEAD = b"id,kind,x,y,demand\nD,depot,0,0,\n"
BAD_FILES = {
    "empty": b"",
    "binary": bytes(range(256)) * 8,
    "truncated": b"NAME : cut\nTYPE : CVRP\nDIMENSION : 5\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    b"NODE_COORD_SECTION\n1 0 0\n2 4",
    "words": HEAD + b"A,stop,1,1,twelve\n",
    "nan": HEAD + b"A,stop,NaN,1,2\n",
    "negative": HEAD + b"A,stop,1,1,-2\n",
    "repeated": HEAD + b"A,stop,1,1,2\nA,stop,2,2,2\n",
}


@pytest.fixture
def edited(planner):
    """A planner with a plan, and an edit made since."""
    planner.open(planner.customers())
    planner.solve()
    planner.type_in_cell("S1", "demand", 1)
    return planner


def test_a_bad_file_is_named_and_leaves_the_open_work_alone(edited, tmp_path):
    plan, steps = edited.document.plan, edited.document.history.count()
    for name, content in BAD_FILES.items():
        (tmp_path / f"{name}.csv").write_bytes(content)
        assert f"{name}.csv" in (edited.open(tmp_path / f"{name}.csv") or edited.window.banner.text)
        assert "went wrong" not in edited.window.banner.text
        assert edited.document.plan is plan and edited.document.history.count() == steps


def test_a_sample_opens_from_the_start_page_and_is_not_a_recent_file(planner):
    planner.click(planner.window.start_page.samples[0])
    planner.rest()
    assert planner.document.path == SAMPLES[0].path and planner.panels.isVisible()
    assert Preferences().recent == []


def test_files_are_remembered_latest_first_and_once_each(planner):
    monday, tuesday = planner.customers("monday, north.csv"), planner.customers("tuesday.csv")
    for path in monday, tuesday, monday:
        planner.open(path)
    assert Preferences().recent == [monday, tuesday]


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # its successor needs a recent Qt
def test_a_file_dropped_on_the_map_opens(planner):
    planner.open(planner.customers())
    other, data = planner.customers("other.csv", 5), QMimeData()
    data.setUrls([QUrl.fromLocalFile(other)])
    window = planner.window
    at = planner.panels.canvas.mapTo(window, planner.panels.canvas.rect().center())
    rest = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(window.windowHandle(), QDragEnterEvent(at, *rest))
    QApplication.sendEvent(window.windowHandle(), QDropEvent(QPointF(at), *rest))
    planner.rest()
    assert planner.document.path == other


def test_a_file_with_no_depot_asks_which_row_it_is(planner):
    planner.open(planner.customers(depot=False))
    planner.press("Esc")
    assert "Where is the depot?" in planner.window.banner.text
    planner.solve()
    assert planner.document.plan is None and "no depot" in planner.window.banner.text
    planner.click(planner.panels.canvas.viewport(), planner.panels.canvas.position_of("S3"))
    planner.click_button("Make it the depot")
    assert "Where is" not in planner.window.banner.text
    planner.solve()
    assert {route.depot.id for route in planner.document.plan.routes} == {"S3"}


def test_missing_coordinates_can_be_pasted_in_a_place_at_a_time(planner, tmp_path):
    (tmp_path / "addresses.csv").write_text("id,kind,address\nD,depot,Mill Lane\nA,stop,High St\n")
    planner.open(tmp_path / "addresses.csv")
    for id, cells in ("D", "0\t0"), ("A", "3\t4"):
        QApplication.clipboard().setText(cells)
        planner.panels.editor.reveal(id, "x")
        planner.press("Ctrl+V")
    planner.solve()
    assert planner.document.plan.distance == 10


def test_a_readers_warning_is_in_the_banner_and_among_the_problems(planner, tmp_path):
    (tmp_path / "bare.csv").write_bytes(HEAD + b"A,stop,300,400,2\n")
    planner.open(tmp_path / "bare.csv")
    assert "capacity" in planner.window.banner.text
    assert any("capacity" in text for text in planner.panels.problems.texts)


def test_an_unwritable_export_is_a_message_and_the_plan_stays(edited, tmp_path):
    plan = edited.document.plan
    edited.choose_export()
    folder = tmp_path / "unplugged"
    folder.mkdir()
    edited.name_file(folder / "routes.csv")
    folder.rmdir()
    edited.rest()
    assert "unplugged" in edited.window.banner.text
    assert "went wrong" not in edited.window.banner.text
    assert edited.document.plan is plan


def test_save_asks_for_a_name_once_and_never_suggests_the_customers_file(edited, tmp_path):
    original = (tmp_path / "customers.csv").read_bytes()
    assert edited.window.isWindowModified()
    edited.press("Ctrl+S")
    (suggested,) = edited.dialog(QFileDialog).selectedFiles()
    edited.name_file(suggested)
    edited.rest()
    assert not edited.window.isWindowModified()
    edited.type_in_cell("S1", "demand", 2)
    edited.press("Ctrl+S")
    edited.rest()
    assert read_project(tmp_path / "customers.vrpstudio").problem.place("S1").demand == (2,)
    assert (tmp_path / "customers.csv").read_bytes() == original


def test_work_with_half_its_coordinates_can_be_saved(planner, tmp_path):
    (tmp_path / "addresses.csv").write_text("id,kind,address\nD,depot,Mill Lane\nA,stop,High St\n")
    planner.open(tmp_path / "addresses.csv")
    planner.type_in_cell("D", "x", 1)
    planner.save(tmp_path / "half")
    assert read_project(tmp_path / "half.vrpstudio").problem == planner.document.problem


def test_closing_with_unsaved_work_can_be_cancelled_or_confirmed(edited):
    edited.window.close()
    question = edited.answer("Cancel")
    edited.rest()
    assert "the problem and the routes are not saved" in question
    assert edited.window.isVisible()
    edited.window.close()
    edited.answer("Discard")
    edited.until(lambda: not edited.window.isVisible())


def test_work_that_is_undone_needs_no_saving(edited):
    edited.press("Ctrl+Z")
    edited.press("Ctrl+Z")
    assert edited.window.close()


def test_opening_another_file_asks_first(edited):
    plan = edited.document.plan
    edited.press("Ctrl+O")
    edited.name_file(edited.customers("other.csv"))
    edited.answer("Cancel")
    edited.rest()
    assert edited.document.plan is plan


def test_backing_out_of_saving_keeps_the_window_open(edited):
    edited.window.close()
    edited.answer("Save")
    edited.qtbot.keyClick(edited.dialog(QFileDialog), Qt.Key.Key_Escape)
    edited.rest()
    assert edited.window.isVisible()
