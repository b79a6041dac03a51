"""A route's cost and excess, and keeping the cache true to the plan."""

import numpy as np

from vrpsolvers.auto.core.links import copy_changes, is_stop, start_of
from vrpsolvers.auto.core.state import State
from vrpsolvers.auto.rich.segments import (
    DurationSegment,
    read,
    update_prefixes,
    update_suffixes,
    write,
)
from vrpsolvers.auto.rich.state import NO_VEHICLE, RouteCache
from vrpsolvers.compiled import helper
from vrpsolvers.instance import STEEPNESS, Instance, Record
from vrpsolvers.stacks import clear, item, push, size


@helper
def route_cost(
    instance: Instance, vehicle: Record, length: float, workload: float, latency: float
) -> float:
    policy = instance.rules.policy
    cost = vehicle.fixed_cost + vehicle.distance_cost * length + policy.latency_weight * latency
    cost += vehicle.time_cost * workload  # which is the duration, wherever time has a cost
    if workload > policy.fair_share:
        beyond = workload - policy.fair_share
        cost += policy.unfairness * beyond * (1 + STEEPNESS * beyond / policy.fair_share)
    return cost


@helper
def route_excess(
    instance: Instance, vehicle: Record, length: float, segment: DurationSegment
) -> float:
    overtime = segment.time_warp + max(segment.duration - vehicle.max_duration, 0.0)
    return max(length - vehicle.max_length, 0.0) + np.ceil(overtime * instance.rules.policy.speed)


@helper
def excess_load(instance: Instance, cache: RouteCache, route: int, stop: int) -> float:
    """The excess of a route's further loads; with the stop on board too, unless it is negative."""
    excess, rules = 0.0, instance.rules
    for load in range(len(rules.weights)):
        added = rules.amounts[stop, load] if stop >= 0 else 0.0
        excess += np.ceil(rules.weights[load] * max(added - cache.room[route, load], 0.0))
    return excess


@helper
def reset_route(instance: Instance, state: State, cache: RouteCache, route: int) -> None:
    """Enter a route as if it had no stops."""
    vehicle_type, start = state.current.routes[route].vehicle, start_of(instance, route)
    vehicle = instance.vehicles[vehicle_type]
    cache.routes[route].length, cache.routes[route].reassignment = state.current.nodes[start].leg, 0
    for load in range(cache.room.shape[1]):
        cache.room[route, load] = instance.rules.limits[vehicle_type, load]
    if instance.rules.policy.timed:
        write(
            cache.prefix[start],
            DurationSegment(0.0, 0.0, vehicle.leaves_from, vehicle.leaves_by),
            0.0,
        )
        write(cache.suffix[start + 1], DurationSegment(0.0, 0.0, 0.0, vehicle.ends_by), 0.0)


@helper
def reassignment_cost(task: Record, vehicle_type: int) -> float:
    return task.reassignment_penalty if task.home != vehicle_type else 0.0


@helper
def add_stop(
    instance: Instance, state: State, cache: RouteCache, route: int, stop: int, legs: int
) -> None:
    task, data = instance.rules.tasks[stop], cache.routes[route]
    data.length += legs + task.length
    data.reassignment += reassignment_cost(task, state.current.routes[route].vehicle)
    for load in range(cache.room.shape[1]):
        cache.room[route, load] -= instance.rules.amounts[stop, load]


@helper
def finish_route(
    instance: Instance, state: State, cache: RouteCache, route: int, tail: int, head: int
) -> None:
    """Bring times and totals up to date, after a change between the nodes `tail` and `head`."""
    row, data, totals = state.current.routes[route], cache.routes[route], state.current.totals
    vehicle = instance.vehicles[row.vehicle]
    segment = DurationSegment(0.0, 0.0, 0.0, 0.0)
    latency = 0.0
    workload = vehicle.capacity - row.room
    if instance.rules.policy.timed:
        update_prefixes(instance, state, cache, tail)
        update_suffixes(instance, state, cache, head)
        whole = cache.prefix[start_of(instance, route) + 1]
        segment, latency, workload = read(whole), whole.tally, whole.duration
    cost, excess = 0, 0.0
    if row.size:
        cost = int(
            route_cost(instance, vehicle, data.length, workload, latency) + data.reassignment
        )
        excess = route_excess(instance, vehicle, data.length, segment)
        excess += excess_load(instance, cache, route, -1)
    totals.cost += cost - row.cost
    totals.excess += excess - row.excess
    row.cost, row.excess = cost, excess
    data.distance_cost = vehicle.distance_cost
    data.slack = max(vehicle.max_length - data.length, 0.0)


@helper
def recount(state: State, cache: RouteCache, route: int) -> None:
    """A route takes up a vehicle only while it has stops."""
    row, data = state.current.routes[route], cache.routes[route]
    if data.counted != NO_VEHICLE:
        cache.spare[data.counted] += 1
    data.counted = row.vehicle if row.size else NO_VEHICLE
    cache.spare[row.vehicle] -= row.size > 0


@helper
def mark_stale(state: State, cache: RouteCache, route: int) -> None:
    recount(state, cache, route)
    if not cache.routes[route].stale:
        cache.routes[route].stale = True
        push(cache.stale, route)


@helper
def mark_changes(state: State, cache: RouteCache) -> None:
    for at in range(size(state.changed_routes)):
        mark_stale(state, cache, item(state.changed_routes, at))


@helper
def update(instance: Instance, state: State, cache: RouteCache) -> None:
    """Enter each stale route anew."""
    for at in range(size(cache.stale)):
        route = item(cache.stale, at)
        start = start_of(instance, route)
        reset_route(instance, state, cache, route)
        stop = state.current.nodes[start].next
        while is_stop(instance, stop):
            add_stop(instance, state, cache, route, stop, state.current.nodes[stop].leg)
            stop = state.current.nodes[stop].next
        finish_route(instance, state, cache, route, start, start + 1)
        cache.routes[route].stale = False
    clear(cache.stale)


@helper
def undo(state: State, cache: RouteCache) -> None:
    """Go back to the last accepted plan. The next update mends the cache."""
    for at in range(size(state.changed_routes)):
        route = item(state.changed_routes, at)
        state.current.routes[route] = state.kept.routes[route]
        mark_stale(state, cache, route)
    copy_changes(state, state.kept, state.current)
