"""What both kernels do before they put the removed stops back.

An insertion is a position and its cost in one integer, with the cost in the high bits, so that
the cheapest is a plain minimum and the scans have no branch to mispredict.
"""

import numpy as np

from vrpsolvers.auto.core.links import start_of
from vrpsolvers.auto.core.state import DETACHED, State
from vrpsolvers.compiled import helper
from vrpsolvers.instance import Instance
from vrpsolvers.randomness import below, bits, uniform
from vrpsolvers.stacks import item, push, size

NODE_BITS = 22
PATIENCE = 0.5
SHUFFLES = 4  # the weight of a random order in the lottery


@helper
def insertion(cost: int, tail: int) -> int:
    return (cost << NODE_BITS) | tail


@helper
def tail_of(chosen: int) -> int:
    return np.uint32(chosen & (2**NODE_BITS - 1))  # type: ignore[return-value]


@helper
def is_patient(instance: Instance, state: State) -> bool:
    """Whether to go on however bad the plan gets: the next stop may be a short cut."""
    return instance.short_cuts and uniform(state.rng) < PATIENCE


@helper
def sort_removed(state: State) -> None:
    """In an order drawn by lot, which may be a random one."""
    draw, order = below(state.rng, len(state.tickets) + SHUFFLES) - SHUFFLES, state.order
    for at in range(size(state.removed)):
        stop = item(state.removed, at)
        rank = bits(state.rng) if draw < 0 else state.ranks[stop, state.tickets[draw]]
        key = insertion(rank, stop)
        for slot in range(at):  # an insertion sort with no branch to mispredict
            order[slot], key = min(order[slot], key), max(order[slot], key)
        order[at] = key


@helper
def add_depot_seams(instance: Instance, state: State) -> None:
    nodes = state.current.nodes
    for at in range(size(state.gaps)):
        route = nodes[item(state.gaps, at)].route
        if route != DETACHED:
            start = start_of(instance, route)
            push(state.seams, start)
            push(state.seams, nodes[start + 1].previous)
