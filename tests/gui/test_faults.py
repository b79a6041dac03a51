"""An unexpected error keeps the work, is logged, and is told once."""

import asyncio
import os
import subprocess
import sys
from threading import Thread

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from vrpstudio.formats.project import read_project
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tasks import autosave


def broken(*_):
    raise ValueError("a" + " fault")


class Unpaintable(QWidget):
    paintEvent = broken


def in_a_paint(window):
    if not (widget := window.findChild(Unpaintable)):
        widget = Unpaintable(window)
        widget.show()
    widget.update()


def in_a_thread(_window):
    thread = Thread(target=broken)
    thread.start()
    thread.join()


async def broken_flow():
    broken()


PLACES = {
    "slot": lambda window: QTimer.singleShot(0, window, lambda: broken()),
    "paint": in_a_paint,
    "thread": in_a_thread,
    "callback": lambda _: asyncio.get_event_loop().call_soon(broken),
    "flow": lambda window: window.tasks.start(broken_flow(), "testing"),
}


@pytest.mark.parametrize("place", PLACES)
def test_an_error_anywhere_keeps_the_work_and_names_the_log(planner, logs, monkeypatch, place):
    monkeypatch.setattr(autosave, "AFTER_AN_EDIT", 600_000)
    window = planner.window
    planner.open(planner.customers(stops=3))
    planner.type_in_cell("S1", "demand", 1)
    with window.faults.catching():
        PLACES[place](window)
        planner.until(lambda: "a fault" in window.banner.text)
        (log,), (copy,) = logs.iterdir(), Preferences().recovery_folder.glob("*/work.vrpstudio")
        assert str(log) in window.banner.text and "recovery copy" in window.banner.text
        assert read_project(copy).problem.place("S1").demand == (1,)
        (notice,) = window.banner.notices.values()
        planner.until(notice.isVisible)
        planner.click(notice.close_button)
        PLACES[place](window)
        planner.qtbot.wait(30)
        planner.rest()
        assert bool(window.banner.text) == (place == "flow")
        window.shut_down()
        window.hide()
    assert log.read_text().count("in broken\n") == 1


def test_an_error_at_the_start_is_one_line_and_one_entry(logs, tmp_path):
    script = """
import sys
from vrpstudio.cli import main
from vrpstudio.gui.window import MainWindow
MainWindow._lay_out = lambda _: 1 / 0
sys.exit(main([]))
"""
    private = os.environ | {"XDG_CONFIG_HOME": str(tmp_path)}
    ended = subprocess.run([sys.executable, "-c", script], env=private, capture_output=True)
    (log,) = logs.iterdir()
    assert ended.returncode == 3 and b"Traceback" not in ended.stderr
    assert bytes(log) in ended.stderr and log.read_text().count("ZeroDivisionError") == 1
