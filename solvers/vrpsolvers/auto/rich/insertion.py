"""Where a stop could go under the rules, and at what cost."""

import math

from vrpsolvers.auto.core.links import is_driven, start_of
from vrpsolvers.auto.core.state import FIRST_ROUTE, UNASSIGNED, State
from vrpsolvers.auto.rich.cache import excess_load, reassignment_cost, route_cost, route_excess
from vrpsolvers.auto.rich.fleet import pattern_of
from vrpsolvers.auto.rich.segments import DurationSegment, join, read, segment_of
from vrpsolvers.auto.rich.state import CLOSE_NEIGHBOURS, RouteCache
from vrpsolvers.compiled import helper
from vrpsolvers.instance import REQUIRED, Instance
from vrpsolvers.legs import leg, leg_into
from vrpsolvers.randomness import below
from vrpsolvers.stacks import clear, item, push, push_if, size

NEIGHBOURS = 24
CLOSE, NEAR, FAR = range(3)


@helper
def best_position(
    instance: Instance, state: State, cache: RouteCache, stop: int, far_routes: int, hidden: int
) -> tuple[float, int]:
    """The lowest cost, and the node to follow for it, which is not `hidden`.

    The search widens in three rounds, each only if those before it found nothing good.
    """
    best = int(state.current.nodes[start_of(instance, UNASSIGNED) + 1].previous)
    cost = float(max(instance.stops[stop].prize, REQUIRED * (best == hidden)))
    cost = math.inf if cache.params.must_serve else cost
    hint = cache.hints[stop]
    for circle in range(FAR + 1):
        clear(cache.candidates)
        if circle == CLOSE:
            gather_seams(state, cache)
        if circle == CLOSE or (circle == NEAR and cost > hint.close):
            gather_neighbours(instance, state, cache, stop, circle)
        if circle == FAR and cost > hint.fair:
            gather_routes(instance, state, cache, stop, far_routes)
        if circle == FAR and cost > hint.alone:
            gather_patterns(instance, state, cache)
        for at in range(size(cache.candidates)):
            tail = item(cache.candidates, at)
            candidate = insertion_cost(instance, state, cache, stop, tail, cost)
            if (
                candidate < cost
                and tail != hidden
                and not is_driven(instance, state.current.nodes[tail].next)
            ):
                cost, best = candidate, tail
    return cost, best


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
        if row.size and instance.stops[stop].demand <= row.room:
            tail = start_of(instance, route)
            for _ in range(min(row.size + 1, 12 * tries)):
                push(cache.candidates, tail)
                tail = state.current.nodes[tail].next
        route = route + 1 if route + 1 < state.params.slots else FIRST_ROUTE


@helper
def gather_patterns(instance: Instance, state: State, cache: RouteCache) -> None:
    for vehicle_type in range(len(instance.vehicles)):
        start = start_of(instance, pattern_of(instance, state, vehicle_type))
        push_if(cache.candidates, start, cache.spare[vehicle_type] > 0)


@helper
def way_through(
    instance: Instance, state: State, cache: RouteCache, stop: int, tail: int
) -> tuple[int, int, int]:
    """The two legs to and from a stop put after `tail`, and its entry and exit the shorter way."""
    nodes, distances = state.current.nodes, instance.distances
    entry, exit = nodes[stop].entry, nodes[stop].exit
    origin, destination = nodes[tail].exit, nodes[nodes[tail].next].entry
    legs = leg_into(distances, entry, origin) + leg(distances, exit, destination)
    if cache.params.may_turn:
        turned = leg_into(distances, exit, origin) + leg(distances, entry, destination)
        return (turned, exit, entry) if turned < legs else (legs, entry, exit)
    return legs, entry, exit


@helper
def insertion_cost(
    instance: Instance, state: State, cache: RouteCache, stop: int, tail: int, ceiling: float
) -> float:
    """The cost of the position after `tail`; or a part of it that already reaches `ceiling`."""
    node = state.current.nodes[tail]
    task = instance.rules.tasks[stop]
    excess_weight = cache.excess_penalty.weight
    row, data = state.current.routes[node.route], cache.routes[node.route]
    legs, entry, exit = way_through(instance, state, cache, stop, tail)
    detour, demand = legs - node.leg + task.length, instance.stops[stop].demand
    overload = min(max(demand - row.room, 0.0), demand)
    reassignment = state.load_penalty.weight * overload + reassignment_cost(task, row.vehicle)
    least = (
        reassignment + data.distance_cost * detour + excess_weight * max(detour - data.slack, 0.0)
    )
    if least >= ceiling:
        return least
    vehicle, length = instance.vehicles[row.vehicle], data.length + detour
    segment = DurationSegment(0.0, 0.0, 0.0, 0.0)
    latency = 0.0
    workload = vehicle.capacity - row.room + demand
    if instance.rules.policy.timed:
        segment, latency = times_with(instance, state, cache, stop, tail, entry, exit)
        workload = segment.duration
    cost = route_cost(instance, vehicle, length, workload, latency)
    excess = route_excess(instance, vehicle, length, segment)
    excess += excess_load(instance, cache, node.route, stop)
    return (
        reassignment + (cost + data.reassignment - row.cost) + excess_weight * (excess - row.excess)
    )


@helper
def times_with(
    instance: Instance, state: State, cache: RouteCache, stop: int, tail: int, entry: int, exit: int
) -> tuple[DurationSegment, float]:
    """The route's segment with the stop on it, and its stops' total latency.

    Every later stop is taken to be delayed as much as the route's end is. Where windows absorb
    some of the delay, or a stop is late, the latency is only an estimate.
    """
    node = state.current.nodes[tail]
    task = instance.rules.tasks[stop]
    drives = instance.rules.drives
    rest, whole = cache.suffix[node.next], cache.prefix[start_of(instance, node.route) + 1]
    served = join(read(cache.prefix[tail]), leg_into(drives, entry, node.exit), segment_of(task))
    segment = join(served, leg(drives, exit, state.current.nodes[node.next].entry), read(rest))
    delay = segment.duration - whole.duration
    return segment, whole.tally + (served.duration - task.service) + delay * rest.tally
