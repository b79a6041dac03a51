"""The infeasible descent procedure, IDP (section 4.3): moves under a penalty for overload, and then
merge-split (Tang, Mei and Yao, 2009).
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel, plain_loops
from vrpsolvers.hma.arcs import Sequence
from vrpsolvers.hma.moves import (
    DOUBLE_INSERTION,
    SINGLE_INSERTION,
    SWAP,
    exists,
    gain_of,
    loads_after,
    make,
)
from vrpsolvers.hma.plan import (
    WorkingSolution,
    add_routes,
    empty,
    excess,
    is_feasible,
    keep_if_best,
    spare_route,
)
from vrpsolvers.hma.scanning import AT_RANDOM, Scan, scan_paths, split, write_routes
from vrpsolvers.instance import Record, record

PENALTY = np.dtype(
    [
        ("price", "f8"),  # beta
        ("streak", "i8"),  # of feasible plans, or if negative of infeasible ones
        ("moves_left", "i8"),
    ]
)
STREAK = 5
CHEAPEST, DEAREST = 2.0**-60, 2.0**60  # keep the price from vanishing or overflowing
MOVES_A_TASK = 20  # far more than a descent needs, but a changing price could make it cycle
LEAST_GAIN = 0.5  # of a whole unit of length, so that rounding is never taken for a gain
Choice = tuple[float, int, int, int]
"""A gain, and the move, task and other node that give it."""
PROGRESS = np.dtype([("tried", "i8"), ("gain", "f8"), ("pair", "i8"), ("written", "i8")])


def new_penalty(plan: WorkingSolution) -> Record:
    """Equation 9."""
    totals = plan.totals
    price = totals.cost / (2 * max(totals.capacity, 1))
    return record(PENALTY, price=price, moves_left=MOVES_A_TASK * totals.tasks)


def descend(plan: WorkingSolution, penalty: Record) -> Iterator[None]:
    """The first stage, pausing whenever the step's effort is spent."""
    while not _make_best_moves(plan, penalty):
        yield


@kernel
def _make_best_moves(plan: WorkingSolution, penalty: Record) -> bool:
    """Returns whether it has finished."""
    plain_loops()
    while plan.totals.effort > 0:
        spare_route(plan)
        best = (LEAST_GAIN, -1, -1, -1)
        best = _best_move(plan, penalty.price, SINGLE_INSERTION, best)
        best = _best_move(plan, penalty.price, DOUBLE_INSERTION, best)
        _, move, task, other = _best_move(plan, penalty.price, SWAP, best)
        plan.totals.effort -= plan.totals.tasks * plan.totals.nodes
        if move < 0 or penalty.moves_left <= 0:
            return True
        make(plan, move, task, other)
        note_move(plan, penalty)
    return False


@helper
def _best_move(plan: WorkingSolution, price: float, move: int, best: Choice) -> Choice:
    """The best of the whole neighbourhood by equation 8, if it beats `best`."""
    nodes = plan.nodes
    for task in range(plan.totals.tasks):
        u = nodes[task]
        cut = u.leg_in + u.leg_out + (nodes[u.after].leg_out if move == DOUBLE_INSERTION else 0)
        overload = excess(plan, nodes[u.route].load)
        for other in range(task if move == SWAP else plan.totals.nodes):
            v = nodes[other]
            here, there = loads_after(plan, move, task, other)
            before = overload + excess(plan, nodes[v.route].load)
            relief = price * (before - excess(plan, here) - excess(plan, there))
            # No move saves more than the legs that it cuts, and most legs have no length.
            most = cut + v.leg_out + (v.leg_in if move == SWAP else 0) + relief
            if most > best[0] and exists(plan, move, task, other):
                gain = gain_of(plan, move, task, other) + relief
                if gain > best[0]:
                    best = (gain, move, task, other)
    return best


@helper
def note_move(plan: WorkingSolution, penalty: Record) -> None:
    """Keep a feasible best, and halve or double the price after five of a kind."""
    penalty.moves_left -= 1
    if is_feasible(plan):
        keep_if_best(plan)
        penalty.streak = max(penalty.streak, 0) + 1
    else:
        penalty.streak = min(penalty.streak, 0) - 1
    if abs(penalty.streak) == STREAK:
        price = penalty.price / 2 if penalty.streak > 0 else penalty.price * 2
        penalty.price, penalty.streak = min(max(price, CHEAPEST), DEAREST), 0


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
