"""Why the cost that a `.sol` file states is not the one that its routes come to."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from vrpstudio.model import Itinerary, Problem, evaluate
from vrpstudio.model.words import amount
from vrpstudio.travel.straight import Rounding, rounding_of, with_rounding

SCALES = 1, 10, 100, 1000, 0.1, 0.01
"""Solvers that count in whole numbers often state their costs in their own units."""
NOISE = 1e-9
LIKELY_ROUNDING = 0.02  # of the cost


class Discrepancy(NamedTuple):
    text: str
    is_explained: bool
    rounding: Rounding | None = None
    """Another than the problem's, under which the two agree."""


def discrepancy(
    name: str, stated: str, problem: Problem, routes: Sequence[Itinerary]
) -> Discrepancy | None:
    """None if they agree to the last decimal that the file gives."""
    plan = evaluate(problem, routes, hasty=True)
    cost, decimals = float(stated), len(stated.partition(".")[2])
    slack = 10.0**-decimals * (0.99 if decimals else 0.5) + NOISE * cost  # decimals may be cut off
    if abs(plan.value - cost) <= slack:
        return None
    shown = min(max(decimals, 2), 6)
    both = (
        f"{name} states a cost of {amount(cost, shown)}, but its routes come to "
        f"{amount(plan.value, shown)} here."
    )
    if abs(plan.distance - cost) <= slack:
        return Discrepancy(f"{both} It states their distance.", True)
    own = rounding_of(problem)
    plans = {own: plan} | {
        other: evaluate(with_rounding(problem, other), routes, hasty=True)
        for other in Rounding
        if own not in (None, other)
    }
    legs = sum(len(route.calls) - 1 for route in plan.routes)
    # Unrounded legs come last, as they agree only roughly: each may be rounded after scaling.
    exact = [(scale, Rounding.EXACT, legs) for scale in SCALES if scale >= 100 and own]
    close = [(scale, rounding, slack) for scale, rounding in product(SCALES, plans)]
    for scale, rounding, within in (*close, *exact):
        if abs(plans[rounding].value * scale - cost) <= within:
            causes = [f"with the rounding '{rounding}'"] * (rounding != own)
            causes += [f"when multiplied by {amount(scale)}"] * (scale != 1)
            text = f"{both} They agree {', '.join(causes)}."
            return Discrepancy(text, True, None if rounding == own else rounding)
    if abs(plan.value - cost) <= LIKELY_ROUNDING * cost:
        return Discrepancy(f"{both} Its legs were probably rounded in another way.", False)
    return Discrepancy(f"{both} Rounding does not explain that: the problem may differ.", False)
