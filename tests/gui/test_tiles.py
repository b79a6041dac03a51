"""Online tiles as a planner meets them. The only server is one on this machine."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgGenerator

from tests.exported import deliveries, gritting
from tests.extracts import town
from tests.gui.tile_server import TileServer, file_of, with_spot
from vrpstudio.gui.map import tile_switch
from vrpstudio.gui.map.tile_switch import TileDialog, TileSwitch
from vrpstudio.gui.map.tiles.layer import SETTLE_MS
from vrpstudio.gui.map.tiles.source import TileSource
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.work import Work

SPOT = 2.39, 48.82


@pytest.fixture
def server(qapp, tmp_path, monkeypatch):
    for module in "gui.map.tiles.fetcher", "system.cache":
        monkeypatch.setattr(f"vrpstudio.{module}.cache_root", lambda: tmp_path / "cache")
    server = TileServer()
    monkeypatch.setattr(tile_switch, "OPENSTREETMAP", TileSource(server.address, "The default"))
    yield server
    server.stop()


@pytest.fixture
def user(server, planner):
    plan = deliveries()
    planner.document.resume(Work(plan.problem, plan), None)
    yield planner
    server.stop()  # before the window is checked for threads left behind


def choose(user, action):
    menu = user.window.commands.map_menu
    menu.popup(user.window.pos())
    user.click(menu, menu.actionGeometry(action).center())


def fill_in(user, address):
    choose(user, user.window.tiles.toggle)
    dialog = user.dialog(TileDialog)
    user.type(dialog.address, address, enter=False)
    user.type(dialog.credit, "Our own map", enter=False)
    return dialog


def switch_on(user, server):
    dialog = fill_in(user, server.address)
    assert dialog.source.host == "127.0.0.1"
    user.click(dialog.go)
    return user.window.tiles.layer


def wait_for_tiles(user, layer):
    user.until(lambda: layer.placed and all(at in layer.fetcher.cache for at, _ in layer.placed))


def test_they_are_off_until_agreed_to(user, server):
    assert user.window.tiles.layer is None
    dialog = fill_in(user, server.address)
    assert "127.0.0.1 will learn which area" in dialog.disclosure.text()
    user.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert user.window.tiles.layer is None and not user.window.tiles.toggle.isChecked()
    assert not server.asked and not Preferences().shows_tiles


def test_a_faulty_address_cannot_be_switched_on(user):
    dialog = fill_in(user, "http://127.0.0.1/{z}/{x}.png")
    assert not dialog.go.isEnabled() and "lacks {y}" in dialog.remark.text()
    dialog.reject()


def test_only_the_view_is_fetched_and_it_lies_where_the_stops_do(user, server):
    server.answer = lambda tile: (200, {}, file_of(with_spot(tile, *SPOT)))
    layer, canvas = switch_on(user, server), user.panels.canvas
    wait_for_tiles(user, layer)
    assert sorted(server.asked) == sorted(tile for tile, _ in layer.placed)
    point = canvas.picture.chart.projection.project(np.array([SPOT]))
    x, y = canvas.frame.to_pixels(point)[0].round().astype(int).tolist()
    image = canvas.viewport().grab().toImage()
    spot, land = (image.pixelColor(x + aside, y).lightness() for aside in (0, 12))
    assert abs(spot - land) > 60


def test_the_credit_is_on_the_map(user, server):
    canvas = user.panels.canvas
    layer = switch_on(user, server)
    drawing, file = QSvgGenerator(), QBuffer()
    drawing.setOutputDevice(file)
    with QPainter(drawing) as painter:
        canvas.explain(painter, canvas.picture)
    assert layer.credit == "Our own map" and b"Our own map" in bytes(file.data().data())


def test_the_choice_lasts_until_they_are_switched_off(user, server):
    wait_for_tiles(user, switch_on(user, server))
    asked, window = len(server.asked), user.window
    window.tiles.shut_down()
    relaunched = TileSwitch(user.panels.canvas, window.banner, window)
    wait_for_tiles(user, relaunched.layer)
    assert len(server.asked) == asked
    window.commands.map_menu.addActions(relaunched.actions)
    choose(user, relaunched.toggle)
    assert user.panels.canvas.underlay is None and not Preferences().shows_tiles


def test_a_damaged_setting_leaves_them_off(user):
    Preferences().shows_tiles = True
    Preferences().tile_server = "127.0.0.1", "Us"
    assert TileSwitch(user.panels.canvas, user.window.banner, user.window).layer is None


def test_a_dead_server_is_named_with_a_way_out(user, server):
    server.stop()
    switch_on(user, server)
    notices = user.window.banner.notices
    user.until(lambda: "tiles" in notices and notices["tiles"].isVisible())
    user.click_button("Switch tiles off")
    assert user.window.tiles.layer is None and "tiles" not in notices


def test_work_goes_on_while_the_server_keeps_us_waiting(user, server):
    server.gate.clear()
    layer = switch_on(user, server)
    user.until(lambda: server.asked)
    user.choose_export()
    user.name_file(path := user.folder / "routes.csv")
    user.until(path.exists)
    assert not layer.fetcher.idle


def test_none_is_fetched_for_x_and_y_or_under_an_extract(server, planner):
    planner.open(planner.customers())
    layer = switch_on(planner, server)
    assert not layer.placed and not layer.credit and "tiles" in planner.window.banner.notices
    problem, extract = gritting().problem, town().write(planner.folder / "town.osm.pbf")
    network = replace(problem.travel, extract_path=str(extract))
    planner.document.resume(Work(replace(problem, travel=network), None), None)
    assert not layer.placed and not server.asked


def offer_of(user):
    """Checked to name the local server, so that no click can reach any other."""
    offer = user.window.tiles.offer
    assert offer.disclosure.text().startswith("127.0.0.1 will see")
    return offer


def is_offered_after_a_restart(user):
    return TileSwitch(user.panels.canvas, user.window.banner, user.window).offer.isVisible()


def test_one_click_on_the_offer_switches_them_on(user, server):
    offer, tiles = offer_of(user), user.window.tiles
    assert offer.isVisible() and "IP address and the area you view" in offer.disclosure.text()
    user.panels.canvas.zoom(2)
    user.qtbot.wait(2 * SETTLE_MS)
    assert tiles.layer is None and not server.asked
    user.click(offer.accept)
    wait_for_tiles(user, tiles.layer)
    assert server.asked and tiles.toggle.isChecked() and not offer.isVisible()
    assert Preferences().shows_tiles and Preferences().tile_server[0] == server.address
    choose(user, tiles.toggle)
    assert tiles.layer is None and not offer.isVisible() and not is_offered_after_a_restart(user)


def test_the_offer_is_dismissed_for_good_by_keyboard(user, server):
    offer = offer_of(user)
    assert is_offered_after_a_restart(user)
    offer.accept.setFocus()
    user.qtbot.keyClick(offer.accept, Qt.Key.Key_Tab)
    assert user.window.focusWidget() is offer.dismiss
    user.qtbot.keyClick(offer.dismiss, Qt.Key.Key_Space)
    assert not offer.isVisible() and not is_offered_after_a_restart(user)
    assert not server.asked and not Preferences().shows_tiles
    wait_for_tiles(user, switch_on(user, server))


def test_they_are_offered_only_for_latitudes_and_longitudes_with_no_extract(server, planner):
    offer, problem = offer_of(planner), gritting().problem
    assert not offer.isVisible()
    planner.open(planner.customers())
    assert not offer.isVisible()
    planner.document.resume(Work(problem, None), None)
    assert offer.isVisible()
    network = replace(problem.travel, extract_path=str(town().write(planner.folder / "a.osm.pbf")))
    planner.document.resume(Work(replace(problem, travel=network), None), None)
    assert not offer.isVisible()


def test_the_offer_is_shown_whole_and_clear_of_the_controls_or_not_at_all(user):
    offer, canvas, shown = offer_of(user), user.panels.canvas, []
    for width in 900, 500, 260:
        canvas.setFixedWidth(width)
        shown.append(offer.isVisible())
        if offer.isVisible():
            assert offer.disclosure.width() >= offer.disclosure.sizeHint().width()
            controls = canvas.switch, canvas.buttons
            assert not any(offer.geometry().intersects(each.geometry()) for each in controls)
    assert shown == [True, True, False]
