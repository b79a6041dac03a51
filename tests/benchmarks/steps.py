"""What a rule that never binds adds to a search step: python tests/benchmarks/steps.py [STOPS…]

There are 1,000 random stops, with each number of them to a route. A step under each rule is timed
in turn with a plain one, and the median ratio is given.
"""

import argparse
import time
from dataclasses import replace

import numpy as np

from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.search.annealer import Annealer
from vrpsolvers.auto.search.rich_annealer import RichAnnealer
from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.solving.encoding import Encoding
from vrpstudio.travel import Plane

FAR = 1e6
RULES = {
    "Stops": ({}, {"max_stops": 900}),
    "Duration": ({}, {"max_duration": FAR}),
    "Windows": ({"window_end": FAR}, {}),
    "Two windows": ({"window_end": FAR, "further_windows": [(2 * FAR, 3 * FAR)]}, {}),
    "Late cost": ({"window_end": FAR, "late_cost": 1}, {}),
    "Break": ({}, {"break_duration": 30, "break_after": FAR}),
    "Pickups": ({"pickup": 1}, {}),
    "Trips": ({}, {"trips": 2}),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lengths", nargs="*", type=int, default=[10, 30, 100])
    print("| Stops a route | Plain, µs |", " | ".join(RULES), "|")
    for length in parser.parse_args().lengths:
        plain, ratios = stopwatch(problem_of(length, {}, {})), []
        for stop, vehicle in RULES.values():
            ruled = stopwatch(problem_of(length, stop, vehicle))
            ratios.append(np.median([ruled(3000) / plain(10_000) for _ in range(11)]))
        cells = [length, f"{plain(50_000) * 1e6:.1f}", *(f"{ratio:.1f}" for ratio in ratios)]
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def problem_of(length, stop, vehicle):
    random = np.random.default_rng(0)
    points, demands = random.uniform(0, 1000, (1000, 2)), random.integers(1, 10, 1000)
    stops = [Stop(str(at), *points[at].tolist(), demand=int(demands[at])) for at in range(1000)]
    return Problem(
        depots=[Depot("D", 500, 500)],
        stops=[replace(each, **stop) for each in stops],
        fleet=[Vehicle(capacity=5 * length, **vehicle)],
        travel=Plane(),
    )


def stopwatch(problem):
    """A function that takes so many steps on a settled plan, and returns the seconds for one."""
    instance, go = Encoding(problem).instance(), np.zeros(1, np.uint32)
    kind = RichAnnealer if instance.rules else Annealer
    annealer = kind(instance, AutoParameters(), np.random.default_rng(0))
    annealer.load(next(annealer.first_plans()))
    annealer.repair()
    leg = annealer.calibrate(annealer.best().visits)
    annealer.run(0.6 * leg, 0.2 * leg, 150_000, go)

    def seconds(steps):
        began = time.thread_time()
        annealer.run(0.2 * leg, 0.2 * leg, steps, go)
        return (time.thread_time() - began) / steps

    return seconds


if __name__ == "__main__":
    main()
