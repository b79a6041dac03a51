"""The annealing loop."""

from vrpsolvers.auto.links import keep, restore, worsening
from vrpsolvers.auto.reconnect import reconnect
from vrpsolvers.auto.recreate import reinsert_below
from vrpsolvers.auto.ruin import remove_strings
from vrpsolvers.auto.state import FORBIDDEN, Work
from vrpsolvers.compiled import helper, kernel, plain_loops
from vrpsolvers.instance import Indices, Instance, Record
from vrpsolvers.randomness import allowed_worsening, uniform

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
        steer(work.price, work.plan.totals.overload == 0)
        work.dials.heat *= work.dials.cooling
    return steps


@helper
def steer(price: Record, feasible: bool) -> None:
    """A rule may be broken at a price, set so that the plan keeps it most of the time."""
    price.steps += 1
    price.feasible_steps += feasible
    if price.steps == STEERING_STEPS:
        price.stuck = 0 if price.feasible_steps else price.stuck + 1
        error = FEASIBLE_SHARE - price.feasible_steps / STEERING_STEPS
        value = price.value * (1 + STEERING_GAIN * error * (1 + price.stuck / 20))
        price.value = min(max(value, price.least), float(FORBIDDEN))
        price.steps = price.feasible_steps = 0
