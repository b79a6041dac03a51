"""Instances that nothing was tuned on: python tests/benchmarks/fresh.py FOLDER

They follow the recipe of the X set (Uchoa et al. 2017), with one for each of its kinds of demand.
Once a batch has guided a change to the solver, measure on another: --batch gives a new draw.
"""

import argparse
import math
from pathlib import Path

import numpy as np

import vrpstudio
from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.travel import Plane, Rounding

SIDE, CLUSTER_RADIUS = 1000, 40
SIZES = 150, 250, 350, 450, 600, 750, 900
DEMANDS = (1, 1), (1, 10), (5, 10), (1, 100), (50, 100), "by quadrant", "a few large"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--batch", type=int, default=1)
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(given.batch)
    for count, kind in zip(SIZES, random.permutation(len(DEMANDS)), strict=True):
        problem = drawn(count, DEMANDS[kind], random)
        vrpstudio.write(problem, given.folder / f"fresh-{count}.vrp", anonymous=True)


def drawn(count, kind, random):
    depot = random.choice([(SIDE // 2, SIDE // 2), (0, 0), random.integers(SIDE + 1, size=2)])
    points = places(count, random.choice([0, count // 2, count]), random)
    loads = demands(points, kind, random)
    capacity = max(math.ceil(random.triangular(3, 6, 25) * loads.mean()), int(loads.max()))
    rows = enumerate(zip(points.tolist(), loads.tolist(), strict=True), 1)
    return Problem(
        depots=[Depot("0", *depot.tolist())],
        stops=[Stop(str(at), *point, demand=load) for at, (point, load) in rows],
        fleet=[Vehicle(capacity=capacity)],
        travel=Plane(rounding=Rounding.NEAREST),
    )


def places(count, clustered, random):
    """Distinct points of a grid. Those that are clustered thin out away from a few seeds."""
    seeds = random.integers(SIDE + 1, size=(random.integers(3, 9), 2))
    chosen = {}
    while len(chosen) < count:
        point = random.integers(SIDE + 1, size=2)
        pull = np.exp(-np.hypot(*(seeds - point).T) / CLUSTER_RADIUS).sum()
        if len(chosen) >= clustered or random.random() < pull:
            chosen[tuple(point)] = None
    return np.array(list(chosen))


def demands(points, kind, random):
    def between(least, most):
        return random.integers(least, most + 1, len(points))

    if kind == "by quadrant":
        return between(1, 50) + 50 * np.equal(*(points.T < SIDE / 2))
    if kind == "a few large":
        is_small = random.random(len(points)) < random.uniform(0.7, 0.95)
        return np.where(is_small, between(1, 10), between(50, 100))
    return between(*kind)


if __name__ == "__main__":
    main()
