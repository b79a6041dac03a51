"""What every algorithm takes and gives.

Places are numbered stops first, then depots. Distances and costs are whole numbers, so that a
running total never drifts; loads are whole numbers held in floats.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = Any  # a structured array
Record = Any
Indices = NDArray[np.uint32]

LONGEST_LEG = 10**9
REQUIRED = 2**38  # the price of leaving out a required stop: more than any way of serving it

STOP = np.dtype(
    [
        ("demand", "f8"),
        ("forfeit", "i8"),  # the price of leaving it out
        ("remoteness", "i8"),  # the round trip from the nearest depot
    ],
    align=True,
)
VEHICLE = np.dtype(
    [("capacity", "f8"), ("count", "i8"), ("start", "u4"), ("end", "u4")], align=True
)


def record(dtype: np.dtype[Any], **values: float) -> Record:
    """A mutable structure that Python and kernels share."""
    margin = 128 // dtype.itemsize + 1  # keeps threads off each other's cache lines
    fields = np.zeros(2 * margin + 1, dtype).view(np.recarray)[margin]
    for name, value in values.items():
        fields[name] = value
    return fields


class Table(NamedTuple):
    outward: NDArray[np.int32]
    inward: NDArray[np.int32]
    """The transpose of `outward`, so that legs into one place lie together in memory too."""
    symmetric: bool


class Points(NamedTuple):
    """For problems too large for a table: each leg is measured when it is needed."""

    points: NDArray[np.float64]
    """Two coordinates each in the plane, and three on the globe."""
    bend: float
    """One over the square of the diameter of the globe that they lie on; 0 in the plane."""
    steps: float
    lift: float
    unit: int
    """A leg is floor(length * steps + lift) * unit."""
    symmetric: bool = True


Distances = Table | Points


class Instance(NamedTuple):
    stops: Records
    vehicles: Records
    """One entry for each kind of vehicle at each depot."""
    distances: Distances
    near: Indices
    """Each stop's nearest other stops, nearest first."""


LEFT_OUT = -1
VISIT = np.dtype([("stop", "i4"), ("route", "i4"), ("vehicle", "i4")], align=True)
Visits = Records
"""A plan, or part of one: routes one after another, each in driving order.

`route` is the number of the route's first stop, so parts can be cut out with a mask and joined
by concatenation. It is LEFT_OUT for a stop on no route.
"""


def visits_of(routes: list[tuple[int, list[int]]], stops: int) -> Visits:
    """Visits for (vehicle, stops) pairs. Any other of the stops is left out."""
    rows = [(stop, route[0], vehicle) for vehicle, route in routes for stop in route]
    rest = np.setdiff1d(np.arange(stops), [stop for stop, _, _ in rows])
    return np.array(rows + [(stop, LEFT_OUT, 0) for stop in rest.tolist()], VISIT)


def routes_of(visits: Visits) -> list[tuple[int, list[int]]]:
    served = visits[visits["route"] != LEFT_OUT]
    starts = np.flatnonzero(served["route"] == served["stop"]).tolist()
    stops, vehicles = served["stop"].tolist(), served["vehicle"][starts].tolist()
    ends = [*starts[1:], len(stops)]
    return [(v, stops[a:b]) for v, a, b in zip(vehicles, starts, ends, strict=False)]


def route_count(visits: Visits) -> int:
    return int(np.count_nonzero(visits["route"] == visits["stop"]))


def joined(parts: list[Visits]) -> Visits:
    # As bytes, since numpy copies records one field at a time.
    return np.concatenate([part.view(np.uint8) for part in parts]).view(VISIT)
