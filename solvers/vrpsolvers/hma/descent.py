"""The infeasible descent procedure, IDP (section 4.3): overload is allowed, at a price."""

from collections.abc import Iterator

import numpy as np

from vrpsolvers.compiled import helper, kernel, plain_loops
from vrpsolvers.hma.moves import (
    DOUBLE_INSERTION,
    SINGLE_INSERTION,
    SWAP,
    exists,
    gain_of,
    loads_after,
    make,
)
from vrpsolvers.hma.plan import WorkingSolution, excess, is_feasible, keep_if_best, spare_route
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
