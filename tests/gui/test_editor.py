from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from tests.gui.editor_planner import CLICK, CTRL, SHOPS, Key, Planner, many
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.tables.model import TabModel
from vrpstudio.model import Stop
from vrpstudio.travel import Matrix


@pytest.fixture
def planner(qtbot):
    return Planner(qtbot)


def test_typing_changes_a_cell_and_moves_down(planner):
    planner.enter(0, "demand", "12.5")
    assert planner.document.problem.stops[0].demand == (12.5,)
    assert planner.table.currentIndex().row() == 1
    planner.document.history.undo()
    assert planner.shown("demand") == ["9", "10", "100"]


def test_opening_a_cell_and_leaving_it_changes_nothing(planner):
    planner.click(2, "x")
    planner.press(Key.Key_Return)
    assert planner.table.editor.text() == "1.23456789"
    planner.press(Key.Key_Return)
    assert planner.table.editor is None and planner.document.history.count() == 0


@pytest.mark.parametrize(
    ("field", "text", "reason"),
    [
        ("demand", "twelve", "twelve"),
        ("demand", "-1", "negative"),
        ("demand", "1,250", "could be 1.25 or 1250"),
        ("x", "nan", "nan"),
        ("id", "W", "has the id 'W'"),
    ],
)
def test_a_bad_value_stays_open_with_its_reason_until_given_up(planner, field, text, reason):
    planner.enter(0, field, text)
    planner.click(2, "id")
    planner.press(Key.Key_Tab)
    planner.press(Key.Key_Down)
    assert not planner.editor.commit()
    assert planner.table.editor.text() == text and planner.table.currentIndex().row() == 0
    assert planner.table.reason.isVisible() and reason in planner.table.reason.text()
    planner.press(Key.Key_Escape)
    assert planner.table.editor is None and not planner.table.reason.isVisible()
    assert planner.document.problem is SHOPS


def test_tab_types_on_along_the_row(planner):
    planner.click(0, "id")
    for text in "A", "Forge", "1":
        planner.type(text)
        planner.press(Key.Key_Tab)
    planner.press(Key.Key_Escape)
    assert planner.document.problem.stops[0] == replace(
        SHOPS.stops[0], id="A", name="Forge", demand=1
    )


def test_a_refused_value_can_be_mended(planner):
    planner.enter(0, "demand", "4x")
    planner.press(Key.Key_Backspace)
    assert planner.editor.commit()
    assert planner.shown("demand")[0] == "4" and not planner.table.reason.isVisible()


def test_an_extra_column_is_editable_text_that_stays_text_in_a_tooltip(planner):
    planner.editor.reveal("C2", "extra 0")
    planner.type("007")
    planner.press(Key.Key_Return)
    assert planner.document.problem.place("C2").extra == ("007",)
    assert "&lt;b&gt;ring" in planner.shown("extra 0", Qt.ItemDataRole.ToolTipRole)[0]


def test_headers_sort_ids_naturally_and_numbers_as_numbers(planner):
    planner.click(0, "name")
    planner.sort("id")
    assert planner.shown("id") == ["C1", "C2", "C10"]
    assert planner.table.chosen_ids() == ["C10"] and planner.table.currentIndex().row() == 2
    planner.sort("demand")
    planner.sort("demand")
    assert planner.shown("demand") == ["100", "10", "9"]
    planner.sort("demand")
    assert planner.shown("id") == ["C10", "C2", "C1"]


def test_the_menu_sorts_for_those_without_a_mouse(planner):
    planner.click(0, "demand")
    for expected in ["9", "10", "100"], ["100", "10", "9"]:
        planner.table.customContextMenuRequested.emit(planner.centre(0, "demand"))
        planner.choose(QApplication.activePopupWidget(), "Sort by this column")
        assert planner.shown("demand") == expected


def test_edits_reach_the_right_row_of_a_sorted_and_filtered_table(planner):
    planner.sort("id")
    planner.qtbot.keyClicks(planner.page.filter, "MILL")
    assert planner.editor.tabs.bar.tabText(0) == "Stops (2 of 3)"
    planner.enter(0, "demand", "7")
    planner.press(Key.Key_Delete)
    assert [(s.id, s.amount()) for s in planner.document.problem.stops] == [("C2", 10), ("C1", 7)]


def test_the_route_column_marks_overloads_and_unserved_stops_and_the_filter_finds_them(planner):
    planner.document.adopt(planner.plan(["C10", "C2"]))
    assert planner.shown("route") == ["1", "1", "none"]
    planner.enter(0, "demand", "11")
    assert planner.shown("route") == ["1 ⚠", "1 ⚠", "none"]
    tips = planner.shown("demand", Qt.ItemDataRole.ToolTipRole)
    assert "carries 21" in tips[0] and "needs 100" in tips[2]
    for phrase, ids in {"unserved": ["C1"], "Route 1": ["C10", "C2"], "route 2": []}.items():
        planner.page.filter.setText(phrase)
        assert planner.shown("id") == ids


def test_buttons_add_and_delete_even_under_a_filter(planner):
    planner.page.filter.setText("quay")
    planner.qtbot.mouseClick(planner.page.add_button, CLICK)
    assert planner.shown("id") == ["C2", "C11"] and planner.document.selection.places == {"C11"}
    planner.qtbot.mouseClick(planner.page.delete_button, CLICK)
    assert planner.document.problem == SHOPS


def test_adding_to_a_matrix_is_refused_with_the_reason(planner):
    labels = [place.id for place in SHOPS.places]
    planner.document.open(replace(SHOPS, travel=Matrix(labels, [[1] * 4] * 4)))
    planner.qtbot.mouseClick(planner.page.add_button, CLICK)
    assert planner.page.notice.isVisible() and "matrix" in planner.page.notice.text()


def test_the_menu_makes_a_stop_the_depot(planner):
    planner.click(0, "name")
    planner.pick("Make this the depot")
    assert [depot.id for depot in planner.document.problem.depots] == ["C10"]
    assert planner.page.tab.title == "Depots" and planner.table.chosen_ids() == ["C10"]


def test_selection_is_shared_both_ways(planner):
    planner.document.open(many(500))
    planner.click(1, "id")
    planner.click(3, "x", CTRL)
    assert planner.document.selection.places == {"1", "3"}
    planner.page.filter.setText("12")
    planner.document.select(Selection(places=frozenset({"400"})))
    assert planner.table.chosen_ids() == ["400"]
    assert planner.table.viewport().rect().contains(planner.centre(400, "id"))
    planner.document.select(Selection(places=frozenset({"W"})))
    assert planner.editor.tabs.currentIndex() == 1


def test_a_chosen_route_tints_its_stops(planner):
    planner.document.adopt(planner.plan(["C10"], ["C2"]))

    def backgrounds():
        image = planner.table.viewport().grab().toImage()
        return [image.pixel(1, planner.centre(line, "id").y()) for line in range(3)]

    before = backgrounds()
    planner.document.select(Selection(routes=frozenset({2})))
    assert [a != b for a, b in zip(before, backgrounds(), strict=True)] == [False, True, False]


def test_a_running_solve_disturbs_neither_typing_nor_scrolling(planner):
    planner.document.open(many(500))
    planner.document.adopt(planner.plan(["2"]))
    planner.sort("route")
    planner.editor.reveal("300", "name")
    planner.type("Dock")
    scrolled = planner.table.verticalScrollBar().value()
    planner.document.preview(planner.plan(["300"]))
    planner.document.adopt(planner.plan(["1"], ["300"]))
    planner.type("side")
    assert planner.table.verticalScrollBar().value() == scrolled > 0
    assert planner.editor.commit()
    assert planner.document.problem.place("300").name == "Dockside"


def test_opening_another_problem_drops_what_was_being_typed(planner):
    planner.enter(0, "demand", "bad")
    planner.document.open(many(3))
    assert planner.editor.commit() and planner.document.history.count() == 0
    assert planner.shown("id") == ["0", "1", "2"]


def test_undoing_a_row_that_is_being_typed_in_leaves_the_table_usable(planner):
    planner.qtbot.mouseClick(planner.page.add_button, CLICK)
    planner.type("Dock")
    planner.document.history.undo()
    assert planner.table.state() == planner.table.State.NoState
    planner.enter(0, "name", "Forge")
    assert planner.shown("name") == ["Forge", "=Quay Café", "Mill Garage"]


def test_qt_asks_only_about_the_cells_in_view(qtbot, monkeypatch):
    asked = []
    for name in "data", "flags":
        method = getattr(TabModel, name)
        monkeypatch.setattr(TabModel, name, lambda *a, m=method: asked.append(1) or m(*a))
    planner = Planner(qtbot)
    planner.document.open(many(30_000))
    planner.click(0, "id")
    planner.press(Key.Key_A, CTRL)
    planner.sort("demand")
    planner.document.preview(planner.plan(["7"]))
    planner.editor.grab()
    assert len(planner.document.selection.places) == 30_000
    planner.press(Key.Key_Delete)
    assert planner.document.problem.stops == ()
    assert 0 < len(asked) < 10_000


def test_copy_keeps_every_digit_and_guards_formulas(planner):
    planner.click(1, "name")
    planner.click(2, "x", Qt.KeyboardModifier.ShiftModifier)
    planner.press(Key.Key_C, CTRL)
    assert QGuiApplication.clipboard().text() == (
        "'=Quay Café\t10\t-6\nMill Garage\t100\t1.23456789"
    )


def test_a_copied_table_pastes_into_an_empty_one_unchanged(planner):
    planner.document.adopt(planner.plan(["C10"]))
    planner.click(0, "id")
    planner.press(Key.Key_A, CTRL)
    planner.pick("Copy rows with headers")
    planner.document.open(replace(SHOPS, stops=()))
    planner.pick("Paste")
    assert planner.document.problem.stops == SHOPS.stops


def test_a_block_pasted_past_the_end_adds_rows_in_one_step(planner):
    planner.click(2, "name")
    planner.paste('Forge\t1\t2\t3\r\n"Dock\n""A"""\t4\t5\t6\r\n')
    assert planner.document.problem.stops[2:] == (
        Stop("C1", 2, 3, name="Forge", demand=1),
        Stop("C11", 5, 6, name='Dock\n"A"', demand=4),
    )
    assert planner.page.notice.text() == "Pasted over 1 stop and added 1 stop."
    planner.document.history.undo()
    assert planner.document.problem is SHOPS


def test_pasting_as_new_rows_never_overwrites_a_stop_with_the_same_id(planner):
    planner.click(0, "id")
    QGuiApplication.clipboard().setText("id\tx\ty\nC1\t5\t5")
    planner.pick("Paste as new rows")
    assert planner.document.problem is SHOPS and "has the id 'C1'" in planner.page.notice.text()


def test_one_value_fills_the_selection(planner):
    planner.click(0, "demand")
    planner.click(2, "demand", CTRL)
    planner.paste("5\n")
    assert planner.shown("demand") == ["5", "10", "5"]


def test_under_headers_columns_are_found_by_name_and_rows_by_id(planner):
    planner.click(0, "x")
    planner.paste("Weight (kg)\tColour\tid\n3\tred\tC1\n\n4\tblue\tC10")
    assert planner.shown("demand") == ["4", "10", "3"]
    assert "'Colour'" in planner.page.notice.text()


@pytest.mark.parametrize(
    ("field", "text", "reason"),
    [
        ("demand", "1\nmany", "Row 2 of the copy, for stop C2"),
        ("demand", "1\n2\n3\n4", "no position"),
        ("id", "A\nA", "has the id 'A'"),
        ("id", "id\tdemand\nC1\t1\nC1\t2", "same id"),
        ("y", "1\t2\t3\t4", "room for 2"),
    ],
)
def test_a_paste_with_one_bad_cell_changes_nothing_and_says_why(planner, field, text, reason):
    planner.click(0, field)
    planner.paste(text)
    assert planner.document.problem is SHOPS
    assert reason in planner.page.notice.text()


def test_the_fleet_is_set_against_the_total_demand(planner):
    fleet = planner.fleet
    assert (
        fleet.summary.text() == "Total demand 119, or 19 without oversize orders: at least 1 route."
    )
    planner.enter(2, "demand", "20")
    assert fleet.summary.text() == "Total demand 39: at least 2 routes."
    planner.fill("count", "1")
    assert fleet.summary.text() == "Total demand 39, but the fleet carries 20."
    assert fleet.falls_short
    planner.fill("capacity", "100")
    assert "of the fleet's 100" in fleet.summary.text() and not fleet.falls_short
    planner.fill("count", "")
    planner.fill("capacity", "")
    vehicle = planner.document.problem.fleet[0]
    assert (vehicle.count, vehicle.limit()) == (None, float("inf"))
    planner.document.history.undo()
    assert fleet.entries["capacity"].text() == "100"


@pytest.mark.parametrize(("field", "text"), [("count", "2.5"), ("capacity", "-3"), ("count", "x")])
def test_a_bad_fleet_value_is_refused_until_given_up(planner, field, text):
    planner.fill(field, text)
    assert not planner.editor.commit() and text in planner.fleet.notice.text()
    planner.press(Key.Key_Escape)
    assert planner.editor.commit() and planner.document.problem is SHOPS
    assert not planner.fleet.notice.isVisible()
