"""Which gaps are worth trying for a stop, and the least that each can cost."""

import numpy as np

from vrpsolvers.auto.core.links import start_of
from vrpsolvers.auto.core.order import insertion
from vrpsolvers.auto.core.state import FIRST_ROUTE, State
from vrpsolvers.auto.rich.costs import least_late_weight, reassignment_cost
from vrpsolvers.auto.rich.fleet import pattern_of
from vrpsolvers.auto.rich.mending import is_barred
from vrpsolvers.auto.rich.prefixes import time_between
from vrpsolvers.auto.rich.reloads import reloads_after, service_exit
from vrpsolvers.auto.rich.state import CURRENT, RouteCache
from vrpsolvers.auto.rich.switches import on
from vrpsolvers.compiled import helper, is_given, whole
from vrpsolvers.instance import Instance
from vrpsolvers.legs import leg, leg_into
from vrpsolvers.randomness import below
from vrpsolvers.stacks import item, size

MOST = 2.0**39  # of a bound, for it to fit beside its node


@helper
def gather_seams(state: State, cache: RouteCache) -> int:
    """Like the others, it returns the new number of candidates, and takes no branch."""
    nodes, routes, candidates, count = (
        state.current.nodes,
        state.current.routes,
        cache.candidates,
        0,
    )
    for at in range(size(state.seams)):
        candidates[count] = tail = item(state.seams, at)
        count += routes[nodes[tail].route].size > 0
    return count


@helper
def gather_neighbours(
    instance: Instance,
    state: State,
    cache: RouteCache,
    count: int,
    stop: int,
    first: int,
    beyond: int,
) -> int:
    nodes, candidates, near = state.current.nodes, cache.candidates, instance.near
    for rank in range(first, min(beyond, near.shape[1])):
        node = near[np.uint32(stop), np.uint32(rank)]
        candidates[np.uint32(count)], candidates[np.uint32(count + 1)] = node, nodes[node].previous
        count += 2 * (nodes[node].route >= FIRST_ROUTE)
    return count


@helper
def gather_routes(
    instance: Instance, state: State, cache: RouteCache, count: int, stop: int, tries: int
) -> int:
    """The gaps of those of `tries` random routes that have room."""
    routes, task = state.params.slots - FIRST_ROUTE, instance.rules.tasks[stop]
    route = FIRST_ROUTE + below(state.rng, routes)
    for _ in range(min(tries, routes)):
        row, data = state.current.routes[route], cache.routes[CURRENT, route]
        has_room = (task.loaded <= data.room_out) & (task.unloaded <= data.room_back)
        if row.size and has_room and not is_barred(instance.rules, stop, row.vehicle):
            tail, gaps = start_of(instance, route), min(row.size + 1, 12 * tries)
            for _ in range(below(state.rng, min(row.size + 2 - gaps, 4 * gaps))):
                tail = whole(state.current.nodes[tail].next)
            for _ in range(gaps):
                cache.candidates[count], count = tail, count + 1
                tail = whole(state.current.nodes[tail].next)
        route = route + 1 if route + 1 < state.params.slots else FIRST_ROUTE
    return count


@helper
def gather_patterns(instance: Instance, state: State, cache: RouteCache, count: int) -> int:
    for vehicle_type in range(len(instance.vehicles)):
        start = start_of(instance, pattern_of(instance, state, vehicle_type))
        is_wanted = cache.params.pioneer < 0 or cache.params.pioneer == vehicle_type
        cache.candidates[count] = start
        count += is_wanted and cache.spare[vehicle_type] > 0
    return count


@helper
def bound_costs(instance: Instance, state: State, cache: RouteCache, stop: int, count: int) -> int:
    """Make an insertion of each candidate that may beat the choice. Returns how many may.

    Its cost is a lower bound, unless the stop is a short cut in time.
    """
    nodes, distances, rules = state.current.nodes, instance.distances, instance.rules
    task, policy, may_turn = rules.tasks[stop], rules.policy, cache.params.may_turn
    load_weight, excess_weight = state.load_penalty.weight, cache.excess_penalty.weight
    forwards, backwards = whole(nodes[stop].entry), whole(nodes[stop].exit)
    length, loaded, unloaded = task.length, task.loaded, task.unloaded
    has_cargo, reload = on(rules).cargo, cache.hints[stop].reload
    is_paid, has_windows, may_reload = (
        policy.paid,
        policy.windows and is_given(rules.day),
        on(rules).reloads,
    )
    drives, service, opens, closes = rules.drives, task.service, task.opens, task.closes
    late_weight, is_held = least_late_weight(rules, excess_weight), task.reassignment_penalty > 0
    candidates, routes, ceiling, kept = (
        cache.candidates,
        cache.routes[CURRENT],
        cache.choice.cost,
        0,
    )
    for at in range(count):
        tail = whole(np.uint32(candidates[np.uint32(at)]))
        node = nodes[tail]
        data, entry, exit = routes[node.route], forwards, backwards
        origin, destination = whole(node.exit), nodes[node.next].entry
        legs = leg_into(distances, entry, origin) + leg(distances, exit, destination)
        if may_turn:
            turned = leg_into(distances, exit, origin) + leg(distances, entry, destination)
            legs, entry, exit = (turned, exit, entry) if turned < legs else (legs, entry, exit)
        detour = float(legs - node.leg)
        least = load_weight * max(loaded - data.room_out, 0.0)
        if has_cargo:
            least = max(least, load_weight * (unloaded - data.room_back))
            if may_reload:
                least = min(least, data.distance_cost * 2 * max(reload - legs, 0.0))
            least -= load_weight * data.mendable_overload + excess_weight * data.mendable_excess
            if reloads_after(instance, nodes, tail):  # it may come first, or save that reload
                origin = service_exit(instance, nodes, tail)
                legs = leg_into(distances, entry, origin) + leg(distances, exit, destination)
                detour = legs - cache.entries[CURRENT, tail].legs
        least += data.distance_cost * (detour + length)
        least += excess_weight * max(detour + length - data.slack, 0.0)
        if least >= ceiling:
            continue
        if is_paid or has_windows:
            there, onward = leg_into(drives, entry, origin), leg(drives, exit, destination)
            pace = data.pace if on(rules).speeds else 1.0
            if is_paid and origin == node.exit:
                driven = there + onward - leg(drives, origin, destination) * data.is_driven
                least += data.time_cost * max(driven * pace + service - data.idle, 0.0)
            if has_windows:
                ready, due = time_between(instance, cache, data, tail, node.next)
                start = max(ready + there * pace, opens)
                late = max(min(start, closes) + service + onward * pace - due, 0.0)
                least += late_weight * (late + max(start - closes, 0.0))
        if is_held:
            least += reassignment_cost(task, data.vehicle)
        candidates[np.uint32(kept)] = insertion(
            whole(max(min(least, MOST), -MOST) if has_cargo else min(least, MOST)), tail
        )
        kept += least < ceiling
    return kept


@helper
def next_least(cache: RouteCache, count: int, tried: int) -> int:
    """The least of the insertions that come after `tried`; or if none does, that again."""
    ahead = np.uint64(2**64 - 1)
    for at in range(count):
        ahead = min(ahead, np.uint64(cache.candidates[np.uint32(at)] - tried - 1))
    least = tried + whole(ahead) + 1
    return max(least, tried)
