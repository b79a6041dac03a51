"""Moves and locks through the mouse and keys of the main window."""

from collections import Counter
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QAction, QContextMenuEvent
from PySide6.QtWidgets import QApplication, QMenu

from tests.gui.hand import LEFT, Hand, Keys
from tests.model.builders import street, town_of
from vrpstudio.formats.reports.verdicts import route_summary
from vrpstudio.gui.map.legend import key_of
from vrpstudio.gui.selection import Selection
from vrpstudio.model import Depot, Objective, Problem, Stop, Vehicle
from vrpstudio.model.edits.places import change_places, move_place
from vrpstudio.travel import Plane

SPOTS = {"a": (0, 40), "b": (30, 40), "c": (30, 0), "d": (0, -40), "e": (-30, -40), "f": (-60, 30)}
TOWN = Problem(
    depots=[Depot("D", 0, 0)],
    stops=[Stop(id, *spot, demand=1, service=10, profit=5) for id, spot in SPOTS.items()],
    fleet=[Vehicle("van", capacity=3, count=3), Vehicle("lorry", capacity=9, count=1)],
    travel=Plane(),
)


@pytest.fixture
def hand(planner, monkeypatch):
    monkeypatch.setattr(planner.window.solver.preparation, "start", lambda *_: None)
    hand = Hand(planner)
    hand.open(TOWN, "abc", "de")
    return hand


@pytest.mark.parametrize(
    ("objective", "figure"),
    [("cost", "Distance +"), ("waiting", "Total wait"), ("profit", "Profit ±0")],
)
def test_a_stop_dropped_on_a_leg_goes_into_that_leg(hand, objective, figure):
    hand.open(problem := replace(TOWN, objective=Objective(objective)), "abc", "de")
    card = hand.drag(hand.canvas, hand.at("c"), (hand.at("d") + hand.at("e")) / 2)
    assert hand.routes == ["ab", "dce"]
    assert figure in card
    assert hand.document.problem is problem
    hand.planner.press("Ctrl+Z")
    assert hand.routes == ["abc", "de"]


def test_a_street_is_dropped_on_another_routes_street(hand):
    ring = street("a", "12", 1), street("b", "23", 1), street("c", "34", 1), street("d", "41", 1)
    hand.open(town_of(*ring), "ab", "cd")
    hand.drag(hand.canvas, hand.at("b"), hand.at("d"))
    assert hand.routes == ["a", "bcd"]


def test_a_rule_is_shown_before_the_drop_and_may_be_broken(hand):
    card = hand.drag(hand.canvas, hand.at("f"), hand.at("b"))
    assert "overloaded: carries 4, but the vehicle takes 3" in card
    assert hand.routes[0] == "fabc"
    assert hand.document.plan.routes[0].broken


def test_escape_and_a_drop_on_nothing_change_nothing(hand):
    hand.drag(hand.canvas, hand.at("c"), QPoint(8, 100))
    hand.drag(hand.canvas, hand.at("c"), hand.at("d"), drop=False)
    hand.qtbot.keyClick(hand.canvas, Qt.Key.Key_Escape)
    hand.qtbot.mouseRelease(hand.canvas.viewport(), LEFT, pos=hand.at("d"))
    assert hand.document.history.count() == 1
    assert not hand.canvas.stop_drag.card.isVisible()


def test_the_switch_or_ctrl_makes_a_drag_change_the_position(hand):
    hand.drag(hand.canvas, hand.at("c"), hand.at("c") + QPoint(0, 30), keys=Keys.ControlModifier)
    hand.planner.click(hand.canvas.switch.position)
    hand.drag(hand.canvas, hand.at("a"), (hand.at("d") + hand.at("e")) / 2)
    assert hand.routes == ["abc", "de"]
    assert max(hand.document.problem.place(id).y for id in "ac") < 0


def test_lassoed_stops_are_dragged_together_from_the_map_to_the_list(hand):
    box = QRect(hand.at("a"), hand.at("b")).adjusted(-15, -15, 15, 15)
    corners = box.topLeft(), box.topRight(), box.bottomRight(), box.bottomLeft()
    hand.drag(hand.canvas, *corners, keys=Keys.ShiftModifier)
    assert hand.document.selection.places == {"a", "b"}
    on_screen = hand.list.viewport().mapToGlobal(hand.row(1).center())
    hand.drag(hand.canvas, hand.at("a"), hand.canvas.viewport().mapFromGlobal(on_screen))
    assert [sorted(route) for route in hand.routes] == [["c"], list("abde")]


def test_stops_are_reordered_and_moved_in_the_list(hand):
    hand.planner.click(hand.list.viewport(), hand.row(0).topLeft() + QPoint(8, 8))
    hand.drag(hand.list, hand.row(1).center(), hand.row(3).center() + QPoint(0, 5))
    assert hand.routes == ["bca", "de"]
    hand.drag(hand.list, hand.row(2).center(), hand.row(4).center())
    assert hand.routes == ["ba", "cde"]


def test_a_stop_is_dropped_at_a_time_on_the_timeline(hand):
    one, two = hand.document.plan.routes
    start = hand.timeline.position_of(one, one.timings[2].start + 5)
    hand.drag(hand.timeline, start, hand.timeline.position_of(two, two.timings[2].start - 5))
    assert hand.routes == ["ac", "dbe"]


def test_every_move_has_keys(hand):
    press = hand.planner.press
    hand.list.setFocus()
    for keys in "Home", "Right", "Down", "Alt+Down":
        press(keys)
    assert hand.routes == ["bac", "de"]
    for keys in "Down", "Ctrl+Shift+O":
        press(keys)
    assert hand.routes == ["ba", "de"]
    hand.pick("Ctrl+M", "A new route · lorry")
    hand.timeline.setFocus()
    for keys in "Up", "Right", "Ctrl+U":
        press(keys)
    assert (hand.routes, hand.document.selection.places) == (["ba", "ed", "c"], {"d"})
    hand.pick("Ctrl+Shift+M", "Swap with lorry")
    assert hand.document.plan.route_of["d"].vehicle.id == "lorry"
    assert {route.number: route.vehicle.id for route in hand.document.plan.routes}[3] == "lorry"


def test_the_best_places_leave_out_a_full_route(hand):
    hand.choose("f")
    titles = hand.pick("Ctrl+B", "van 2, after stop e")
    assert titles == ["van 2, after stop e", "A new route · van", "A new route · lorry"]
    assert hand.routes == ["abc", "def"]


def test_locks_are_shown_and_refuse_a_drop(hand):
    for id, keys in ("a", "Ctrl+J"), ("c", "Ctrl+K"), ("d", "Ctrl+L"):
        hand.choose(id)
        hand.planner.press(keys)
    key = {text for _, text in key_of(hand.canvas.picture)}
    assert key >= {"Already driven", "Locked to its vehicle", "Locked route"}
    assert "Whole route locked" in hand.list.model().index(1).data()
    assert "1 stop already driven" in route_summary(TOWN, hand.document.plan.routes[0])
    assert not hand.document.edited
    assert "van 2 is locked" in hand.drag(hand.canvas, hand.at("b"), hand.at("e"))
    assert "van 2 is locked" in hand.planner.window.banner.text
    assert hand.routes == ["abc", "de"]
    hand.planner.press("Ctrl+Shift+L")
    assert not any(route.locks.is_set for route in hand.document.plan.routes)


def test_a_renamed_stop_keeps_its_lock(hand):
    hand.choose("b")
    hand.planner.press("Ctrl+J")
    hand.document.apply(change_places, "rename", {"b": replace(TOWN.place("b"), id="z")})
    assert hand.document.plan.routes[0].driven == ("a", "z")


def test_a_right_click_offers_the_moves(hand):
    spot, viewport = hand.at("e"), hand.canvas.viewport()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, viewport.mapToGlobal(spot))
    QApplication.sendEvent(viewport, event)
    menu = hand.planner.dialog(QMenu)
    (earlier,) = (action for action in menu.actions() if action.text() == "Visit &earlier")
    hand.planner.click(menu, menu.actionGeometry(earlier).center())
    assert hand.routes == ["abc", "ed"]


def test_no_two_commands_share_a_key(hand):
    actions = hand.planner.window.findChildren(QAction)
    everywhere = [a for a in actions if a.shortcutContext() == Qt.ShortcutContext.WindowShortcut]
    uses = Counter(key for a in everywhere for key in {k.toString() for k in a.shortcuts()})
    assert [key for key, count in uses.items() if count > 1] == []


@pytest.mark.parametrize("corner", [(900, 41), (31, 900)])
def test_no_button_hides_a_depot_after_fitting(hand, corner):
    hand.open(replace(TOWN, depots=[Depot("D", *corner)]), "abc")
    for x, y in (corner, (corner[0], 3 * corner[0] // 5)):
        hand.document.apply(move_place, "D", x, y)
        hand.canvas.fit()
        depot = QRect(hand.at("D") - QPoint(12, 12), hand.at("D") + QPoint(12, 12))
        assert not any(
            depot.intersects(w.geometry()) for w in (hand.canvas.buttons, hand.canvas.switch)
        )


def test_no_panel_is_left_stale_by_repainting_only_what_changed(hand):
    window, document = hand.planner.window, hand.document
    heavier = {"e": replace(TOWN.place("e"), demand=(7,), name="Mill")}

    def is_fresh():
        on_screen = window.screen().grabWindow(window.winId()).toImage()
        return on_screen == window.grab().toImage().convertToFormat(on_screen.format())

    for change in (
        lambda: hand.drag(hand.canvas, hand.at("c"), hand.at("d")),
        lambda: document.apply(change_places, "edit", heavier),
        lambda: document.select(Selection(routes=frozenset({1}))),
        window.commands.moves.lock.trigger,
        document.history.undo,
        document.history.undo,
    ):
        change()
        hand.qtbot.wait(30)
        hand.qtbot.waitUntil(is_fresh)
