"""The randomised tabu thresholding procedure, RTTP (section 4.2 and Algorithm 2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vrpsolvers.chance import below
from vrpsolvers.compiled import helper, kernel, plain_loops
from vrpsolvers.hma.moves import INVERSION, MOVES, TWO_OPT, gain_of, loads_after, make, survey
from vrpsolvers.hma.parameters import HmaParameters
from vrpsolvers.hma.plan import Plan, keep_if_best, shuffle
from vrpsolvers.instance import Indices, Instance, Record, record

ROUNDS = np.dtype(
    [
        ("patience", "i8"),  # W
        ("mixed_passes", "i8"),
        ("extra_passes", "i8"),
        ("ratio", "f8"),  # r
        ("best_optimum", "i8"),  # f_p
        ("idle", "i8"),  # w
        ("passes_left", "i8"),  # of the mixed phase
    ]
)
BETWEEN_ROUNDS = -1  # as passes_left
IMPROVING = 0  # as a threshold: no plan is that short, so only a gain is accepted


class Thresholding(NamedTuple):
    near: Indices
    moves: Indices
    """This, `tasks` and `ranks` (the columns of `near`) are the orders of examination."""
    tasks: Indices
    ranks: Indices
    candidates: Indices
    rounds: Record


def new_thresholding(instance: Instance, parameters: HmaParameters) -> Thresholding:
    near = np.ascontiguousarray(instance.near[:, : parameters.candidates])
    moves, tasks, ranks = (np.arange(count, dtype=np.uint32) for count in (MOVES, *near.shape))
    rounds = record(
        ROUNDS,
        patience=parameters.patience,
        mixed_passes=parameters.mixed_passes,
        extra_passes=parameters.extra_passes,
    )
    return Thresholding(near, moves, tasks, ranks, np.zeros(2 * len(ranks) + 1, np.uint32), rounds)


def threshold(plan: Plan, work: Thresholding, ratio: float) -> Iterator[None]:
    """Refine a feasible plan, pausing whenever the step's effort is spent."""
    rounds = work.rounds
    rounds.ratio, rounds.best_optimum = ratio, plan.totals.cost
    rounds.idle, rounds.passes_left = 0, BETWEEN_ROUNDS
    while not _alternate_phases(plan, work):
        yield


@kernel
def _alternate_phases(plan: Plan, work: Thresholding) -> bool:
    """Returns whether it has finished."""
    plain_loops()
    rounds, totals = work.rounds, plan.totals
    while rounds.idle < rounds.patience and totals.effort > 0:
        if rounds.passes_left == BETWEEN_ROUNDS:
            rounds.passes_left = rounds.mixed_passes + below(plan.dice, rounds.extra_passes + 1)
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
def _examine(plan: Plan, work: Thresholding, ceiling: int) -> None:
    """One pass: every move on every task, in random order. `ceiling` is the threshold, TV."""
    shuffle(plan.dice, work.moves, MOVES)
    for turn in range(MOVES):
        move = work.moves[turn]
        shuffle(plan.dice, work.tasks, len(work.tasks))
        shuffle(plan.dice, work.ranks, len(work.ranks))
        if move == TWO_OPT:
            for route in range(plan.totals.tasks, plan.totals.nodes):
                survey(plan, route)
        for at in range(len(work.tasks)):
            _try_task(plan, work, move, work.tasks[at], ceiling)
    plan.totals.effort -= MOVES * len(work.tasks) * (len(work.ranks) + 2)


@helper
def _try_task(plan: Plan, work: Thresholding, move: int, task: int, ceiling: int) -> None:
    """Make the first move that gains, or else the best that stays within the threshold."""
    best, chosen = plan.totals.cost - ceiling - 1 if ceiling != IMPROVING else 0, -1
    for at in range(_list_candidates(plan, work, move, task)):
        other = work.candidates[at]
        gain = gain_of(plan, move, task, other)
        chosen = other if gain > best else chosen
        best = max(best, gain)
        if gain > 0:
            break
    if chosen >= 0:
        if best < 0:
            keep_if_best(plan)
        make(plan, move, task, chosen)


@helper
def _list_candidates(plan: Plan, work: Thresholding, move: int, task: int) -> int:
    """MOVE_CL, less the moves that overload a route. Returns how many there are."""
    if move == INVERSION:
        work.candidates[0] = task
        return 1
    count = 0
    for at in range(len(work.ranks)):
        other = work.near[task, work.ranks[at]]
        work.candidates[count] = other
        count += _fits(plan, move, task, other)
        node = plan.nodes[other]
        if node.before == node.route:
            work.candidates[count] = node.route
            count += _fits(plan, move, task, node.route)
    return count


@helper
def _fits(plan: Plan, move: int, task: int, other: int) -> bool:
    here, there = loads_after(plan, move, task, other)
    return max(here, there) <= plan.totals.capacity
