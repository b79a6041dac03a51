from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QTextDocument, QWheelEvent
from PySide6.QtWidgets import QApplication

from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.timeline import Timeline
from vrpstudio.gui.panels.timeline_rows import Axis, Part, spans_of
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import colours, route_colour
from vrpstudio.gui.workspace import Workspace
from vrpstudio.model import Depot, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.travel import Plane

LEFT, CTRL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier
DAY = Problem(
    depots=[Depot("D", 0, 0, window_start=480)],
    stops=[
        Stop("a", 10, 0, service=10, window_end=490),
        Stop("b", 20, 0, service=10, window_start=540, window_end=600, name="<b>Mill"),
        Stop("c", 0, 60, service=10, window_end=510),
    ],
    travel=Plane(),
    clock_times=True,
)
PLAN = evaluate(DAY, [Itinerary(("a", "b")), Itinerary(("c",))])
EARLY, LATE = PLAN.routes


@pytest.fixture
def document(qapp):
    return Document()


@pytest.fixture
def timeline(qtbot, document):
    timeline = Timeline(document)
    qtbot.addWidget(timeline)
    timeline.resize(700, 170)
    with qtbot.waitExposed(timeline):
        timeline.show()
    document.open(DAY)
    document.adopt(PLAN)
    return timeline


def times(route, part):
    return [(span.start, span.end) for span in spans_of(route) if span.part is part]


def test_a_day_is_driving_waiting_and_service():
    assert times(EARLY, Part.DRIVING) == [(480, 490), (500, 510), (550, 570)]
    assert times(EARLY, Part.WAITING) == [(510, 540)]
    assert times(EARLY, Part.SERVICE) == [(490, 500), (540, 550)]
    assert times(EARLY, Part.WINDOW) == [(0, 490), (540, 600)]
    assert times(EARLY, Part.LATE) == []


def test_lateness_runs_from_the_end_of_a_window_or_shift():
    short = evaluate(replace(DAY, fleet=[Vehicle(shift_end=600)]), [Itinerary(("c",))])
    assert times(short.routes[0], Part.LATE) == [(510, 540), (600, 610)]


def test_ticks_fall_on_round_times():
    assert Axis(470, 730, 0, 300).ticks(on_a_clock=True) == [480, 540, 600, 660, 720]
    assert Axis(470, 730, 0, 300).ticks(on_a_clock=False) == [500, 550, 600, 650, 700]


def test_each_part_is_drawn_at_its_time(timeline):
    image = timeline.viewport().grab().toImage()

    def seen(route, time):
        return image.pixelColor(timeline.position_of(route, time) - QPoint(0, 2))

    assert seen(EARLY, 545) == route_colour(1)
    assert seen(EARLY, 522) == colours().border
    assert seen(EARLY, 562) == colours().surface
    assert seen(LATE, 522).red() > seen(LATE, 522).blue() + 80


def test_clicks_and_keys_choose_stops_and_routes(timeline, document, qtbot):
    qtbot.mouseClick(timeline.viewport(), LEFT, pos=timeline.position_of(EARLY, 545))
    qtbot.mouseClick(timeline.viewport(), LEFT, CTRL, timeline.position_of(LATE, 545))
    assert document.selection == Selection(places=frozenset("bc"))
    qtbot.mouseClick(timeline.viewport(), LEFT, pos=timeline.position_of(LATE, 590))
    assert document.selection == Selection(routes=frozenset({2}))
    qtbot.keyClick(timeline, Qt.Key.Key_Up)
    assert document.selection == Selection(routes=frozenset({1}))


def test_hovering_tells_the_window_the_arrival_and_the_wait(timeline, qtbot):
    for time in 520, 525:
        qtbot.mouseMove(timeline.viewport(), timeline.position_of(EARLY, time))
    card = QTextDocument()
    card.setHtml(timeline.card.text())
    text = " ".join(card.toPlainText().split())
    assert text.startswith("<b>Mill (b)") and "Earliest 09:00 Latest 10:00" in text
    assert "Arrival 08:30 Vehicle waits 30 min Served at 09:00 Leaves 09:10" in text


def test_zooming_keeps_the_time_under_the_pointer(timeline):
    at, before = timeline.position_of(EARLY, 540), timeline.position_of(EARLY, 550)
    point, none, phase = QPointF(at), Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    turn = QWheelEvent(point, point, QPoint(), QPoint(0, 480), none, CTRL, phase, False)
    QApplication.sendEvent(timeline.viewport(), turn)
    assert abs(timeline.position_of(EARLY, 540).x() - at.x()) <= 1
    assert timeline.position_of(EARLY, 550).x() - at.x() > 2 * (before.x() - at.x())


def test_of_hundreds_of_routes_the_chosen_one_is_scrolled_to_and_few_are_drawn(
    timeline, document, monkeypatch
):
    problem = replace(DAY, stops=[Stop(str(at), at, 1, service=5) for at in range(500)])
    document.open(problem)
    document.adopt(evaluate(problem, [Itinerary((stop.id,)) for stop in problem.stops]))
    document.select(Selection(places=frozenset({"399"})))
    drawn = set()
    monkeypatch.setattr(
        "vrpstudio.gui.panels.timeline.draw_day", lambda _, route, *__: drawn.add(route.number)
    )
    timeline.grab()
    assert 400 in drawn and len(drawn) < 10
    assert timeline.viewport().rect().contains(timeline.position_of(timeline.routes[399], 500))


def test_it_is_shown_only_while_the_problem_has_a_clock(qtbot, document):
    panels = Workspace(document)
    qtbot.addWidget(panels)
    panels.resize(1400, 1000)
    panels.show()
    document.open(Problem(depots=[Depot("D", 0, 0)], stops=[Stop("a", 1, 1)], travel=Plane()))
    assert not panels.timeline.isVisible()
    document.edit("add times", DAY)
    assert panels.timeline.isVisible()
    document.history.undo()
    assert not panels.timeline.isVisible()
