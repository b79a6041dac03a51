"""How promptly the window answers: python tests/benchmarks/window.py [FILE]

Without a file it uses 1,000 random stops. It needs a screen, or QT_QPA_PLATFORM=offscreen.
The window runs in a fresh process, with settings of its own.
"""

import argparse
import asyncio
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from vrpstudio.model.edits.places import move_place

ROUNDS = 7


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--time", type=float, default=5.0, help="seconds for each search")
    parser.add_argument("--skip-compile", action="store_true", help="use the usual cache")
    parser.add_argument("--started", type=float, help=argparse.SUPPRESS)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if given.started:
            return in_the_window(given.file, given.time, given.started, folder)
        if not given.skip_compile:
            os.environ["VRPSTUDIO_CACHE"] = folder
        from vrpstudio.solving.compiling import compile_in_child

        began = time.perf_counter()
        compile_in_child("auto")
        if not given.skip_compile:
            report("First-ever compile", time.perf_counter() - began, "s")
        path = given.file or random_stops(Path(folder) / "stops.csv")
        options = [f"--time={given.time}", f"--started={time.time()}"]
        subprocess.run([sys.executable, "-P", __file__, str(path), *options], check=True)


def report(what, value, unit):
    print(f"{what:<48}{value:>12,.{0 if value >= 1000 else 2}f} {unit}", flush=True)


def random_stops(path, stops=1000):
    chance = random.Random(1)
    rows = ["id,kind,x,y,demand,capacity", "0,depot,500,500,,100"]
    for id in range(1, stops + 1):
        x, y, demand = chance.randrange(1000), chance.randrange(1000), chance.randint(1, 10)
        rows.append(f"{id},stop,{x},{y},{demand},100")
    path.write_text("\n".join(rows))
    return path


def in_the_window(path, seconds, started, folder):
    from PySide6.QtCore import QSettings

    from vrpstudio.gui.app import main_window

    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
    with main_window() as window:
        window.begin(path)
        asyncio.get_event_loop().run_until_complete(measure(window, seconds, started))


async def measure(window, seconds, started):
    await until(window, window.windowHandle().isExposed)
    report("Process start to window up", time.time() - started, "s")
    await until(window, lambda: window.document.problem)
    report("Process start to stops on show", time.time() - started, "s")
    await window.tasks.ended()
    report("Process start to solver loaded", time.time() - started, "s")
    await watch_a_solve(window, seconds)
    await compare_speeds(window, ROUNDS)
    await interrupt_a_solve(window)


async def until(window, condition):
    """Wait for `condition` and the repaint after it, and return the seconds that took."""
    began = time.perf_counter()
    while not condition():
        if "error" in window.banner.notices:
            raise RuntimeError(window.banner.text)
        await asyncio.sleep(0.002)
    window.workspace.canvas.viewport().repaint()
    return time.perf_counter() - began


async def watch_a_solve(window, seconds):
    from PySide6.QtCore import Qt, QTimer

    ticks = []
    timer = QTimer(interval=10, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    window.workspace.algorithm.time.setValue(seconds)
    timer.start()
    used = time.thread_time()
    window.commands.solve.trigger()
    report("Solve to first routes", await until(window, lambda: window.document.plan), "s")
    await window.tasks.ended()
    timer.stop()
    report("CPU of the window's thread while solving", time.thread_time() - used, "s")
    gaps = [1000 * (later - earlier) for earlier, later in pairwise(ticks)]
    report("Gaps of a 10 ms timer, 95th percentile", statistics.quantiles(gaps, n=20)[-1], "ms")
    report("Gaps of a 10 ms timer, longest", max(gaps), "ms")


async def compare_speeds(window, rounds):
    """In turns, since the machine's own speed wanders. Each search starts from scratch."""
    from vrpstudio.solving import solve

    shown, unseen, ratios = [], [], []
    window.solver.progressed.connect(shown.append)
    for _ in range(rounds):
        window.commands.afresh.trigger()
        await window.tasks.ended()
        # Blocking the window's thread leaves the solver the machine, as on the command line.
        settings = window.workspace.algorithm.settings()
        solve(window.document.problem, settings, on_progress=unseen.append)
        inside, alone = (run[-1].iterations / run[-1].seconds for run in (shown, unseen))
        ratios.append(100 * inside / alone)
    report("Speed in the window, median", statistics.median(ratios), "%")
    report("Speed in the window, least", min(ratios), "%")
    report("Speed in the window, most", max(ratios), "%")


async def interrupt_a_solve(window):

    document = window.document
    window.workspace.algorithm.time.setValue(600)
    window.commands.solve.trigger()
    await until(window, lambda: document.is_previewing)
    report("A step of a pan while solving, median", 1000 * await pan(window), "ms")
    stop = document.problem.stops[0]
    if stop.x is not None:
        began = time.perf_counter()
        document.apply(move_place, stop.id, stop.x + 0.001, stop.y)
        window.repaint()
        report("An edit while solving, to its repaint", time.perf_counter() - began, "s")
        await until(window, lambda: document.is_previewing)
        report("An edit while solving, to new routes", time.perf_counter() - began, "s")
    await asyncio.sleep(0.5)
    window.commands.stop.trigger()
    report("Stop to the plan kept", await until(window, lambda: not window.solver.running), "s")


async def pan(window):
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    viewport, steps = window.workspace.canvas.viewport(), []
    corner = QPoint(3, 3)  # clear of any stop, which would be dragged instead
    QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=corner)
    for step in range(1, 21):
        began = time.perf_counter()
        QTest.mouseMove(viewport, corner + QPoint(6, 3) * step)
        viewport.repaint()
        steps.append(time.perf_counter() - began)
        await asyncio.sleep(0.016)
    QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=corner + QPoint(6, 3) * step)
    return statistics.median(steps)


if __name__ == "__main__":
    main()
