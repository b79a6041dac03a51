"""Which gaps are tried for a stop, or for a pair."""

import math

from vrpsolvers.auto.core.links import is_driven, start_of
from vrpsolvers.auto.core.state import FIRST_ROUTE, UNASSIGNED, State
from vrpsolvers.auto.rich.costs import reassignment_cost
from vrpsolvers.auto.rich.fleet import pattern_of
from vrpsolvers.auto.rich.gaps import least_cost, try_gap, way_through
from vrpsolvers.auto.rich.mending import is_barred
from vrpsolvers.auto.rich.reloads import reloads_after
from vrpsolvers.auto.rich.state import CLOSE_NEIGHBOURS, RouteCache
from vrpsolvers.compiled import helper, whole
from vrpsolvers.instance import REQUIRED, Instance
from vrpsolvers.randomness import below
from vrpsolvers.stacks import clear, item, push, push_if, size

NEIGHBOURS = 24
CLOSE, NEAR, FAR = range(3)


@helper
def leave_out(instance: Instance, state: State, cache: RouteCache, stop: int) -> None:
    """Make that the choice."""
    partner = instance.rules.tasks[stop].partner
    cache.choice.tail = state.current.nodes[start_of(instance, UNASSIGNED) + 1].previous
    cache.choice.cost = instance.stops[stop].prize + (partner >= 0) * instance.stops[partner].prize


@helper
def best_position(
    instance: Instance, state: State, cache: RouteCache, stop: int, far_routes: int, hidden: int
) -> None:
    """Choose the cheapest placement that does not follow `hidden`.

    The search widens in three rounds, each only if those before it found nothing good.
    """
    nodes, choice, hint = state.current.nodes, cache.choice, cache.hints[stop]
    task, demand = instance.rules.tasks[stop], instance.stops[stop].demand
    leave_out(instance, state, cache, stop)
    choice.cost = max(choice.cost, REQUIRED * (choice.tail == hidden))
    choice.cost = math.inf if cache.params.must_serve else choice.cost
    is_pioneer = cache.params.pioneer >= 0
    for circle in range(FAR if is_pioneer else CLOSE, FAR + 1):
        clear(cache.candidates)
        if circle == CLOSE:
            gather_seams(state, cache)
        if circle == CLOSE or (circle == NEAR and choice.cost > hint.close):
            gather_neighbours(instance, state, cache, stop, circle)
        if circle == FAR and choice.cost > hint.fair and not is_pioneer:
            gather_routes(instance, state, cache, stop, far_routes)
        if circle == FAR and choice.cost > hint.alone:
            gather_patterns(instance, state, cache)
        for at in range(size(cache.candidates)):
            tail = whole(item(cache.candidates, at))
            node, (legs, entry) = nodes[tail], way_through(instance, state, cache, stop, tail)
            vehicle_type = state.current.routes[node.route].vehicle
            least = least_cost(state, cache, node.route, legs - node.leg + task.length, demand)
            least += reassignment_cost(task, vehicle_type)
            if least >= choice.cost and not reloads_after(instance, nodes, tail):
                continue
            if tail == hidden or is_driven(instance, node.next):
                continue
            if not is_barred(instance.rules, stop, vehicle_type):
                try_gap(instance, state, cache, stop, tail, entry)


@helper
def is_routed(state: State, node: int) -> bool:
    return state.current.routes[state.current.nodes[node].route].size > 0


@helper
def gather_seams(state: State, cache: RouteCache) -> None:
    for at in range(size(state.seams)):
        tail = item(state.seams, at)
        push_if(cache.candidates, tail, is_routed(state, tail))


@helper
def gather_neighbours(
    instance: Instance, state: State, cache: RouteCache, stop: int, circle: int
) -> None:
    first, beyond = (0, CLOSE_NEIGHBOURS) if circle == CLOSE else (CLOSE_NEIGHBOURS, NEIGHBOURS)
    for rank in range(first, min(beyond, instance.near.shape[1])):
        near = instance.near[stop, rank]
        routed = is_routed(state, near)
        push_if(cache.candidates, near, routed)
        push_if(cache.candidates, state.current.nodes[near].previous, routed)


@helper
def gather_routes(
    instance: Instance, state: State, cache: RouteCache, stop: int, tries: int
) -> None:
    """The positions on those of `tries` random routes that have room."""
    routes = state.params.slots - FIRST_ROUTE
    route = FIRST_ROUTE + below(state.rng, routes)
    for _ in range(min(tries, routes)):
        row = state.current.routes[route]
        has_room = instance.stops[stop].demand <= row.room or instance.rules.policy.reloads
        if row.size and has_room and not is_barred(instance.rules, stop, row.vehicle):
            tail = start_of(instance, route)
            for _ in range(min(row.size + 1, 12 * tries)):
                push(cache.candidates, tail)
                tail = state.current.nodes[tail].next
        route = route + 1 if route + 1 < state.params.slots else FIRST_ROUTE


@helper
def gather_patterns(instance: Instance, state: State, cache: RouteCache) -> None:
    for vehicle_type in range(len(instance.vehicles)):
        start = start_of(instance, pattern_of(instance, state, vehicle_type))
        is_wanted = cache.params.pioneer < 0 or cache.params.pioneer == vehicle_type
        push_if(cache.candidates, start, is_wanted and cache.spare[vehicle_type] > 0)
