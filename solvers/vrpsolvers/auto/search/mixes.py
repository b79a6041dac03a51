"""Changes to a plan's mix of vehicles.

One step of an anneal seldom gains by another vehicle, since the routes around have to be reshaped
first. So such changes are made beforehand, and judged only after an anneal.
"""

import numpy as np

from vrpsolvers.instance import LEFT_OUT, Instance, Visits, route_count, vehicles_used

DISBAND = 0.2  # the chance that a route loses its vehicle instead
CHANGES = 4  # that make a plan's mix quite another


def has_mixed_fleet(instance: Instance) -> bool:
    """Of several sizes at one depot, with no stop tied to a vehicle."""
    vehicles, rules = instance.vehicles, instance.rules
    if rules.barred.any() or rules.tasks["reassignment_penalty"].any():
        return False
    return len(np.unique(vehicles[["start", "capacity"]])) > len(np.unique(vehicles["start"]))


def shaken(instance: Instance, visits: Visits, generator: np.random.Generator) -> Visits:
    """A plan to repair, in which several routes have another vehicle."""
    visits = visits.copy()
    for _ in range(min(CHANGES, route_count(visits))):
        _change_a_vehicle(instance, visits, generator)
    return visits


def _change_a_vehicle(instance: Instance, visits: Visits, generator: np.random.Generator) -> None:
    """A route gets an idle vehicle of its depot, or else another route's, in exchange."""
    firsts, used = visits[visits["route"] == visits["stop"]], vehicles_used(instance, visits)
    route, starts = firsts[generator.integers(len(firsts))], instance.vehicles["start"]
    old, on_route = route["vehicle"], visits["route"] == route["stop"]
    others = np.setdiff1d(np.flatnonzero(starts == starts[old]), old)
    if not len(others) or generator.random() < DISBAND:
        visits["route"][on_route] = LEFT_OUT
    elif used[new := generator.choice(others)] < instance.vehicles["count"][new]:
        visits["vehicle"][on_route] = new
    elif used[new]:
        other = generator.choice(firsts["stop"][firsts["vehicle"] == new])
        visits["vehicle"][on_route], visits["vehicle"][visits["route"] == other] = new, old
