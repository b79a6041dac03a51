"""The first minute: python -m tests.benchmarks.starting [--warm-only]

Each figure is from the start of a fresh process. The window is opened on a sample as by
`vrpstudio FILE`, and Solve is pressed as soon as it can be. It needs a screen, or
QT_QPA_PLATFORM=offscreen.
"""

import argparse
import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xlsxwriter

import vrpstudio
from vrpstudio.system.paths import INSTANCES

PLAIN, RULED = INSTANCES / "parcels-1000.csv", INSTANCES / "greengrocer-40.csv"
# The real command, with a task that stands in for the planner.
PLANNER = """
import os, sys, time
from contextlib import contextmanager
from vrpstudio.cli import main
from vrpstudio.gui import app
from vrpstudio.gui.tasks.worker import SolveWorker

steps = [0]

def counted(worker, progress, post=SolveWorker._post):
    steps.append(progress.iterations)
    post(worker, progress)

async def plan(window):
    for reached in window.windowHandle().isExposed, lambda: window.document.plan, lambda: steps[-1]:
        while not reached():
            if "error" in window.banner.notices:
                os._exit(print(window.banner.text, file=sys.stderr, flush=True) or 1)
            if window.commands.solve.isEnabled() and not window.solver.running:
                window.commands.solve.trigger()
            await app.asyncio.sleep(0.01)
        window.repaint()
        print(time.time(), flush=True)
    window.shut_down()
    os._exit(0)

@contextmanager
def watched(*arguments, main_window=app.main_window):
    with main_window(*arguments) as window:
        task = app.asyncio.ensure_future(plan(window))
        yield window

app.main_window, SolveWorker._post = watched, counted
main(sys.argv[1:])
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=5, help="of which the median is shown")
    parser.add_argument("--warm-only", action="store_true", help="use the usual compile cache")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for kind in "CONFIG", "DATA", "STATE":
            os.environ[f"XDG_{kind}_HOME"] = str(folder / kind)
        print(f"{'Seconds':<44}{'window':>8}{'routes':>8}{'search':>8}{'CPU':>8}")
        report("--help", [command("--help") for _ in range(given.runs)])
        for path in in_each_format(folder):
            report(f"inspect {path.name}", [command("inspect", path) for _ in range(given.runs)])
        for path in PLAIN, RULED, with_pickups(folder):
            if not given.warm_only:
                os.environ["VRPSTUDIO_CACHE"] = str(folder / path.stem)
            first = window(path)
            if not given.warm_only:
                report(f"First plan of {path.name}, clean", [first])
            report(f"First plan of {path.name}, warm", [window(path) for _ in range(given.runs)])


def in_each_format(folder):
    book, layout = folder / f"{PLAIN.stem}.xlsx", folder / f"{PLAIN.stem}.vrp"
    with xlsxwriter.Workbook(book, {"strings_to_numbers": True}) as workbook:
        sheet = workbook.add_worksheet()
        lines = PLAIN.read_text(encoding="utf-8").splitlines()
        for at, row in enumerate(csv.reader(line for line in lines if line[:1] != "#")):
            sheet.write_row(at, 0, row)
    vrpstudio.write(vrpstudio.read(PLAIN), layout, anonymous=True)
    return PLAIN, book, layout


def with_pickups(folder):
    """Any rule of a working day needs the largest kernel."""
    path = folder / "pickups-40.csv"
    header, depot, *stops = (
        line for line in RULED.read_text(encoding="utf-8").splitlines() if line[:1] != "#"
    )
    lines = [f"{header},pickup", f"{depot},", *(f"{stop},1" for stop in stops)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def command(*arguments):
    began, _, used = run("-m", "vrpstudio", *arguments)
    return time.time() - began, used


def window(path):
    began, output, used = run("-c", PLANNER, path)
    return *(float(moment) - began for moment in output.split()), used


def run(*arguments):
    """When it began, what it printed, and the processor time that it and its children used."""
    before, began = sum(os.times()[2:4]), time.time()
    output = subprocess.check_output([sys.executable, *arguments], text=True)
    return began, output, sum(os.times()[2:4]) - before


def report(what, runs):
    medians = "".join(f"{statistics.median(column):8.2f}" for column in zip(*runs, strict=True))
    print(f"{what:<44}{medians:>32}", flush=True)


if __name__ == "__main__":
    main()
