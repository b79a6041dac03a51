"""Plans into a thread's linked lists and ledger."""

from vrpsolvers.auto.links import (
    cut,
    insert,
    is_fixed,
    is_stop,
    keep,
    save_best,
    start_of,
    turn_round,
)
from vrpsolvers.auto.ruin import is_troubled
from vrpsolvers.auto.rules.fleet import new_route, pattern_of
from vrpsolvers.auto.rules.ledger import Ledger
from vrpsolvers.auto.rules.pricing import best_position
from vrpsolvers.auto.rules.recreate import NOTHING, place
from vrpsolvers.auto.rules.survey import mark_changes, mark_stale, survey
from vrpsolvers.auto.state import BIN, Work
from vrpsolvers.compiled import kernel, plain_loops
from vrpsolvers.instance import LEFT_OUT, Instance, Visits
from vrpsolvers.stacks import clear, item, push, size

PROHIBITIVE = 1e30
FAR_ROUTES = 100


@kernel
def load(instance: Instance, work: Work, ledger: Ledger, visits: Visits) -> None:
    """Link up `visits` in a blank plan. Routes for which no vehicle is left go in the bin."""
    plain_loops()
    nodes, route, label = work.plan.nodes, BIN, LEFT_OUT
    clear(work.unsaved)
    for at in range(len(visits)):
        visit = visits[at]
        if visit.route != label:
            spare = visit.route != LEFT_OUT and ledger.spare[visit.vehicle] > 0
            route = new_route(instance, work, ledger, visit.vehicle) if spare else BIN
            label = visit.route
        if visit.turned:
            turn_round(instance, work, visit.stop)
        work.seeds[at] = visit.stop
        insert(instance, work, visit.stop, nodes[start_of(instance, route) + 1].previous)
        mark_changes(work, ledger)
        clear(work.changed_nodes)
        clear(work.changed_routes)
    for kind in range(len(instance.vehicles)):
        mark_stale(work, ledger, pattern_of(instance, work, kind))
    survey(instance, work, ledger)


@kernel
def repair(instance: Instance, work: Work, ledger: Ledger) -> None:
    """Take stops off routes that break a rule, then fit in as many left out as possible."""
    plain_loops()
    price, toll = work.price.value, ledger.toll.value
    clear(work.in_hand)
    ledger.knobs.must_serve = False
    for route in range(BIN, work.dials.slots):
        end = work.plan.nodes[start_of(instance, route) + 1]
        while is_stop(instance, end.previous) and is_troubled(work, route):
            if is_fixed(instance, end.previous):
                break
            cut(instance, work, end.previous, 1)
            mark_changes(work, ledger)
            survey(instance, work, ledger)
            keep(work)
    work.price.value = ledger.toll.value = PROHIBITIVE
    for at in range(size(work.in_hand) - 1, -1, -1):
        stop = item(work.in_hand, at)
        clear(work.seams)
        push(work.changed_nodes, stop)
        ledger.knobs.may_turn = instance.stops[stop].two_way
        _, tail = best_position(instance, work, ledger, stop, FAR_ROUTES, NOTHING)
        place(instance, work, ledger, stop, tail)
        keep(work)
    work.price.value, ledger.toll.value = price, toll
    save_best(work)
