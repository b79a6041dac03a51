"""What the fleet must carry, set against what it can."""

from typing import NamedTuple

import numpy as np

from vrpstudio.model import Objective, Problem
from vrpstudio.model.arrays import UNLIMITED
from vrpstudio.model.units import load_text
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
    vehicles = [vehicle for vehicle in problem.stationed_fleet if vehicle.count != 0]
    fitting = np.zeros(len(problem.stops), bool)
    for limits in {tuple(loads.capacity(vehicle)) for vehicle in vehicles}:
        fitting |= (loads.demand <= limits).all(axis=1)
    required = problem.required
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
        ending, fits = _verdict(problem, dimension, whole)
        verdicts.append(Carrying(dimension, f"{text}{ending}.", fits))
    return verdicts


def _verdict(problem: Problem, dimension: int, need: int) -> tuple[str, bool]:
    """How the sentence ends for a need of so many whole units, and whether that much fits."""
    fleet = problem.capacities[dimension]
    if problem.fleet_size == 0:
        return ", but there are no vehicles", False
    if not need or fleet.largest == fleet.total == UNLIMITED:
        return "", True
    if fleet.total == UNLIMITED:
        return f": at least {counted(fleet.routes_for(need) or 0, 'route')}", True
    room = quantity(fleet.nominal / problem.whole_loads.scale[dimension])
    if need > fleet.total:
        return f", but the fleet carries {room}", False
    return f": {fleet.share(need):.0%} of the fleet's {room}", True
