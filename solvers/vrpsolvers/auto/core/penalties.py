"""Constraints are soft during the search, with weights that adapt (Vidal et al. 2012)."""

from vrpsolvers.compiled import helper
from vrpsolvers.instance import LOCKED, Record

HEAVIEST = LOCKED / 2  # more than any prize
STEERING_STEPS = 100
STEERING_GAIN = 0.02  # a penalty that swings faster shakes the plan like extra temperature


@helper
def steer(penalty: Record, feasible: bool) -> None:
    """Set the weight so that the plan keeps the constraint in the target share of steps."""
    penalty.steps += 1
    penalty.feasible_steps += feasible
    if penalty.steps == STEERING_STEPS:
        penalty.stuck = 0 if penalty.feasible_steps else penalty.stuck + 1
        error = penalty.target - penalty.feasible_steps / STEERING_STEPS
        weight = penalty.weight * (1 + STEERING_GAIN * error * (1 + penalty.stuck / 20))
        penalty.weight = min(max(weight, penalty.least), HEAVIEST)
        penalty.steps = penalty.feasible_steps = 0
