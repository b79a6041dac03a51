from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from tests.gui.searches import record_searches
from vrpstudio.gui.dialogs.comparing.dialog import CompareDialog
from vrpstudio.gui.panels.methods import LINE
from vrpstudio.gui.tasks import worker
from vrpstudio.model import Objective
from vrpstudio.solving import compiling, solve


@pytest.fixture
def searches(planner, monkeypatch):
    """The settings and starting routes of each search, with a file open."""
    compiling.load("ssr")
    calls = record_searches(monkeypatch)
    planner.open(planner.customers(stops=150))
    return calls


@pytest.fixture
def dialog(planner, searches):
    """The Compare window, with auto and ssr ticked."""
    planner.unfold_settings()
    planner.click_button("Compare…")
    dialog = planner.dialog(CompareDialog)
    planner.click_row(dialog.choices.methods, row_of(dialog.choices.methods.model(), "ssr"))
    return dialog


def row_of(model, name):
    return model.findItems(name)[0].row()


def compare(planner, dialog, seconds=0.2):
    planner.type(dialog.choices.seeds, 2)
    planner.type(dialog.choices.time, planner.window.locale().toString(seconds))
    planner.click_button("Run", dialog)


def column(dialog, at):
    return [dialog.table.item(row, at).text() for row in range(dialog.table.rowCount())]


def choose(planner, name):
    box = planner.panels.algorithm.algorithm
    planner.click(box)
    planner.until(box.view().isVisible)
    planner.qtbot.keyClicks(box.view(), name)
    planner.qtbot.keyClick(box.view(), Qt.Key.Key_Return)


def test_a_click_shows_a_plan_and_another_adopts_it_undoably(planner, dialog, searches):
    compare(planner, dialog)
    planner.rest()
    runs = [(settings.algorithm, settings.seed) for settings, _ in searches]
    assert runs == [("auto", 0), ("ssr", 0), ("auto", 1), ("ssr", 1)]
    assert (column(dialog, 0), column(dialog, 1)) == (["auto", "ssr"], ["2", "2"])
    assert len(dialog.curves.lines) == 2 and column(dialog, 6)[0] == "0.00%"
    planner.click_row(dialog.table, 1)
    shown = dialog.map.plan
    assert f"{shown.value:,.2f}" == column(dialog, 2)[1] and planner.document.plan is None
    planner.click_button("Use this plan", dialog)
    assert planner.document.plan.value == pytest.approx(shown.value) and not dialog.isVisible()
    planner.press("Ctrl+Z")
    assert planner.document.plan is None


def test_a_compared_plan_is_polished_with_one_click(planner, dialog, searches):
    compare(planner, dialog)
    planner.rest()
    planner.click_row(dialog.table, 1)
    rough = dialog.map.plan
    planner.panels.algorithm.time.setValue(0.2)
    planner.click_button("Use and polish", dialog)
    planner.rest()
    assert searches[-1][1] == rough.itineraries and planner.document.plan.value < rough.value


def test_results_last_until_the_problem_changes(planner, dialog):
    compare(planner, dialog)
    planner.rest()
    planner.click_button("Close", dialog)
    planner.click_button("Compare…")
    assert dialog.table.rowCount() == 2
    planner.click_button("Close", dialog)
    planner.type_in_cell("S1", "demand", 1)
    planner.click_button("Compare…")
    assert dialog.table.rowCount() == 0 and not dialog.use_button.isEnabled()


def test_gaps_follow_a_loaded_reference_and_a_bad_one_is_a_message(planner, dialog, tmp_path):
    compare(planner, dialog)
    planner.rest()
    for name, gap in ("elsewhere", "0.00%"), ("customers", "100.00%"):
        (tmp_path / "known.csv").write_text(f"instance,best\n{name},{dialog.map.plan.value / 2}\n")
        planner.click_button("Load a reference…", dialog)
        planner.name_file(tmp_path / "known.csv")
        planner.rest()
        assert column(dialog, 6)[0] == gap
        assert ("no row gives a value" in dialog.notice.text()) == (name == "elsewhere")


@pytest.mark.parametrize("how", ["Stop", "Esc", "Close", "quit"])
def test_a_comparison_ends_cleanly_and_the_run_cut_short_is_not_counted(
    planner, dialog, searches, how
):
    compare(planner, dialog, 600)
    planner.until(lambda: dialog.curves.lines)
    if how == "Esc":
        planner.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    elif how == "quit":
        planner.window.close()
    else:
        planner.click_button(how, dialog)
    planner.rest()
    assert len(searches) == 1 and not dialog.study.results and planner.document.plan is None
    assert dialog.isVisible() == (how in ("Stop", "Esc"))


def test_a_method_that_fails_does_not_stop_the_others(planner, dialog, monkeypatch):
    def failing(problem, settings, **others):
        return 1 / 0 if settings.algorithm == "auto" else solve(problem, settings, **others)

    monkeypatch.setattr(worker, "solve", failing)
    compare(planner, dialog)
    planner.rest()
    assert column(dialog, 0) == ["ssr"] and "'auto' failed: ZeroDivision" in dialog.notice.text()


def test_no_run_starts_until_a_child_has_compiled_every_method(planner, dialog, searches, compiler):
    compiler.done_already.add("auto")
    compare(planner, dialog)
    planner.until(lambda: "Preparing the solver" in planner.window.banner.text)
    assert "Preparing ssr" in dialog.status.text() and not searches
    compiler()
    planner.rest()
    assert len(searches) == 4


def test_methods_that_do_not_fit_say_why_and_cannot_be_chosen(planner, searches):
    panel = planner.panels.algorithm
    (item,) = panel.algorithm.model().findItems("hma")
    assert not item.isEnabled() and item.data(LINE) == "Only plans with streets to serve."
    choose(planner, "ssr")
    assert panel.settings().algorithm == "ssr"
    problem = planner.document.problem
    planner.document.edit("plan for profit", replace(problem, objective=Objective.PROFIT))
    assert panel.settings().algorithm == "auto" and "'ssr' cannot plan" in panel.warning.text()


def test_a_published_method_builds_its_own_plan_which_auto_then_polishes(planner, searches):
    panel = planner.panels.algorithm
    planner.solve()
    assert not panel.polish.isVisible()
    choose(planner, "ssr")
    planner.solve()
    rough = planner.document.plan
    assert searches[-1][1] is None and "Solve builds a new plan" in panel.status.text()
    planner.click_button("Polish with auto")
    planner.rest()
    assert (searches[-1][0].algorithm, searches[-1][1]) == ("auto", rough.itineraries)
    assert planner.document.plan.value < rough.value


def test_a_remark_is_shown_with_its_plan(planner, searches):
    planner.solve()
    remark = planner.panels.algorithm.remark
    planner.document.adopt(replace(planner.document.plan, remark="The best weight was 0.4."))
    assert remark.isVisible() and remark.text() == "The best weight was 0.4."
    planner.press("Ctrl+Z")
    assert not remark.isVisible()


def test_the_defaults_can_be_restored(planner, searches):
    panel = planner.panels.algorithm
    planner.unfold_settings()
    planner.type(panel.forms["auto"].boxes["removed"], 4)
    assert panel.settings().params == {"removed": 4}
    planner.click_button("Restore the defaults")
    assert panel.settings().params == {}
