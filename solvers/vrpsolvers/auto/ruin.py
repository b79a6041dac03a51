"""Adjacent string removal (Christiaens and Vanden Berghe 2020)."""

from vrpsolvers.auto.links import cut, is_stop, start_of
from vrpsolvers.auto.state import BIN, FIRST_ROUTE, Work
from vrpsolvers.chance import below, uniform
from vrpsolvers.compiled import helper
from vrpsolvers.instance import Instance
from vrpsolvers.stacks import clear, holds, push

FROM_BIN_AT_MOST = 4


@helper
def remove_strings(instance: Instance, work: Work) -> None:
    """Walk outward from a seed, and take a string of stops from each route met."""
    dials, nodes = work.dials, work.plan.nodes
    clear(work.in_hand)
    clear(work.seams)
    clear(work.gaps)
    longest = min(dials.string, dials.stops / max(work.plan.totals.used, 1))
    strings = int(uniform(work.dice) * max(4 * dials.removed / (1 + longest) - 1, 1.0)) + 1
    seed, from_bin = choose_seed(instance, work), 0
    again = uniform(work.dice) < dials.k[5]
    for rank in range(instance.near.shape[1] + 1):
        stop = instance.near[seed, rank - 1] if rank else seed
        route = nodes[stop].route
        if route == BIN and from_bin < FROM_BIN_AT_MOST:
            cut(instance, work, stop, 1)
            from_bin += 1
        elif route >= FIRST_ROUTE:
            ruined = holds(work.changed_routes, route)
            if not ruined or (
                again
                and work.plan.routes[route].size > dials.k[6]
                and not holds(work.seams, stop)
                and not holds(work.seams, nodes[stop].next)
            ):
                remove_string(instance, work, stop, longest)
                strings -= 1
                if strings == 0:
                    break


@helper
def choose_seed(instance: Instance, work: Work) -> int:
    """Any stop; but often one where the plan is at fault, so that faults are mended soon."""
    waiting = work.plan.nodes[start_of(instance, BIN)].next
    if work.plan.totals.overload > 0 and uniform(work.dice) < work.dials.k[2]:
        return stop_on(instance, work, overloaded_route(work))
    if is_stop(instance, waiting) and uniform(work.dice) < 0.25:
        return waiting
    work.dials.cursor = (work.dials.cursor + 1) % work.dials.stops
    return (
        work.owned[work.dials.cursor]
        if work.dials.k[11]
        else work.owned[below(work.dice, work.dials.stops)]
    )


@helper
def overloaded_route(work: Work) -> int:
    route = work.dials.troubled
    while route < FIRST_ROUTE or work.plan.routes[route].room >= 0:
        route = route + 1 if route + 1 < work.dials.slots else FIRST_ROUTE
    work.dials.troubled = route
    return route


@helper
def stop_on(instance: Instance, work: Work, route: int) -> int:
    node = work.plan.nodes[start_of(instance, route)].next
    for _ in range(below(work.dice, work.plan.routes[route].size)):
        node = work.plan.nodes[node].next
    return node


@helper
def remove_string(instance: Instance, work: Work, stop: int, longest: float) -> None:
    """Take a string through `stop`. Half the time it is split: a block in its middle stays."""
    nodes = work.plan.nodes
    route = nodes[stop].route
    stops = work.plan.routes[route].size
    length = min(int(uniform(work.dice) * min(stops, longest)) + 1, stops)
    block = 0
    if 1 < length < stops and uniform(work.dice) < work.dials.k[7]:
        block = 1
        while length + block < stops and uniform(work.dice) > work.dials.k[8]:
            block += 1
    first = start_of_string(instance, work, stop, length + block)
    if block:
        before_block = 1 + below(work.dice, length - 1)
        first = cut(instance, work, first, before_block)
        push(work.seams, first)
        for _ in range(block + 1):
            first = nodes[first].next
        length -= before_block
    gap = cut(instance, work, first, length)
    push(work.seams, gap)
    push(work.gaps, gap)


@helper
def start_of_string(instance: Instance, work: Work, stop: int, length: int) -> int:
    """The first stop of a random run of `length` stops that includes `stop`."""
    nodes = work.plan.nodes
    first = last = stop
    back = below(work.dice, length)
    while back > 0 and is_stop(instance, nodes[first].previous):
        first, back, length = nodes[first].previous, back - 1, length - 1
    while length > 1 and is_stop(instance, nodes[last].next):
        last, length = nodes[last].next, length - 1
    for _ in range(length - 1):
        first = nodes[first].previous
    return first
