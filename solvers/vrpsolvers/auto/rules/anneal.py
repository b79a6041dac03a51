"""The annealing loop under the rules."""

from vrpsolvers.auto.anneal import RECONNECT, steer
from vrpsolvers.auto.links import cut, keep, start_of
from vrpsolvers.auto.reconnect import reconnect
from vrpsolvers.auto.ruin import remove_around, remove_strings
from vrpsolvers.auto.rules.fleet import change_vehicle
from vrpsolvers.auto.rules.ledger import Ledger
from vrpsolvers.auto.rules.recreate import reinsert_below
from vrpsolvers.auto.rules.survey import mark_changes, survey, undo
from vrpsolvers.auto.state import Work
from vrpsolvers.compiled import helper, kernel, plain_loops
from vrpsolvers.instance import Indices, Instance
from vrpsolvers.randomness import allowed_worsening, below, uniform
from vrpsolvers.stacks import item, size

# Chances, for each ruin.
CHANGE_VEHICLE = 0.1
DISBAND = 0.03  # a route loses all its stops, if they are few
ELSEWHERE = 0.5  # where stops are optional, some are taken in hand at a second place

FEW_STOPS = 20


@kernel
def anneal(instance: Instance, work: Work, ledger: Ledger, steps: int, halt: Indices) -> int:
    """Ruin and recreate `steps` times, or until `halt` is set. Returns the steps done."""
    plain_loops()
    for step in range(steps):
        if halt[0]:
            return step
        allowed = allowed_worsening(work.dice, work.dials.heat)
        ruin(instance, work, ledger, allowed)
        mark_changes(work, ledger)
        survey(instance, work, ledger)
        if reinsert_below(instance, work, ledger, allowed):
            keep(work)
        else:
            undo(work, ledger)
        steer(work.price, work.plan.totals.overload == 0)
        steer(ledger.toll, work.plan.totals.excess == 0)
        work.dials.heat *= work.dials.cooling
    return steps


@helper
def ruin(instance: Instance, work: Work, ledger: Ledger, allowed: float) -> None:
    remove_strings(instance, work)
    if ledger.knobs.choosy and uniform(work.dice) < ELSEWHERE:
        remove_around(instance, work, work.seeds[below(work.dice, work.dials.seeds)], 1, 2.0)
    if uniform(work.dice) < RECONNECT:
        saved = work.kept.totals.length - work.plan.totals.length
        reconnect(instance, work, (allowed / ledger.knobs.worth + saved) / 2)
    if size(work.changed_routes):
        route, draw = item(work.changed_routes, 0), uniform(work.dice)
        stops = work.plan.routes[route].size
        if draw < DISBAND and 0 < stops <= FEW_STOPS:
            cut(instance, work, work.plan.nodes[start_of(instance, route)].next, stops)
        elif draw > 1 - CHANGE_VEHICLE and len(instance.vehicles) > 1:
            change_vehicle(instance, work, ledger, route)
