"""Why a stop is left out, with the numbers and a remedy."""

import math
from collections.abc import Sequence

import numpy as np

from vrpstudio.model.plan import Cause, Route, Unserved
from vrpstudio.model.problem import Problem
from vrpstudio.model.routes import load_text
from vrpstudio.model.words import counted, quantity


def foresee(problem: Problem) -> tuple[Unserved, ...]:
    """The stops that no plan can serve, which is known before solving."""
    return tuple(_impossible(problem, range(len(problem.stops))).values())


def explain(problem: Problem, routes: Sequence[Route], left: Sequence[int]) -> tuple[Unserved, ...]:
    """A reason for each of the stops at indices `left`, which are on none of `routes`."""
    if not left:
        return ()
    reasons = _impossible(problem, left)
    rest = [at for at in left if at not in reasons]
    counts = [posting.vehicle.count for posting in problem.postings]
    idle = None in counts or sum(count or 0 for count in counts) > len(routes)
    largest = max((vehicle.limit() for vehicle in problem.fleet), default=math.inf)
    room = max((route.vehicle.limit() - route.load[0] for route in routes), default=0.0)
    more = max(1, math.ceil(sum(problem.stops[at].amount() for at in rest) / (largest or 1) - 1e-9))
    for at in rest:
        stop = problem.stops[at]
        if idle or stop.amount() <= room:
            reasons[at] = Unserved(stop, Cause.NOT_PLANNED, "not planned yet: solve again")
        else:
            text = (
                f"the fleet is full: it needs {quantity(stop.amount())}, and no vehicle has more "
                f"than {quantity(max(room, 0))} to spare; add at least {counted(more, 'vehicle')}"
            )
            reasons[at] = Unserved(stop, Cause.FLEET_FULL, text, "count")
    return tuple(reasons[at] for at in left)


def _impossible(problem: Problem, indices: Sequence[int]) -> dict[int, Unserved]:
    if not problem.fleet:
        return {}
    loads = problem.whole_loads
    largest = np.max([loads.capacity(vehicle) for vehicle in problem.fleet], axis=0)
    reasons = {}
    for row, dimension in np.argwhere(loads.demand[list(indices)] > largest).tolist():
        stop = problem.stops[indices[row]]
        needs = load_text(problem, stop.amount(dimension), dimension)
        limit = quantity(max(vehicle.limit(dimension) for vehicle in problem.fleet))
        text = f"needs {needs}, but the largest vehicle carries {limit}: split the order"
        reasons[indices[row]] = Unserved(stop, Cause.OVERSIZE, text, "demand")
    return reasons
