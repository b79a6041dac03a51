"""Time and memory against size: python tests/benchmarks/scaling.py [STOPS…]

Each size is solved in a fresh process, on random stops with about 20 to a route.
"""

import argparse
import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import vrpstudio
from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.travel import Plane


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sizes", nargs="*", type=int, default=[1000, 10_000, 30_000, 100_000])
    parser.add_argument("--time", type=float, default=10.0, help="seconds for each search")
    given = parser.parse_args()
    print("| Stops | First plan, s | Steps a second | Peak memory, MB |\n|---:|---:|---:|---:|")
    for stops in given.sizes:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            first, speed, megabytes = pool.submit(measure, stops, given.time).result()
        print(f"| {stops:,} | {first:.2f} | {speed:,.0f} | {megabytes:.0f} |", flush=True)


def measure(count, seconds):
    random = np.random.default_rng(0)
    points, demands = random.uniform(0, 1000, (count, 2)), random.integers(1, 10, count)
    stops = [Stop(str(at), *points[at].tolist(), demand=int(demands[at])) for at in range(count)]
    problem = Problem(
        depots=[Depot("D", 500, 500)], stops=stops, fleet=[Vehicle(capacity=100)], travel=Plane()
    )
    seen = []
    vrpstudio.solve(problem, time=seconds, on_progress=lambda now: seen.append(now[1:]))
    (first, _, _), (last, _, steps) = seen[0], seen[-1]
    return first, steps / (last - first), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


if __name__ == "__main__":
    main()
