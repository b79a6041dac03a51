"""Greedy reinsertion under the rules."""

import math

from vrpsolvers.auto.links import insert, is_record, start_of, turn_round, worsening
from vrpsolvers.auto.offers import tail_of
from vrpsolvers.auto.recreate import add_depot_seams, is_patient, sort_in_hand
from vrpsolvers.auto.rules.fleet import new_route, pattern_of
from vrpsolvers.auto.rules.ledger import Ledger
from vrpsolvers.auto.rules.pricing import best_position, way_through
from vrpsolvers.auto.rules.survey import close_account, enter, recount
from vrpsolvers.auto.state import BIN, Work
from vrpsolvers.compiled import helper
from vrpsolvers.instance import REQUIRED, Instance
from vrpsolvers.randomness import below, uniform
from vrpsolvers.stacks import push, size

# Chances, for each stop.
BLINK = 0.02  # it gets the best position but one
STIFF = 0.02  # a street keeps a random direction, even if the other is shorter
LOOK_FAR = 0.15  # an optional stop is tried on far routes, as a required one always is
GAMBLE = 0.5  # in a patient step, it is served at any price
# Chances, for the first stop. Others may then follow it where none would go alone.
PIONEER = 0.03  # it starts a route
INSIST = 0.2  # it is served, though it is optional

FAR_ROUTES = 4
NOTHING = -1


@helper
def reinsert_below(instance: Instance, work: Work, ledger: Ledger, allowed: float) -> bool:
    """Put back the stops in hand, unless the plan gets more than `allowed` worse."""
    sort_in_hand(work)
    add_depot_seams(instance, work)
    patient = is_patient(instance, work)
    hopeless = math.inf if patient else allowed
    for at in range(size(work.in_hand)):
        stop = tail_of(work.order[at])
        price, tail = choose_position(instance, work, ledger, stop, at == 0, patient)
        if loss(work, ledger) + price > hopeless and not may_be_record(work, ledger, price):
            return False
        place(instance, work, ledger, stop, tail)
    return loss(work, ledger) <= allowed or is_record(work)


@helper
def loss(work: Work, ledger: Ledger) -> float:
    now, before = work.plan.totals, work.kept.totals
    guidance = ledger.knobs.thrift * (now.length - before.length)
    return worsening(work) + ledger.toll.value * (now.excess - before.excess) + guidance


@helper
def may_be_record(work: Work, ledger: Ledger, price: float) -> bool:
    """Thrift must not stand in the way of the most profit."""
    return ledger.knobs.thrift > 0 and work.plan.totals.cost + price < work.best.totals.cost


@helper
def choose_position(
    instance: Instance, work: Work, ledger: Ledger, stop: int, is_first: bool, patient: bool
) -> tuple[float, int]:
    ledger.knobs.may_turn = instance.stops[stop].two_way and uniform(work.dice) > STIFF
    if instance.stops[stop].two_way and below(work.dice, 2):
        turn_round(instance, work, stop)
    if is_first and uniform(work.dice) < PIONEER:
        kind = below(work.dice, len(instance.vehicles))
        if ledger.spare[kind]:
            return 0.0, start_of(instance, pattern_of(instance, work, kind))
    hidden, far_routes = NOTHING, FAR_ROUTES
    ledger.knobs.must_serve = patient and uniform(work.dice) < GAMBLE
    if instance.stops[stop].forfeit < REQUIRED and not ledger.knobs.must_serve:
        if is_first and uniform(work.dice) < INSIST:
            hidden = work.plan.nodes[start_of(instance, BIN) + 1].previous
        elif uniform(work.dice) > LOOK_FAR:
            far_routes = 0
    blink = uniform(work.dice) < BLINK
    while True:  # a loop, so that the scans are compiled in only once
        price, tail = best_position(instance, work, ledger, stop, far_routes, hidden)
        if not blink:
            return price, tail
        hidden, blink = tail, False


@helper
def place(instance: Instance, work: Work, ledger: Ledger, stop: int, tail: int) -> None:
    """Insert a stop the shorter way round, and enter it in the ledger."""
    nodes = work.plan.nodes
    route = int(nodes[tail].route)
    if route >= pattern_of(instance, work, 0):
        route = new_route(instance, work, ledger, work.plan.routes[route].vehicle)
        tail = start_of(instance, route)
        push(work.seams, tail)
    legs, nodes[stop].entry, nodes[stop].exit = way_through(instance, work, ledger, stop, tail)
    detour = legs - nodes[tail].leg
    insert(instance, work, stop, tail)
    if route != BIN:
        enter(instance, work, ledger, route, stop, detour)
        close_account(instance, work, ledger, route, tail, nodes[stop].next)
        recount(work, ledger, route)
        if nodes[stop].leg > work.reach[stop] or nodes[stop].next >= len(instance.stops):
            push(work.seams, stop)
