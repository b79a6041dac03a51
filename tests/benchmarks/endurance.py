"""Whether the window grows with use: python tests/benchmarks/endurance.py [--rounds 200]

Each round opens the next sample, solves until routes are on show, and stops. Counts are taken after
each pass through the samples, so that the same one is open. The exit status is 1 if any has grown
since the third pass. It needs a screen, or QT_QPA_PLATFORM=offscreen.
"""

import argparse
import asyncio
import gc
import sys
import tempfile
import threading

import psutil
from PySide6.QtCore import QObject, QSettings
from PySide6.QtWidgets import QApplication

from vrpstudio.formats.samples import SAMPLES
from vrpstudio.gui.app import main_window
from vrpstudio.gui.collector import SOON_MS

WARMING_PASSES = 3
SLACK = {"MB": 40, "Python objects": 2_000, "threads": 3, "Python threads": 3}
"""Allocators keep some of what is freed, and pools start their threads only as they need them."""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=200, help="rounded up to whole passes")
    passes = max(-(-parser.parse_args().rounds // len(SAMPLES)), WARMING_PASSES + 1)
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        with main_window() as window:
            history = asyncio.get_event_loop().run_until_complete(endure(window, passes))
    first, last = history[WARMING_PASSES - 1], history[-1]
    grown = [name for name in last if last[name] > first[name] + SLACK.get(name, 0)]
    print(f"Grew: {', '.join(grown) or 'nothing'}")
    return 1 if grown else 0


async def endure(window, passes):
    """Memory is read with the collector left to itself, as it is in use."""
    history = []
    for done in range(1, passes + 1):
        for sample in SAMPLES:
            await one_round(window, sample.path)
        await asyncio.sleep(max(SOON_MS) / 1000 + 0.5)  # for the last file to be let go
        history.append(counts(window))
        figures = ", ".join(f"{count:,} {name}" for name, count in history[-1].items())
        print(f"Round {done * len(SAMPLES)}: {figures}", flush=True)
    return history


async def one_round(window, path):
    document = window.document
    await window.files.open(path)
    window.workspace.algorithm.time.setValue(600)
    window.commands.solve.trigger()
    while not document.is_previewing:
        if "error" in window.banner.notices:
            raise RuntimeError(window.banner.text)
        await asyncio.sleep(0.01)
    window.commands.stop.trigger()
    await window.tasks.ended()
    document.mark_saved(document.work, path)  # so that the next round is asked no question
    await asyncio.sleep(0.05)  # for the repaint, and for what was to be deleted later


def counts(window):
    process = psutil.Process()
    return {
        "MB": process.memory_info().rss // 2**20,
        "Python objects": len(gc.get_objects()),
        "threads": process.num_threads(),
        "Python threads": threading.active_count(),
        "files": process.num_handles() if sys.platform == "win32" else process.num_fds(),
        "children": len(process.children(recursive=True)),
        "QObjects": len(window.findChildren(QObject)),
        "widgets": len(QApplication.allWidgets()),
        "map items": len(window.workspace.canvas.scene().items()),
    }


if __name__ == "__main__":
    sys.exit(main())
