"""Path scanning (Golden, DeArmon and Baker, 1983; section 3.2) and Ulusoy's split (1985)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.hma.arcs import DEPOT, Sequence
from vrpsolvers.hma.plan import WorkingSolution
from vrpsolvers.instance import Indices, Record
from vrpsolvers.randomness import uniform

# Which of the nearest arcs comes next. OUT_AND_BACK is FARTHEST until half full, then NEAREST.
FARTHEST, NEAREST, DENSEST, LIGHTEST, OUT_AND_BACK, AT_RANDOM = range(6)
FAR = 2**62


class Scan(NamedTuple):
    waiting: Indices
    """The tasks to put in order. A scan leaves the same ones there."""
    order: Sequence
    """Their arcs, in the order found, without depots."""
    cheapest: NDArray[np.int64]
    """For each count of the first arcs, the least deadheading that serves them."""
    starts: NDArray[np.int64]
    """For each count, where the last of its routes starts in `order`."""


def new_scan(tasks: int) -> Scan:
    cheapest, starts = np.zeros((2, tasks + 1), np.int64)
    return Scan(np.zeros(tasks, np.uint32), np.zeros(tasks, np.int32), cheapest, starts)


def random_path_scan(plan: WorkingSolution, scan: Scan) -> Sequence:
    """RPSH: routes for all tasks."""
    tasks = len(scan.waiting)
    scan.waiting[:] = np.arange(tasks)
    sequence = np.zeros(2 * tasks, np.int32)
    return sequence[: _scan_at_random(plan, scan, sequence)]


@kernel
def _scan_at_random(plan: WorkingSolution, scan: Scan, sequence: Sequence) -> int:
    scan_paths(plan, scan, plan.totals.tasks, AT_RANDOM)
    return write_routes(scan, plan.totals.tasks, sequence)


@helper
def scan_paths(plan: WorkingSolution, scan: Scan, count: int, rule: int) -> None:
    """Fill route after route with the nearest arc that fits."""
    junction, load, start, done = plan.totals.depot, 0, 0, 0
    while done < count:
        at, arc = _next_arc(plan, scan, done, count, junction, load, rule)
        if arc == DEPOT:
            junction, load, start = plan.totals.depot, 0, done
            continue
        scan.waiting[at], scan.waiting[done] = scan.waiting[done], scan.waiting[at]
        scan.order[done] = arc
        junction, load, done = plan.arcs[arc].exit, load + plan.arcs[arc].demand, done + 1
        scan.starts[done] = start
    plan.totals.effort -= count * count // 2


@helper
def _next_arc(
    plan: WorkingSolution, scan: Scan, done: int, count: int, junction: int, load: int, rule: int
) -> tuple[int, int]:
    """Its place among the waiting tasks, and the arc: DEPOT if none fits."""
    place, chosen, nearest, favourite = 0, DEPOT, FAR, 0.0
    for at in range(done, count):
        for turned in range(2):
            number = 2 * np.int64(scan.waiting[at]) + turned
            arc = plan.arcs[number]
            length = plan.legs[junction, arc.entry]
            if length <= nearest and load + arc.demand <= plan.totals.capacity:
                appeal = _appeal(plan, arc, load, rule)
                if length < nearest or appeal > favourite:
                    place, chosen, nearest, favourite = at, int(number), length, appeal
    return place, chosen


@helper
def _appeal(plan: WorkingSolution, arc: Record, load: int, rule: int) -> float:
    if rule == AT_RANDOM:
        return uniform(plan.rng)
    if rule == DENSEST:
        return arc.density
    if rule == LIGHTEST:
        return -arc.density
    home = float(plan.legs[arc.exit, plan.totals.depot])
    outward = rule == FARTHEST or (rule == OUT_AND_BACK and 2 * load < plan.totals.capacity)
    return home if outward else -home


@helper
def split(plan: WorkingSolution, scan: Scan, count: int) -> int:
    """Cut the order into the best routes that fit. Returns their deadheading."""
    depot = plan.totals.depot
    scan.cheapest[0] = 0
    for end in range(1, count + 1):
        scan.cheapest[end] = FAR
    for start in range(count):
        junction, load, length = depot, 0, scan.cheapest[start]
        for end in range(start + 1, count + 1):
            arc = plan.arcs[scan.order[end - 1]]
            load += arc.demand
            if load > plan.totals.capacity:
                break
            junction, length = arc.exit, length + plan.legs[junction, arc.entry]
            closed = length + plan.legs[junction, depot]
            if closed < scan.cheapest[end]:
                scan.cheapest[end], scan.starts[end] = closed, start
    return scan.cheapest[count]


@helper
def write_routes(scan: Scan, count: int, sequence: Sequence) -> int:
    """The routes of the last scan or split. Returns the sequence's size."""
    size, end = 0, count
    while end > 0:
        for at in range(scan.starts[end], end):
            sequence[size] = scan.order[at]
            size += 1
        sequence[size] = DEPOT
        size, end = size + 1, scan.starts[end]
    return size
