"""Plans into a thread's linked lists, and out again."""

from vrpsolvers.auto.core.links import cut, insert, is_stop, keep, save_best, start_of, vacant_route
from vrpsolvers.auto.core.order import tail_of
from vrpsolvers.auto.core.state import FORBIDDEN, UNASSIGNED, State
from vrpsolvers.auto.plain.insertion import best_insertion
from vrpsolvers.compiled import kernel
from vrpsolvers.instance import LEFT_OUT, Instance, Visits
from vrpsolvers.stacks import clear, item, push, size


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
