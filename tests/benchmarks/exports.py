"""How long each export takes, and how large it is: python tests/benchmarks/exports.py [STOPS]"""

import math
import random
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import vrpstudio
from vrpstudio import Depot, Globe, Plan, Problem, Stop
from vrpstudio.model import Itinerary, evaluate

A_ROUTE = 40
ENDINGS = (".csv", ".xlsx", ".geojson", ".gpx", ".png", ".svg", ".pdf")


def swept(count: int) -> Plan:
    chance = random.Random(count)
    stops = [
        Stop(f"S{at}", chance.gauss(0, 0.2), chance.gauss(50, 0.1), name=f"Shop {at}", service=5)
        for at in range(count)
    ]
    problem = Problem(depots=[Depot("D", 0, 50)], stops=stops, travel=Globe())
    ids = [stop.id for stop in sorted(stops, key=lambda stop: math.atan2(stop.y - 50, stop.x))]
    routes = [Itinerary(tuple(ids[at : at + A_ROUTE])) for at in range(0, count, A_ROUTE)]
    return evaluate(problem, routes)


def main(count: int) -> None:
    plan = swept(count)
    with TemporaryDirectory() as folder:
        for ending in ENDINGS:
            path, began = Path(folder, f"plan{ending}"), time.perf_counter()
            vrpstudio.write(plan, path)
            seconds = time.perf_counter() - began
            print(f"{ending:9}{seconds:7.2f} s{path.stat().st_size / 1e6:8.2f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000)
