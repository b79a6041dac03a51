"""More threads than this machine has cores: python tests/benchmarks/threads.py FOLDER PATTERN…

Patterns choose among the files of `gaps`. Each count of threads gets the same steps in all, and is
timed by processor time, which does not depend on how many run at once. All but the annealing kernel
counts as serial. With a core each, the threads would take that, and at each meeting the time of the
slowest. Shared caches and memory would make the true speed-up less.
"""

import argparse
from collections import Counter
from fnmatch import fnmatch
from pathlib import Path
from statistics import fmean
from time import process_time, thread_time
from unittest.mock import patch

from gaps import SUITES, instances_of

import vrpstudio
from vrpsolvers.auto.search.annealer import Annealer
from vrpsolvers.auto.search.parallel import ParallelSearch
from vrpstudio.cli.options import read_complete
from vrpstudio.cli.solve import solve


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("patterns", nargs="+")
    parser.add_argument("--steps", type=int, default=2_000_000)
    parser.add_argument("--threads", nargs="+", type=int, default=[1, 2, 8, 16])
    parser.add_argument("--seeds", type=int, default=3, help="how many, counted from 1")
    given = parser.parse_args()
    instances = {each.file: each for suite in SUITES.values() for each in instances_of(suite)}
    print("| Instance | Threads | Gap, % | Serial share, % | Speed-up |\n|---|---:|---:|---:|---:|")
    for file, instance in instances.items():
        if any(fnmatch(file, pattern) for pattern in given.patterns):
            compare(given.folder / file, instance, given)


def compare(path, instance, given):
    options = solve.make_context("solve", [str(path), *instance.options]).params
    problem, first = read_complete(path, options), None
    vrpstudio.solve(problem, iterations=1)  # loads the kernels
    for threads in given.threads:
        runs = [timed(problem, given.steps, threads, 1 + at) for at in range(given.seeds)]
        value, share, seconds = map(fmean, zip(*runs, strict=True))
        gap, first = 100 * abs(value / instance.best - 1), first or seconds
        figures = f"{gap:.2f} | {100 * share:.1f} | {first / seconds:.1f}"
        print(f"| {path.stem} | {threads} | {figures} |", flush=True)


def timed(problem, steps, threads, seed):
    """The plan's value, the serial share, and the seconds that it would take with a core each."""
    annealing, meetings, run, each = Counter(), [], Annealer.run, ParallelSearch.each

    def timed_run(annealer, *arguments):
        began = thread_time()
        run(annealer, *arguments)
        annealing[annealer] += thread_time() - began

    def timed_each(*arguments, **named):
        annealing.clear()
        results = each(*arguments, **named)
        meetings.append([0.0, *annealing.values()])
        return results

    with patch.object(Annealer, "run", timed_run), patch.object(ParallelSearch, "each", timed_each):
        began = process_time()
        plan = vrpstudio.solve(problem, iterations=steps, threads=threads, seed=seed)
        whole = process_time() - began
    serial = whole - sum(map(sum, meetings))
    return plan.value, serial / whole, serial + sum(map(max, meetings))


if __name__ == "__main__":
    main()
