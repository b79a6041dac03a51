"""Which vehicle drives which route."""

from vrpsolvers.auto.links import carry, cut, link, start_of, vacant_route
from vrpsolvers.auto.ruin import stop_on
from vrpsolvers.auto.rules.ledger import Ledger
from vrpsolvers.auto.rules.survey import mark_changes, open_account
from vrpsolvers.auto.state import FIRST_ROUTE, Work
from vrpsolvers.compiled import helper
from vrpsolvers.instance import Instance
from vrpsolvers.randomness import below
from vrpsolvers.stacks import push

SHED_AT_MOST = 15


@helper
def pattern_of(instance: Instance, work: Work, kind: int) -> int:
    """The empty route that stands for a new one of this kind."""
    return len(work.plan.routes) - len(instance.vehicles) + kind


@helper
def refit(instance: Instance, work: Work, route: int, kind: int) -> None:
    """Hand a route to another kind of vehicle, which may be at another depot."""
    row, start, nodes = work.plan.routes[route], start_of(instance, route), work.plan.nodes
    vehicle = instance.vehicles[kind]
    carry(work, route, instance.vehicles[row.vehicle].capacity - vehicle.capacity, 0)
    row.vehicle = kind
    nodes[start].entry = nodes[start].exit = vehicle.start
    nodes[start + 1].entry = nodes[start + 1].exit = vehicle.end
    link(instance, work, start, nodes[start].next)
    link(instance, work, nodes[start + 1].previous, start + 1)


@helper
def new_route(instance: Instance, work: Work, ledger: Ledger, kind: int) -> int:
    route = vacant_route(work)
    refit(instance, work, route, kind)
    open_account(instance, work, ledger, route)
    return route


@helper
def change_vehicle(instance: Instance, work: Work, ledger: Ledger, route: int) -> None:
    """Give a route a random kind of vehicle: an idle one, or else another route's, in exchange."""
    mark_changes(work, ledger)
    old, kind = int(work.plan.routes[route].vehicle), below(work.dice, len(instance.vehicles))
    if kind == old or not work.plan.routes[route].size:
        return
    other = route if ledger.spare[kind] else route_driven_by(work, kind)
    while other >= FIRST_ROUTE:  # a loop, so that its body is compiled in only once
        refit(instance, work, route, kind)
        shed(instance, work, route)
        if other == route:
            return
        route, kind = other, old


@helper
def route_driven_by(work: Work, kind: int) -> int:
    """Any such route of this thread's, or else a number that is no route's."""
    routes = work.dials.slots - FIRST_ROUTE
    first = below(work.dice, routes)
    for at in range(routes):
        route = FIRST_ROUTE + (first + at) % routes
        if work.plan.routes[route].size and work.plan.routes[route].vehicle == kind:
            return route
    return -1


@helper
def shed(instance: Instance, work: Work, route: int) -> None:
    """Take stops in hand until the rest fit the vehicle."""
    for _ in range(SHED_AT_MOST):
        if work.plan.routes[route].room >= 0:
            return
        push(work.seams, cut(instance, work, stop_on(instance, work, route), 1))
