"""Routes along roads, and the streets and water under them."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QPainter

from tests.extracts import degrees, town
from tests.gui.test_canvas import LEFT, Planner
from vrpstudio.formats.osm.roads import on_roads
from vrpstudio.gui.dragging import Drop
from vrpstudio.gui.map import stack
from vrpstudio.gui.map.base_map import ink
from vrpstudio.gui.map.controls import Question
from vrpstudio.gui.map.frame import Frame
from vrpstudio.gui.map.legend import credit_for, key_of
from vrpstudio.gui.map.legs import PieceIndex, meeting
from vrpstudio.gui.map.routes import ghosts_of
from vrpstudio.gui.printing.maps import draw_base_map, draw_names
from vrpstudio.gui.widgets.theme import DARK, LIGHT, route_colour
from vrpstudio.model import Depot, InputError, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.model.changes import Changes
from vrpstudio.system import watch
from vrpstudio.travel import Globe, Roads

MIDDLE = Qt.MouseButton.MiddleButton
ROUTES = [Itinerary(("a", "b")), Itinerary(("c",))]
PROVISIONAL = "Straight line, not the road"
CORNER = (800, 780)
"""On the road from a to b, which goes round the town's north-east corner."""


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    folder, sketch = tmp_path_factory.mktemp("map"), town()
    sketch.way((440, 440), (560, 440), (560, 560), (440, 560), (440, 440), natural="water")
    sketch.way((-100, -40), (3500, -40), natural="coastline")
    sketch.way((100, -200), (100, -150), (50, -150), (100, -200), natural="coastline")
    sketch.way((640, 240), (760, 240), (760, 360), (640, 360), (640, 240), natural="wood")
    sketch.road((0, 700), (200, 700), highway="footway")
    spots = {"a": (800, 700), "b": (700, 800), "c": (100, 45)}
    stops = [Stop(id, *degrees(*spot)) for id, spot in spots.items()]
    depots = [Depot("D", *degrees(300, 0))]
    problem = Problem(depots=depots, stops=stops, travel=Globe(), fleet=[Vehicle()])
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VRPSTUDIO_CACHE", str(folder))
        yield on_roads(problem, Roads(sketch.write(folder / "town.osm.pbf")))


@pytest.fixture
def problem(measured):
    measured.travel._lines.clear()
    return measured


class Reader(Planner):
    def pixel(self, east, north):
        point = self.canvas.picture.chart.projection.project(np.array([degrees(east, north)]))
        return QPointF(*self.canvas.frame.to_pixels(point)[0]).toPoint()

    def settle(self):
        canvas = self.canvas
        self.qtbot.waitUntil(
            lambda: bool(canvas.fetcher.atlas) and not canvas.picture.legs.awaited.any(),
            timeout=60_000,
        )
        self.qtbot.wait(stack.PAUSE_MS + 50)

    def colour(self, east, north):
        return self.map.grab().toImage().pixelColor(self.pixel(east, north))

    def shows(self, colour, east, north):
        image, at = self.map.grab().toImage(), self.pixel(east, north)
        near = (at + QPoint(x, y) for x in range(-2, 3) for y in range(-2, 3))
        return any(image.pixelColor(pixel) == colour for pixel in near)

    def key(self):
        return [text for _, text in key_of(self.canvas.picture)]


@pytest.fixture
def reader(qtbot):
    return Reader(qtbot)


def test_legs_are_provisional_until_their_roads_come(reader, problem):
    reader.open(problem, ROUTES)
    assert PROVISIONAL in reader.key() and not reader.shows(route_colour(1), *CORNER)
    reader.settle()
    assert PROVISIONAL not in reader.key() and reader.shows(route_colour(1), *CORNER)
    assert not reader.shows(route_colour(1), 750, 750)
    assert credit_for(reader.canvas.picture.chart) == "© OpenStreetMap contributors"


def test_a_route_is_pointed_at_where_its_road_runs(reader, problem):
    reader.open(problem, ROUTES)
    reader.settle()
    assert "Route 1" in reader.hover(reader.pixel(*CORNER))
    assert reader.hover(reader.pixel(750, 750)) == ""
    assert reader.canvas.drop_at(reader.pixel(*CORNER), ["c"]).route == 1
    assert reader.canvas.drop_at(reader.pixel(200, 0), ["a"]) == Drop(2, 0)
    assert reader.canvas.drop_at(reader.pixel(750, 750), ["c"]) is None
    reader.click(reader.pixel(*CORNER))
    assert reader.document.selection.routes == {1}


def test_a_walk_joins_a_stop_to_its_road(reader, problem):
    reader.open(problem, ROUTES)
    reader.settle()
    course = reader.canvas.picture.course
    (walk,) = course.walks[course.walkers == problem.index["c"]]
    assert QPointF(*reader.canvas.frame.to_pixels(walk[2:])).toPoint() == reader.pixel(100, 0)
    assert {reader.colour(100, north).name() for north in range(15, 30, 2)} != {"#ffffff"}


def test_ghosts_keep_to_the_roads(reader, problem):
    reader.open(problem, ROUTES)
    reader.settle()
    before = reader.document.plan
    after = evaluate(problem, [Itinerary(("a",)), Itinerary(("b",)), ROUTES[1]])
    reader.document.adopt(after)
    picture = reader.canvas.picture
    ghosts = ghosts_of(Changes(before, after), picture.chart, picture.legs)
    pixels = reader.canvas.frame.to_pixels(ghosts.lines).reshape(-1, 2)
    expected = {reader.pixel(*spot) for spot in [(800, 700), (800, 800), (700, 800)]}
    assert {QPointF(*pixel).toPoint() for pixel in pixels} == expected
    reader.settle()
    beside = reader.pixel(*CORNER) + QPoint(2, 0)
    plain = reader.map.grab().toImage().pixelColor(beside)
    reader.canvas.ghosts.show_changes(Changes(before, reader.document.plan))
    assert reader.map.grab().toImage().pixelColor(beside).lightness() < plain.lightness()


def test_the_map_says_why_roads_cannot_be_had_and_tries_again(reader, problem, monkeypatch):
    def refuse(*_):
        raise InputError("The server does not answer.")

    with monkeypatch.context() as patch:
        patch.setattr(Roads, "lines", refuse)
        reader.open(problem, ROUTES)
        reader.qtbot.waitUntil(lambda: "does not answer" in reader.canvas.fetcher.note)
    assert "straight lines, not roads" in reader.canvas.fetcher.note
    assert PROVISIONAL in reader.key()
    reader.document.adopt(evaluate(problem, ROUTES[::-1]))
    reader.settle()
    assert reader.canvas.fetcher.note == ""


def test_the_map_says_when_its_extract_has_gone(reader, problem, tmp_path):
    roads = Roads(tmp_path / "gone.osm.pbf")
    roads.legs = problem.travel.legs
    reader.open(replace(problem, travel=roads))
    assert "gone.osm.pbf has been moved" in reader.canvas.fetcher.note
    reader.document.adopt(evaluate(reader.document.problem, ROUTES))
    reader.qtbot.waitUntil(lambda: "There is no map at" in reader.canvas.fetcher.note)
    assert PROVISIONAL in reader.key()


@pytest.mark.parametrize("leave", ["open", "close"])
def test_leaving_cancels_the_search_for_roads(reader, problem, monkeypatch, leave):
    asked, ended = threading.Event(), threading.Event()

    def hang(*_):
        asked.set()
        try:
            while not ended.wait(0.01):
                watch.check()
        finally:
            ended.set()

    monkeypatch.setattr(Roads, "lines", hang)
    reader.open(problem, ROUTES)
    assert asked.wait(5) and not ended.is_set()
    if leave == "open":
        reader.open(replace(problem, travel=Globe()))
        assert reader.canvas.fetcher.atlas is None and not credit_for(reader.canvas.picture.chart)
    else:
        reader.window.close()
    assert ended.wait(5)


def test_streets_and_water_lie_under_the_stops_with_more_when_close(reader, problem):
    reader.open(problem)
    reader.settle()
    assert reader.colour(500, 500) == reader.colour(100, -70) == ink("water", LIGHT)
    assert reader.colour(300, 300) == LIGHT.surface
    assert reader.colour(700, 300) == ink("green", LIGHT)
    assert reader.shows(ink("major", LIGHT), 300, 400)
    assert reader.shows(ink("minor", LIGHT), 300, 600)
    footway = [(100, north) for north in range(694, 707, 2)]
    assert any(reader.colour(*spot) != LIGHT.surface for spot in footway)
    reader.canvas.zoom(0.5)
    reader.settle()
    assert all(reader.colour(*spot) == LIGHT.surface for spot in footway)


def test_a_pan_in_any_direction_leaves_no_gap_and_draws_few_strips(reader, problem, monkeypatch):
    reader.open(problem, ROUTES)
    reader.settle()
    strips, canvas = [], reader.canvas

    def flood(_, painter, picture, frame):
        strips.append(painter.clipBoundingRect())
        painter.fillRect(0, 0, frame.width, frame.height, ink("water", LIGHT))

    monkeypatch.setattr(stack.LayerStack, "_draw_ground", flood)
    monkeypatch.setattr(canvas, "explain", lambda *_: None)
    canvas.look_through(canvas.frame.panned(np.array([5000.0, 0.0])))
    reader.map.grab()
    strips.clear()
    for step in np.repeat([(12.0, 9.0), (-12.0, 9.0), (-12.0, -9.0), (12.0, -9.0)], 12, axis=0):
        canvas.look_through(canvas.frame.panned(step))
        image = reader.map.grab().toImage()
        corners = [(x, y) for x in (0, image.width() - 1) for y in (0, image.height() - 1)]
        assert [image.pixelColor(*corner) for corner in corners] == [ink("water", LIGHT)] * 4
    assert 4 <= len(strips) <= 12


def test_a_pan_draws_what_it_uncovers_before_it_pauses(reader, problem):
    reader.open(problem, ROUTES)
    reader.settle()
    reader.canvas.look_through(reader.canvas.frame.panned(np.array([400.0, -300.0])))
    reader.settle()
    assert not reader.map.rect().contains(reader.pixel(500, 500))
    reader.qtbot.mousePress(reader.map, MIDDLE, pos=QPoint(600, 100))
    for step in range(1, 11):
        reader.qtbot.mouseMove(reader.map, QPoint(600 - 45 * step, 100 + 33 * step))
        reader.map.grab()
    reader.qtbot.mouseRelease(reader.map, MIDDLE)
    assert reader.colour(500, 500) == ink("water", LIGHT)
    assert reader.shows(route_colour(1), *CORNER)


@pytest.mark.parametrize("colours", [LIGHT, DARK], ids=["light", "dark"])
def test_the_base_map_is_painted_with_names_on_any_painter(reader, problem, colours):
    reader.open(problem)
    picture = replace(reader.canvas.picture, colours=colours)
    projection = picture.chart.projection

    def painted(east, north):
        image = QImage(300, 200, QImage.Format.Format_RGB32)
        image.fill(colours.surface)
        middle = projection.project(np.array([degrees(east, north)]))[0]
        with QPainter(image) as painter:
            frame = Frame(300, 200, scale=1e5).centred(middle)
            draw_base_map(painter, picture, frame)
            draw_names(painter, picture, frame)
        return image

    assert painted(500, 500).pixelColor(150, 100) == ink("water", colours)
    street = painted(400, 400)
    greys = [street.pixelColor(x, y).lightness() for x in range(300) for y in range(80, 120)]
    writing = [grey for grey in greys if abs(grey - colours.surface.lightness()) > 70]
    assert len(writing) > 20


def test_the_index_misses_no_piece_and_passes_over_most():
    random = np.random.default_rng(0)
    starts = random.random((20_000, 2))
    pieces = np.hstack([starts, starts + random.normal(0, 0.005, starts.shape)]).astype(np.float32)
    box, ends = np.array([0.4, 0.4, 0.5, 0.5]), pieces.reshape(-1, 2, 2)
    wanted = pieces[meeting(np.hstack([ends.min(axis=1), ends.max(axis=1)]), box)]
    found = PieceIndex(pieces).near(box)
    assert set(map(tuple, wanted)) <= set(map(tuple, found)) and len(found) < 1000


def test_a_question_is_given_the_next_click_and_no_more(reader, problem):
    reader.open(problem)
    answers = []
    reader.canvas.ask(Question("Click <here>", answers.append))
    assert reader.hover(reader.at("a")) == "Click <here>"
    reader.click(reader.pixel(300, 300))
    reader.qtbot.mouseDClick(reader.map, LEFT, pos=reader.pixel(300, 300))
    assert answers == [[pytest.approx(degrees(300, 300), abs=3e-5)]]
    assert reader.canvas.question is None and reader.document.problem is problem


def test_a_question_is_given_a_drawn_area_or_dropped_with_escape(reader, problem):
    reader.open(problem)
    heard, corners = [], [(100, 100), (500, 100), (500, 700)]
    question = Question("Draw", heard.append, area=True, dropped=lambda: heard.append("dropped"))
    reader.canvas.ask(question)
    reader.click(reader.pixel(300, 300))
    reader.qtbot.mousePress(reader.map, LEFT, pos=reader.pixel(*corners[0]))
    for corner in corners[1:]:
        reader.qtbot.mouseMove(reader.map, reader.pixel(*corner))
    reader.drop(reader.pixel(*corners[-1]))
    reader.canvas.ask(question)
    reader.qtbot.keyClick(reader.canvas, Qt.Key.Key_Escape)
    assert heard == [[pytest.approx(degrees(*spot), abs=3e-5) for spot in corners], "dropped"]
