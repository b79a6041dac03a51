"""Hiding routes, fitting to one, and numbering its stops."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt

from tests.gui.test_canvas import EMPTY, LEFT, ROUTES, TOWN, Planner, crowd
from tests.gui.test_canvas_jobs import estate
from vrpstudio.gui.map.numbering import badges_in, runs_text
from vrpstudio.gui.map.picture import BADGE
from vrpstudio.gui.map.routes import ghosts_of
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import colours, route_colour
from vrpstudio.model import Itinerary, Stop, Vehicle, evaluate
from vrpstudio.model.changes import Changes

STREET_ROUTES = [Itinerary(("east", "crescent")), Itinerary(("west",))]


@pytest.fixture
def planner(qtbot):
    planner = Planner(qtbot)
    planner.open(TOWN, ROUTES)
    return planner


def badges(planner):
    return badges_in(planner.canvas.picture, planner.canvas.frame)


def numbers(planner):
    stops = planner.document.problem.stops
    return {each.text: [stops[at].id for at in each.places] for each in badges(planner)}


def lasso_everything(planner):
    box = planner.map.rect().adjusted(2, 2, -2, -2)
    planner.qtbot.mousePress(planner.map, LEFT, Qt.KeyboardModifier.ShiftModifier, box.topLeft())
    for corner in box.bottomLeft(), box.bottomRight(), box.topRight():
        planner.qtbot.mouseMove(planner.map, corner)
    planner.drop(box.topRight())
    return planner.document.selection.places


def test_a_hidden_route_is_neither_drawn_nor_pointed_at(planner):
    spots = planner.at("a"), planner.between("a", "b"), planner.between("a", "b", 0.5)
    planner.choose(spots[1], "Hide this route")
    assert planner.document.hidden == {1} and planner.key()[-1] == "1 route hidden"
    for spot in spots:
        assert not planner.sees(route_colour(1), spot, 6) and planner.hover(spot) == ""
        assert planner.canvas.drop_at(spot, ["c"]) is None
        planner.click(spot)
        assert planner.document.selection == Selection()
    assert lasso_everything(planner) == set("cde")
    planner.choose(EMPTY, "Show all routes")
    planner.click(EMPTY)
    assert all(planner.sees(route_colour(1), spot) for spot in spots)


def test_depots_unserved_stops_and_the_selection_are_never_hidden(planner):
    planner.choose(planner.at("c"), "Show only this route")
    assert planner.document.hidden == {1}
    planner.document.hide_routes([1, 2, 9])
    assert planner.key()[-1] == "2 routes hidden"
    assert planner.sees(colours().danger, planner.at("e"))
    assert planner.sees(colours().text, planner.at("D"), 9)
    assert planner.sees(route_colour(2), planner.at("c"))
    assert not planner.sees(route_colour(2), planner.at("d"))


def test_selecting_a_hidden_route_dims_no_other(planner):
    planner.document.hide_routes([1])
    planner.document.select_route(1)
    assert planner.sees(route_colour(2), planner.between("c", "d")) and not badges(planner)


def test_a_hidden_route_leaves_no_reload_warning_or_old_leg(planner):
    problem = replace(TOWN, fleet=[Vehicle(capacity=3, trips=2)])
    planner.open(problem, [Itinerary(("a", "b"), reloads=(("a", "D"),)), ROUTES[1]])
    canvas, sign = planner.canvas, planner.at("b") - QPoint(0, 15)
    changes = Changes(evaluate(problem, ROUTES), planner.document.plan)
    canvas.ghosts.show_changes(changes)
    assert canvas.picture.trip_tags(canvas.frame)
    assert len(ghosts_of(changes, canvas.picture.chart, canvas.picture.legs).lines) == 1
    with_route = planner.map.grab().toImage()
    planner.document.hide_routes([1])
    assert not canvas.picture.trip_tags(canvas.frame)
    without = planner.map.grab().toImage()
    strip = [
        QPoint(x, y)
        for x in range(planner.at("a").x(), sign.x() + 9)
        for y in range(sign.y(), sign.y() + 18)
    ]
    assert len({with_route.pixel(at) for at in strip}) > 1
    assert {without.pixel(at) for at in strip} == {colours().surface.rgb()}


def test_a_hidden_route_leaves_its_streets_plain(planner):
    planner.open(estate(), STREET_ROUTES)
    planner.choose(planner.at("east"), "Hide this route")
    assert not planner.sees(route_colour(1), planner.at("east"), 8)
    assert planner.hover(planner.at("east")) == ""
    assert planner.canvas.drop_at(planner.at("east"), ["west"]) is None
    assert "Route 2" in planner.hover(planner.at("west"))
    assert lasso_everything(planner) == {"west", "close"}


def test_zooming_to_a_route_fits_it_numbers_it_and_stays_fitted(planner):
    near = [Stop("p", 55, 52), Stop("q", 55, 58), Stop("r", 55, 58), Stop("s", 47, 56)]
    planner.open(replace(TOWN, stops=[*TOWN.stops, *near]), [*ROUTES, Itinerary(tuple("srqp"))])
    planner.choose(planner.at("q"), "Zoom to this route")
    assert numbers(planner) == {"1": ["s"], "2–3": ["r", "q"], "4": ["p"]}
    planner.window.resize(420, 400)
    planner.qtbot.waitUntil(lambda: planner.map.width() < 420)
    assert all(planner.map.rect().contains(planner.at(id)) for id in "Dpqs")
    assert planner.at("p").x() - planner.at("s").x() > planner.map.width() / 2
    assert planner.sees(colours().text, planner.at("p"))


def test_asking_for_a_route_shows_it_and_one_that_is_gone_changes_nothing(planner):
    planner.document.hide_routes([1, 2])
    frame = planner.canvas.frame
    planner.document.requests.route_view.emit(7)
    assert planner.canvas.frame == frame
    planner.document.requests.route_view.emit(2)
    assert planner.document.hidden == {1} and numbers(planner) == {"1": ["c"], "2": ["d"]}


@pytest.mark.parametrize(
    "selection", [Selection(), Selection(routes=frozenset({1, 2})), Selection(frozenset("a"))]
)
def test_only_a_lone_route_is_numbered(planner, selection):
    planner.document.select(selection)
    assert not badges(planner)


def test_a_streets_number_stands_beside_it_and_can_be_clicked(planner):
    planner.open(estate(), STREET_ROUTES)
    planner.document.requests.route_view.emit(1)
    assert numbers(planner) == {"1": ["east"], "2": ["crescent"]}
    planner.click(QPointF(*badges(planner)[1].pixel).toPoint())
    assert planner.document.selection.places == {"crescent"}


def test_a_long_route_has_round_numbers_that_keep_apart_until_zoomed_in(planner):
    planner.open(problem := crowd(400), [Itinerary(tuple(stop.id for stop in problem.stops))])
    planner.document.select_route(1)
    shown = badges(planner)
    assert len(shown) > 30 and all(b.text == "1" or int(b.text) % 10 == 0 for b in shown)
    spots = np.array([each.pixel for each in shown])
    gaps = np.linalg.norm(spots[:, None] - spots, axis=2)[np.triu_indices(len(spots), 1)]
    assert gaps.min() >= 2 * BADGE
    planner.canvas.zoom(5)
    seen = {
        s.id
        for s in problem.stops
        if planner.map.rect().adjusted(20, 20, -20, -20).contains(planner.at(s.id))
    }
    assert seen and seen <= {id for ids in numbers(planner).values() for id in ids}


@pytest.mark.parametrize(
    "turns, text", [([3], "3"), ([3, 4, 5, 9], "3–5, 9"), ([1, 3, 5, 7], "1, 3, 5…")]
)
def test_numbers_on_one_spot_are_written_as_ranges(turns, text):
    assert runs_text(turns) == text
