"""Makes the pictures in docs/images from the real window: python tests/screenshots.py"""

import asyncio
import os
import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from vrpstudio import read
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.gui.app import main_window
from vrpstudio.gui.document import Selection
from vrpstudio.gui.widgets.theme import apply_theme

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
JOBS = {
    "timeline": lambda problem: any(stop.has_window for stop in problem.stops),
    "profit": lambda problem: problem.objective == "profit",
    "streets": lambda problem: problem.has_streets,
}


async def tour(window):
    apply_theme(QApplication.instance(), dark=False)
    window.resize(1366, 768)
    await shoot(window, "start")
    await solve(window, SAMPLES[1].path, seconds=3)
    await shoot(window, "window")
    overload_a_route(window.document)
    await shoot(window, "edited")
    for name, wanted in JOBS.items():
        path = next(sample.path for sample in SAMPLES if wanted(read(sample.path)))
        await solve(window, path, seconds=1)
        await shoot(window, name)
    await solve(window, next(s.path for s in SAMPLES if read(s.path).roads), seconds=1)
    await asyncio.sleep(3)  # the streets and the routes' lines arrive in the background
    await shoot(window, "roads")
    apply_theme(QApplication.instance(), dark=True)
    largest = max(SAMPLES, key=lambda sample: sample.path.stat().st_size)
    await solve(window, largest.path, seconds=5)
    await shoot(window, "dark")


async def solve(window, path, seconds):
    window.document.history.setIndex(0)  # leaves nothing unsaved to be asked about
    await window.files.open(path)
    window.workspace.algorithm.time.setValue(seconds)
    window.commands.solve.trigger()
    await window.flows.ended()


def overload_a_route(document):
    problem, route = document.problem, document.plan.routes[0]
    stop = route.stops[0]
    heavier = replace(stop, demand=(stop.amount() + route.vehicle.limit() // 2,))
    stops = tuple(heavier if other is stop else other for other in problem.stops)
    document.edit("change demand", replace(problem, stops=stops))
    document.select(Selection(places=frozenset({stop.id})))


async def shoot(window, name):
    await asyncio.sleep(0.5)
    if not window.grab().save(str(IMAGES / f"{name}.png")):
        raise OSError(f"Cannot write to {IMAGES}")


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        with main_window() as window:
            asyncio.get_event_loop().run_until_complete(tour(window))
