"""Frames a second while the map is dragged: python -m tests.benchmarks.panning [EXTRACT]

The stops are on the extract's roads, with a quickly made plan. Each frame is a move of the mouse
with its button down, and the painting of the canvas that follows. With no extract, it makes up a
city.
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.benchmarks.roads import city, write_stops
from vrpstudio import api
from vrpstudio.gui.document import Document
from vrpstudio.gui.map.view import RouteCanvas
from vrpstudio.gui.widgets.theme import apply_theme
from vrpstudio.maps import Extract

FRAMES = 120


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("extract", nargs="?", type=Path)
    parser.add_argument("--made-up", type=int, default=145, metavar="SIDE", help="blocks a side")
    parser.add_argument("--stops", type=int, default=1000)
    given = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    apply_theme(QApplication([]), dark=False)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        path = given.extract or city(given.made_up).write(folder / "city.osm.pbf")
        write_stops(Extract(path), given.stops, folder / "stops.csv")
        problem = api.read(folder / "stops.csv", roads=path, capacity=200)
        plan = api.solve(problem, iterations=200)
        print(f"{path.name}, {path.stat().st_size / 1e6:.1f} MB, {given.stops:,} stops")
        began = time.perf_counter()
        canvas = shown(problem, plan)
        print(f"streets and every leg's road shown after {time.perf_counter() - began:.1f} s")
        for zoom in 1, 4, 16:
            canvas.fit()
            canvas.zoom(zoom)
            QTest.qWait(300)
            before, frames = time.thread_time(), drag(canvas)
            busy = (time.thread_time() - before) / len(frames)
            print(
                f"zoom {zoom}: {1 / frames.mean():.0f} frames a second, "
                f"slowest {1000 * frames.max():.0f} ms, {1000 * busy:.1f} ms of CPU each, "
                f"whole redraw {1000 * redraw(canvas):.0f} ms of CPU",
                flush=True,
            )
        canvas.hide()


def shown(problem, plan):
    document = Document()
    canvas = RouteCanvas(document)
    canvas.resize(1366, 768)
    canvas.show()
    document.open(problem)
    document.adopt(plan)
    while canvas.fetcher.atlas is None or canvas.picture.legs.awaited.any():
        assert canvas.fetcher.note in ("", "Reading the map…"), canvas.fetcher.note
        QApplication.processEvents()
        time.sleep(0.01)
    return canvas


def drag(canvas):
    """Twice round a circle, some 20 pixels a frame. The seconds that each frame took."""
    angles, middle = np.linspace(0, 4 * np.pi, FRAMES), Qt.MouseButton.MiddleButton
    spots = [QPoint(680 + int(200 * np.cos(at)), 380 + int(200 * np.sin(at))) for at in angles]
    QTest.mousePress(canvas.viewport(), middle, pos=spots[0])
    times = [time.perf_counter()]
    for spot in spots[1:]:
        before = canvas.frame
        QTest.mouseMove(canvas.viewport(), spot)
        QApplication.processEvents()
        assert canvas.frame != before
        times.append(time.perf_counter())
    QTest.mouseRelease(canvas.viewport(), middle, pos=spots[-1])
    return np.diff(times)


def redraw(canvas):
    """The processor's seconds that it takes once a pan or a zoom has paused."""
    canvas.zoom(1.01)
    QApplication.processEvents()
    time.sleep(0.2)
    began = time.thread_time()
    for _ in range(3):
        QApplication.processEvents()
    return time.thread_time() - began


if __name__ == "__main__":
    main()
