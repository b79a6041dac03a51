"""The randomised tabu thresholding procedure, RTTP (section 4.2 and Algorithm 2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vrpsolvers.compiled import helper, kernel, plain_loops
from vrpsolvers.hma.moves import (
    DOUBLE_INSERTION,
    INVERSION,
    MOVES,
    SINGLE_INSERTION,
    SWAP,
    TWO_OPT,
    exists,
    gain_of,
    loads_after,
    make,
    update,
)
from vrpsolvers.hma.parameters import HmaParameters
from vrpsolvers.hma.plan import WorkingSolution, keep_if_best, shuffle
from vrpsolvers.instance import Indices, Instance, Record, record
from vrpsolvers.randomness import below

ROUNDS = np.dtype(
    [
        ("patience", "i8"),  # W
        ("mixed_passes", "i8"),
        ("extra_passes", "i8"),
        ("shuffle_moves", "i8"),
        ("ratio", "f8"),  # r
        ("best_optimum", "i8"),  # f_p
        ("idle", "i8"),  # w
        ("passes_left", "i8"),  # of the mixed phase
    ]
)
BETWEEN_ROUNDS = -1  # as passes_left
IMPROVING = 0  # as a threshold: no plan is that short, so only a gain is accepted
NONE = -1

Choice = tuple[int, int]
"""A gain, and the other node of the move that gives it."""


class Thresholding(NamedTuple):
    near: Indices
    moves: Indices
    """This, `tasks` and `ranks` (the columns of `near`) are the orders of examination."""
    tasks: Indices
    ranks: Indices
    rounds: Record


def new_thresholding(instance: Instance, parameters: HmaParameters) -> Thresholding:
    near = np.ascontiguousarray(instance.near[:, : parameters.candidates])
    moves, tasks, ranks = (np.arange(count, dtype=np.uint32) for count in (MOVES, *near.shape))
    rounds = record(
        ROUNDS,
        patience=parameters.patience,
        mixed_passes=parameters.mixed_passes,
        extra_passes=parameters.extra_passes,
        shuffle_moves=parameters.shuffle_moves,
    )
    return Thresholding(near, moves, tasks, ranks, rounds)


def threshold(plan: WorkingSolution, work: Thresholding, ratio: float) -> Iterator[None]:
    """Refine a feasible plan, pausing whenever the step's effort is spent."""
    rounds = work.rounds
    rounds.ratio, rounds.best_optimum = ratio, plan.totals.cost
    rounds.idle, rounds.passes_left = 0, BETWEEN_ROUNDS
    while not _alternate_phases(plan, work):
        yield


@kernel
def _alternate_phases(plan: WorkingSolution, work: Thresholding) -> bool:
    """Returns whether it has finished."""
    plain_loops()
    rounds, totals = work.rounds, plan.totals
    while rounds.idle < rounds.patience and totals.effort > 0:
        if rounds.passes_left == BETWEEN_ROUNDS:
            rounds.passes_left = rounds.mixed_passes + below(plan.rng, rounds.extra_passes + 1)
        mixed, before = rounds.passes_left > 0, totals.cost
        _examine(plan, work, int((1 + rounds.ratio) * rounds.best_optimum) if mixed else IMPROVING)
        if mixed:
            rounds.passes_left -= 1
        elif totals.cost == before:
            rounds.idle = 0 if totals.cost < rounds.best_optimum else rounds.idle + 1
            rounds.best_optimum = min(rounds.best_optimum, totals.cost)
            rounds.passes_left = BETWEEN_ROUNDS
    keep_if_best(plan)
    return rounds.idle >= rounds.patience


@helper
def _examine(plan: WorkingSolution, work: Thresholding, ceiling: int) -> None:
    """One pass: every move on every task, in random order. `ceiling` is the threshold, TV."""
    if work.rounds.shuffle_moves:
        shuffle(plan.rng, work.moves, MOVES)
    for turn in range(MOVES):
        move = work.moves[turn]
        shuffle(plan.rng, work.tasks, len(work.tasks))
        shuffle(plan.rng, work.ranks, len(work.ranks))
        if move == TWO_OPT:
            for route in range(plan.totals.tasks, plan.totals.nodes):
                update(plan, route)
        for at in range(len(work.tasks)):
            too_little = 0 if ceiling == IMPROVING else plan.totals.cost - ceiling - 1
            gain, other = _choose(plan, work, move, work.tasks[at], (too_little, NONE))
            if other != NONE:
                if gain < 0:
                    keep_if_best(plan)
                make(plan, move, work.tasks[at], other)
    plan.totals.effort -= MOVES * len(work.tasks) * (len(work.ranks) + 2)


@helper
def _choose(
    plan: WorkingSolution, work: Thresholding, move: int, task: int, best: Choice
) -> Choice:
    # Naming the move compiles a loop of its own for each.
    if move == SINGLE_INSERTION:
        return _search_candidates(plan, work, SINGLE_INSERTION, task, best)
    if move == DOUBLE_INSERTION:
        return _search_candidates(plan, work, DOUBLE_INSERTION, task, best)
    if move == SWAP:
        return _search_candidates(plan, work, SWAP, task, best)
    if move == TWO_OPT:
        return _search_candidates(plan, work, TWO_OPT, task, best)
    return _better(plan, INVERSION, task, task, best)


@helper
def _search_candidates(
    plan: WorkingSolution, work: Thresholding, move: int, task: int, best: Choice
) -> Choice:
    """The first move of MOVE_CL that gains, or else the best."""
    for at in range(len(work.ranks)):
        other = work.near[task, work.ranks[at]]
        best = _better(plan, move, task, other, best)
        node = plan.nodes[other]
        if move != SWAP and node.before == node.route and best[0] <= 0:
            best = _better(plan, move, task, node.route, best)
        if best[0] > 0:
            break
    return best


@helper
def _better(plan: WorkingSolution, move: int, task: int, other: int, best: Choice) -> Choice:
    """This move, if it is feasible and beats `best`. The gain rules out most, so it goes first."""
    gain = gain_of(plan, move, task, other)
    if gain > best[0]:
        here, there = loads_after(plan, move, task, other)
        if max(here, there) <= plan.totals.capacity and exists(plan, move, task, other):
            return gain, np.int64(other)  # type: ignore[return-value]
    return best
