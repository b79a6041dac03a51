import asyncio
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

import vrpstudio
from tests.exported import deliveries
from vrpstudio.formats.project import read_project
from vrpstudio.gui.dialogs.export import ExportDialog, export
from vrpstudio.gui.work import Work
from vrpstudio.model import InputError, evaluate
from vrpstudio.travel import Plane


class Exporter:
    def __init__(self, planner, plan, problem=None):
        self.planner = planner
        suggested = planner.folder / "monday-routes.csv"
        flow = export(planner.window, Work(problem or plan.problem, plan), suggested)
        self.task = asyncio.ensure_future(flow)
        self.dialog = planner.dialog(ExportDialog)

    def choose(self, title):
        (item,) = self.dialog.formats.findItems(title, Qt.MatchFlag.MatchContains)
        self.planner.click_row(self.dialog.formats, self.dialog.formats.row(item))

    def save(self, name=None):
        self.planner.click(self.dialog.go)
        offered = self.planner.dialog(QFileDialog).selectedFiles()[0]
        self.planner.name_file(self.planner.folder / name if name else offered)
        return self.result()

    def cancel(self):
        self.planner.qtbot.keyClick(self.dialog, Qt.Key.Key_Escape)
        return self.result()

    def result(self):
        self.planner.until(self.task.done)
        return self.task.result()


def test_driver_sheets_are_offered_first(planner):
    path = Exporter(planner, deliveries()).save()
    assert (path.name, path.read_bytes()[:4]) == ("monday-routes.pdf", b"%PDF")


def test_the_separator_is_used_and_remembered(planner):
    first = Exporter(planner, deliveries())
    first.choose("Routes table")
    planner.qtbot.keyClicks(first.dialog.options.boxes["separator"], "T")
    assert first.save().read_text("utf-8-sig").startswith("route\tvehicle")
    assert Exporter(planner, deliveries()).save("b.csv").read_bytes().count(b"route\tvehicle")


def test_a_format_that_cannot_hold_the_work_says_why(planner):
    plan = deliveries()
    user = Exporter(planner, evaluate(replace(plan.problem, travel=Plane()), plan.itineraries))
    user.choose("GPX")
    planner.until(lambda: not user.dialog.go.isEnabled())
    assert "needs latitudes and longitudes" in user.dialog.caution.text()
    user.choose("Picture")
    assert user.dialog.go.isEnabled()
    assert user.cancel() is None


def test_with_no_plan_only_the_problem_is_offered(planner):
    user = Exporter(planner, None, deliveries().problem)
    assert user.dialog.formats.count() == 2
    path = user.save()
    assert (path.name, len(vrpstudio.read(path).stops)) == ("monday.problem.csv", 6)


def test_the_problem_and_the_template_take_the_chosen_marks(planner):
    problem = deliveries().problem
    user = Exporter(planner, None, problem)
    planner.qtbot.keyClicks(user.dialog.options.boxes["separator"], "S")
    planner.qtbot.keyClicks(user.dialog.options.boxes["decimal"], "C")
    path = user.save()
    assert f";{problem.stops[0].y};".replace(".", ",") in path.read_text("utf-8-sig")
    assert [stop.y for stop in vrpstudio.read(path).stops] == [stop.y for stop in problem.stops]
    planner.click(planner.window.start_page.template_button)
    planner.name_file(blank := planner.folder / "blank.csv")
    planner.rest()
    assert blank.read_text("utf-8-sig").startswith("id;name;")


def test_a_typed_ending_wins_over_the_choice(planner):
    assert Exporter(planner, deliveries()).save("r.xlsx").read_bytes()[:2] == b"PK"


def test_a_project_s_name_keeps_the_routes_and_the_snapshots(planner):
    plan = deliveries()
    planner.document.resume(Work(plan.problem, plan), None)
    planner.press("Ctrl+T")
    planner.click_button("Keep a snapshot", snapshots := planner.window.what_if.snapshots)
    snapshots.close()
    planner.export(path := planner.folder / "monday.vrpstudio")
    project = read_project(path)
    assert [r.stops for r in project.plan().itineraries] == [r.stops for r in plan.itineraries]
    assert len(project.snapshots) == 1


def test_a_file_that_was_not_asked_about_is_not_replaced(planner):
    (old := planner.folder / "week 1.2.pdf").write_text("old")
    with pytest.raises(InputError, match="exists already"):
        Exporter(planner, deliveries()).save("week 1.2")
    assert old.read_text() == "old"
