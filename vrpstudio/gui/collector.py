"""Garbage is collected on the window's thread, between events, and nowhere else.

Left alone, Python collects cycles on whichever thread happens to allocate. A Qt object destroyed
there leaves its timers with the window's event loop, which later calls into freed memory.
"""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer

from vrpstudio.system.memory import trim_heap

LOOK_MS = 100
SOON_MS = 300, 3_000  # once the views have let go too, and again for a thread that was still busy
YOUNG_OBJECTS = 2_000  # fewer are not worth a collection
YOUNG_ROUNDS = 10  # for each collection of the middle generation
GROWTH = 1.1  # of the heap, before all of it is searched


def collect_soon(owner: QObject) -> None:
    """For when much has been let go. A few objects can hold large arrays, or a child process."""

    def collect() -> None:
        gc.collect()
        trim_heap()

    for delay in SOON_MS:
        QTimer.singleShot(delay, owner, collect)


@contextmanager
def collecting_here() -> Iterator[None]:
    """Needs the QApplication. What exists already is taken to be for good, and is not searched."""
    thresholds, timer = gc.get_threshold(), QTimer(interval=LOOK_MS)
    gc.set_threshold(0)  # which, unlike `gc.disable`, the end of a pause does not undo
    gc.freeze()
    heap = sys.getallocatedblocks()

    def collect() -> None:
        nonlocal heap
        young, rounds, _ = gc.get_count()
        if young < YOUNG_OBJECTS or not gc.isenabled():
            return
        if rounds < YOUNG_ROUNDS:
            gc.collect(0)
        elif (blocks := sys.getallocatedblocks()) < heap * GROWTH:
            gc.collect(1)
            heap = min(heap, blocks)
        else:
            gc.collect()
            heap = sys.getallocatedblocks()

    timer.timeout.connect(collect)
    timer.start()
    try:
        yield
    finally:
        timer.stop()
        gc.collect()  # or another thread would inherit what is left
        gc.unfreeze()
        gc.set_threshold(*thresholds)
