from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu

from tests.gui.searches import record_searches
from vrpstudio.gui.dialogs.comparing.dialog import CompareDialog
from vrpstudio.gui.dialogs.comparing.variants import VariantsDialog
from vrpstudio.gui.panels.methods import LINE
from vrpstudio.gui.tasks import worker
from vrpstudio.model import Objective
from vrpstudio.solving import compiling, solve
from vrpstudio.system.paths import INSTANCES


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
    box.view().keyboardSearch("")  # or Qt would add these letters to those typed a moment ago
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
    assert "Preparing ssr, 2 of 2" in dialog.status.text() and not searches
    assert dialog.bar.maximum() == 0
    compiler()
    planner.rest()
    assert len(searches) == 4 and dialog.bar.maximum()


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


def tick_only(planner, dialog, *names):
    planner.click_button("None", dialog)
    methods = dialog.choices.methods
    for name in names:
        methods.scrollTo(methods.model().index(row := row_of(methods.model(), name), 0))
        planner.click_row(methods, row)


def ask_for_values(planner, dialog):
    planner.click_button("Try several settings…", dialog)
    return planner.dialog(VariantsDialog)


def test_each_setting_gets_a_row_and_one_cut_short_says_so(planner, dialog, searches):
    tick_only(planner, dialog, "mi-its")
    values = ask_for_values(planner, dialog)
    planner.type(values.boxes["mi-its", "tournament"], "3, 5", enter=False)
    planner.type(values.boxes["mi-its", "rounds"], "99999")
    planner.rest()
    assert "6 runs of 2 settings" in dialog.status.text()
    compare(planner, dialog, 0.1)
    planner.rest()
    assert [settings.params["tournament"] for settings, _ in searches] == ["3", "5", "3", "5"]
    assert sorted(column(dialog, 0)) == ["mi-its:tournament=3", "mi-its:tournament=5"]
    assert len({line.opts["pen"].color().name() for line in dialog.curves.lines}) == 2
    assert all(text.endswith("*") for text in column(dialog, 9))
    assert dialog.haste.isVisible() and "2 of 2 runs ended before" in dialog.haste.text()
    assert "Wilcoxon rank-sum test between mi-its:tournament=" in dialog.test.text()
    planner.click_button("Use this plan", dialog)
    plan = planner.document.plan
    assert plan.search.cut_short and "The time ran out" in plan.remark


def test_a_bad_setting_is_refused_by_name(planner, dialog, searches):
    tick_only(planner, dialog, "wsi-gs")
    values = ask_for_values(planner, dialog)
    for name, text, said in (
        ("weights", "3, x", "weights must be a whole number, not 'x'"),
        ("weights", "3, 500", "weights must be from 1 to 100"),
        ("weights", "1,000", "'1,000' would be two values of weights"),
        ("demand_weights", "1 two", "demand_weights must be a list of numbers"),
    ):
        planner.type(values.boxes["wsi-gs", name], text)
        assert said in values.verdict.text() and values.isVisible() and not values.ok.isEnabled()
        planner.click_button("Reset", values)
    ticks = values.boxes["wsi-gs", "relative"].boxes
    for word, said in ("yes", "2 rows"), ("no", "1 row"), ("yes", "one value of relative"):
        planner.click(ticks[word], QPoint(8, 8))
        assert said in values.verdict.text()
    planner.click_button("Cancel", values)
    planner.panels.algorithm.forms["wsi-gs"].boxes["demand_weights"].setText("-1")
    compare(planner, dialog)
    planner.rest()
    assert "Weights of demand: each must be from 0" in dialog.notice.text() and not searches


@pytest.fixture
def compared(planner, dialog):
    """Three instant methods, after their runs."""
    tick_only(planner, dialog, "ssr", "msr-nearest", "msr-random")
    compare(planner, dialog)
    planner.rest()
    return dialog


def test_selected_rows_are_tested_and_copied_under_their_headers(planner, compared):
    table, labels = compared.table, column(compared, 0)
    assert f"between {labels[0]} and {labels[1]}" in compared.test.text()
    planner.click_row(table, 1)
    spot = table.visualRect(table.model().index(2, 3)).center()
    control = Qt.KeyboardModifier.ControlModifier
    planner.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, control, spot)
    planner.rest()
    assert f"between {labels[1]} and {labels[2]}" in compared.test.text()
    planner.qtbot.keyClick(table, Qt.Key.Key_C, control)
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert [row[0] for row in rows] == ["Method", *labels[1:]]
    assert float(rows[1][2]) == pytest.approx(table.standings[1].best, abs=0.01)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, table.mapToGlobal(spot))
    QApplication.sendEvent(table.viewport(), event)
    planner.qtbot.keyClick(table.findChild(QMenu), Qt.Key.Key_W)
    assert len(QApplication.clipboard().text().splitlines()) == 4


def test_the_table_and_the_plots_are_exported_but_never_over_the_problem(planner, compared):
    def export(at, name):
        compared.export_button.menu().actions()[at].trigger()
        planner.dialog(QFileDialog).setOption(QFileDialog.Option.DontConfirmOverwrite)
        planner.name_file(planner.folder / name)
        planner.rest()
        return planner.folder / name

    notes = export(0, "table.md").read_text("utf-8")
    assert "ssr: Single start route." in notes and "Wilcoxon" in notes
    assert "msr-random" in export(1, "plot.svg").read_text("utf-8")
    assert export(2, "gaps.pdf").read_bytes().startswith(b"%PDF")
    assert compared.saved.text() == "Saved gaps.pdf."
    assert not export(1, "plot.jpg").exists() and ".svg or .pdf" in compared.notice.text()
    assert "Warehouse" in export(0, "customers.csv").read_text("utf-8")
    assert "choose another name" in compared.notice.text()


def test_the_plot_zooms_and_pans_and_a_redraw_keeps_the_view(planner, compared):
    curves, left = compared.curves, Qt.MouseButton.LeftButton
    view, whole = curves.viewport(), curves.in_view
    middle, none = view.rect().center(), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    places = QPointF(middle), QPointF(view.mapToGlobal(middle))
    wheel = QWheelEvent(
        *places, QPoint(), QPoint(0, 360), *none, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(view, wheel)
    near = curves.in_view
    assert whole[0].low < near[0].low < near[0].high < whole[0].high
    planner.qtbot.mousePress(view, left, pos=middle)
    for step in 20, 40:
        planner.qtbot.wait(20)
        planner.qtbot.mouseMove(view, middle - QPoint(step, 0))
    planner.qtbot.mouseRelease(view, left, pos=middle - QPoint(40, 0))
    moved = curves.in_view
    compared.study.progressed.emit()
    assert moved[0].low > near[0].low and curves.in_view == moved
    planner.click_button("Show all", compared)
    assert curves.in_view == whole and not curves.back.isVisible()


def test_a_bad_list_stops_a_solve_and_words_and_lists_are_saved(planner, searches):
    panel = planner.panels.algorithm
    choose(planner, "wsi-gs")
    planner.unfold_settings()
    weights = panel.forms["wsi-gs"].boxes["distance_weights"]
    planner.type(weights, "0.2 x", enter=False)
    planner.solve()
    assert "Weights of distance: '0.2 x' is not a list" in panel.warning.text() and not searches
    planner.type(weights, "0.2, 2")
    assert weights.text() == "0.2 2" and not panel.warning.isVisible()
    planner.save(planner.folder / "list")
    planner.open(INSTANCES / "gritting-55.csv")
    choose(planner, "hma")
    planner.qtbot.keyClick(panel.forms["hma"].boxes["refinement"], Qt.Key.Key_Down)
    planner.save(planner.folder / "word")
    for name, params in (
        ("list", {"distance_weights": "0.2 2"}),
        ("word", {"refinement": "descent"}),
    ):
        for form in panel.forms.values():
            form.restore()
        planner.document.mark_saved(planner.document.work, planner.document.path)
        planner.open(planner.folder / f"{name}.vrpstudio")
        assert panel.settings().params == params


def test_the_remark_tells_of_a_stop_and_of_a_restart(planner, searches):
    panel = planner.panels.algorithm
    choose(planner, "mi-its")
    panel.forms["mi-its"].boxes["rounds"].setValue(99999)
    planner.solve_at_length()
    planner.type_in_cell("S1", "demand", 1)
    planner.until(lambda: len(searches) == 2)
    planner.window.solver.stop()
    planner.rest()
    assert panel.remark.text().startswith("An edit made it start again after")
    assert "It was stopped after" in panel.remark.text()
