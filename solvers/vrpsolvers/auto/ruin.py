"""Adjacent string removal (Christiaens and Vanden Berghe 2020), with a hop along a route."""

import numpy as np

from vrpsolvers.auto.links import cut, is_feasible, is_stop, start_of
from vrpsolvers.auto.state import BIN, FIRST_ROUTE, Work
from vrpsolvers.compiled import helper
from vrpsolvers.instance import Instance
from vrpsolvers.randomness import below, uniform
from vrpsolvers.stacks import clear, holds, push

# Chances, for each ruin.
HOP = 0.4  # two small ruins on one route, which lets it gain stops here and lose some there
REVISIT = 0.2  # a long route may lose a string each time it passes
FOCUS = 0.5  # the seed is on a route that breaks a rule, if there is one
RETRY = 0.25  # the seed is a stop that was left out, if there is one
# Chances, for each string.
SPLIT = 0.5  # a block in its middle stays (the paper's alpha)
BLOCK_ENDS = 0.1  # at each further stop (beta)

LONG_ROUTE = 20
CACHED_SEEDS = 2000  # with more, seeds are drawn from a window that moves now and then
WINDOW = 256


@helper
def remove_strings(instance: Instance, work: Work) -> None:
    dials = work.dials
    clear(work.in_hand)
    clear(work.seams)
    clear(work.gaps)
    longest = min(dials.string, dials.stops / max(work.plan.totals.used, 1))
    strings = max(2, 1 + int(uniform(work.dice) * (4 * dials.removed / (1 + longest) - 1)))
    seed, ruins = choose_seed(instance, work), 1
    route = work.plan.nodes[seed].route
    if uniform(work.dice) < HOP:
        ruins, strings, longest = 2, 2, 0.6 * longest
    while True:
        remove_around(instance, work, seed, strings, longest)
        ruins -= 1
        if ruins == 0 or route < FIRST_ROUTE or work.plan.routes[route].size == 0:
            return
        seed = stop_on(instance, work, route)


@helper
def remove_around(instance: Instance, work: Work, seed: int, strings: int, longest: float) -> None:
    """Walk outward from the seed, and take a string of stops from each route met."""
    nodes, from_bin = work.plan.nodes, 0
    revisit = uniform(work.dice) < REVISIT
    for rank in range(instance.near.shape[1] + 1):
        stop = instance.near[seed, rank - 1] if rank else seed
        route = nodes[stop].route
        if route == BIN and from_bin < work.dials.from_bin:
            cut(instance, work, stop, 1)
            from_bin += 1
        elif route >= FIRST_ROUTE and (
            rank == 0
            or not holds(work.changed_routes, route)
            or (revisit and passes_again(work, stop))
        ):
            remove_string(instance, work, stop, longest)
            strings -= 1
            if strings == 0:
                return


@helper
def passes_again(work: Work, stop: int) -> bool:
    """Whether the stop is on a long route, and not at the edge of a gap."""
    node = work.plan.nodes[stop]
    at_gap = holds(work.seams, stop) or holds(work.seams, node.previous)
    return work.plan.routes[node.route].size > LONG_ROUTE and not at_gap


@helper
def choose_seed(instance: Instance, work: Work) -> int:
    """Any stop; but often one where the plan is at fault, so that faults are mended soon."""
    dials, waiting = work.dials, work.plan.nodes[start_of(instance, BIN)].next
    if not is_feasible(work.plan) and uniform(work.dice) < FOCUS:
        return stop_on(instance, work, troubled_route(work))
    if is_stop(instance, waiting) and uniform(work.dice) < RETRY:
        return waiting
    if dials.seeds <= CACHED_SEEDS:
        return work.seeds[below(work.dice, dials.seeds)]
    if below(work.dice, WINDOW) == 0:
        dials.window = below(work.dice, dials.seeds)
    return work.seeds[np.uint32(dials.window + below(work.dice, WINDOW)) % np.uint32(dials.seeds)]


@helper
def is_troubled(work: Work, route: int) -> bool:
    return work.plan.routes[route].room < 0 or work.plan.routes[route].excess > 0


@helper
def troubled_route(work: Work) -> int:
    route = work.dials.troubled
    while route < FIRST_ROUTE or not is_troubled(work, route):
        route = route + 1 if route + 1 < work.dials.slots else FIRST_ROUTE
    work.dials.troubled = route
    return route


@helper
def stop_on(instance: Instance, work: Work, route: int) -> int:
    """A random stop of the route; on a very long one, of its first few hundred."""
    node = work.plan.nodes[start_of(instance, route)].next
    for _ in range(below(work.dice, min(work.plan.routes[route].size, WINDOW))):
        node = work.plan.nodes[node].next
    return node


@helper
def remove_string(instance: Instance, work: Work, stop: int, longest: float) -> None:
    nodes = work.plan.nodes
    stops = work.plan.routes[nodes[stop].route].size
    length, block = min(int(uniform(work.dice) * min(stops, longest)) + 1, stops), 0
    if 1 < length < stops and uniform(work.dice) < SPLIT:
        block = 1
        while length + block < stops and uniform(work.dice) > BLOCK_ENDS:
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
