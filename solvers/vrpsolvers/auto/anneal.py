"""The annealing loop."""

from vrpsolvers.auto.links import keep, restore, worsening
from vrpsolvers.auto.reconnect import reconnect
from vrpsolvers.auto.recreate import reinsert_below
from vrpsolvers.auto.ruin import remove_strings
from vrpsolvers.auto.state import FORBIDDEN, Work
from vrpsolvers.chance import allowed_worsening, uniform
from vrpsolvers.compiled import helper, kernel, plain_loops
from vrpsolvers.instance import Indices, Instance

RECONNECT = 0.5  # the chance, for each ruin
FEASIBLE_SHARE = 0.8
STEERING_STEPS = 100
STEERING_GAIN = 0.02  # a price that swings faster shakes the plan like extra heat


@kernel
def anneal(instance: Instance, work: Work, steps: int, halt: Indices) -> int:
    """Ruin and recreate `steps` times, or until `halt` is set. Returns the steps done."""
    plain_loops()
    for step in range(steps):
        if halt[0]:
            return step
        allowed = allowed_worsening(work.dice, work.dials.heat)
        remove_strings(instance, work)
        if uniform(work.dice) < RECONNECT:
            reconnect(instance, work, (allowed - worsening(work)) / 2)
        if reinsert_below(instance, work, allowed):
            keep(work)
        else:
            restore(work)
        steer_price(work)
        work.dials.heat *= work.dials.cooling
    return steps


@helper
def steer_price(work: Work) -> None:
    """Overload is allowed at a price, set so that the plan is feasible most of the time."""
    dials = work.dials
    dials.steps += 1
    dials.feasible_steps += work.plan.totals.overload == 0
    if dials.steps == STEERING_STEPS:
        dials.stuck = 0 if dials.feasible_steps else dials.stuck + 1
        error = FEASIBLE_SHARE - dials.feasible_steps / STEERING_STEPS
        price = dials.price * (1 + STEERING_GAIN * error * (1 + dials.stuck / 20))
        dials.price = min(max(price, dials.least_price), float(FORBIDDEN))
        dials.steps = dials.feasible_steps = 0
