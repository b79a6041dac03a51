"""Where a stop could go under the rules, and at what price."""

import math

from vrpsolvers.auto.links import is_fixed, start_of
from vrpsolvers.auto.rules.clock import Span, join, read, span_of
from vrpsolvers.auto.rules.fleet import pattern_of
from vrpsolvers.auto.rules.ledger import CLOSE_NEIGHBOURS, Ledger
from vrpsolvers.auto.rules.survey import charge_for, excess_for, fee_for, strain
from vrpsolvers.auto.state import BIN, FIRST_ROUTE, Work
from vrpsolvers.compiled import helper
from vrpsolvers.instance import REQUIRED, Instance
from vrpsolvers.legs import leg, leg_into
from vrpsolvers.randomness import below
from vrpsolvers.stacks import clear, item, push, push_if, size

NEIGHBOURS = 24
CLOSE, NEAR, FAR = range(3)


@helper
def best_position(
    instance: Instance, work: Work, ledger: Ledger, stop: int, far_routes: int, hidden: int
) -> tuple[float, int]:
    """The lowest price, and the node to follow for it, which is not `hidden`.

    The search widens in three rounds, each only if those before it found nothing good.
    """
    best = int(work.plan.nodes[start_of(instance, BIN) + 1].previous)
    price = float(max(instance.stops[stop].forfeit, REQUIRED * (best == hidden)))
    price = math.inf if ledger.knobs.must_serve else price
    hint = ledger.hints[stop]
    for circle in range(FAR + 1):
        clear(ledger.candidates)
        if circle == CLOSE:
            gather_seams(work, ledger)
        if circle == CLOSE or (circle == NEAR and price > hint.close):
            gather_neighbours(instance, work, ledger, stop, circle)
        if circle == FAR and price > hint.fair:
            gather_routes(instance, work, ledger, stop, far_routes)
        if circle == FAR and price > hint.alone:
            gather_patterns(instance, work, ledger)
        for at in range(size(ledger.candidates)):
            tail = item(ledger.candidates, at)
            bid = price_after(instance, work, ledger, stop, tail, price)
            if (
                bid < price
                and tail != hidden
                and not is_fixed(instance, work.plan.nodes[tail].next)
            ):
                price, best = bid, tail
    return price, best


@helper
def is_driven(work: Work, node: int) -> bool:
    return work.plan.routes[work.plan.nodes[node].route].size > 0


@helper
def gather_seams(work: Work, ledger: Ledger) -> None:
    for at in range(size(work.seams)):
        tail = item(work.seams, at)
        push_if(ledger.candidates, tail, is_driven(work, tail))


@helper
def gather_neighbours(
    instance: Instance, work: Work, ledger: Ledger, stop: int, circle: int
) -> None:
    first, beyond = (0, CLOSE_NEIGHBOURS) if circle == CLOSE else (CLOSE_NEIGHBOURS, NEIGHBOURS)
    for rank in range(first, min(beyond, instance.near.shape[1])):
        near = instance.near[stop, rank]
        driven = is_driven(work, near)
        push_if(ledger.candidates, near, driven)
        push_if(ledger.candidates, work.plan.nodes[near].previous, driven)


@helper
def gather_routes(instance: Instance, work: Work, ledger: Ledger, stop: int, tries: int) -> None:
    """The positions on those of `tries` random routes that have room."""
    routes = work.dials.slots - FIRST_ROUTE
    route = FIRST_ROUTE + below(work.dice, routes)
    for _ in range(min(tries, routes)):
        row = work.plan.routes[route]
        if row.size and instance.stops[stop].demand <= row.room:
            tail = start_of(instance, route)
            for _ in range(min(row.size + 1, 12 * tries)):
                push(ledger.candidates, tail)
                tail = work.plan.nodes[tail].next
        route = route + 1 if route + 1 < work.dials.slots else FIRST_ROUTE


@helper
def gather_patterns(instance: Instance, work: Work, ledger: Ledger) -> None:
    for kind in range(len(instance.vehicles)):
        start = start_of(instance, pattern_of(instance, work, kind))
        push_if(ledger.candidates, start, ledger.spare[kind] > 0)


@helper
def way_through(
    instance: Instance, work: Work, ledger: Ledger, stop: int, tail: int
) -> tuple[int, int, int]:
    """The two legs to and from a stop put after `tail`, and its entry and exit the shorter way."""
    nodes, distances = work.plan.nodes, instance.distances
    entry, exit = nodes[stop].entry, nodes[stop].exit
    origin, destination = nodes[tail].exit, nodes[nodes[tail].next].entry
    legs = leg_into(distances, entry, origin) + leg(distances, exit, destination)
    if ledger.knobs.may_turn:
        turned = leg_into(distances, exit, origin) + leg(distances, entry, destination)
        return (turned, exit, entry) if turned < legs else (legs, entry, exit)
    return legs, entry, exit


@helper
def price_after(
    instance: Instance, work: Work, ledger: Ledger, stop: int, tail: int, ceiling: float
) -> float:
    """The price of the position after `tail`; or a part of it that already reaches `ceiling`."""
    node, task, toll = work.plan.nodes[tail], instance.rules.tasks[stop], ledger.toll.value
    row, account = work.plan.routes[node.route], ledger.accounts[node.route]
    legs, entry, exit = way_through(instance, work, ledger, stop, tail)
    detour, demand = legs - node.leg + task.length, instance.stops[stop].demand
    overload = min(max(demand - row.room, 0.0), demand)
    fees = work.price.value * overload + fee_for(task, row.vehicle)
    least = fees + account.rate * detour + toll * max(detour - account.slack, 0.0)
    if least >= ceiling:
        return least
    vehicle, length = instance.vehicles[row.vehicle], account.length + detour
    span, waits, workload = Span(0.0, 0.0, 0.0, 0.0), 0.0, vehicle.capacity - row.room + demand
    if instance.rules.policy.timed:
        span, waits = times_with(instance, work, ledger, stop, tail, entry, exit)
        workload = span.duration
    charge = charge_for(instance, vehicle, length, workload, waits)
    excess = excess_for(instance, vehicle, length, span)
    excess += strain(instance, ledger, node.route, stop)
    return fees + (charge + account.fees - row.charge) + toll * (excess - row.excess)


@helper
def times_with(
    instance: Instance, work: Work, ledger: Ledger, stop: int, tail: int, entry: int, exit: int
) -> tuple[Span, float]:
    """The route's span with the stop on it, and its stops' total wait.

    Every later stop is taken to be delayed as much as the route's end is. Where windows absorb
    some of the delay, that is too little, so the wait is a lower bound.
    """
    node, task, drives = work.plan.nodes[tail], instance.rules.tasks[stop], instance.rules.drives
    rest, whole = ledger.behind[node.next], ledger.ahead[start_of(instance, node.route) + 1]
    served = join(read(ledger.ahead[tail]), leg_into(drives, entry, node.exit), span_of(task))
    span = join(served, leg(drives, exit, work.plan.nodes[node.next].entry), read(rest))
    delay = span.duration - whole.duration
    return span, whole.tally + (served.duration - task.service) + delay * rest.tally
