"""Greedy reinsertion with blinks (Christiaens and Vanden Berghe 2020).

An offer is a position and its price in one integer, with the price in the high bits, so that
the cheapest is a plain minimum and the scans have no branch to mispredict.
"""

import numpy as np

from vrpsolvers.auto.links import insert, start_of
from vrpsolvers.auto.state import AWAY, BIN, FIRST_ROUTE, Work
from vrpsolvers.chance import below, bits, uniform
from vrpsolvers.compiled import helper
from vrpsolvers.instance import REQUIRED, Instance
from vrpsolvers.legs import leg, leg_into
from vrpsolvers.stacks import item, push, size

NODE_BITS = 22
FORBIDDEN = 2 * REQUIRED
FAR_ROUTES = 12  # tried when nothing near has room and no vehicle is spare


@helper
def offer(price: int, tail: int) -> int:
    return (price << NODE_BITS) | tail


@helper
def tail_of(offered: int) -> int:
    return np.uint32(offered & (2**NODE_BITS - 1))  # type: ignore[return-value]


@helper
def worsening(work: Work) -> float:
    now, before = work.plan.totals, work.kept.totals
    return (now.cost - before.cost) + work.dials.price * (now.overload - before.overload)


@helper
def reinsert_below(instance: Instance, work: Work, allowed: float, far_routes: int) -> bool:
    """Put back the stops in hand, unless the plan gets more than `allowed` worse."""
    sort_in_hand(instance, work)
    add_depot_seams(instance, work)
    for at in range(size(work.in_hand)):
        stop = item(work.in_hand, at)
        offered = choose_position(instance, work, stop, far_routes)
        if worsening(work) + (offered >> NODE_BITS) > allowed:
            return False
        insert(instance, work, stop, tail_of(offered))
        if work.dials.k[12]:
            push(work.seams, stop)
    return worsening(work) <= allowed


@helper
def sort_in_hand(instance: Instance, work: Work) -> None:
    """At random, or heaviest, farthest or nearest first, with weights 4, 4, 2 and 1."""
    order, keys, stops = below(work.dice, 11), work.keys, work.in_hand
    for at in range(size(stops)):
        stop = item(stops, at)
        if order < 4:
            key = float(bits(work.dice))
        elif order < 8:
            key = -instance.stops[stop].demand
        else:
            key = float(instance.stops[stop].remoteness * (-1 if order < 10 else 1))
        slot = np.uint32(at)
        while slot > 0 and keys[slot - 1] > key:
            keys[slot], stops[slot + 1] = keys[slot - 1], stops[slot]
            slot = np.uint32(slot - 1)
        keys[slot], stops[slot + 1] = key, stop


@helper
def add_depot_seams(instance: Instance, work: Work) -> None:
    nodes = work.plan.nodes
    for at in range(size(work.gaps)):
        route = nodes[item(work.gaps, at)].route
        if route != AWAY:
            start = start_of(instance, route)
            if work.plan.routes[route].size <= work.dials.k[1]:
                while start != start_of(instance, route) + 1:
                    push(work.seams, start)
                    start = nodes[start].next
            else:
                push(work.seams, start)
                push(work.seams, nodes[start + 1].previous)


@helper
def choose_position(instance: Instance, work: Work, stop: int, far_routes: int) -> int:
    """The best offer; or at a blink, the best but one."""
    nodes, blink, hidden, length = work.plan.nodes, uniform(work.dice) < work.dials.k[3], 0, 0
    while True:
        best = best_offer(instance, work, stop, far_routes)
        if not blink:
            break
        hidden, blink = tail_of(best) + 1, False
        length, nodes[hidden - 1].leg = nodes[hidden - 1].leg, -REQUIRED
    if hidden:
        nodes[hidden - 1].leg = length
    return best


@helper
def best_offer(instance: Instance, work: Work, stop: int, far_routes: int) -> int:
    nodes = work.plan.nodes
    best = offer(instance.stops[stop].forfeit, nodes[start_of(instance, BIN) + 1].previous)
    for at in range(size(work.seams)):
        tail = item(work.seams, at)
        price = surcharge(instance, work, stop, nodes[tail].route)
        best = min(best, offer(price + detour(instance, work, stop, tail), tail))
    for rank in range(min(int(work.dials.k[0]), instance.near.shape[1])):
        near = instance.near[stop, rank]
        price, before = surcharge(instance, work, stop, nodes[near].route), nodes[near].previous
        best = min(best, offer(price + detour(instance, work, stop, near), near))
        best = min(best, offer(price + detour(instance, work, stop, before), before))
    if work.dials.k[13]:
        best = min(best, offer_far(instance, work, stop, int(work.dials.k[13])))
    if work.plan.totals.used < work.dials.vehicles:
        if instance.stops[stop].remoteness < best >> NODE_BITS:
            best = offer(instance.stops[stop].remoteness, start_of(instance, vacant_route(work)))
    elif instance.stops[stop].demand > work.plan.routes[nodes[tail_of(best)].route].room:
        best = min(best, offer_far(instance, work, stop, far_routes))
    return best


@helper
def detour(instance: Instance, work: Work, stop: int, tail: int) -> int:
    node = work.plan.nodes[tail]
    onward = leg(instance.distances, stop, work.plan.nodes[node.next].place)
    return leg_into(instance.distances, stop, node.place) + onward - node.leg


@helper
def surcharge(instance: Instance, work: Work, stop: int, route: int) -> int:
    """The price of the overload that the stop would add to a route."""
    demand = instance.stops[stop].demand
    overload = min(max(demand - work.plan.routes[route].room, 0.0), demand)
    price = int(min(work.dials.price * overload, float(FORBIDDEN)))
    return price + (route < FIRST_ROUTE) * FORBIDDEN


@helper
def offer_far(instance: Instance, work: Work, stop: int, tries: int) -> int:
    """The best position on some routes that have room, wherever they are."""
    best, routes = offer(FORBIDDEN, 0), work.dials.slots - FIRST_ROUTE
    first = below(work.dice, routes)
    for at in range(min(tries, routes)):
        route = FIRST_ROUTE + (first + at) % routes
        row = work.plan.routes[route]
        if row.size and instance.stops[stop].demand <= row.room:
            tail = start_of(instance, route)
            for _ in range(row.size + 1):
                best = min(best, offer(detour(instance, work, stop, tail), tail))
                tail = work.plan.nodes[tail].next
    return best


@helper
def vacant_route(work: Work) -> int:
    dials = work.dials
    if work.plan.totals.used == dials.slots - FIRST_ROUTE:
        dials.vacant = dials.slots
        dials.slots += 1
    while work.plan.routes[dials.vacant].size:
        dials.vacant = dials.vacant + 1 if dials.vacant + 1 < dials.slots else FIRST_ROUTE
    return dials.vacant
