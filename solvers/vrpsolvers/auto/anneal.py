"""The annealing loop."""

from numpy.typing import NDArray

from vrpsolvers.auto.links import keep, restore
from vrpsolvers.auto.reconnect import reconnect
from vrpsolvers.auto.recreate import FAR_ROUTES, FORBIDDEN, reinsert_below, worsening
from vrpsolvers.auto.ruin import remove_strings
from vrpsolvers.auto.state import Work
from vrpsolvers.chance import allowed_worsening, uniform
from vrpsolvers.compiled import helper, kernel
from vrpsolvers.instance import Instance

STEERING_STEPS = 100


@kernel
def anneal(instance: Instance, work: Work, steps: int, halt: NDArray) -> int:
    """Ruin and recreate `steps` times, or until `halt` is set. Returns the steps done."""
    for step in range(steps):
        if halt[0]:
            return step
        allowed = allowed_worsening(work.dice, work.dials.heat)
        remove_strings(instance, work)
        if uniform(work.dice) < work.dials.k[9]:
            reconnect(instance, work, (allowed - worsening(work)) * work.dials.k[10])
        if reinsert_below(instance, work, allowed, FAR_ROUTES):
            keep(work)
        else:
            restore(work)
        steer_price(work)
    return steps


@helper
def steer_price(work: Work) -> None:
    """Overload is allowed at a price, set so that the plan is feasible half of the time."""
    dials = work.dials
    dials.steps += 1
    dials.feasible_steps += work.plan.totals.overload == 0
    if dials.steps == STEERING_STEPS:
        error = dials.k[4] - dials.feasible_steps / STEERING_STEPS
        dials.price = min(max(dials.price * (1 + dials.k[14] * error), 1e-9), float(FORBIDDEN))
        dials.steps = dials.feasible_steps = 0
