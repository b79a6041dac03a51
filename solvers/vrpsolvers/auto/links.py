"""The edits that a plan allows, and their undoing."""

from vrpsolvers.auto.state import AWAY, BIN, FIRST_ROUTE, Plan, Work
from vrpsolvers.compiled import helper, is_given
from vrpsolvers.instance import Instance
from vrpsolvers.legs import leg, leg_into
from vrpsolvers.stacks import clear, item, push, size

UNSAVED = 2**32 - 1  # in place of the route of a node of the best plan: it is on the unsaved list


@helper
def start_of(instance: Instance, route: int) -> int:
    """The route's start node. Its end node is the next number."""
    return len(instance.stops) + 2 * route


@helper
def is_stop(instance: Instance, node: int) -> bool:
    return node < len(instance.stops)


@helper
def is_fixed(instance: Instance, node: int) -> bool:
    return is_given(instance.rules) and is_stop(instance, node) and instance.stops[node].fixed


@helper
def vacant_route(work: Work) -> int:
    dials = work.dials
    if work.plan.totals.used == dials.slots - FIRST_ROUTE:
        dials.vacant = dials.slots
        dials.slots += 1
    while work.plan.routes[dials.vacant].size:
        dials.vacant = dials.vacant + 1 if dials.vacant + 1 < dials.slots else FIRST_ROUTE
    return dials.vacant


@helper
def worsening(work: Work) -> float:
    now, before = work.plan.totals, work.kept.totals
    return (now.cost - before.cost) + work.price.value * (now.overload - before.overload)


@helper
def is_feasible(plan: Plan) -> bool:
    return plan.totals.overload + plan.totals.excess == 0


@helper
def lengthen(instance: Instance, work: Work, length: int) -> None:
    if is_given(instance.rules):
        work.plan.totals.length += length
    else:
        work.plan.totals.cost += length


@helper
def turn_round(instance: Instance, work: Work, stop: int) -> None:
    """Serve a two-way street in the other direction. The caller links it up again."""
    if is_given(instance.rules) and instance.stops[stop].two_way:
        node = work.plan.nodes[stop]
        node.entry, node.exit = node.exit, node.entry


@helper
def link(instance: Instance, work: Work, tail: int, head: int) -> None:
    """Drive from `tail` to `head`, instead of wherever it drove before."""
    before, after = work.plan.nodes[tail], work.plan.nodes[head]
    length = leg(instance.distances, before.exit, after.entry) if before.route != BIN else 0
    lengthen(instance, work, length - before.leg)
    before.next, before.leg, after.previous = head, length, tail
    push(work.changed_nodes, tail)
    push(work.changed_nodes, head)


@helper
def carry(work: Work, route: int, load: float, stops: int) -> None:
    """Add a load and a number of stops to a route; both are negative to take them off."""
    row, totals = work.plan.routes[route], work.plan.totals
    totals.overload += max(load - row.room, 0.0) - max(-row.room, 0.0)
    totals.used += (row.size + stops > 0) - (row.size > 0)
    row.room -= load
    row.size += stops
    push(work.changed_routes, route)


@helper
def cut(instance: Instance, work: Work, first: int, count: int) -> int:
    """Take up to `count` consecutive stops in hand. Returns the node before the gap."""
    nodes = work.plan.nodes
    tail, route, stop = nodes[first].previous, nodes[first].route, first
    load, saved, taken = 0.0, 0, 0
    while taken < count and is_stop(instance, stop) and not is_fixed(instance, stop):
        node = nodes[stop]
        load += instance.stops[stop].demand
        saved += node.leg if route != BIN else instance.stops[stop].forfeit
        node.route, node.leg = AWAY, 0
        push(work.in_hand, stop)
        push(work.changed_nodes, stop)
        stop, taken = node.next, taken + 1
    link(instance, work, tail, stop)
    if route == BIN:
        work.plan.totals.cost -= saved
    else:
        lengthen(instance, work, -saved)
        carry(work, route, -load, -taken)
    return tail


@helper
def insert(instance: Instance, work: Work, stop: int, tail: int) -> None:
    """Put a stop in hand after the node `tail`, which may be in the bin."""
    nodes, totals = work.plan.nodes, work.plan.totals
    before, node = nodes[tail], nodes[stop]
    route, head = before.route, before.next
    before.next = nodes[head].previous = stop
    node.previous, node.next, node.route = tail, head, route
    push(work.changed_nodes, tail)
    push(work.changed_nodes, head)
    if route == BIN:
        totals.cost += instance.stops[stop].forfeit
        return
    inward = leg_into(instance.distances, node.entry, before.exit)
    onward = leg(instance.distances, node.exit, nodes[head].entry)
    lengthen(instance, work, inward + onward - before.leg)
    before.leg, node.leg = inward, onward
    carry(work, route, instance.stops[stop].demand, 1)


@helper
def copy_changes(work: Work, source: Plan, target: Plan) -> None:
    for at in range(size(work.changed_nodes)):
        node = item(work.changed_nodes, at)
        target.nodes[node] = source.nodes[node]
    for at in range(size(work.changed_routes)):
        route = item(work.changed_routes, at)
        target.routes[route] = source.routes[route]
    copy_totals(source, target)
    clear(work.changed_nodes)
    clear(work.changed_routes)


@helper
def copy_totals(source: Plan, target: Plan) -> None:
    target.totals.cost = source.totals.cost
    target.totals.overload = source.totals.overload
    target.totals.used = source.totals.used
    target.totals.length = source.totals.length
    target.totals.excess = source.totals.excess


@helper
def restore(work: Work) -> None:
    copy_changes(work, work.kept, work.plan)


@helper
def keep(work: Work) -> None:
    """Accept the changes, and save the plan if it is the best that breaks no rule."""
    for at in range(size(work.changed_nodes)):
        node = item(work.changed_nodes, at)
        stale = work.best.nodes[node]
        if stale.route != UNSAVED:
            stale.route = UNSAVED
            push(work.unsaved, node)
    copy_changes(work, work.plan, work.kept)
    if is_record(work):
        save_best(work)


@helper
def is_record(work: Work) -> bool:
    return is_feasible(work.plan) and work.plan.totals.cost < work.best.totals.cost


@helper
def save_best(work: Work) -> None:
    for at in range(size(work.unsaved)):
        node = item(work.unsaved, at)
        work.best.nodes[node] = work.plan.nodes[node]
        route = work.plan.nodes[node].route
        work.best.routes[route].vehicle = work.plan.routes[route].vehicle
    clear(work.unsaved)
    copy_totals(work.plan, work.best)
