from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QPalette, QTextDocument, QWheelEvent
from PySide6.QtWidgets import QApplication, QMenu, QVBoxLayout, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.map import stack
from vrpstudio.gui.map.legend import key_of
from vrpstudio.gui.map.view import RouteCanvas
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import DARK, colours, route_colour
from vrpstudio.model import Depot, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.model.edits.places import delete_places
from vrpstudio.travel import Globe, Matrix, Plane

LEFT, CTRL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier
EMPTY = QPoint(25, 250)
TOWN = Problem(
    depots=[Depot("D", 50, 50)],
    stops=[
        Stop("a", 0, 100, demand=4, name="<b>Mill & Sons"),
        Stop("b", 100, 100, demand=4),
        Stop("c", 100, 0, demand=4),
        Stop("d", 0, 0, demand=4),
        Stop("e", 100, 50, demand=40),
    ],
    travel=Plane(),
    fleet=[Vehicle(capacity=10)],
)
ROUTES = [Itinerary(("a", "b")), Itinerary(("c", "d"))]


class Planner:
    """A canvas in a window, and a hand on its mouse."""

    def __init__(self, qtbot):
        self.qtbot, self.window = qtbot, QWidget()
        self.document = Document(self.window)
        self.canvas, self.refusals = RouteCanvas(self.document), []
        self.document.requests.refused.connect(self.refusals.append)
        self.at, self.map = self.canvas.position_of, self.canvas.viewport()
        QVBoxLayout(self.window).addWidget(self.canvas)
        qtbot.addWidget(self.window)
        self.window.resize(700, 520)
        with qtbot.waitExposed(self.window):
            self.window.show()

    def open(self, problem, routes=None):
        self.document.open(problem)
        if routes is not None:
            self.document.adopt(evaluate(problem, routes))

    def between(self, one, other, share=0.3):
        return self.at(one) + (self.at(other) - self.at(one)) * share

    def click(self, point, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.mouseClick(self.map, LEFT, modifier, point)

    def drag(self, start, end, drop=True):
        self.canvas.switch.position.click()
        self.qtbot.mousePress(self.map, LEFT, pos=start)
        for point in (start + end) / 2, end:
            self.qtbot.mouseMove(self.map, point)
        if drop:
            self.drop(end)

    def drop(self, point):
        self.qtbot.mouseRelease(self.map, LEFT, pos=point)

    def hover(self, point):
        for spot in point + QPoint(1, 0), point:
            self.qtbot.mouseMove(self.map, spot)
        text = QTextDocument()
        text.setHtml(self.canvas.card.text() if self.canvas.card.isVisible() else "")
        return " ".join(text.toPlainText().split())

    def key(self):
        return [text for _, text in key_of(self.canvas.picture)]

    def choose(self, point, text):
        reason = QContextMenuEvent.Reason.Mouse
        QApplication.sendEvent(self.map, QContextMenuEvent(reason, point, point))
        menu = next(menu for menu in self.canvas.findChildren(QMenu) if menu.isVisible())
        action = next(action for action in menu.actions() if action.text() == text)
        self.qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())

    def sees(self, colour, point, reach=3):
        image, span = self.map.grab().toImage(), range(-reach, reach + 1)
        seen = [image.pixelColor(point + QPoint(x, y)).getRgb() for x in span for y in span]
        return abs(np.array(seen) - colour.getRgb()).max(axis=1).min() < 30


@pytest.fixture
def planner(qtbot):
    planner = Planner(qtbot)
    planner.open(TOWN, ROUTES)
    return planner


def crowd(count):
    points = np.random.default_rng(3).random((count, 2)) * 100
    return replace(TOWN, stops=[Stop(str(at), *xy) for at, xy in enumerate(points.tolist())])


def test_a_square_is_square_and_stays_fitted_through_resizing(planner):
    for size in (700, 520), (400, 700):
        planner.window.resize(*size)
        planner.qtbot.waitUntil(lambda size=size: abs(planner.map.width() - size[0]) < 40)
        diagonal = planner.at("c") - planner.at("a")
        assert diagonal.x() == pytest.approx(diagonal.y(), abs=1)
        assert 0.6 * min(size) < diagonal.x() < min(size)


def test_a_panned_view_keeps_its_scale_through_resizing_until_fitted_again(planner):
    before, scale = planner.at("a"), planner.canvas.frame.scale
    planner.drag(EMPTY, EMPTY + QPoint(40, 30))
    assert planner.at("a") == before + QPoint(40, 30)
    planner.window.resize(400, 400)
    planner.qtbot.waitUntil(lambda: planner.map.width() < 400)
    assert planner.canvas.frame.scale == scale
    planner.qtbot.mouseClick(planner.canvas.buttons.fit, LEFT)
    assert all(planner.map.rect().contains(planner.at(id)) for id in "abcde")


def test_the_wheel_zooms_about_the_pointer_and_a_lost_stop_can_be_shown(planner):
    spot = QPointF(planner.at("a"))
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(
        planner.map, QWheelEvent(spot, spot, QPoint(), QPoint(0, 480), *keys, False)
    )
    planner.canvas.show_place("a")
    assert (planner.at("a") - spot.toPoint()).manhattanLength() <= 2
    assert not planner.map.rect().contains(planner.at("c"))
    planner.canvas.show_place("c")
    assert planner.map.rect().contains(planner.at("c"))


def test_clicks_select_stops_and_routes_and_empty_space_clears(planner):
    planner.click(planner.at("a"))
    planner.click(planner.at("c"), CTRL)
    assert planner.document.selection == Selection(places=frozenset("ac"))
    planner.click(planner.at("a"), CTRL)
    assert planner.document.selection == Selection(places=frozenset("c"))
    planner.click(planner.between("c", "d"))
    assert planner.document.selection == Selection(routes=frozenset({2}))
    planner.click(EMPTY)
    assert planner.document.selection == Selection()


def test_routes_have_their_colours_and_a_selection_dims_the_others(planner):
    first, second = (route_colour(number, planner.canvas) for number in (1, 2))
    assert planner.sees(first, planner.between("a", "b"))
    assert planner.sees(second, planner.between("c", "d"))
    planner.document.select(Selection(places=frozenset("c")))
    assert not planner.sees(first, planner.between("a", "b"))
    assert planner.sees(second, planner.between("c", "d"))


def test_an_arrow_points_the_way_the_route_is_driven(planner):
    colour, middle = route_colour(1, planner.canvas), planner.between("a", "b", 0.5)
    behind, ahead = middle + QPoint(-3, -3), middle + QPoint(4, -3)
    assert planner.sees(colour, behind, 1) and not planner.sees(colour, ahead, 1)


def test_an_unserved_stop_and_a_new_overload_are_marked_at_once(planner):
    danger, sign = colours(planner.canvas).danger, planner.at("b") - QPoint(0, 15)
    assert planner.sees(danger, planner.at("e")) and not planner.sees(danger, sign, 6)
    planner.document.edit("shrink", replace(TOWN, fleet=[Vehicle(capacity=5)]))
    assert planner.sees(danger, sign, 6)
    key = [text for _, text in key_of(planner.canvas.picture)]
    assert key == ["Depot", "1 not served", "2 routes break a rule"]


def test_hovering_tells_all_and_keeps_the_users_text_as_text(planner):
    assert planner.hover(planner.at("a")).startswith("<b>Mill & Sons (a) Demand 4 Route 1, stop 1")
    assert "Not served: needs 40" in planner.hover(planner.at("e"))
    assert (
        planner.hover(planner.between("c", "d")) == "Route 2 Stops 2 Distance 241.42 Load 8 of 10"
    )
    assert planner.hover(EMPTY) == ""


@pytest.mark.parametrize("id, neighbour", [("a", "b"), ("D", None)])
def test_a_drag_is_one_undoable_step_and_the_view_stays_still(planner, id, neighbour):
    steps, frame, end = planner.document.history.count(), planner.canvas.frame, QPoint(30, 150)
    planner.drag(planner.at(id), end, drop=False)
    assert planner.document.problem is TOWN
    if neighbour:
        colour = route_colour(1, planner.canvas)
        assert planner.sees(colour, (end + planner.at(neighbour)) / 2)
        assert not planner.sees(colour, planner.between(id, neighbour))
    planner.drop(end)
    assert (planner.at(id) - end).manhattanLength() <= 1
    assert (planner.document.history.count(), planner.canvas.frame) == (steps + 1, frame)
    planner.document.history.undo()
    assert planner.document.problem is TOWN


def test_escape_cancels_a_drag(planner):
    planner.drag(planner.at("a"), EMPTY, drop=False)
    planner.qtbot.keyClick(planner.canvas, Qt.Key.Key_Escape)
    planner.drop(EMPTY)
    assert planner.document.problem is TOWN
    assert planner.sees(route_colour(1, planner.canvas), planner.between("a", "b"))


def test_a_drag_outlives_progress_but_not_a_change_of_problem(planner):
    planner.drag(planner.at("a"), EMPTY, drop=False)
    planner.document.preview(evaluate(TOWN, ROUTES[:1]))
    assert planner.canvas.picture.lifted == 0
    planner.document.apply(delete_places, ["a"])
    planner.drop(EMPTY)
    assert planner.document.problem.stops == TOWN.stops[1:]


def test_places_are_added_by_double_click_button_and_menu(planner):
    spots = [EMPTY + QPoint(0, 40 * step) for step in range(3)]
    planner.qtbot.mouseDClick(planner.map, LEFT, pos=spots[0])
    planner.qtbot.mouseClick(planner.canvas.buttons.add_depot, LEFT)
    planner.click(spots[1])
    assert not planner.canvas.buttons.add_depot.isChecked()
    planner.choose(spots[2], "Add a stop here")
    problem = planner.document.problem
    added = problem.stops[5], problem.depots[1], problem.stops[6]
    for place, spot in zip(added, spots, strict=True):
        assert (planner.at(place.id) - spot).manhattanLength() <= 1


def test_stops_are_deleted_by_key_and_menu(planner):
    planner.click(planner.at("a"))
    planner.qtbot.keyClick(planner.canvas, Qt.Key.Key_Delete)
    planner.choose(planner.at("c"), "Delete this stop")
    assert [stop.id for stop in planner.document.problem.stops] == ["b", "d", "e"]


def test_a_matrix_is_drawn_as_a_schematic_that_refuses_moves_and_outlives_a_deletion(planner):
    table = TOWN.travel.distances(TOWN.sites[:, None], TOWN.sites)
    stops = [Stop(stop.id) for stop in TOWN.stops]
    problem = Problem(depots=[Depot("D")], stops=stops, travel=Matrix(list(TOWN.index), table))
    planner.open(problem, ROUTES)
    assert planner.canvas.picture.chart.note.startswith("Schematic")
    planner.qtbot.mouseClick(planner.canvas.buttons.add_stop, LEFT)
    planner.drag(planner.at("a"), planner.at("a") + QPoint(20, 0))
    assert planner.document.problem is problem
    assert len(planner.refusals) == 2 and "matrix" in planner.refusals[0]
    before = planner.at("b")
    planner.document.apply(delete_places, ["a"])
    assert planner.at("b") == before


def test_of_stops_on_one_spot_the_selected_one_is_dragged(planner):
    planner.open(replace(TOWN, stops=[Stop(id, 0, 0) for id in "abc"]))
    assert "Also here b, c" in planner.hover(planner.at("a"))
    planner.document.select(Selection(places=frozenset("b")))
    planner.drag(planner.at("b"), EMPTY)
    assert [stop.id for stop in planner.document.problem.stops if stop.x] == ["b"]


@pytest.mark.parametrize("travel", [Plane(), Globe()])
@pytest.mark.parametrize("depots, stops", [(0, 0), (1, 0), (0, 1), (1, 1), (1, 3)])
def test_the_least_of_problems_is_centred_and_can_be_added_to(planner, travel, depots, stops):
    few = [Stop(str(at), 7, 7) for at in range(stops)]
    problem = Problem(depots=[Depot("D", 7, 7)] * depots, stops=few, travel=travel)
    planner.open(problem, [Itinerary(tuple(stop.id for stop in few))])
    planner.map.grab()
    for id in problem.index:
        assert (planner.at(id) - planner.map.rect().center()).manhattanLength() <= 2
    planner.qtbot.mouseDClick(planner.map, LEFT, pos=EMPTY)
    assert len(planner.document.problem.stops) == stops + 1


def test_with_no_problem_the_mouse_does_nothing(qtbot):
    planner = Planner(qtbot)
    planner.drag(EMPTY, EMPTY * 2)
    qtbot.mouseDClick(planner.map, LEFT, pos=EMPTY)
    planner.map.grab()
    assert planner.document.problem is None and not planner.canvas.buttons.isVisible()


def test_the_canvas_follows_the_palette(planner):
    planner.window.setPalette(QPalette(DARK.window))
    planner.canvas.setPalette(QPalette(DARK.window))
    assert planner.sees(DARK.surface, EMPTY)
    assert planner.sees(DARK.routes[0], planner.between("a", "b"))


def test_a_crowd_of_stops_is_not_redrawn_by_progress_hovering_or_each_step_of_a_pan(
    qtbot, monkeypatch
):
    frames = []
    monkeypatch.setattr(stack, "draw_stops", lambda *drawing: frames.append(drawing[-1]))
    monkeypatch.setattr(stack, "PAUSE_MS", 60_000)
    planner, problem = Planner(qtbot), crowd(stack.HEAVY + 1)
    planner.open(problem)
    for served in 10, 20:
        planner.document.preview(evaluate(problem, [Itinerary(tuple(map(str, range(served))))]))
        planner.hover(planner.at(str(served)))
        planner.map.grab()
        planner.drag(EMPTY, EMPTY + QPoint(0, 20))
    assert len(frames) == 1


def test_a_crowd_is_redrawn_once_a_pan_pauses(planner):
    planner.open(crowd(stack.HEAVY + 1))
    planner.canvas.zoom(3)
    planner.canvas.look_through(planner.canvas.frame.centred((500, 500)))
    planner.document.select(Selection(places=frozenset("1")))
    planner.map.grab()
    planner.canvas.show_place("D")
    planner.qtbot.waitUntil(lambda: planner.sees(colours(planner.canvas).text, planner.at("D"), 9))


def test_legs_are_still_drawn_at_the_limit_of_zoom(planner):
    planner.canvas.zoom(1e12)
    planner.canvas.show_place("a")
    assert planner.sees(route_colour(1, planner.canvas), planner.at("a") + QPoint(100, 0))
