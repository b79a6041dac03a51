"""VRP Studio beside other open solvers: python tests/benchmarks/peers.py FOLDER_OR_FILES…

Install the peers with `pip install -e '.[peers]'`. Files are VRPLIB with one depot and a capacity.
All solvers get the same seconds and cores, one solver at a time. One that uses a single core runs
once on each, with different seeds, and its best plan counts. Every plan is judged again here.
Gaps are to the `.sol` file beside each instance, or else to the best plan that any solver found.
"""

import argparse
import math
import multiprocessing
import os
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from statistics import fmean
from time import perf_counter

import numpy as np
from peer_solvers import PEERS, Arrays

import vrpstudio
from vrpstudio import formats
from vrpstudio.model import Itinerary, Rule, evaluate

OURS = "VRP Studio"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--times", nargs="+", type=float, default=[1, 3, 10], metavar="SECONDS")
    parser.add_argument("--seeds", type=int, default=1, help="how many, counted from 1")
    parser.add_argument("--cores", type=int, default=os.cpu_count())
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument("--plot", type=Path, help="a picture of gap against time")
    given = parser.parse_args()
    files = [f for p in given.paths for f in (sorted(p.glob("*.vrp")) if p.is_dir() else [p])]
    gaps = {}
    with ProcessPoolExecutor(given.cores, multiprocessing.get_context("spawn")) as pool:
        for file in files:
            problem = vrpstudio.read(file)
            if problem.rules - {Rule.CAPACITY}:
                print(f"{file.name} is passed over: it has other rules than a capacity")
            else:
                gaps[file.stem] = compare(file, problem, given, pool)
    print_tables(gaps, [OURS, *given.peers], given.times)
    if given.plot:
        plot(gaps, [OURS, *given.peers], given.times, given.plot)


def compare(file, problem, given, pool):
    """Mean percent above the best, by solver and time; NaN where a run had no feasible plan."""
    arrays, values = arrays_of(problem), defaultdict(list)
    for seconds, seed in product(given.times, range(1, given.seeds + 1)):
        plan = vrpstudio.solve(problem, time=seconds, threads=given.cores, seed=seed)
        values[OURS, seconds].append(plan.value if plan.feasible else math.nan)
        for name in given.peers:
            run, is_threaded = PEERS[name]
            began, first = perf_counter(), (seed - 1) * given.cores
            seeds = range(first, first + (1 if is_threaded else given.cores))
            jobs = [pool.submit(run, arrays, seconds, each, given.cores) for each in seeds]
            plans = [judged(problem, job.result()) for job in jobs]
            least = min((plan.value for plan in plans if plan.feasible), default=math.nan)
            values[name, seconds].append(least)
            print(
                f"{file.stem}: {name} took {perf_counter() - began:.1f} of {seconds:g} s",
                flush=True,
            )
    solution, best = file.with_suffix(".sol"), np.nanmin(list(values.values()))
    if solution.exists():
        best = evaluate(problem, formats.read_plan(solution, problem)).value
    return {key: 100 * (fmean(runs) / best - 1) for key, runs in values.items()}


def arrays_of(problem):
    """The peers want whole numbers, and the depot first."""
    sites = np.roll(problem.sites, 1, axis=0)
    legs = problem.travel.distances(sites[:, None], sites)
    legs = np.rint(legs * (1 if np.array_equal(legs, np.rint(legs)) else 1000)).astype(int)
    points = np.array([(p.x or 0, p.y or 0) for p in (*problem.depots, *problem.stops)], float)
    loads = problem.whole_loads
    capacity = int(loads.capacity(problem.fleet[0])[0])
    return Arrays(legs, points - points.min(axis=0), [0, *loads.demand[:, 0].tolist()], capacity)


def judged(problem, routes):
    ids = [None, *(stop.id for stop in problem.stops)]
    return evaluate(problem, [Itinerary(tuple(ids[at] for at in route)) for route in routes])


def mean_gaps(gaps, solver, times):
    return [fmean(row[solver, seconds] for row in gaps.values()) for seconds in times]


def print_tables(gaps, solvers, times):
    def line(label, cells):
        print(f"| {label} | " + " | ".join(cells) + " |")

    def percent(gap):
        return "no plan" if math.isnan(gap) else f"{gap:.2f}"

    print()
    line("Gap, %", solvers)
    line("---", ["---:"] * len(solvers))
    for name, row in gaps.items():
        line(f"{name}, {times[-1]:g} s", [percent(row[solver, times[-1]]) for solver in solvers])
    for seconds in times[::-1]:
        line(f"Mean, {seconds:g} s", [percent(*mean_gaps(gaps, s, [seconds])) for s in solvers])


def plot(gaps, solvers, times, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for solver, marker in zip(solvers, "osD^v", strict=False):
        width = 2.5 if solver == OURS else 1.2
        axes.loglog(times, mean_gaps(gaps, solver, times), marker=marker, lw=width, label=solver)
    axes.set(xlabel="Seconds", ylabel="Mean gap to the best plan, %")
    axes.set_xticks(times, [f"{seconds:g}" for seconds in times])
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3, which="both")
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=130)


if __name__ == "__main__":
    main()
