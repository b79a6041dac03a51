"""Merge-split (Tang, Mei and Yao, 2009): the second stage of the infeasible descent."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel, plain_loops
from vrpsolvers.hma.arcs import Sequence
from vrpsolvers.hma.descent import LEAST_GAIN, note_move
from vrpsolvers.hma.plan import WorkingSolution, add_routes, empty, excess
from vrpsolvers.hma.scanning import AT_RANDOM, Scan, scan_paths, split, write_routes
from vrpsolvers.instance import Record, record

PROGRESS = np.dtype([("tried", "i8"), ("gain", "f8"), ("pair", "i8"), ("written", "i8")])


class Merges(NamedTuple):
    pairs: NDArray[np.int64]
    """Of routes."""
    progress: Record
    """How many pairs have been tried, and the best so far."""
    routes: Sequence
    """What would replace the best pair."""


def merge_split(
    plan: WorkingSolution, scan: Scan, penalty: Record, most: int, generator: np.random.Generator
) -> Generator[None, None, bool]:
    """Rebuild the best of `most` pairs of routes while that gains. Returns whether any did."""
    improved = False
    while penalty.moves_left > 0:
        progress, routes = record(PROGRESS, gain=LEAST_GAIN), np.empty_like(plan.best)
        merges = Merges(sample_pairs(plan, most, generator), progress, routes)
        while not _rebuild_best_pair(plan, scan, penalty, merges):
            yield
        if not progress.written:
            break
        improved = True
    return improved


def sample_pairs(
    plan: WorkingSolution, most: int, generator: np.random.Generator
) -> NDArray[np.int64]:
    routes = np.unique(plan.nodes["route"][: plan.totals.tasks]).astype(np.int64)
    count = len(routes) * (len(routes) - 1) // 2
    drawn = generator.choice(count, min(most, count), replace=False)
    # Pair (a, b), with a < b, has the number b (b - 1) / 2 + a.
    second = ((1 + np.sqrt(1 + 8 * drawn)) / 2).astype(np.int64)
    return routes[np.column_stack([drawn - second * (second - 1) // 2, second])]


@kernel
def _rebuild_best_pair(plan: WorkingSolution, scan: Scan, penalty: Record, merges: Merges) -> bool:
    """Returns whether it has finished."""
    plain_loops()
    progress = merges.progress
    while progress.tried < len(merges.pairs):
        if plan.totals.effort <= 0:
            return False
        count, worth = _merge(plan, scan, penalty.price, merges, progress.tried)
        for rule in range(AT_RANDOM):
            scan_paths(plan, scan, count, rule)
            gain = worth - split(plan, scan, count)
            if gain > progress.gain:
                progress.gain, progress.pair = gain, progress.tried
                progress.written = write_routes(scan, count, merges.routes)
        progress.tried += 1
    if progress.written:
        for side in range(2):
            empty(plan, merges.pairs[progress.pair, side])
        add_routes(plan, merges.routes, progress.written)
        note_move(plan, penalty)
    return True


@helper
def _merge(
    plan: WorkingSolution, scan: Scan, price: float, merges: Merges, pair: int
) -> tuple[int, float]:
    """Set a pair's tasks waiting. Returns how many, and the pair's deadheading and penalty."""
    count, length, overload = 0, 0, 0
    for side in range(2):
        route = merges.pairs[pair, side]
        node = plan.nodes[route]
        length, overload = length + node.leg_out, overload + excess(plan, node.load)
        while node.after != route:
            scan.waiting[count] = node.after
            node = plan.nodes[node.after]
            count, length = count + 1, length + node.leg_out
    return count, length + price * overload
