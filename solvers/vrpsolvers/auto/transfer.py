"""Plans into a thread's linked lists, and out again."""

from vrpsolvers.auto.links import cut, insert, is_stop, keep, save_best, start_of, vacant_route
from vrpsolvers.auto.offers import best_offer, tail_of
from vrpsolvers.auto.state import BIN, FORBIDDEN, Plan, Work
from vrpsolvers.compiled import kernel
from vrpsolvers.instance import LEFT_OUT, Instance, Visits
from vrpsolvers.stacks import clear, item, push, size


@kernel
def load(instance: Instance, work: Work, visits: Visits) -> None:
    """Link up `visits` in a blank plan. Routes past the last vehicle go in the bin."""
    nodes, route, label = work.plan.nodes, BIN, LEFT_OUT
    clear(work.unsaved)
    for at in range(len(visits)):
        visit = visits[at]
        if visit.route != label:
            spare = visit.route != LEFT_OUT and work.plan.totals.used < work.dials.vehicles
            route, label = vacant_route(work) if spare else BIN, visit.route
        work.seeds[at] = visit.stop
        insert(instance, work, visit.stop, nodes[start_of(instance, route) + 1].previous)
        clear(work.changed_nodes)
        clear(work.changed_routes)


@kernel
def repair(instance: Instance, work: Work) -> None:
    """Take stops off overloaded routes, then fit in as many of those left out as possible."""
    nodes, price = work.plan.nodes, work.price.value
    clear(work.in_hand)
    clear(work.seams)
    for route in range(BIN, work.dials.slots):
        end = nodes[start_of(instance, route) + 1]
        while is_stop(instance, end.previous) and work.plan.routes[route].room < 0:
            cut(instance, work, end.previous, 1)
            keep(work)
    work.price.value = FORBIDDEN
    for at in range(size(work.in_hand)):
        stop = item(work.in_hand, at)
        push(work.changed_nodes, stop)
        insert(instance, work, stop, tail_of(best_offer(instance, work, stop, len(nodes))))
        keep(work)
    work.price.value = price
    save_best(work)


@kernel
def unload(instance: Instance, plan: Plan, slots: int, visits: Visits) -> None:
    at = 0
    for route in range(BIN, slots):
        stop = first = plan.nodes[start_of(instance, route)].next
        while is_stop(instance, stop):
            visit = visits[at]
            visit.stop, visit.route = stop, LEFT_OUT if route == BIN else first
            visit.vehicle = plan.routes[route].vehicle
            visit.turned = plan.nodes[stop].entry != instance.stops[stop].entry
            stop, at = plan.nodes[stop].next, at + 1
