"""The parallel savings method (Clarke and Wright 1964), over near pairs so that it scales."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.instance import VISIT, Instance, Visits
from vrpsolvers.legs import legs_between

DEPOT = -1
BEFORE, AFTER = 0, 1
PAIRS_AT_MOST = 1_500_000
ENDS_AT_MOST = 700  # that are paired with each other in one round


class Chains(NamedTuple):
    """Routes under construction. `other_end` and `load` hold only for a route's two ends."""

    links: NDArray[np.int64]
    other_end: NDArray[np.int64]
    load: NDArray[np.float64]


def savings(instance: Instance) -> Visits:
    """Routes for the first kind of vehicle that respect its capacity, but not its count."""
    count = len(instance.stops)
    chains = Chains(np.full((count, 2), DEPOT), np.arange(count), instance.stops["demand"].copy())
    near = instance.near[:, : PAIRS_AT_MOST // count]
    _join_best(instance, chains, np.arange(count)[:, None], near)
    # Clusters are out of each other's neighbour lists, so pair up the ends that are left.
    ends = np.flatnonzero((chains.links == DEPOT).any(axis=1))
    ends = ends[np.argsort(chains.load[ends], kind="stable")[:ENDS_AT_MOST]]
    _join_best(instance, chains, ends[:, None], ends[None, :])
    visits = np.zeros(count, VISIT)
    _walk(chains, instance.distances.symmetric, visits)
    return visits


def _join_best(instance: Instance, chains: Chains, tails: NDArray, heads: NDArray) -> None:
    distances, vehicle = instance.distances, instance.vehicles[0]
    stops = np.arange(len(instance.stops))
    home = legs_between(distances, stops, vehicle["end"])
    out = legs_between(distances, vehicle["start"], stops)
    saved = home[tails] + out[heads] - legs_between(distances, tails, heads)
    order = np.argsort(-saved, axis=None, kind="stable")
    tails, heads = (side.ravel()[order].astype(int) for side in np.broadcast_arrays(tails, heads))
    _join(chains, tails, heads, vehicle["capacity"], distances.symmetric)


@helper
def free_side(chains: Chains, stop: int, side: int, reversible: bool) -> int:
    """The side on which a stop still touches the depot, `side` for choice; else DEPOT."""
    if chains.links[stop, side] == DEPOT:
        return side
    return 1 - side if reversible and chains.links[stop, 1 - side] == DEPOT else DEPOT


@kernel
def _join(chains: Chains, tails: NDArray, heads: NDArray, capacity: float, flips: bool) -> None:
    for at in range(len(tails)):
        tail, head = tails[at], heads[at]
        after = free_side(chains, tail, AFTER, flips)
        before = free_side(chains, head, BEFORE, flips)
        first, last = chains.other_end[tail], chains.other_end[head]
        load = chains.load[tail] + chains.load[head]
        if (
            after != DEPOT
            and before != DEPOT
            and head != tail
            and head != first
            and load <= capacity
        ):
            chains.links[tail, after], chains.links[head, before] = head, tail
            chains.other_end[first], chains.other_end[last] = last, first
            chains.load[first] = chains.load[last] = load


@kernel
def _walk(chains: Chains, reversible: bool, visits: Visits) -> None:
    at = 0
    for first in range(len(visits)):
        is_end = free_side(chains, first, BEFORE, reversible) != DEPOT
        if is_end and (not reversible or first <= chains.other_end[first]):
            came_from, stop = DEPOT, first
            while stop != DEPOT:
                visits[at].stop, visits[at].route = stop, first
                onward = chains.links[stop, BEFORE] + chains.links[stop, AFTER] - came_from
                came_from, stop, at = stop, onward, at + 1
