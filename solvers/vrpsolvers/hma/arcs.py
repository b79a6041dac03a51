"""Tasks, arcs and sequences (section 2).

A task is a street to serve. Its arcs are 2 * task, from its entry to its exit, and 2 * task + 1,
the other way. Both arcs of a one-way street run the feasible way, so no move can break that rule.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.instance import LEFT_OUT, Instance, Records, Table, Visits, visits_of

ARC = np.dtype([("entry", "u4"), ("exit", "u4"), ("demand", "i8"), ("density", "f8")])
DEPOT = -1
Sequence = NDArray[np.int32]
"""Arcs in driving order, with DEPOT (the dummy task) after each route."""


class Solution(NamedTuple):
    cost: int
    sequence: Sequence


def table_of(instance: Instance) -> Table:
    assert isinstance(instance.distances, Table)
    return instance.distances


def arcs_of(instance: Instance) -> Records:
    stops = instance.stops
    arcs = np.zeros((len(stops), 2), ARC)
    for end, other in (("entry", "exit"), ("exit", "entry")):
        arcs[end][:, 0] = stops[end]
        arcs[end][:, 1] = np.where(stops["two_way"], stops[other], stops[end])
    arcs["demand"] = stops["demand"][:, None]
    arcs["density"] = (stops["demand"] / np.maximum(instance.rules.tasks["length"], 1))[:, None]
    return arcs.ravel().view(np.recarray)


def routes_in(sequence: Sequence) -> list[Sequence]:
    ends = np.flatnonzero(sequence == DEPOT).tolist()
    return [sequence[last + 1 : end] for last, end in zip([-1, *ends], ends, strict=False)]


def as_visits(instance: Instance, sequence: Sequence) -> Visits:
    routes = [(0, (route // 2).tolist()) for route in routes_in(sequence)]
    visits = visits_of(routes, len(instance.stops))
    visits["turned"] = sequence[sequence != DEPOT] % 2 * instance.stops["two_way"][visits["stop"]]
    return visits


def feasible_part(instance: Instance, visits: Visits) -> Sequence:
    """The routes of an earlier plan, less the tasks that overload them."""
    sequence: list[int] = []
    room = 0.0
    served = visits[visits["route"] != LEFT_OUT]
    for task, route, turned in served[["stop", "route", "turned"]].tolist():
        if task == route:
            sequence.append(DEPOT)
            room = instance.vehicles[0]["capacity"]
        if (demand := instance.stops["demand"][task]) <= room:
            sequence.insert(-1, 2 * task + turned)
            room -= demand
    return np.array(sequence, np.int32)
