"""The kernel for one vehicle type with one capacity: ruin, and greedy reinsertion with blinks
(Christiaens and Vanden Berghe 2020).
"""

import math

from vrpsolvers.auto.core.links import (
    cut,
    insert,
    is_stop,
    keep,
    restore,
    save_best,
    start_of,
    vacant_route,
    worsening,
)
from vrpsolvers.auto.core.order import (
    NODE_BITS,
    add_depot_seams,
    insertion,
    is_patient,
    sort_removed,
    tail_of,
)
from vrpsolvers.auto.core.penalties import steer
from vrpsolvers.auto.core.ruin import RECONNECT, reconnect, remove_strings
from vrpsolvers.auto.core.state import FIRST_ROUTE, FORBIDDEN, UNASSIGNED, State
from vrpsolvers.compiled import helper, kernel
from vrpsolvers.instance import LEFT_OUT, LONGEST_LEG, Instance, Visits
from vrpsolvers.legs import is_tabled, leg, leg_into
from vrpsolvers.randomness import below, uniform
from vrpsolvers.stacks import clear, item, push, push_if, size

NEIGHBOURS = 20
BLINK = 0.01
FAR_ROUTES = 10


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


@helper
def ruin(instance: Instance, state: State, _: None, allowed: float) -> None:
    remove_strings(instance, state)
    if uniform(state.rng) < RECONNECT:
        reconnect(instance, state, (allowed - worsening(state)) / 2)


@helper
def keep_step(instance: Instance, state: State, _: None) -> None:
    keep(state)


@helper
def undo(instance: Instance, state: State, _: None) -> None:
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


@kernel
def load(instance: Instance, state: State, visits: Visits) -> None:
    """Link up `visits` in a blank plan. Routes past the last vehicle are unassigned."""
    nodes, route, label = state.current.nodes, UNASSIGNED, LEFT_OUT
    clear(state.unsaved)
    for at in range(len(visits)):
        visit = visits[at]
        if visit.route != label:
            spare = visit.route != LEFT_OUT and state.current.totals.used < state.params.vehicles
            route, label = vacant_route(state) if spare else UNASSIGNED, visit.route
        state.seeds[at] = visit.stop
        insert(instance, state, visit.stop, nodes[start_of(instance, route) + 1].previous)
        clear(state.changed_nodes)
        clear(state.changed_routes)


@kernel
def repair(instance: Instance, state: State) -> None:
    """Take stops off overloaded routes, then fit in as many of those left out as possible."""
    nodes, load_weight = state.current.nodes, state.load_penalty.weight
    clear(state.removed)
    clear(state.seams)
    for route in range(UNASSIGNED, state.params.slots):
        end = nodes[start_of(instance, route) + 1]
        while is_stop(instance, end.previous) and state.current.routes[route].room < 0:
            cut(instance, state, end.previous, 1)
            keep(state)
    state.load_penalty.weight = FORBIDDEN
    for at in range(size(state.removed)):
        stop = item(state.removed, at)
        push(state.changed_nodes, stop)
        insert(instance, state, stop, tail_of(best_insertion(instance, state, stop, len(nodes))))
        keep(state)
    state.load_penalty.weight = load_weight
    save_best(state)
