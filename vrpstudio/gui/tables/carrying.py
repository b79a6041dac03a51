"""What the fleet must carry, set against what it can."""

import math
from typing import NamedTuple

import numpy as np

from vrpstudio.model import Objective, Problem, Vehicle
from vrpstudio.model.routes import load_text
from vrpstudio.model.words import counted, quantity


class Carrying(NamedTuple):
    dimension: int
    sentence: str
    fits: bool


def carrying(problem: Problem) -> list[Carrying]:
    """A verdict on each kind of load that any stop needs.

    Only the stops that must be served, and that fit a vehicle, call for room.
    """
    loads = problem.whole_loads
    vehicles = [vehicle for vehicle in problem.posted_fleet if vehicle.count != 0]
    fitting = np.zeros(len(problem.stops), bool)
    for limits in {tuple(loads.capacity(vehicle)) for vehicle in vehicles}:
        fitting |= (loads.demand <= limits).all(axis=1)
    required = np.fromiter(map(problem.is_required, problem.stops), bool, len(problem.stops))
    needed = loads.demand[fitting & required].sum(axis=0)
    verdicts = []
    for dimension, demands in enumerate(loads.demand.T):
        total, whole, unit = int(demands.sum()), int(needed[dimension]), loads.scale[dimension]
        if not total and problem.objective != Objective.COST:
            continue
        text = f"Total demand {load_text(problem, total / unit, dimension)}"
        if 0 < whole < total:
            excluded = np.isin(np.arange(len(required)), list(problem.excluded))
            apart = {
                "excluded": excluded,
                "optional": ~required & ~excluded,
                "oversize": required & ~fitting,
            }
            kinds = " and ".join(kind for kind, stops in apart.items() if demands[stops].any())
            text += f", or {quantity(whole / unit)} without {kinds} orders"
        ending, fits = _verdict(problem, vehicles, dimension, whole)
        verdicts.append(Carrying(dimension, f"{text}{ending}.", fits))
    return verdicts


def _verdict(
    problem: Problem, vehicles: list[Vehicle], dimension: int, whole: int
) -> tuple[str, bool]:
    """How the sentence ends for a need of `whole` units, and whether that much fits."""
    loads = problem.whole_loads
    if not vehicles:
        return ", but there are no vehicles", False
    if not whole or any(math.isinf(vehicle.limit(dimension)) for vehicle in vehicles):
        return "", True
    limits = [int(loads.capacity(vehicle)[dimension]) for vehicle in vehicles]
    pairs = [(v.count, limit) for v, limit in zip(vehicles, limits, strict=True) if limit]
    if any(count is None for count, _ in pairs):
        return f": at least {counted(-(-whole // max(limits)), 'route')}", True
    need = whole / float(loads.scale[dimension])
    room = math.fsum((vehicle.count or 0) * vehicle.limit(dimension) for vehicle in vehicles)
    if whole > sum((count or 0) * limit for count, limit in pairs):
        return f", but the fleet carries {quantity(room)}", False
    return f": {need / room:.0%} of the fleet's {quantity(room)}", True
