"""Moves too large for reinsertion to find: they join up two gaps of a ruin the other way.

Between two routes that is 2-opt*, and within one it is 2-opt. Made while stops are removed,
it lets reinsertion even out the loads that would forbid it on a whole plan.
"""

from vrpsolvers.auto.core.links import carry, is_driven, is_stop, link, start_of, turn_round
from vrpsolvers.auto.core.state import DETACHED, State
from vrpsolvers.compiled import helper
from vrpsolvers.instance import Instance
from vrpsolvers.legs import leg
from vrpsolvers.randomness import below, uniform
from vrpsolvers.stacks import clear, item, push, size

RECONNECT = 0.5  # the chance, for each ruin


@helper
def reconnect(instance: Instance, state: State, margin: float) -> None:
    """Try two of the gaps. `margin` is how much longer the two new legs may be than the old."""
    nodes, gaps = state.current.nodes, size(state.gaps)
    if gaps < 2:
        return
    a, b = item(state.gaps, 0), item(state.gaps, 1 + below(state.rng, gaps - 1))
    if a == b or nodes[a].route == DETACHED or nodes[b].route == DETACHED:
        return
    if is_driven(instance, nodes[a].next) or is_driven(instance, nodes[b].next):
        return
    same_route = nodes[a].route == nodes[b].route
    if same_route and not state.params.turning:
        return
    may_turn = not is_driven(instance, nodes[start_of(instance, nodes[b].route)].next)
    turn = same_route or (may_turn and uniform(state.rng) < state.params.turning)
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
        reverse_between(instance, state, a, b)
    else:
        exchange_ends(instance, state, a, b, turn)


@helper
def reverse_between(instance: Instance, state: State, a: int, b: int) -> None:
    nodes = state.current.nodes
    ahead_of_a, ahead_of_b = nodes[a].next, nodes[b].next
    while ahead_of_a != b and ahead_of_b != a:
        ahead_of_a = nodes[ahead_of_a].next if is_stop(instance, ahead_of_a) else ahead_of_a
        ahead_of_b = nodes[ahead_of_b].next if is_stop(instance, ahead_of_b) else ahead_of_b
    first, last = (a, b) if ahead_of_a == b else (b, a)
    clear(state.sequence)
    node, beyond = last, nodes[last].next
    while node != first:
        push(state.sequence, node)
        turn_round(instance, state, node)
        node = nodes[node].previous
    lay(instance, state, first, beyond, 0, size(state.sequence))


@helper
def exchange_ends(instance: Instance, state: State, a: int, b: int, turn: bool) -> None:
    """Give the stops after `a` to the route of `b`, for those after `b`; or if `turn`, before."""
    nodes, routes = state.current.nodes, state.current.routes
    route, other = nodes[a].route, nodes[b].route
    clear(state.sequence)
    given = collect(instance, state, nodes[a].next, False)
    count = size(state.sequence)
    taken = collect(instance, state, b if turn else nodes[b].next, turn)
    total = size(state.sequence)
    if taken - given > routes[route].room or given - taken > routes[other].room:
        return
    carry(state, route, taken - given, total - 2 * count)
    carry(state, other, given - taken, 2 * count - total)
    for at in range(total if turn else 0):
        turn_round(instance, state, item(state.sequence, at))
    beyond_b = nodes[b].next
    lay(instance, state, a, start_of(instance, route) + 1, count, total)
    if turn:
        lay(instance, state, start_of(instance, other), beyond_b, count - 1, -1)
    else:
        lay(instance, state, b, start_of(instance, other) + 1, 0, count)


@helper
def collect(instance: Instance, state: State, node: int, backwards: bool) -> float:
    """Add the stops from `node` to the depot to the sequence. Returns their load."""
    load = 0.0
    while is_stop(instance, node):
        push(state.sequence, node)
        load += instance.stops[node].demand
        node = state.current.nodes[node].previous if backwards else state.current.nodes[node].next
    return load


@helper
def lay(instance: Instance, state: State, tail: int, head: int, first: int, beyond: int) -> None:
    """Link `tail`, a range of the sequence (which may run backwards), and `head`."""
    route = state.current.nodes[tail].route
    push(state.seams, tail)
    for at in range(first, beyond, 1 if first < beyond else -1):
        stop = item(state.sequence, at)
        state.current.nodes[stop].route = route
        link(instance, state, tail, stop)
        tail = stop
    link(instance, state, tail, head)
    push(state.seams, tail)
