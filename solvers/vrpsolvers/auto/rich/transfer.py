"""Plans into a thread's linked lists and cache."""

from vrpsolvers.auto.core.links import (
    cut,
    insert,
    is_driven,
    is_stop,
    keep,
    save_best,
    start_of,
    turn_round,
)
from vrpsolvers.auto.core.ruin import is_infeasible
from vrpsolvers.auto.core.state import UNASSIGNED, State
from vrpsolvers.auto.rich.cache import mark_changes, mark_stale, update
from vrpsolvers.auto.rich.fleet import new_route, pattern_of
from vrpsolvers.auto.rich.insertion import best_position
from vrpsolvers.auto.rich.state import RouteCache
from vrpsolvers.auto.rich.step import NOTHING, place
from vrpsolvers.compiled import kernel, plain_loops
from vrpsolvers.instance import LEFT_OUT, Instance, Visits
from vrpsolvers.stacks import clear, item, push, size

PROHIBITIVE = 1e30
FAR_ROUTES = 100


@kernel
def load(instance: Instance, state: State, cache: RouteCache, visits: Visits) -> None:
    """Link up `visits` in a blank plan. Routes for which no vehicle is left are unassigned."""
    plain_loops()
    nodes, route, label = state.current.nodes, UNASSIGNED, LEFT_OUT
    clear(state.unsaved)
    for at in range(len(visits)):
        visit = visits[at]
        if visit.route != label:
            spare = visit.route != LEFT_OUT and cache.spare[visit.vehicle] > 0
            route = new_route(instance, state, cache, visit.vehicle) if spare else UNASSIGNED
            label = visit.route
        if visit.turned:
            turn_round(instance, state, visit.stop)
        state.seeds[at] = visit.stop
        insert(instance, state, visit.stop, nodes[start_of(instance, route) + 1].previous)
        mark_changes(state, cache)
        clear(state.changed_nodes)
        clear(state.changed_routes)
    for vehicle_type in range(len(instance.vehicles)):
        mark_stale(state, cache, pattern_of(instance, state, vehicle_type))
    update(instance, state, cache)


@kernel
def repair(instance: Instance, state: State, cache: RouteCache) -> None:
    """Take stops off routes that break a rule, then fit in as many left out as possible."""
    plain_loops()
    load_weight, excess_weight = state.load_penalty.weight, cache.excess_penalty.weight
    clear(state.removed)
    cache.params.must_serve = False
    for route in range(UNASSIGNED, state.params.slots):
        end = state.current.nodes[start_of(instance, route) + 1]
        while is_stop(instance, end.previous) and is_infeasible(state, route):
            if is_driven(instance, end.previous):
                break
            cut(instance, state, end.previous, 1)
            mark_changes(state, cache)
            update(instance, state, cache)
            keep(state)
    state.load_penalty.weight = cache.excess_penalty.weight = PROHIBITIVE
    for at in range(size(state.removed) - 1, -1, -1):
        stop = item(state.removed, at)
        clear(state.seams)
        push(state.changed_nodes, stop)
        cache.params.may_turn = instance.stops[stop].two_way
        _, tail = best_position(instance, state, cache, stop, FAR_ROUTES, NOTHING)
        place(instance, state, cache, stop, tail)
        keep(state)
    state.load_penalty.weight, cache.excess_penalty.weight = load_weight, excess_weight
    save_best(state)
