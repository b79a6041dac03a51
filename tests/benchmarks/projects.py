"""How long projects take to save and open, and how long a save holds another thread up.

Run with `python tests/benchmarks/projects.py`.
"""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from vrpstudio.formats.project import Project, read_project, write_project
from vrpstudio.model import Depot, Problem, Stop
from vrpstudio.travel import Matrix, Plane


def problem_of(size, matrix):
    chance = np.random.default_rng(0)
    points = enumerate(chance.uniform(0, 1000, (size - 1, 2)).tolist())
    stops = [Stop(str(at), x, y, name=f"Shop {at}", demand=(3.0,)) for at, (x, y) in points]
    labels = ["D", *(stop.id for stop in stops)]
    travel = Matrix(labels, chance.random((size, size))) if matrix else Plane()
    return Problem(depots=(Depot("D", 0, 0),), stops=stops, travel=travel)


def measured(work, *arguments):
    """Its seconds on a thread, and the longest that this thread waited meanwhile."""
    with ThreadPoolExecutor(1) as thread:
        ticks = [time.perf_counter()]
        job = thread.submit(work, *arguments)
        while not job.done():
            time.sleep(0.001)
            ticks.append(time.perf_counter())
        job.result()
    longest = max(np.diff(ticks), default=0)
    return f"{ticks[-1] - ticks[0]:.2f} s (longest pause {longest * 1000:.0f} ms)"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "work.vrpstudio"
        for size, matrix in (1_000, False), (100_000, False), (1_000, True), (5_000, True):
            saved = measured(write_project, Project(problem_of(size, matrix)), path)
            print(f"{size:,} places{', matrix' * matrix}: {path.stat().st_size / 1e6:.1f} MB")
            print(f"  save {saved}, open {measured(read_project, path)}")
