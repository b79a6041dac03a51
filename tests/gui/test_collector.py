"""Qt objects in a cycle must die on the window's thread."""

import gc
import weakref
from threading import Thread, current_thread, main_thread

from PySide6.QtCore import QObject

from vrpstudio.system.collecting import collector_paused


def litter():
    for _ in range(5_000):
        cycle = []
        cycle.append(cycle)


def doomed(deaths):
    thing = QObject()
    thing.itself = thing
    weakref.finalize(thing, lambda: deaths.append(current_thread()))
    return thing


def test_a_busy_thread_leaves_the_garbage_to_the_window(qtbot):
    def work():
        with collector_paused():
            litter()
        litter()

    doomed(deaths := [])
    thread = Thread(target=work)
    thread.start()
    thread.join()
    assert not deaths
    qtbot.waitUntil(lambda: deaths == [main_thread()])


def test_old_garbage_goes_once_the_heap_has_grown(qtbot, monkeypatch):
    monkeypatch.setattr("vrpstudio.gui.collector.YOUNG_ROUNDS", 0)
    thing = doomed(deaths := [])
    gc.collect()
    del thing
    hoard = []

    def has_gone():
        hoard.extend([] for _ in range(20_000))
        return deaths == [main_thread()]

    qtbot.waitUntil(has_gone, timeout=30_000)
