"""What every window test shares: no screen, none of the user's settings, and a planner."""

import asyncio
import os
import threading

import pytest
from PySide6.QtCore import QEvent, QProcess, QSettings, QThread
from qasync import QEventLoop

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def private_settings(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("settings"))
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)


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
    """Someone at a fresh main window. A thread or child left behind fails the test."""
    from tests.gui.planner import Planner
    from vrpstudio.gui.window import MainWindow
    from vrpstudio.solving import compiling

    compiling.load(None)
    threads, workers, children = set(threading.enumerate()), [], []
    _record(monkeypatch, "vrpstudio.gui.worker.SolveWorker.start", QThread.start, workers)
    _record(monkeypatch, "PySide6.QtCore.QProcess.start", QProcess.start, children)
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    planner = Planner(qtbot, window, tmp_path)
    yield planner
    if window.isVisible():
        window.shut_down()
        window.hide()
    assert not [worker for worker in workers if worker.isRunning()]
    assert not [child for child in children if planner.is_alive(child)]
    # Python keeps a dummy for each QThread that started threads, even after it has ended.
    assert {t for t in threading.enumerate() if not t.name.startswith("Dummy")} <= threads
    qtbot.waitUntil(lambda: window.flows.idle)
    window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def _record(monkeypatch, target, start, started):
    def recording(self, *arguments):
        started.append(self)
        start(self, *arguments)

    monkeypatch.setattr(target, recording)
