"""What every algorithm takes and gives.

Places are numbered stops first, then depots; in a street job they are junctions. Distances and
costs are whole numbers, so that a running total never drifts; loads and times are whole numbers
held in floats.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = Any  # a structured array
Record = Any
Indices = NDArray[np.uint32]

LONGEST_LEG = 10**9
IMPASSABLE = LONGEST_LEG + 1
REQUIRED = 2**38  # the cost of leaving out a required stop: more than any way of serving it
LOCKED = 2**46  # the cost of breaking a lock: more than one move can ever gain
ENDLESS = 2.0**50  # a time or a length that is no limit
STEEPNESS = 10  # work that is a tenth beyond the fair share is charged double

STOP = np.dtype(
    [
        ("demand", "f8"),
        ("prize", "i8"),  # the cost of leaving it out
        ("remoteness", "i4"),  # the round trip from the nearest depot
        ("entry", "u4"),  # the places where service starts and ends: they differ for a street
        ("exit", "u4"),
        ("listed", "u4"),  # its position in the user's list, which some published methods follow
        ("two_way", "?"),  # whether it may be served from exit to entry instead
        ("driven", "?"),  # whether it is one of a route's first stops, which must stay as they are
    ],
    align=True,
)
VEHICLE = np.dtype(
    [
        ("capacity", "f8"),
        ("count", "i8"),
        ("start", "u4"),
        ("end", "u4"),
        # The rest counts only where there are `Rules`.
        ("fixed_cost", "f8"),  # the cost of using it
        ("distance_cost", "f8"),  # the cost of a unit of length
        ("time_cost", "f8"),  # and of a unit of its duration
        ("max_length", "f8"),
        ("max_duration", "f8"),
        ("leaves_from", "f8"),
        ("leaves_by", "f8"),
        ("ends_by", "f8"),
    ],
    align=True,
)
TASK = np.dtype(
    [
        ("length", "f8"),  # driven while serving it
        ("service", "f8"),  # the time from entry to exit
        ("opens", "f8"),
        ("closes", "f8"),
        ("home", "i8"),  # a vehicle type,
        ("reassignment_penalty", "f8"),  # and the cost of serving it with another
    ]
)
POLICY = np.dtype(
    [
        ("timed", "?"),  # whether anything depends on the clock
        ("windows", "?"),  # whether any stop has one
        ("same_pace", "?"),  # whether `drives` equals the distances
        ("for_profit", "?"),  # whether the prizes are the objective, and length only breaks ties
        ("speed", "f8"),  # the length that a unit of time usually covers
        ("latency_weight", "f8"),  # the cost of a unit of time before a stop's service
        ("fair_share", "f8"),  # of duration if timed, or else of load
        ("unfairness", "f8"),  # the cost of a unit of work beyond it
    ],
    align=True,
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


class OpenPoints(NamedTuple):
    """Points, and a place where open routes end, which is no distance from any of them."""

    space: Points
    nowhere: int
    symmetric: bool = True


Distances = Table | Points | OpenPoints


class Rules(NamedTuple):
    """All that a problem may have beyond one vehicle type with one capacity."""

    tasks: Records
    """One for each stop."""
    drives: Distances
    """Driving times."""
    amounts: NDArray[np.float64]
    """Stops by further loads. A limit on stops is one such load, and so is each skill."""
    limits: NDArray[np.float64]
    """Vehicles by further loads."""
    weights: NDArray[np.float64]
    """For each further load, the length that is as bad as a unit too much of it."""
    policy: Record


class Instance(NamedTuple):
    stops: Records
    vehicles: Records
    """One entry for each vehicle type at each depot."""
    distances: Distances
    near: Indices
    """Each stop's nearest other stops, nearest first."""
    rules: Any = None
    """`Rules`, or None for plain delivery."""
    short_cuts: bool = False
    """Whether a detour through a stop can be far shorter than a leg, such as a forbidden one."""


LEFT_OUT = -1
VISIT = np.dtype([("stop", "i4"), ("route", "i4"), ("vehicle", "i4"), ("turned", "i4")])
Visits = Records
"""A plan, or part of one: routes one after another, each in driving order.

`route` is the number of the route's first stop, so parts can be cut out with a mask and joined
by concatenation. It is LEFT_OUT for a stop on no route. `turned` is 1 for a street that is
served from its exit to its entry.
"""


def visits_of(routes: list[tuple[int, list[int]]], stops: int) -> Visits:
    """Visits for (vehicle, stops) pairs. Any other of the stops is left out."""
    rows = [(stop, route[0], vehicle, 0) for vehicle, route in routes for stop in route]
    rest = np.setdiff1d(np.arange(stops), [row[0] for row in rows])
    return np.array(rows + [(stop, LEFT_OUT, 0, 0) for stop in rest.tolist()], VISIT)


def routes_of(visits: Visits) -> list[tuple[int, list[int]]]:
    served = visits[visits["route"] != LEFT_OUT]
    starts = np.flatnonzero(served["route"] == served["stop"]).tolist()
    stops, vehicles = served["stop"].tolist(), served["vehicle"][starts].tolist()
    ends = [*starts[1:], len(stops)]
    return [(v, stops[a:b]) for v, a, b in zip(vehicles, starts, ends, strict=False)]


def route_count(visits: Visits) -> int:
    return int(np.count_nonzero(visits["route"] == visits["stop"]))


def vehicles_used(instance: Instance, visits: Visits) -> NDArray[np.int64]:
    """How many routes each vehicle type drives."""
    firsts = visits["route"] == visits["stop"]
    return np.bincount(visits["vehicle"][firsts], minlength=len(instance.vehicles))


def joined(parts: list[Visits]) -> Visits:
    # As bytes, since numpy copies records one field at a time.
    return np.concatenate([part.view(np.uint8) for part in parts]).view(VISIT)
