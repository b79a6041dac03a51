"""One step: the ruin, and greedy reinsertion with blinks (Christiaens and Vanden Berghe 2020)."""

import math

from vrpsolvers.auto.core.links import insert, restore, worsening
from vrpsolvers.auto.core.order import NODE_BITS, add_depot_seams, is_patient, sort_removed, tail_of
from vrpsolvers.auto.core.penalties import steer
from vrpsolvers.auto.core.reconnect import RECONNECT, reconnect
from vrpsolvers.auto.core.ruin import remove_strings
from vrpsolvers.auto.core.state import State
from vrpsolvers.auto.plain.insertion import best_insertion
from vrpsolvers.compiled import helper
from vrpsolvers.instance import LONGEST_LEG, Instance
from vrpsolvers.randomness import uniform
from vrpsolvers.stacks import push_if, size

BLINK = 0.01
FAR_ROUTES = 10


@helper
def ruin(instance: Instance, state: State, _: None, allowed: float) -> None:
    remove_strings(instance, state)
    if uniform(state.rng) < RECONNECT:
        reconnect(instance, state, (allowed - worsening(state)) / 2)


@helper
def undo(state: State, _: None) -> None:
    restore(state)


@helper
def steer_penalties(state: State, _: None) -> None:
    steer(state.load_penalty, state.current.totals.overload == 0)


@helper
def recreate(instance: Instance, state: State, _: None, allowed: float) -> bool:
    """Put back the removed stops, unless the plan gets more than `allowed` worse."""
    sort_removed(state)
    add_depot_seams(instance, state)
    cutoff = math.inf if is_patient(instance, state) else allowed
    for at in range(size(state.removed)):
        stop = tail_of(state.order[at])
        chosen = choose_position(instance, state, stop)
        if worsening(state) + (chosen >> NODE_BITS) > cutoff:
            return False
        insert(instance, state, stop, tail_of(chosen))
        push_if(state.seams, stop, state.current.nodes[stop].leg > state.reach[stop])
    return worsening(state) <= allowed


@helper
def choose_position(instance: Instance, state: State, stop: int) -> int:
    """The best insertion; or at a blink, the best but one."""
    nodes, blink, hidden, length = state.current.nodes, uniform(state.rng) < BLINK, -1, 0
    while True:  # a loop, so that the scans are compiled in only once
        best = best_insertion(instance, state, stop, FAR_ROUTES)
        if not blink:
            break
        hidden, blink = tail_of(best), False
        length, nodes[hidden].leg = nodes[hidden].leg, -2 * LONGEST_LEG
    if hidden >= 0:
        nodes[hidden].leg = length
    return best
