"""Greedy reinsertion with blinks (Christiaens and Vanden Berghe 2020)."""

import math

from vrpsolvers.auto.links import insert, start_of, worsening
from vrpsolvers.auto.offers import NODE_BITS, best_offer, offer, tail_of
from vrpsolvers.auto.state import AWAY, Work
from vrpsolvers.compiled import helper
from vrpsolvers.instance import LONGEST_LEG, Instance
from vrpsolvers.randomness import below, bits, uniform
from vrpsolvers.stacks import item, push, push_if, size

BLINK = 0.01
PATIENCE = 0.5
FAR_ROUTES = 10
SHUFFLES = 4  # the weight of a random order in the lottery


@helper
def reinsert_below(instance: Instance, work: Work, allowed: float) -> bool:
    """Put back the stops in hand, unless the plan gets more than `allowed` worse."""
    sort_in_hand(work)
    add_depot_seams(instance, work)
    hopeless = math.inf if is_patient(instance, work) else allowed
    for at in range(size(work.in_hand)):
        stop = tail_of(work.order[at])
        offered = choose_position(instance, work, stop)
        if worsening(work) + (offered >> NODE_BITS) > hopeless:
            return False
        insert(instance, work, stop, tail_of(offered))
        push_if(work.seams, stop, work.plan.nodes[stop].leg > work.reach[stop])
    return worsening(work) <= allowed


@helper
def is_patient(instance: Instance, work: Work) -> bool:
    """Whether to go on however bad the plan gets: the next stop may be a short cut."""
    return instance.short_cuts and uniform(work.dice) < PATIENCE


@helper
def sort_in_hand(work: Work) -> None:
    """In an order drawn by lot, which may be a random one."""
    draw, order = below(work.dice, len(work.tickets) + SHUFFLES) - SHUFFLES, work.order
    for at in range(size(work.in_hand)):
        stop = item(work.in_hand, at)
        rank = bits(work.dice) if draw < 0 else work.ranks[stop, work.tickets[draw]]
        key = offer(rank, stop)
        for slot in range(at):  # an insertion sort with no branch to mispredict
            order[slot], key = min(order[slot], key), max(order[slot], key)
        order[at] = key


@helper
def add_depot_seams(instance: Instance, work: Work) -> None:
    nodes = work.plan.nodes
    for at in range(size(work.gaps)):
        route = nodes[item(work.gaps, at)].route
        if route != AWAY:
            start = start_of(instance, route)
            push(work.seams, start)
            push(work.seams, nodes[start + 1].previous)


@helper
def choose_position(instance: Instance, work: Work, stop: int) -> int:
    """The best offer; or at a blink, the best but one."""
    nodes, blink, hidden, length = work.plan.nodes, uniform(work.dice) < BLINK, -1, 0
    while True:  # a loop, so that the scans are compiled in only once
        best = best_offer(instance, work, stop, FAR_ROUTES)
        if not blink:
            break
        hidden, blink = tail_of(best), False
        length, nodes[hidden].leg = nodes[hidden].leg, -2 * LONGEST_LEG
    if hidden >= 0:
        nodes[hidden].leg = length
    return best
