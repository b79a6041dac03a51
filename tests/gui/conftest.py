"""What every window test shares: no screen, none of the user's settings, and a planner."""

import asyncio
import threading
import weakref

import pytest
from PySide6.QtCore import QEvent, QSettings, QThread
from qasync import QEventLoop

from vrpstudio.gui.collector import collecting_here
from vrpstudio.gui.map.tiles.source import TileSource
from vrpstudio.system import watch


@pytest.fixture(autouse=True, scope="module")
def collector(qapp):
    """As in the application. It outlasts each test, whose window is garbage only afterwards."""
    with collecting_here():
        yield


@pytest.fixture(autouse=True)
def private_settings(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("settings"))
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)


@pytest.fixture(autouse=True)
def no_real_tile_server(monkeypatch):
    """One click on the map would contact it."""
    local = TileSource("http://127.0.0.1:0/{z}/{x}/{y}.png", "Nobody")
    monkeypatch.setattr("vrpstudio.gui.map.tile_switch.OPENSTREETMAP", local)


@pytest.fixture
def loop(qapp):
    """asyncio on Qt's event loop, which qtbot turns whenever it waits."""
    loop = QEventLoop(qapp)
    asyncio.set_event_loop(loop)
    asyncio._set_running_loop(loop)
    yield loop
    asyncio._set_running_loop(None)
    asyncio.set_event_loop(None)
    loop.close()


@pytest.fixture
def planner(qtbot, qapp, loop, tmp_path, monkeypatch):
    """Someone at a fresh main window. A thread left behind fails the test."""
    from tests.gui.planner import Planner
    from vrpstudio.gui.window import MainWindow
    from vrpstudio.solving import compiling

    compiling.load()
    threads, workers = set(threading.enumerate()), weakref.WeakSet()
    _record(monkeypatch, "vrpstudio.gui.tasks.worker.SolveWorker.start", QThread.start, workers)
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    planner = Planner(qtbot, window, tmp_path)
    yield planner
    if window.isVisible():
        window.shut_down()
        window.hide()
    assert not [worker for worker in workers if worker.isRunning()]
    # Python keeps a dummy for each QThread that started threads, even after it has ended.
    assert {t for t in threading.enumerate() if not t.name.startswith("Dummy")} <= threads
    qtbot.waitUntil(lambda: window.tasks.idle)
    window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class Compiler:
    """A stand-in, which works until it is called or cancelled."""

    def __init__(self):
        self.at_work, self.done_already, self._done = [], set(), threading.Event()

    def __call__(self):
        self._done.set()

    def is_compiled(self, variant):
        return variant in self.done_already or self._done.is_set()

    def compile_in_child(self, variant):
        self.at_work.append(variant)
        try:
            while not self._done.wait(0.01):
                watch.check()
        finally:
            self.at_work.remove(variant)


@pytest.fixture
def compiler(planner, monkeypatch):
    stand_in = Compiler()
    for name in "is_compiled", "compile_in_child":
        monkeypatch.setattr(f"vrpstudio.solving.compiling.{name}", getattr(stand_in, name))
    return stand_in


def _record(monkeypatch, target, start, started):
    def recording(self, *arguments):
        started.add(self)
        start(self, *arguments)

    monkeypatch.setattr(target, recording)


@pytest.fixture(scope="module")
def extract(tmp_path_factory):
    from tests.extracts import town

    return town().write(tmp_path_factory.mktemp("maps") / "town.osm.pbf")


@pytest.fixture
def extract_cache(extract, monkeypatch):
    monkeypatch.setattr("vrpstudio.system.cache.cache_root", lambda: extract.parent / "cache")
