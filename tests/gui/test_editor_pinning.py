"""The name stays in view while a table scrolls sideways."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QToolTip

from tests.gui.editor_planner import CLICK, SHOPS, Key, Planner

SHIFT = Qt.KeyboardModifier.ShiftModifier
WIDE = replace(
    SHOPS,
    stops=[replace(stop, extra=("some words",) * 12) for stop in SHOPS.stops],
    extra_columns=tuple(f"Column {at}" for at in range(12)),
)


@pytest.fixture
def planner(qtbot):
    planner = Planner(qtbot)
    planner.document.open(WIDE)
    planner.table.setFixedWidth(400)
    scroll(planner, 300)
    return planner


def scroll(planner, to):
    QApplication.processEvents()
    planner.table.horizontalScrollBar().setValue(to)
    assert scrolled(planner) == to


def scrolled(planner):
    return planner.table.horizontalScrollBar().value()


def click_at(planner, x, line, *modifier):
    spot = QPoint(x, planner.table.rowViewportPosition(line) + 5)
    planner.qtbot.mouseClick(planner.table.viewport(), CLICK, *modifier, pos=spot)


@pytest.mark.parametrize("field", ["name", "id"])
def test_the_name_or_else_the_id_looks_the_same_however_far_the_table_scrolls(planner, field):
    if field == "id":
        planner.document.open(replace(WIDE, stops=[replace(s, name="") for s in WIDE.stops]))
    table, at = planner.table, planner.cells.column_of(field)

    def picture():
        left = max(table.columnViewportPosition(at), 0)
        views = table.viewport(), table.header.viewport()
        size = table.columnWidth(at) - 1, 3 * table.rowHeight(0)
        return [view.grab().toImage().copy(left, 0, *size) for view in views]

    scroll(planner, 0)
    unscrolled = picture()
    for distance in 60, 333:
        scroll(planner, distance)
        assert picture() == unscrolled


def test_it_is_chosen_and_edited_where_it_is_seen(planner):
    click_at(planner, 10, 1)
    assert planner.cell == ("C2", "name") and planner.document.selection.places == {"C2"}
    planner.type("Forge")
    assert planner.table.editor.x() == 0
    planner.press(Key.Key_Return)
    assert planner.shown("name")[1] == "Forge" and scrolled(planner) == 300


def test_its_header_sorts_resizes_and_has_its_tooltip(planner):
    header, width = planner.table.header.viewport(), planner.table.columnWidth(1)
    QApplication.sendEvent(header, QHelpEvent(QHelpEvent.Type.ToolTip, QPoint(9, 9), QPoint()))
    assert "Name" in QToolTip.text()
    QToolTip.hideText()
    planner.qtbot.mouseClick(header, CLICK, pos=QPoint(width // 2, 9))
    assert planner.shown("id") == ["C2", "C10", "C1"]
    planner.qtbot.mousePress(header, CLICK, pos=QPoint(width - 1, 9))
    for step in 10, 30:
        planner.qtbot.mouseMove(header, QPoint(width + step, 9))
    planner.qtbot.mouseRelease(header, CLICK, pos=QPoint(width + 30, 9))
    assert planner.table.header.covered == width + 30


def test_no_key_leaves_the_current_cell_beneath_it(planner):
    click_at(planner, 10, 0)
    table, count = planner.table, len(planner.fields)
    for key in [Key.Key_Right] * count + [Key.Key_Left] * count + [Key.Key_End, Key.Key_Home]:
        planner.press(key)
        at = table.currentIndex().column()
        if at != 1:
            left = table.columnViewportPosition(at)
            assert table.header.covered <= left <= table.viewport().width() - table.columnWidth(at)


def test_a_selection_keeps_its_first_cell_as_that_passes_beneath_it(planner):
    planner.click(0, "x")
    first = planner.cells.column_of("x")
    for last in range(first + 1, len(planner.fields)):
        planner.press(Key.Key_Right, SHIFT)
        assert planner.table.chosen() == [(range(1), range(first, last + 1))]


def test_a_number_that_it_half_covers_is_not_drawn_as_a_smaller_one(planner):
    def picture(demand):
        stops = [replace(WIDE.stops[0], demand=demand), *WIDE.stops[1:]]
        planner.document.open(replace(WIDE, stops=stops))
        table = planner.table
        scroll(planner, table.columnWidth(0) + table.columnWidth(2) - 28)
        return table.viewport().grab().toImage()

    assert picture(1110) == picture(1199)
