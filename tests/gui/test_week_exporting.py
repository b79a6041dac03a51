"""Export, Print and Send, for all the days and for one."""

import pytest

from tests.exported_week import week_plan
from tests.formats.test_driver_files import names_in
from tests.gui.test_sending import dialog_at, export_to
from vrpstudio.formats import exports, read_plan
from vrpstudio.formats.project import read_project
from vrpstudio.gui.dialogs.print_preview import PrintPreview
from vrpstudio.gui.dialogs.send import SendDialog
from vrpstudio.gui.work import Work


@pytest.fixture
def planner(planner):
    plan = week_plan()
    planner.document.resume(Work(plan.problem, plan), planner.folder / "week.csv")
    planner.rest()
    return planner


def test_one_days_files_do_not_replace_anothers(planner):
    (out := planner.folder / "out").mkdir()
    for day in None, 1, 3:
        planner.document.show_day(day)
        export_to(planner, dialog_at(planner, exports.MESSAGE), out)
        planner.rest()
    whose = "Anna", "Ben", "Mon-Anna", "Mon-Ben", "Wed-Anna"
    assert names_in(out) == [f"week-{who}.txt" for who in whose]
    assert "Monday" not in (out / "week-Wed-Anna.txt").read_text("utf-8")


def test_a_project_keeps_every_day_whichever_is_chosen(planner):
    planner.document.show_day(2)
    for name in "day.json", "all.vrpstudio":
        export_to(planner, dialog_at(planner, exports.JSON), planner.folder / name)
        planner.rest()
    (route,) = read_plan(planner.folder / "day.json", planner.document.problem)
    assert route.day == 2
    assert len(read_project(planner.folder / "all.vrpstudio").itineraries) == 4


def test_sending_follows_the_day(planner):
    planner.press("Ctrl+G")
    dialog = planner.dialog(SendDialog)
    assert all(f"Anna · {day}" in dialog.message.toPlainText() for day in ("Mon", "Wed"))
    assert dialog.codes.caption.text().startswith("1 of 2: Mon · ")
    dialog.day.setCurrentText("Tuesday")
    assert dialog.message.toPlainText().startswith("Ben · Tuesday")
    dialog.reject()


def test_printing_follows_the_day(planner):
    planner.document.show_day(2)
    planner.press("Ctrl+P")
    dialog = planner.dialog(PrintPreview)
    assert len(dialog.job.parts) == 2
    dialog.day.setCurrentText("All days")
    planner.qtbot.waitUntil(lambda: dialog.preview.is_counted and bool(dialog.preview.pictures))
    assert len(dialog.preview.pages) == 5
    dialog.reject()
