"""Moves too large for reinsertion to find: they join up two gaps of a ruin the other way.

Between two routes that is 2-opt*, and within one it is 2-opt. Made while stops are in hand,
it lets reinsertion even out the loads that would forbid it on a whole plan.
"""

from vrpsolvers.auto.links import carry, is_fixed, is_stop, link, start_of, turn_round
from vrpsolvers.auto.state import AWAY, Work
from vrpsolvers.compiled import helper
from vrpsolvers.instance import Instance
from vrpsolvers.legs import leg
from vrpsolvers.randomness import below, uniform
from vrpsolvers.stacks import clear, item, push, size


@helper
def reconnect(instance: Instance, work: Work, margin: float) -> None:
    """Try two of the gaps. `margin` is how much longer the two new legs may be than the old."""
    nodes, gaps = work.plan.nodes, size(work.gaps)
    if gaps < 2:
        return
    a, b = item(work.gaps, 0), item(work.gaps, 1 + below(work.dice, gaps - 1))
    if a == b or nodes[a].route == AWAY or nodes[b].route == AWAY:
        return
    if is_fixed(instance, nodes[a].next) or is_fixed(instance, nodes[b].next):
        return
    same_route = nodes[a].route == nodes[b].route
    if same_route and not work.dials.turning:
        return
    may_turn = not is_fixed(instance, nodes[start_of(instance, nodes[b].route)].next)
    turn = same_route or (may_turn and uniform(work.dice) < work.dials.turning)
    tail, other = nodes[a], nodes[b]
    head, other_head = nodes[tail.next], nodes[other.next]
    if turn:
        legs = leg(instance.distances, tail.exit, other.exit)
        legs += leg(instance.distances, head.entry, other_head.entry)
    else:
        legs = leg(instance.distances, tail.exit, other_head.entry)
        legs += leg(instance.distances, other.exit, head.entry)
    if legs - tail.leg - other.leg > margin:
        return
    if same_route:
        reverse_between(instance, work, a, b)
    else:
        exchange_ends(instance, work, a, b, turn)


@helper
def reverse_between(instance: Instance, work: Work, a: int, b: int) -> None:
    nodes = work.plan.nodes
    ahead_of_a, ahead_of_b = nodes[a].next, nodes[b].next
    while ahead_of_a != b and ahead_of_b != a:
        ahead_of_a = nodes[ahead_of_a].next if is_stop(instance, ahead_of_a) else ahead_of_a
        ahead_of_b = nodes[ahead_of_b].next if is_stop(instance, ahead_of_b) else ahead_of_b
    first, last = (a, b) if ahead_of_a == b else (b, a)
    clear(work.sequence)
    node, beyond = last, nodes[last].next
    while node != first:
        push(work.sequence, node)
        turn_round(instance, work, node)
        node = nodes[node].previous
    lay(instance, work, first, beyond, 0, size(work.sequence))


@helper
def exchange_ends(instance: Instance, work: Work, a: int, b: int, turn: bool) -> None:
    """Give the stops after `a` to the route of `b`, for those after `b`; or if `turn`, before."""
    nodes, routes = work.plan.nodes, work.plan.routes
    route, other = nodes[a].route, nodes[b].route
    clear(work.sequence)
    given = collect(instance, work, nodes[a].next, False)
    count = size(work.sequence)
    taken = collect(instance, work, b if turn else nodes[b].next, turn)
    total = size(work.sequence)
    if taken - given > routes[route].room or given - taken > routes[other].room:
        return
    carry(work, route, taken - given, total - 2 * count)
    carry(work, other, given - taken, 2 * count - total)
    for at in range(total if turn else 0):
        turn_round(instance, work, item(work.sequence, at))
    beyond_b = nodes[b].next
    lay(instance, work, a, start_of(instance, route) + 1, count, total)
    if turn:
        lay(instance, work, start_of(instance, other), beyond_b, count - 1, -1)
    else:
        lay(instance, work, b, start_of(instance, other) + 1, 0, count)


@helper
def collect(instance: Instance, work: Work, node: int, backwards: bool) -> float:
    """Add the stops from `node` to the depot to the sequence. Returns their load."""
    load = 0.0
    while is_stop(instance, node):
        push(work.sequence, node)
        load += instance.stops[node].demand
        node = work.plan.nodes[node].previous if backwards else work.plan.nodes[node].next
    return load


@helper
def lay(instance: Instance, work: Work, tail: int, head: int, first: int, beyond: int) -> None:
    """Link `tail`, a range of the sequence (which may run backwards), and `head`."""
    route = work.plan.nodes[tail].route
    push(work.seams, tail)
    for at in range(first, beyond, 1 if first < beyond else -1):
        stop = item(work.sequence, at)
        work.plan.nodes[stop].route = route
        link(instance, work, tail, stop)
        tail = stop
    link(instance, work, tail, head)
    push(work.seams, tail)
