"""The fetcher's manners, against a server on this machine."""

import time
from email.utils import formatdate

import pytest
from PySide6.QtCore import QEvent, QObject

from tests.gui.tile_server import TileServer, file_of, plain
from vrpstudio.gui.map.tiles import fetcher, layer
from vrpstudio.gui.map.tiles.source import Tile, TileSource
from vrpstudio.gui.widgets.theme import DARK, LIGHT
from vrpstudio.model import InputError

VIEW = [Tile(10, 500 + at, 340) for at in range(6)]


@pytest.fixture
def server(qapp, tmp_path, monkeypatch):
    monkeypatch.setenv("VRPSTUDIO_CACHE", str(tmp_path))
    server = TileServer()
    yield server
    server.stop()


@pytest.fixture
def fetch(qtbot, qapp, server):
    """Starts a fetcher, as each launch of the window does. Its messages are in `said`."""
    owner, started = QObject(), []

    def fetch(view=VIEW, wait=True):
        new = fetcher.Fetcher(TileSource(server.address, "Us"), owner)
        new.said = []
        new.trouble_changed.connect(new.said.append)
        new.fetch(view)
        started.append(new)
        qtbot.waitUntil(lambda: new.idle or not wait)
        return new

    yield fetch
    for each in started:
        each.keep_only(())
    owner.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def has_all(fetching, view=VIEW):
    return all(tile in fetching.cache for tile in view)


def test_requests_name_the_application_and_carry_no_cookie(server, fetch):
    server.serve(Set_Cookie="visitor=1; Path=/")
    assert has_all(fetch())
    assert sorted(server.asked) == VIEW
    assert all(sent["User-Agent"].startswith("VRPStudio/") for sent in server.headers)
    assert not any(sent["Cookie"] or sent["Referer"] for sent in server.headers)


def test_two_are_asked_for_at_a_time_and_those_that_leave_the_view_are_dropped(
    qtbot, server, fetch
):
    server.gate.clear()
    fetching = fetch(wait=False)
    qtbot.waitUntil(lambda: len(server.asked) >= 2)
    qtbot.wait(50)
    assert sorted(server.asked) == VIEW[:2]
    fetching.keep_only({VIEW[1], VIEW[5]})
    server.gate.set()
    qtbot.waitUntil(lambda: fetching.idle)
    assert [tile for tile in VIEW if tile in fetching.cache] == [VIEW[1], VIEW[5]]
    assert len(server.asked) == 3 and not fetching.said


@pytest.mark.parametrize(
    ("headers", "requests"),
    [
        ({"Cache_Control": "max-age=600"}, 1),
        ({}, 1),
        ({"Cache_Control": "max-age=0"}, 2),
        ({"Cache_Control": "no-store"}, 2),
        ({"Cache_Control": "no-cache"}, 2),
        ({"Expires": formatdate(1e9, usegmt=True)}, 2),
    ],
)
def test_the_disk_cache_honours_the_headers(server, fetch, headers, requests):
    server.serve(**headers)
    for _ in range(2):
        assert has_all(fetch(VIEW[:1]), VIEW[:1])
    assert len(server.asked) == requests


def test_a_stale_tile_is_checked_and_not_sent_again(server, fetch, tmp_path):
    server.serve(Cache_Control="max-age=0", ETag='"first"')
    fetch()
    assert has_all(fetch())
    assert [sent["If-None-Match"] for sent in server.headers] == [None] * 6 + ['"first"'] * 6
    assert len(list((tmp_path / "tiles").rglob("*.d"))) == 6


def test_tiles_seen_before_outlive_their_server(server, fetch):
    server.serve(Cache_Control="max-age=0")
    fetch(VIEW[:4])
    server.stop()
    fetching = fetch()
    assert has_all(fetching, VIEW[:4])
    (message,) = fetching.said
    assert "127.0.0.1 cannot be reached" in message


def test_a_cache_that_cannot_be_written_is_done_without(fetch, tmp_path):
    (tmp_path / "tiles").write_text("in the way")
    assert has_all(fetch())


@pytest.mark.parametrize(
    "body",
    [
        lambda: b"<html>Please log in</html>",
        lambda: b"",
        lambda: file_of(plain())[:200],
        lambda: file_of(plain(layer.LARGEST + 1)),
        lambda: file_of(plain()) + bytes(2 * fetcher.MOST_BYTES),
        lambda: b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>',
    ],
    ids=["page", "empty", "cut short", "too wide", "too long", "drawing"],
)
def test_garbage_is_reported_once_and_never_kept(server, fetch, body):
    server.serve(body(), Cache_Control="max-age=600")
    fetching = fetch()
    (message,) = fetching.said
    assert "not a map tile" in message
    assert len(server.asked) == 2 and fetching.cache.size == 0
    server.serve(file_of(plain(), "JPEG"))
    assert has_all(fetch())


def test_a_slow_server_is_given_up_on(server, fetch, monkeypatch):
    monkeypatch.setattr("vrpstudio.gui.map.tiles.fetcher.DEADLINE_MS", 50)
    server.gate.clear()
    (message,) = fetch().said
    assert "too slow" in message


def test_rests_lengthen_and_the_message_goes_once_the_server_is_back(
    qtbot, server, fetch, monkeypatch
):
    monkeypatch.setattr(fetcher, "FIRST_REST", 0.04)
    server.serve(b"", 500)
    began, fetching = time.monotonic(), fetch(VIEW[:1])
    qtbot.waitUntil(lambda: len(server.asked) >= 4)
    assert time.monotonic() - began > 0.9 * (0.04 + 0.08 + 0.16)
    server.serve()
    qtbot.waitUntil(lambda: has_all(fetching, VIEW[:1]))
    assert [bool(message) for message in fetching.said] == [True, False]


@pytest.mark.parametrize(
    ("status", "headers", "words"),
    [
        (403, {}, "refuses"),
        (429, {}, "fewer requests"),
        (503, {"Retry_After": "120"}, "error"),
        (503, {"Retry_After": formatdate(time.time() + 36_000, usegmt=True)}, "error"),
    ],
    ids=["forbidden", "too many", "seconds", "date"],
)
def test_a_server_that_objects_is_left_alone(
    qtbot, server, fetch, monkeypatch, status, headers, words
):
    monkeypatch.setattr(fetcher, "FIRST_REST", 0.001)
    server.serve(b"", status, **headers)
    fetching = fetch(VIEW[:1])
    qtbot.wait(30)
    fetching.fetch(VIEW)
    qtbot.waitUntil(lambda: fetching.idle)
    (message,) = fetching.said
    assert words in message and len(server.asked) == 1


def test_no_other_server_is_told_what_is_looked_at(server, fetch):
    other = TileServer()
    try:
        server.serve(b"", 302, Location=other.address.format(z=1, x=0, y=0))
        (message,) = fetch().said
    finally:
        other.stop()
    assert "another server" in message and not other.asked


def test_a_coarser_tile_is_fetched_where_the_server_stops_short(server, fetch):
    body = file_of(plain())
    server.answer = lambda tile: (200, {}, body) if tile.zoom <= 8 else (404, {}, b"")
    fetching = fetch()
    assert has_all(fetching, [Tile(8, 125, 85), Tile(8, 126, 85)]) and not fetching.said
    assert len(server.asked) == len(set(server.asked))


def test_an_address_with_no_tiles_is_reported(server, fetch):
    server.serve(b"", 404)
    (message,) = fetch().said
    assert "has no tiles" in message


def test_memory_is_bounded_but_holds_the_view(qapp, monkeypatch):
    monkeypatch.setattr("vrpstudio.gui.map.tiles.layer.MEMORY", 3 << 20)
    cache, data = layer.TileCache(), file_of(plain(1024))
    for tile in VIEW:
        cache.add(tile, data)
        assert cache.image(tile, LIGHT.surface).width() == layer.SHARPEST
        cache.trim({VIEW[0]})
    assert cache.size <= 3 << 20
    assert [tile for tile in VIEW if tile in cache] == [VIEW[0], VIEW[5]]


@pytest.mark.parametrize("paper", [LIGHT.surface, DARK.surface], ids=["light", "dark"])
def test_tiles_are_faint_on_either_paper_and_water_stays_blue(qapp, paper):
    land, ink, water = (
        layer.toned(plain(8, colour), paper).pixelColor(0, 0)
        for colour in ("#f2efe9", "black", "#aad3df")
    )
    assert abs(land.lightness() - paper.lightness()) < 15
    assert 80 < abs(ink.lightness() - paper.lightness()) < 135
    assert water.blue() > water.red() + 15


@pytest.mark.parametrize(
    ("address", "credit", "remedy"),
    [
        ("127.0.0.1/{z}/{x}/{y}.png", "Us", "Begin the address"),
        ("file:///tiles/{z}/{x}/{y}.png", "Us", "Begin the address"),
        ("http://127.0.0.1/{z}/{x}.png", "Us", "lacks {y}"),
        ("http://127.0.0.1/{s}/{z}/{x}/{y}.png", "Us", "Replace {s}"),
        ("http:///{z}/{x}/{y}.png", "Us", "not a web address"),
        ("http://127.0.0.{z}/{x}/{y}.png", "Us", "not a web address"),
        ("http://127.0.0.1/{z}/{x}/{y}.png", " ", "Enter the credit"),
    ],
)
def test_a_faulty_address_is_refused_with_its_remedy(address, credit, remedy):
    with pytest.raises(InputError) as caught:
        TileSource(address, credit)
    assert remedy in str(caught.value)
