"""Saving a project in the window, and coming back to it."""

from dataclasses import replace
from zipfile import ZipFile

import pytest
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QFileDialog

from tests.formats.full_projects import FULL, exact
from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.exports import PROBLEM_CSV
from vrpstudio.formats.project import read_project, write_project
from vrpstudio.gui.dialogs.importing.dialog import ImportDialog
from vrpstudio.gui.panels.start_page import StartPage
from vrpstudio.gui.preferences import Preferences
from vrpstudio.solving import ALGORITHMS


@pytest.fixture(autouse=True)
def no_compiling(planner, monkeypatch, request):
    if "saved" not in request.fixturenames:
        monkeypatch.setattr(planner.window.solver.preparation, "start", lambda *_: None)


@pytest.fixture
def saved(planner, tmp_path):
    """The path of the open project, which has a plan and an edit made since."""
    planner.open(planner.customers())
    planner.solve()
    planner.type_in_cell("S1", "demand", 1)
    planner.save(tmp_path / "monday")
    return tmp_path / "monday.vrpstudio"


def test_a_project_brings_back_the_problem_the_routes_and_the_settings(planner, saved):
    plan, search = planner.document.plan, planner.panels.algorithm
    planner.open(planner.customers("other.csv", 5))
    planner.type(search.time, 77)
    assert not planner.window.isWindowModified()
    planner.open(saved)
    assert exact(planner.document.plan) == exact(plan) and planner.document.edited
    assert search.time.value() == 0.2 and not planner.window.isWindowModified()
    assert planner.window.windowTitle().startswith("monday.vrpstudio")
    planner.type(search.time, 3)
    assert planner.window.isWindowModified()
    planner.save()
    assert read_project(saved).settings["time"] == 3 and planner.window.close()


@pytest.mark.parametrize("kind", FULL)
def test_opening_and_saving_changes_nothing(planner, tmp_path, kind):
    settings = {"time": 0.25, "seed": 2**40, "threads": 200, "iterations": 5}
    write_project(replace(FULL[kind], settings=settings), path := tmp_path / "a.vrpstudio")
    planner.open(path)
    planner.save(tmp_path / "b.vrpstudio", "Ctrl+Shift+S")
    assert (tmp_path / "b.vrpstudio").read_bytes() == path.read_bytes()


def test_the_method_and_its_parameters_are_shown_again(planner, tmp_path):
    planner.open(planner.customers())
    search = planner.panels.algorithm
    name, form = next(
        (name, form)
        for name, form in search.forms.items()
        if name != "auto" and form.boxes and not ALGORITHMS[name].refusal(planner.document.problem)
    )
    search.algorithm.setCurrentText(name)
    form.findChild(QAbstractSpinBox).stepUp()
    search.seed.setValue(5)
    chosen = search.settings()
    planner.save(tmp_path / "monday")
    write_project(FULL["network"], tmp_path / "streets.vrpstudio")
    planner.open(tmp_path / "streets.vrpstudio")
    form.findChild(QAbstractSpinBox).stepDown()
    search.seed.setValue(0)
    planner.open(tmp_path / "monday.vrpstudio")
    assert chosen.params and search.settings() == chosen and not planner.document.unsaved


def test_the_problem_can_be_exported_before_there_is_a_plan(planner, tmp_path):
    planner.open(planner.customers())
    planner.export(tmp_path / "stops", PROBLEM_CSV)
    assert read_problem(tmp_path / "stops.csv").stops == planner.document.problem.stops


def test_a_project_never_takes_the_place_of_a_table(planner, tmp_path):
    planner.open(source := planner.customers())
    original = source.read_bytes()
    planner.press("Ctrl+S")
    planner.dialog(QFileDialog).setOption(QFileDialog.Option.DontConfirmOverwrite)
    planner.name_file(source)
    planner.rest()
    assert source.read_bytes() == original and (tmp_path / "customers.csv.vrpstudio").exists()


def test_a_project_changed_elsewhere_is_replaced_only_on_request(planner, saved):
    write_project(FULL["plane"], saved)
    theirs = saved.read_bytes()
    planner.press("Ctrl+S")
    assert "changed elsewhere" in planner.answer("Cancel")
    planner.rest()
    assert saved.read_bytes() == theirs
    planner.press("Ctrl+S")
    planner.answer("Replace it")
    planner.rest()
    assert read_project(saved).problem == planner.document.problem


def test_saving_during_a_search_keeps_its_best_plan_and_lets_it_run(planner, saved):
    planner.solve_at_length()
    planner.press("Ctrl+S")
    planner.until(lambda: not read_project(saved).outcome.edited)
    assert planner.window.solver.running and read_project(saved).plan().feasible
    planner.press("Esc")
    planner.rest()


def test_a_failed_save_leaves_the_work_unsaved(planner, tmp_path):
    planner.open(planner.customers())
    planner.type_in_cell("S1", "demand", 1)
    (folder := tmp_path / "unplugged").mkdir()
    planner.window.close()
    planner.answer("Save")
    planner.name_file(folder / "monday")
    folder.rmdir()
    planner.rest()
    assert "cannot be written" in planner.window.banner.text
    assert planner.window.isVisible() and planner.window.isWindowModified()


def test_a_damaged_project_is_named_and_the_open_work_stays(planner, saved, tmp_path):
    plan = planner.document.plan
    (tmp_path / "cut.vrpstudio").write_bytes(saved.read_bytes()[:-40])
    planner.open(tmp_path / "cut.vrpstudio")
    assert "cut.vrpstudio is damaged" in planner.window.banner.text
    assert planner.document.plan is plan


def test_parts_and_settings_of_a_newer_version_are_not_dropped_in_silence(planner, tmp_path):
    path = tmp_path / "later.vrpstudio"
    write_project(replace(FULL["plane"], settings={"algorithm": "oracle"}), path)
    with ZipFile(path, "a") as archive:
        archive.writestr("weather.json", "{}")
    planner.open(path)
    assert "weather.json" in planner.window.banner.text and "oracle" in planner.window.banner.text
    planner.press("Ctrl+S")
    planner.dialog(QFileDialog).reject()
    planner.open(planner.customers())
    assert "weather" not in planner.window.banner.text


def test_options_change_the_opened_problem_but_not_its_file(planner, saved):
    planner.window.files.open(saved, ReadOptions(capacity=(99,)))
    planner.rest()
    assert planner.document.problem.fleet[0].limit() == 99 and planner.document.unsaved
    assert read_project(saved).problem.fleet[0].limit() != 99


def test_a_saved_project_leads_the_recent_files_until_they_are_cleared(planner, saved):
    assert StartPage(Preferences().recent).recent[0].accessibleName() == saved.name
    planner.open(planner.customers("other.csv", 5))
    menu = planner.window.commands.recent_menu
    for text in str(saved), "Clear this list":
        menu.popup(planner.window.pos())
        (action,) = (action for action in menu.actions() if action.text() == text)
        planner.click(menu, menu.actionGeometry(action).center())
        planner.rest()
    assert planner.document.path == saved and Preferences().recent == []


def test_rows_from_the_clipboard_are_unsaved_work(planner):
    rows = planner.customers().read_text().replace(",", "\t")
    QApplication.clipboard().setText(rows)
    planner.click(planner.window.start_page.paste_button)
    planner.rest()
    assert len(planner.document.problem.stops) == 24 and planner.window.isWindowModified()
    assert planner.window.windowTitle().startswith("Untitled")


def test_import_shows_the_columns_of_a_table_that_open_takes_unasked(planner):
    planner.press("Ctrl+I")
    planner.name_file(source := planner.customers())
    planner.click(planner.dialog(ImportDialog).ok)
    planner.rest()
    assert planner.document.path == source


def test_the_start_page_offers_a_template(planner, tmp_path):
    planner.click(planner.window.start_page.template_button)
    planner.name_file(tmp_path / "blank.csv")
    planner.rest()
    assert "demand" in (tmp_path / "blank.csv").read_text(encoding="utf-8-sig").lower()
