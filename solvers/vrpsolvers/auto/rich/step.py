"""One step under the rules: the ruin, and greedy reinsertion with blinks."""

import math

from vrpsolvers.auto.core.links import cut, insert, is_record, start_of, turn_round, worsening
from vrpsolvers.auto.core.order import add_depot_seams, is_patient, sort_removed, tail_of
from vrpsolvers.auto.core.penalties import steer
from vrpsolvers.auto.core.ruin import RECONNECT, reconnect, remove_around, remove_strings
from vrpsolvers.auto.core.state import UNASSIGNED, State
from vrpsolvers.auto.rich.cache import add_stop, finish_route, mark_changes, recount, update
from vrpsolvers.auto.rich.fleet import change_vehicle, new_route, pattern_of
from vrpsolvers.auto.rich.insertion import best_position, way_through
from vrpsolvers.auto.rich.state import RouteCache
from vrpsolvers.compiled import helper
from vrpsolvers.instance import REQUIRED, Instance
from vrpsolvers.randomness import below, uniform
from vrpsolvers.stacks import item, push, size

# Chances, for each ruin.
CHANGE_VEHICLE = 0.1
DISBAND = 0.03  # a route loses all its stops, if they are few
ELSEWHERE = 0.5  # where stops are optional, some are removed at a second place
FEW_STOPS = 20
# Chances, for each stop.
BLINK = 0.02  # it gets the best position but one
STIFF = 0.02  # a street keeps a random direction, even if the other is shorter
LOOK_FAR = 0.15  # an optional stop is tried on far routes, as a required one always is
GAMBLE = 0.5  # in a patient step, it is served at any cost
# Chances, for the first stop. Others may then follow it where none would go alone.
PIONEER = 0.03  # it starts a route
INSIST = 0.2  # it is served, though it is optional
FAR_ROUTES = 4
NOTHING = -1


@helper
def ruin(instance: Instance, state: State, cache: RouteCache, allowed: float) -> None:
    remove_strings(instance, state)
    if cache.params.has_optional and uniform(state.rng) < ELSEWHERE:
        remove_around(instance, state, state.seeds[below(state.rng, state.params.seeds)], 1, 2.0)
    if uniform(state.rng) < RECONNECT:
        saved = state.kept.totals.length - state.current.totals.length
        reconnect(instance, state, (allowed / cache.params.unit_value + saved) / 2)
    if size(state.changed_routes):
        route, draw = item(state.changed_routes, 0), uniform(state.rng)
        stops = state.current.routes[route].size
        if draw < DISBAND and 0 < stops <= FEW_STOPS:
            cut(instance, state, state.current.nodes[start_of(instance, route)].next, stops)
        elif draw > 1 - CHANGE_VEHICLE and len(instance.vehicles) > 1:
            change_vehicle(instance, state, cache, route)
    mark_changes(state, cache)
    update(instance, state, cache)


@helper
def steer_penalties(state: State, cache: RouteCache) -> None:
    steer(state.load_penalty, state.current.totals.overload == 0)
    steer(cache.excess_penalty, state.current.totals.excess == 0)


@helper
def recreate(instance: Instance, state: State, cache: RouteCache, allowed: float) -> bool:
    """Put back the removed stops, unless the plan gets more than `allowed` worse."""
    sort_removed(state)
    add_depot_seams(instance, state)
    patient = is_patient(instance, state)
    cutoff = math.inf if patient else allowed
    for at in range(size(state.removed)):
        stop = tail_of(state.order[at])
        cost, tail = choose_position(instance, state, cache, stop, at == 0, patient)
        if loss(state, cache) + cost > cutoff and not may_be_record(state, cache, cost):
            return False
        place(instance, state, cache, stop, tail)
    return loss(state, cache) <= allowed or is_record(state)


@helper
def loss(state: State, cache: RouteCache) -> float:
    now, before = state.current.totals, state.kept.totals
    guidance = cache.params.distance_weight * (now.length - before.length)
    return worsening(state) + cache.excess_penalty.weight * (now.excess - before.excess) + guidance


@helper
def may_be_record(state: State, cache: RouteCache, cost: float) -> bool:
    """The weight on distance must not stand in the way of the most profit."""
    return (
        cache.params.distance_weight > 0
        and state.current.totals.cost + cost < state.best.totals.cost
    )


@helper
def choose_position(
    instance: Instance, state: State, cache: RouteCache, stop: int, is_first: bool, patient: bool
) -> tuple[float, int]:
    cache.params.may_turn = instance.stops[stop].two_way and uniform(state.rng) > STIFF
    if instance.stops[stop].two_way and below(state.rng, 2):
        turn_round(instance, state, stop)
    if is_first and uniform(state.rng) < PIONEER:
        vehicle_type = below(state.rng, len(instance.vehicles))
        if cache.spare[vehicle_type]:
            return 0.0, start_of(instance, pattern_of(instance, state, vehicle_type))
    hidden, far_routes = NOTHING, FAR_ROUTES
    cache.params.must_serve = patient and uniform(state.rng) < GAMBLE
    if instance.stops[stop].prize < REQUIRED and not cache.params.must_serve:
        if is_first and uniform(state.rng) < INSIST:
            hidden = state.current.nodes[start_of(instance, UNASSIGNED) + 1].previous
        elif uniform(state.rng) > LOOK_FAR:
            far_routes = 0
    blink = uniform(state.rng) < BLINK
    while True:  # a loop, so that the scans are compiled in only once
        cost, tail = best_position(instance, state, cache, stop, far_routes, hidden)
        if not blink:
            return cost, tail
        hidden, blink = tail, False


@helper
def place(instance: Instance, state: State, cache: RouteCache, stop: int, tail: int) -> None:
    """Insert a stop the shorter way round, and enter it in the cache."""
    nodes = state.current.nodes
    route = int(nodes[tail].route)
    if route >= pattern_of(instance, state, 0):
        route = new_route(instance, state, cache, state.current.routes[route].vehicle)
        tail = start_of(instance, route)
        push(state.seams, tail)
    legs, nodes[stop].entry, nodes[stop].exit = way_through(instance, state, cache, stop, tail)
    detour = legs - nodes[tail].leg
    insert(instance, state, stop, tail)
    if route != UNASSIGNED:
        add_stop(instance, state, cache, route, stop, detour)
        finish_route(instance, state, cache, route, tail, nodes[stop].next)
        recount(state, cache, route)
        if nodes[stop].leg > state.reach[stop] or nodes[stop].next >= len(instance.stops):
            push(state.seams, stop)
