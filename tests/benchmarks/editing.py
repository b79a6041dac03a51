"""How soon an edit or a drag is judged and redrawn: python tests/benchmarks/editing.py [FILE]

Without a file it uses 1,000 random stops, without and then with a timeline. It needs a screen, or
QT_QPA_PLATFORM=offscreen. It fails if the median of anything takes longer than the limit.
"""

import argparse
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from random import Random

from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import vrpstudio
from vrpstudio.gui.app import main_window
from vrpstudio.gui.selection import Selection
from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.solving import Settings, solve
from vrpstudio.travel import Plane

LIMIT_MS, ROUNDS = 50, 20
LEFT = Qt.MouseButton.LeftButton


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", nargs="?")
    parser.add_argument(
        "--cpu", action="store_true", help="count processor time, on a busy machine"
    )
    given = parser.parse_args()
    problems = [vrpstudio.read(given.file)] if given.file else [town(0), town(10)]
    plans = [solve(problem, Settings(iterations=20_000)) for problem in problems]
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        with main_window() as window:
            window.resize(1440, 900)
            window.show()
            bench = Bench(window, time.process_time if given.cpu else time.perf_counter)
            slowest = max(bench.run(plan) for plan in plans)
    return int(slowest > LIMIT_MS)


def town(service, stops=1000):
    dice = Random(1)
    spots = [(dice.randrange(1000), dice.randrange(1000)) for _ in range(stops)]
    return Problem(
        depots=[Depot("D", 500, 500)],
        stops=[
            Stop(str(id), *spot, demand=dice.randint(1, 10), service=service)
            for id, spot in enumerate(spots)
        ],
        fleet=[Vehicle(capacity=100)],
        travel=Plane(),
    )


def settle():
    """Some panels ask for their repaint only after a turn or two of the event loop."""
    for _ in range(5):
        QApplication.processEvents()


class Bench:
    def __init__(self, window, clock):
        self.window, self.clock, self.dice = window, clock, Random(2)
        self.document, self.canvas = window.document, window.workspace.canvas
        self.times = {}

    def run(self, plan):
        """Print the times, and return the longest median."""
        self.times, problem = {}, plan.problem
        self.document.open(problem)
        self.document.adopt(plan)
        QTest.qWait(300)
        for _ in range(ROUNDS):
            one, other = (self.dice.choice(r.stops) for r in self.dice.sample(plan.routes, 2))
            for trial in self.edit, self.reroute, self.reposition, self.use_keys:
                trial(one, other)
                self.document.history.setIndex(1)
                self.document.select(Selection())
        clock = ", with a timeline" if problem.has_clock else ""
        print(f"{len(problem.stops):,} stops, {len(plan.routes)} routes{clock}: median, longest")
        for what, times in self.times.items():
            print(f"  {what:<34}{statistics.median(times):7.1f}{max(times):7.1f} ms")
        return max(map(statistics.median, self.times.values()))

    def measure(self, what, act, *arguments, **options):
        """Until every panel that it changed has been painted."""
        settle()
        began = self.clock()
        act(*arguments, **options)
        settle()
        self.times.setdefault(what, []).append(1000 * (self.clock() - began))

    def edit(self, stop, _):
        changed = {stop.id: replace(stop, demand=(stop.amount(0) + 20, *stop.demand[1:]))}
        self.measure("Change a demand", self.document.store, "edit", changed)
        self.measure("Undo", self.document.history.undo)

    def reroute(self, stop, other):
        self.canvas.switch.route.click()
        self.drag("to a route", stop, self.canvas.position_of(other.id))

    def reposition(self, stop, _):
        if not self.canvas.picture.chart.is_fixed:
            self.canvas.switch.position.click()
            self.drag("to a position", stop, self.canvas.position_of(stop.id) + QPoint(30, 20))

    def drag(self, where, stop, end):
        viewport, start = self.canvas.viewport(), self.canvas.position_of(stop.id)
        QTest.mousePress(viewport, LEFT, pos=start)
        for step in range(1, 6):
            what = f"{'A step of' if step > 1 else 'Start'} a drag {where}"
            self.measure(what, QTest.mouseMove, viewport, start + (end - start) * (step / 5))
        self.measure(f"The drop {where}", QTest.mouseRelease, viewport, LEFT, pos=end)
        assert self.document.history.index() == 2, f"the drag {where} changed nothing"

    def use_keys(self, stop, _):
        moves = self.window.commands.moves
        self.document.select(Selection(places=frozenset({stop.id})))
        self.measure("Reverse a route", moves.reverse.trigger)
        self.measure("Take a stop off", moves.take_off.trigger)


if __name__ == "__main__":
    sys.exit(main())
