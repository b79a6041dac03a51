"""Which gaps are worth trying for a stop, and the least that each can cost."""

from vrpsolvers.auto.core.links import start_of
from vrpsolvers.auto.core.state import FIRST_ROUTE, State
from vrpsolvers.auto.rich.fleet import pattern_of
from vrpsolvers.auto.rich.mending import is_barred
from vrpsolvers.auto.rich.reloads import reloads_after, service_exit
from vrpsolvers.auto.rich.state import CURRENT, RouteCache
from vrpsolvers.compiled import helper, whole
from vrpsolvers.instance import Instance
from vrpsolvers.legs import leg, leg_into
from vrpsolvers.randomness import below
from vrpsolvers.stacks import item, size


@helper
def _add(cache: RouteCache, count: int, tail: int, wanted: bool) -> int:
    """Unless it has been added in this round. Returns the new count, and takes no branch."""
    is_new = cache.seen[tail] != cache.params.round
    cache.seen[tail], cache.candidates[count].tail = cache.params.round, tail
    return count + (is_new & wanted)


@helper
def gather_seams(state: State, cache: RouteCache, count: int) -> int:
    for at in range(size(state.seams)):
        tail = item(state.seams, at)
        count = _add(
            cache, count, tail, state.current.routes[state.current.nodes[tail].route].size > 0
        )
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
    for rank in range(first, min(beyond, instance.near.shape[1])):
        near = instance.near[stop, rank]
        node = state.current.nodes[near]
        count = _add(cache, count, near, node.route >= FIRST_ROUTE)
        count = _add(cache, count, node.previous if node.route >= FIRST_ROUTE else near, True)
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
                count = _add(cache, count, tail, True)
                tail = whole(state.current.nodes[tail].next)
        route = route + 1 if route + 1 < state.params.slots else FIRST_ROUTE
    return count


@helper
def gather_patterns(instance: Instance, state: State, cache: RouteCache, count: int) -> int:
    for vehicle_type in range(len(instance.vehicles)):
        start = start_of(instance, pattern_of(instance, state, vehicle_type))
        is_wanted = cache.params.pioneer < 0 or cache.params.pioneer == vehicle_type
        count = _add(cache, count, start, is_wanted and cache.spare[vehicle_type] > 0)
    return count


@helper
def bound_costs(instance: Instance, state: State, cache: RouteCache, stop: int, count: int) -> None:
    """Each bound holds unless the stop is a short cut in time. It also chooses a street's way."""
    nodes, distances, rules = state.current.nodes, instance.distances, instance.rules
    task, policy, may_turn = rules.tasks[stop], rules.policy, cache.params.may_turn
    load_weight, excess_weight = state.load_penalty.weight, cache.excess_penalty.weight
    forwards, backwards = whole(nodes[stop].entry), whole(nodes[stop].exit)
    length, loaded, unloaded, work = task.length, task.loaded, task.unloaded, task.service
    home, reassignment, reload = task.home, task.reassignment_penalty, cache.hints[stop].reload
    is_paid, same_pace, may_reload = policy.paid, policy.same_pace, policy.reloads
    for at in range(count):
        candidate = cache.candidates[at]
        node = nodes[candidate.tail]
        data, entry, exit = cache.routes[CURRENT, node.route], forwards, backwards
        origin, destination = whole(node.exit), nodes[node.next].entry
        legs = leg_into(distances, entry, origin) + leg(distances, exit, destination)
        if may_turn:
            turned = leg_into(distances, exit, origin) + leg(distances, entry, destination)
            legs, entry, exit = (turned, exit, entry) if turned < legs else (legs, entry, exit)
        detour = float(legs - node.leg)
        overload = load_weight * max(loaded - data.room_out, unloaded - data.room_back, 0.0)
        if may_reload:
            overload = min(overload, data.distance_cost * 2 * max(reload - legs, 0.0))
            if reloads_after(instance, nodes, candidate.tail):  # it may come first, or save that
                origin = service_exit(instance, nodes, candidate.tail)
                legs = leg_into(distances, entry, origin) + leg(distances, exit, destination)
                detour = legs - cache.entries[CURRENT, candidate.tail].legs
        excess = max(detour + length - data.slack, 0.0) - data.mendable_excess
        least = data.distance_cost * (detour + length) + overload + excess_weight * excess
        least += reassignment * (data.vehicle != home) - load_weight * data.mendable_overload
        if is_paid and origin == node.exit:
            if not same_pace:
                drives = rules.drives
                legs = leg_into(drives, entry, origin) + leg(drives, exit, destination)
                detour = legs - leg(drives, origin, destination) * data.is_driven
            least += data.time_cost * max(detour * data.pace + work - data.idle, 0.0)
        elif is_paid:
            least -= data.time_cost * data.busy
        candidate.least, candidate.entry = least, entry


@helper
def take_least(cache: RouteCache, count: int) -> int:
    """Drop those that cannot beat the choice, and put the least last. Returns how many are left."""
    candidates, ceiling = cache.candidates, cache.choice.cost
    kept, best, lowest = 0, 0, ceiling
    for at in range(count):
        least = candidates[at].least
        candidates[kept] = candidates[at]
        best, lowest = (kept if least < lowest else best), min(least, lowest)
        kept += least < ceiling
    if kept:
        candidates[kept] = candidates[best]
        candidates[best] = candidates[kept - 1]
        candidates[kept - 1] = candidates[kept]
    return kept
