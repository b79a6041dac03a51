"""The window speaks in the planner's names and units, and says what it has not taken in."""

import pytest
from PySide6.QtWidgets import QToolButton

from vrpstudio.formats import ReadOptions

STOPS = "id,kind,lat,lon,kg,service\nD,depot,50,8,,\nA,,50.1,8,5,40\nB,,50,8.1,5,40\n"
FLEET = "Driver,Type,Capacity\nAnna,lorry,20\nBo,van,1\nCy,van,1\n"


@pytest.fixture
def document(planner):
    (stops := planner.folder / "stops.csv").write_text(STOPS)
    (fleet := planner.folder / "fleet.csv").write_text(FLEET)
    planner.window.begin(stops, ReadOptions(fleet=fleet))
    planner.rest()
    return planner.document


def test_a_lorry_that_would_take_the_roads_of_a_van_is_mentioned(document):
    assert any("'Type' names kinds of vehicle" in text for text in document.problem.warnings)


def test_a_lock_is_refused_in_the_name_of_its_driver(planner, document):
    planner.solve()
    document.select_route(1)
    planner.press("Ctrl+L")
    document.select_places(["A"])
    with planner.qtbot.waitSignal(document.requests.refused) as refused:
        planner.press("Ctrl+Shift+O")
    assert refused.args == ["Anna is locked. Unlock it to change it."]


def test_a_change_of_plan_is_told_in_its_units(planner, document):
    planner.solve()
    planner.solve()
    assert planner.window.what_if.changes.line.text().endswith("time still 2 h 07.")


def test_a_narrow_toolbar_keeps_every_button(planner, document):
    bar, save = planner.window.commands.toolbar, planner.window.commands.save
    for width, priority in (960, save.Priority.LowPriority), (1366, save.Priority.NormalPriority):
        planner.window.resize(width, 700)
        planner.qtbot.wait(10)
        assert not bar.findChild(QToolButton, "qt_toolbar_ext_button").isVisible()
        assert save.priority() == priority
