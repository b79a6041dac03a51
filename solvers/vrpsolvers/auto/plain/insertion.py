"""Where a stop could go, and at what cost."""

from vrpsolvers.auto.core.links import start_of, vacant_route
from vrpsolvers.auto.core.order import (
    NODE_BITS,
    insertion,
)
from vrpsolvers.auto.core.state import FIRST_ROUTE, FORBIDDEN, UNASSIGNED, State
from vrpsolvers.compiled import helper
from vrpsolvers.instance import Instance
from vrpsolvers.legs import is_tabled, leg, leg_into
from vrpsolvers.randomness import below
from vrpsolvers.stacks import item, size

NEIGHBOURS = 20


@helper
def best_insertion(instance: Instance, state: State, stop: int, far_routes: int) -> int:
    """The cheapest of leaving it out, the legs nearby, some routes further off, and a new route."""
    row = instance.stops[stop]
    best = insertion(row.prize, state.current.nodes[start_of(instance, UNASSIGNED) + 1].previous)
    best = best_nearby(instance, state, stop, best)
    if best >> NODE_BITS > 2 * state.reach[stop]:
        best = min(best, best_far(instance, state, stop, far_routes))
    if state.current.totals.used < state.params.vehicles and row.remoteness < best >> NODE_BITS:
        best = insertion(row.remoteness, start_of(instance, vacant_route(state)))
    return best


@helper
def best_nearby(instance: Instance, state: State, stop: int, best: int) -> int:
    """Try the seams, then the legs at each neighbour until they are too far away to win."""
    nodes, distances = state.current.nodes, instance.distances
    for at in range(size(state.seams)):
        tail = item(state.seams, at)
        cost = overload_cost(instance, state, stop, nodes[tail].route)
        if is_tabled(distances) or cost < best >> NODE_BITS:
            best = min(best, insertion(cost + detour(instance, state, stop, tail), tail))
    for rank in range(min(NEIGHBOURS, instance.near.shape[1])):
        near = instance.near[stop, rank]
        node = nodes[near]
        cost = overload_cost(instance, state, stop, node.route)
        if not is_tabled(distances) and cost >= best >> NODE_BITS:
            continue  # a branch is dearer than looking legs up, but cheaper than measuring them
        onward = leg(distances, stop, near)
        if onward > state.reach[stop] + (best >> NODE_BITS) // 2:
            break
        before = nodes[node.previous]
        ahead = leg_into(distances, stop, before.exit) + onward - before.leg
        behind = leg_into(distances, stop, near) + leg(distances, stop, nodes[node.next].entry)
        best = min(
            best, insertion(cost + ahead, node.previous), insertion(cost + behind - node.leg, near)
        )
    return best


@helper
def best_far(instance: Instance, state: State, stop: int, tries: int) -> int:
    """The best position on those of `tries` random routes that have room."""
    best, routes = insertion(FORBIDDEN, 0), state.params.slots - FIRST_ROUTE
    route = FIRST_ROUTE + below(state.rng, routes)
    for _ in range(min(tries, routes)):
        row = state.current.routes[route]
        if row.size and instance.stops[stop].demand <= row.room:
            tail = start_of(instance, route)
            for _ in range(min(row.size + 1, 3 * tries)):
                best = min(best, insertion(detour(instance, state, stop, tail), tail))
                tail = state.current.nodes[tail].next
        route = route + 1 if route + 1 < state.params.slots else FIRST_ROUTE
    return best


@helper
def detour(instance: Instance, state: State, stop: int, tail: int) -> int:
    node = state.current.nodes[tail]
    onward = leg(instance.distances, stop, state.current.nodes[node.next].entry)
    return leg_into(instance.distances, stop, node.exit) + onward - node.leg


@helper
def overload_cost(instance: Instance, state: State, stop: int, route: int) -> int:
    """The penalty for the overload that the stop would add to a route."""
    demand = instance.stops[stop].demand
    overload = min(max(demand - state.current.routes[route].room, 0.0), demand)
    cost = int(min(state.load_penalty.weight * overload, float(FORBIDDEN)))
    return cost + (route < FIRST_ROUTE) * FORBIDDEN
