"""The room that the map and the panels get, and what the window remembers of it."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QApplication, QComboBox

from tests.gui.hand import Hand
from tests.gui.test_accessibility import is_part_of_a_control
from tests.working_days import planned, two_trips
from vrpstudio.gui.panels.route_painting import BUTTON
from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.travel import Plane

LETTERS = "abcdefghijkl"
DAY = Problem(
    depots=[Depot("D", 0, 0)],
    stops=[Stop(id, at + 1, at % 3, demand=1, window_end=900) for at, id in enumerate(LETTERS)],
    fleet=[Vehicle("van", capacity=5, fixed_cost=10)],
    travel=Plane(),
    clock_times=True,
)


@pytest.fixture
def planner(planner):
    planner.document.open(DAY)
    planner.document.adopt(planned(DAY, *LETTERS))
    planner.rest()
    return planner


def panel(planner, title):
    return next(each for each in planner.panels.arrangement.panels if each.title == title)


def press_button_of(planner, switch):
    (button,) = (each for each in switch.associatedObjects() if isinstance(each, QAbstractButton))
    planner.click(button)
    planner.qtbot.wait(1)


def area(widget):
    return widget.width() * widget.height()


def is_in_sight(widget):
    return widget.isVisible() and widget.visibleRegion().boundingRect() == widget.rect()


@pytest.mark.parametrize("size", [(1366, 768), (1366, 698), (1920, 1080)])
def test_the_map_has_half_the_window_beside_ten_routes_and_the_other_panels(planner, size):
    planner.window.resize(*size)
    planner.qtbot.wait(5)
    panels, routes = planner.panels, planner.panels.routes
    assert area(panels.canvas) >= area(planner.window) / 2
    assert routes.viewport().rect().contains(routes.visualRect(routes.model().index(9)))
    controls = panels.algorithm.algorithm, panels.editor.page.table.viewport(), routes.viewport()
    assert all(map(is_in_sight, [*controls, *panels.figures.tiles.values()]))
    assert panels.timeline.isVisible() == (size[1] > 1000)


@pytest.mark.parametrize("size", [(960, 500), (683, 344)])
def test_the_window_fits_a_screen_at_twice_the_scale(planner, size):
    planner.window.resize(*size)
    planner.unfold_settings()
    assert planner.window.size().toTuple() == size
    planner.press("F9")
    planner.qtbot.wait(1)
    assert planner.panels.canvas.width() == size[0]


def test_a_folded_panel_gives_its_room_to_the_others_until_a_problem_points_into_it(planner):
    routes, tables = planner.panels.routes, panel(planner, "Tables")
    height = routes.height()
    press_button_of(planner, tables.folded)
    assert routes.height() > height + 100 and not planner.panels.editor.isVisible()
    planner.panels.problems.cell_chosen.emit("c", "demand")
    assert planner.panels.editor.isVisible()


def test_a_panel_in_its_own_window_keeps_the_keys_and_returns_when_that_is_closed(planner, qtbot):
    routes = panel(planner, "Routes")
    press_button_of(planner, routes.detached)
    assert planner.panels.routes.window() is routes.frame and routes.frame.isVisible()
    routes.frame.activateWindow()
    planner.until(routes.frame.isActiveWindow)
    qtbot.keySequence(planner.panels.routes, "Ctrl+Z")
    assert planner.document.plan is None
    routes.frame.close()
    assert planner.panels.routes.window() is planner.window and planner.panels.routes.isVisible()


def test_with_every_panel_elsewhere_the_map_has_the_window(planner):
    for title in "Search", "Routes", "Tables":
        press_button_of(planner, panel(planner, title).detached)
    assert planner.panels.canvas.width() == planner.window.width()


def test_a_stop_is_dragged_from_another_window_onto_the_map(planner):
    hand, routes = Hand(planner), panel(planner, "Routes")
    press_button_of(planner, routes.detached)
    routes.frame.setGeometry(2000, 0, 500, 500)
    hand.list.unfold(1)
    planner.qtbot.wait(5)
    on_screen = hand.canvas.viewport().mapToGlobal(hand.at("l"))
    hand.drag(hand.list, hand.row(1).center(), hand.list.viewport().mapFromGlobal(on_screen))
    assert sorted(hand.routes[-1]) == ["a", "l"]


def test_the_layout_is_remembered_and_can_be_reset(planner):
    width = planner.panels.canvas.width()
    handle = planner.panels.arrangement.splitters["widths"].handle(1)
    planner.qtbot.mousePress(handle, Qt.MouseButton.LeftButton, pos=QPoint(2, 50))
    planner.qtbot.mouseMove(handle, QPoint(92, 50))
    planner.qtbot.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=QPoint(2, 50))
    press_button_of(planner, panel(planner, "Tables").folded)
    press_button_of(planner, panel(planner, "Routes").detached)
    panel(planner, "Routes").frame.resize(510, 420)
    again = planner.restart()
    assert again.panels.canvas.width() == width - 90
    assert not again.panels.editor.isVisible()
    assert again.panels.routes.window().size().toTuple() == (510, 420)
    again.window.view.reset.trigger()
    again.qtbot.wait(1)
    assert again.panels.canvas.width() == width and again.panels.editor.isVisible()
    assert again.panels.routes.window() is again.window


def test_each_view_has_a_key_even_while_it_is_folded_away(planner):
    panels = planner.panels
    views = panels.canvas, panels.job, panels.routes, panels.timeline, panels.problems
    for each in panels.arrangement.panels:
        each.folded.setChecked(True)
    for number, view in (*enumerate(views, 1), (7, panels.editor)):
        planner.press(f"Ctrl+{number}")
        focused = QApplication.focusWidget()
        assert view.isVisible() and (view is focused or view.isAncestorOf(focused))


def test_tab_reaches_every_control_in_sight(planner):
    planner.unfold_settings()
    planner.panels.canvas.setFocus()
    reached = set()
    for _ in range(90):
        planner.press("Tab")
        reached.add(QApplication.focusWidget())
    kinds = QAbstractButton, QComboBox, QAbstractItemView
    controls = [each for kind in kinds for each in planner.panels.findChildren(kind)]
    wanted = {
        c for c in controls if c.isVisible() and c.isEnabled() and not is_part_of_a_control(c)
    }
    otherwise = {planner.panels.canvas.switch.position, planner.panels.editor.page.table.header}
    assert len(wanted) > 10 and wanted - reached - otherwise == set()


def test_a_route_is_hidden_by_its_eye_or_by_keys(planner):
    routes, document = planner.panels.routes, planner.document
    row = routes.visualRect(routes.model().index(2))
    planner.click(routes.viewport(), QPoint(row.right() - BUTTON // 2, row.center().y()))
    assert document.hidden == {3} and "Hidden on the map" in routes.model().index(2).data()
    planner.click_row(routes, 0)
    planner.press("Space")
    assert document.hidden == {1, 3}
    planner.click_row(routes, 1)
    planner.press("Ctrl+Shift+I")
    assert document.hidden == set(range(1, 13)) - {2}
    planner.press("Ctrl+Shift+A")
    assert not document.hidden


def test_the_headline_and_each_route_give_the_day_in_figures(planner):
    plan = two_trips()
    planner.document.open(plan.problem)
    planner.document.adopt(plan)
    (route,) = plan.routes
    assert (route.duration, route.waiting, route.finishes) == (95, 0, 95)
    shown = [planner.figure(name)[0] for name in ("Hours", "Waiting", "Finish", "Cost")]
    assert shown == ["95", "0", "95", f"{route.cost:g}"]
    assert (
        "Hours 95 · Waiting 0 · Finish 95 · Cost" in planner.panels.routes.model().index(0).data()
    )


def test_enter_zooms_the_map_to_a_route(planner):
    scale = planner.panels.canvas.frame.scale
    planner.click_row(planner.panels.routes, 1)
    planner.press("Return")
    assert planner.panels.canvas.frame.scale > 2 * scale
