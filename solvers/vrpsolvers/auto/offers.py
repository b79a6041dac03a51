"""Where a stop could go, and at what price.

An offer is a position and its price in one integer, with the price in the high bits, so that
the cheapest is a plain minimum and the scans have no branch to mispredict.
"""

import numpy as np

from vrpsolvers.auto.links import start_of, vacant_route
from vrpsolvers.auto.state import BIN, FIRST_ROUTE, FORBIDDEN, Work
from vrpsolvers.compiled import helper
from vrpsolvers.instance import Instance
from vrpsolvers.legs import is_tabled, leg, leg_into
from vrpsolvers.randomness import below
from vrpsolvers.stacks import item, size

NODE_BITS = 22
NEIGHBOURS = 20


@helper
def offer(price: int, tail: int) -> int:
    return (price << NODE_BITS) | tail


@helper
def tail_of(offered: int) -> int:
    return np.uint32(offered & (2**NODE_BITS - 1))  # type: ignore[return-value]


@helper
def best_offer(instance: Instance, work: Work, stop: int, far_routes: int) -> int:
    """The cheapest of the bin, the legs nearby, some routes further off, and a new route."""
    row = instance.stops[stop]
    best = offer(row.forfeit, work.plan.nodes[start_of(instance, BIN) + 1].previous)
    best = offer_nearby(instance, work, stop, best)
    if best >> NODE_BITS > 2 * work.reach[stop]:
        best = min(best, offer_far(instance, work, stop, far_routes))
    if work.plan.totals.used < work.dials.vehicles and row.remoteness < best >> NODE_BITS:
        best = offer(row.remoteness, start_of(instance, vacant_route(work)))
    return best


@helper
def offer_nearby(instance: Instance, work: Work, stop: int, best: int) -> int:
    """Try the seams, then the legs at each neighbour until they are too far away to win."""
    nodes, distances = work.plan.nodes, instance.distances
    for at in range(size(work.seams)):
        tail = item(work.seams, at)
        price = surcharge(instance, work, stop, nodes[tail].route)
        if is_tabled(distances) or price < best >> NODE_BITS:
            best = min(best, offer(price + detour(instance, work, stop, tail), tail))
    for rank in range(min(NEIGHBOURS, instance.near.shape[1])):
        near = instance.near[stop, rank]
        node = nodes[near]
        price = surcharge(instance, work, stop, node.route)
        if not is_tabled(distances) and price >= best >> NODE_BITS:
            continue  # a branch is dearer than looking legs up, but cheaper than measuring them
        onward = leg(distances, stop, near)
        if onward > work.reach[stop] + (best >> NODE_BITS) // 2:
            break
        before = nodes[node.previous]
        ahead = leg_into(distances, stop, before.exit) + onward - before.leg
        behind = leg_into(distances, stop, near) + leg(distances, stop, nodes[node.next].entry)
        best = min(
            best, offer(price + ahead, node.previous), offer(price + behind - node.leg, near)
        )
    return best


@helper
def offer_far(instance: Instance, work: Work, stop: int, tries: int) -> int:
    """The best position on those of `tries` random routes that have room."""
    best, routes = offer(FORBIDDEN, 0), work.dials.slots - FIRST_ROUTE
    route = FIRST_ROUTE + below(work.dice, routes)
    for _ in range(min(tries, routes)):
        row = work.plan.routes[route]
        if row.size and instance.stops[stop].demand <= row.room:
            tail = start_of(instance, route)
            for _ in range(min(row.size + 1, 3 * tries)):
                best = min(best, offer(detour(instance, work, stop, tail), tail))
                tail = work.plan.nodes[tail].next
        route = route + 1 if route + 1 < work.dials.slots else FIRST_ROUTE
    return best


@helper
def detour(instance: Instance, work: Work, stop: int, tail: int) -> int:
    node = work.plan.nodes[tail]
    onward = leg(instance.distances, stop, work.plan.nodes[node.next].entry)
    return leg_into(instance.distances, stop, node.exit) + onward - node.leg


@helper
def surcharge(instance: Instance, work: Work, stop: int, route: int) -> int:
    """The price of the overload that the stop would add to a route."""
    demand = instance.stops[stop].demand
    overload = min(max(demand - work.plan.routes[route].room, 0.0), demand)
    price = int(min(work.price.value * overload, float(FORBIDDEN)))
    return price + (route < FIRST_ROUTE) * FORBIDDEN
