"""Closing roads and areas on the map."""

from dataclasses import replace
from threading import current_thread, main_thread

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from tests.extracts import degrees
from tests.gui.test_roads import choose
from vrpstudio.formats import ReadOptions
from vrpstudio.gui.map.legend import key_of
from vrpstudio.travel import Roads
from vrpstudio.travel.closing import EVERYONE, closed_in

pytestmark = pytest.mark.usefixtures("extract_cache")
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def document(planner, extract):
    """There and back along High Street."""
    rows = "id,kind,lon,lat\nD,depot,{},{}\nA,,{},{}".format(*degrees(0, 400), *degrees(800, 400))
    (path := planner.folder / "stops.csv").write_text(rows)
    planner.window.begin(path, ReadOptions(roads=str(extract)))
    planner.rest()
    planner.solve()
    planner.panels.canvas.zoom(0.5)
    return planner.document


def pixel(planner, east, north):
    canvas = planner.panels.canvas
    point = canvas.picture.chart.projection.project(np.array([degrees(east, north)]))
    return QPoint(*canvas.frame.to_pixels(point)[0].round().astype(int).tolist())


def close_road(planner, east, north):
    choose(planner, "Close a road")
    planner.click(planner.panels.canvas.viewport(), pixel(planner, east, north))
    planner.rest()


def close_area(planner, *corners):
    choose(planner, "Close an area")
    view, pixels = planner.panels.canvas.viewport(), [pixel(planner, *at) for at in corners]
    planner.qtbot.mousePress(view, LEFT, pos=pixels[0])
    for at in pixels[1:]:
        planner.qtbot.mouseMove(view, at)
    planner.qtbot.mouseRelease(view, LEFT, pos=pixels[-1])
    planner.rest()


def right_click(planner, east, north, text):
    view, at = planner.panels.canvas.viewport(), pixel(planner, east, north)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, view.mapToGlobal(at))
    QApplication.sendEvent(view, event)
    menu = QApplication.activePopupWidget()
    (action,) = (each for each in menu.actions() if each.text() == text)
    planner.click(menu, menu.actionGeometry(action).center())
    planner.rest()


def km(document):
    return round(document.plan.distance, 1)


def test_a_closed_road_is_driven_round_and_is_one_step(planner, document):
    close_road(planner, 300, 405)
    assert km(document) == 2.4
    assert document.history.undoText() == "close High Street"
    assert planner.window.banner.status.text().startswith("Closed High Street.")
    assert "Closed" in [text for _, text in key_of(planner.panels.canvas.picture)]
    planner.press("Ctrl+Z")
    assert (km(document), closed_in(document.problem)) == (1.6, ())


def test_right_clicks_close_and_reopen(planner, document):
    right_click(planner, 300, 400, "Close this road")
    right_click(planner, 100, 800, "Close this road")
    right_click(planner, 300, 400, "Reopen High Street")
    assert [closure.name for closure in closed_in(document.problem)] == ["Orchard Way"]
    assert km(document) == 1.6


def test_an_area_is_drawn_saved_and_reopened(planner, document):
    close_area(planner, (350, 150), (450, 150), (450, 650), (350, 650))
    assert km(document) == 3.2
    colour = planner.panels.canvas.grab().toImage().pixelColor(pixel(planner, 375, 300))
    assert colour.red() > colour.blue() + 8
    planner.save(planner.folder / "closed")
    path, closures = document.path, closed_in(document.problem)
    planner.open(path)
    assert (km(document), closed_in(document.problem)) == (3.2, closures)
    choose(planner, "Reopen all closed roads")
    planner.rest()
    assert km(document) == 1.6


def test_a_stop_in_a_closed_area_is_named(planner, document):
    close_area(planner, (750, 350), (850, 350), (850, 450), (750, 450))
    assert "Now served from further away: A (200 m)." in planner.window.banner.status.text()


def test_each_vehicles_roads_are_measured_in_the_background(planner, document, monkeypatch):
    (vehicle,) = document.problem.fleet
    document.store("ride", {vehicle.id: replace(vehicle, profile="bicycle")})
    planner.rest()
    threads, measure = [], Roads._measure
    monkeypatch.setattr(
        Roads, "_measure", lambda *a: threads.append(current_thread()) or measure(*a)
    )
    close_road(planner, 300, 400)
    assert km(document) == 2.4 and threads and main_thread() not in threads


def test_closures_outlast_a_change_of_profile(planner, document):
    close_road(planner, 300, 400)
    choose(planner, "By lorry")
    planner.rest()
    assert (document.problem.roads.profile, km(document)) == ("lorry", 2.4)


def test_a_slip_closes_nothing(planner, document):
    close_road(planner, 1100, 400)
    assert "no road there" in planner.window.banner.text
    close_area(planner, (100, 300), (300, 300), (500, 300))
    assert "no inside" in planner.window.banner.text
    choose(planner, "Close a road")
    planner.press("Esc")
    planner.click(planner.panels.canvas.viewport(), pixel(planner, 300, 400))
    planner.rest()
    assert not closed_in(document.problem)


def test_straight_lines_have_no_roads_to_close(planner, document):
    choose(planner, "Straight lines")
    assert not any(action.isEnabled() for action in planner.window.closing.actions)


def test_a_street_is_closed_to_everyone_and_gets_its_limits_back(planner, extract):
    depot = "{1},{0}".format(*degrees(0, 0))
    planner.window.begin(extract, ReadOptions(street=("High Street",), depot=(depot,)))
    planner.rest()
    document = planner.document
    planner.panels.canvas.zoom(0.5)
    close_road(planner, 300, 0)
    (street,) = closed_in(document.problem)
    assert (street.name, street.closed_to) == ("Harbour Road", EVERYONE)
    document.store("limit", {street.id: replace(street, closed_to={"lorry"})})
    close_area(planner, (250, -50), (550, -50), (550, 50), (250, 50))
    assert len(closed_in(document.problem)) == 2
    choose(planner, "Reopen all closed roads")
    limited = {each.id: each.closed_to for each in document.problem.streets if each.closed_to}
    assert limited[street.id] == {"lorry"} and not closed_in(document.problem)
