"""What every algorithm takes and gives.

Places are numbered stops first, then depots; in a street job junctions, then depots. Distances and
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
        ("base", "u4"),  # where it reloads if there are no tips: its start, unless it is under way
        ("layer", "u4"),  # of `Layers`
        ("day", "i4"),  # of a `Week`, from 0
        ("driver", "i4"),  # the same on each day; ANY_DRIVER unless customers keep theirs
        ("fixed_cost", "f8"),  # the cost of using it
        ("distance_cost", "f8"),  # the cost of a unit of length
        ("time_cost", "f8"),  # and of a unit of its duration
        ("max_length", "f8"),
        ("max_duration", "f8"),
        ("leaves_from", "f8"),
        ("leaves_by", "f8"),
        ("ends_by", "f8"),
        ("pace", "f8"),  # the time that it takes over a unit of `drives`
        ("waits_from", "f8"),  # the moment from which its customers' waiting counts
        ("overtime_after", "f8"),
        ("overtime_cost", "f8"),
        ("trips", "f8"),
        ("reload_time", "f8"),
        ("break_duration", "f8"),
        ("break_start", "f8"),
        ("break_end", "f8"),
        ("break_after", "f8"),
        ("leaves_at_once", "?"),  # whether it may as well, or must
        ("hurries", "?"),  # whether, of two ways to make a call, the sooner is always the better
        ("picks_windows", "?"),  # whether its segments can then tell which window to use
        ("is_bounded", "?"),  # whether they never tell when they are exact
        ("may_miss_break", "?"),  # whether goods can hold it back until its break is past
        ("may_rest_freely", "?"),  # whether breaks cost nothing, and fit between any services
    ],
    align=True,
)
TASK = np.dtype(
    [
        ("length", "f8"),  # driven while serving it
        ("reassignment_penalty", "f8"),  # the cost of serving it with another vehicle type
        ("home", "i4"),  # than this
        ("needs", "i4"),  # its row of `barred`
        ("partner", "i4"),  # the stop that is removed and put back with it, or -1
        ("priority", "i4"),  # from 0, which comes first
        ("loaded", "f8"),  # at the depot, for it
        ("unloaded", "f8"),  # there, from it
        ("bulk", "f8"),  # its part of a route's work, where there is no clock
        ("service", "f8"),  # the time from entry to exit,
        ("along", "f8"),  # but for this, which depends on the vehicle's pace
        ("opens", "f8"),
        ("closes", "f8"),
        ("release", "f8"),
        ("rows", "f8"),  # how many orders it stands for
        ("setup", "f8"),
        # As in a `LoadSegment`.
        ("net", "f8"),
        ("peak", "f8"),
        ("collects", "f8"),
        ("delivers", "f8"),
        ("opens_pair", "f8"),  # 1 for a pair's pickup, and -1 for its delivery
        ("late_cost", "f8"),  # of a unit of time from `closes`
        ("deadline", "f8"),  # to this
        ("first_pause", "i4"),
        ("pauses", "i4"),
        ("worth", "f8"),  # what its priority loses if it is left out
    ],
    align=True,
)
GOODS = np.dtype([("loaded", "f8"), ("net", "f8"), ("peak", "f8"), ("weight", "f8")])
DEPOT = np.dtype([("opens", "f8"), ("closes", "f8"), ("service", "f8")])
POLICY = np.dtype(
    [
        ("timed", "?"),  # whether anything depends on the clock
        ("windows", "?"),  # whether any stop has one
        ("same_pace", "?"),  # whether `drives` equals the distances
        ("for_profit", "?"),  # whether the prizes are the objective, and length only breaks ties
        ("paid", "?"),  # whether time has a cost
        ("streets", "?"),
        ("needs_mending", "?"),  # whether there are pairs, reloads or barred vehicles
        ("first_depot", "i8"),  # among the places
        ("priorities", "i8"),  # how many there are; 0 if all are alike
        ("speed", "f8"),  # the length that a unit of time usually covers
        ("least_pace", "f8"),  # the least time that a unit of detour takes
        ("fault", "f8"),  # the length that is as bad as a broken rule of order, or a trip too many
        ("least_late_cost", "f8"),  # of those that are not 0
        ("latency_weight", "f8"),  # the cost of a unit of time before a stop's service
        ("fair_share", "f8"),  # of duration if timed, or else of bulk
        ("unfairness", "f8"),  # the cost of a unit of work beyond it
        ("day_unfairness", "f8"),  # likewise beyond a day's share
    ],
    align=True,
)
ANY_DRIVER = -1
SIBLING = np.dtype(
    [
        ("customer", "i4"),
        ("sibling", "i4"),  # its customer's next visit, in a ring
        ("calendar", "i4"),
    ]
)
CALENDAR = np.dtype(
    [
        ("days", "i8"),  # a bit for each that is allowed
        ("visits", "i4"),
        ("spacing", "i4"),  # its row of `clashes`
        ("first_pattern", "i4"),
        ("patterns", "i4"),  # or 0, if any visits that keep the spacing will do
        ("driver", "i4"),
        ("is_flexible", "?"),  # whether its visits may gain by moving together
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


class Layers(NamedTuple):
    """For vehicles that differ in their roads. As a `Table`, it has the least of each leg."""

    outward: NDArray[np.int32]
    inward: NDArray[np.int32]
    symmetric: bool
    by_layer: NDArray[np.int32]
    """An `outward` for each."""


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


Distances = Table | Layers | Points | OpenPoints


class WorkingDay(NamedTuple):
    """The parts of the kernel that most problems do without, and whether this one needs each."""

    cargo: bool = False
    """Loads that depend on the order. No stop has a `demand` then."""
    backhauls_last: bool = False
    pairs: bool = False
    reloads: bool = False
    releases: bool = False
    setups: bool = False
    speeds: bool = False
    priorities: bool = False
    bounded: bool = False
    """Rules under which segments may give only a bound on a route's cost."""


NO_DAY = WorkingDay()


class Week(NamedTuple):
    """Over several days, each of a customer's visits is a stop, and each vehicle type has a day."""

    visits: Records = np.zeros(0, SIBLING)
    """One for each stop."""
    calendars: Records = np.zeros(0, CALENDAR)
    patterns: NDArray[np.int64] = np.zeros(0, np.int64)
    clashes: NDArray[np.int64] = np.zeros((0, 0), np.int64)
    """By spacing and day, the days that are too near it."""
    shares: NDArray[np.float64] = np.zeros(0)
    """Each day's fair share of the work."""


class Rules(NamedTuple):
    """All that a problem may have beyond one vehicle type with one capacity."""

    tasks: Records
    """One for each stop."""
    drives: Distances
    """Driving times."""
    amounts: NDArray[np.float64]
    """Stops by further loads that simply add up. A limit on stops is one such load."""
    limits: NDArray[np.float64]
    """Vehicles by further loads."""
    weights: NDArray[np.float64]
    """For each further load, the length that is as bad as a unit too much of it."""
    goods: Records
    """Stops by further loads that depend on the order."""
    holds: NDArray[np.float64]
    """Vehicles by those loads."""
    barred: NDArray[np.bool_]
    """The stops' needs by vehicles."""
    pauses: NDArray[np.float64]
    """When each time between two of a stop's windows starts and ends."""
    depots: Records
    """The places from `first_depot` on."""
    tips: Indices
    """The only places of reloading, if there are any."""
    policy: Record
    day: Any = None
    """`WorkingDay`, or None."""
    week: Week = Week()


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
    one_tour: bool = False
    """Whether it is plain delivery of many stops that all fit one vehicle."""
    days: Any = None
    """How many there are, if the `Week` counts. With None, the kernel is compiled without it."""
    length_scale: float = 1.0
    """The whole units in one of the user's."""
    load_scale: float = 1.0


LEFT_OUT = -1
VISIT = np.dtype(
    [("stop", "i4"), ("route", "i4"), ("vehicle", "i4"), ("turned", "i4"), ("reload", "i4")]
)
Visits = Records
"""A plan, or part of one: routes one after another, each in driving order.

`route` is the number of the route's first stop, so parts can be cut out with a mask and joined
by concatenation. It is LEFT_OUT for a stop on no route. `turned` is 1 for a street that is
served from its exit to its entry. `reload` is the place of one that follows the stop, or 0.
"""


def visits_of(routes: list[tuple[int, list[int]]], stops: int) -> Visits:
    """Visits for (vehicle, stops) pairs. Any other of the stops is left out."""
    rows = [(stop, route[0], vehicle, 0, 0) for vehicle, route in routes for stop in route]
    rest = np.setdiff1d(np.arange(stops), [row[0] for row in rows])
    return np.array(rows + [(stop, LEFT_OUT, 0, 0, 0) for stop in rest.tolist()], VISIT)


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


def nearest_in_rows(legs: NDArray[np.int64], count: int) -> Indices:
    """The columns of each row's `count` shortest legs, in order. No leg may be over 2**40."""
    # With the column in the low bits, ties fall the same way on every machine.
    keys = (legs << 22) | np.arange(legs.shape[1])
    least = np.sort(np.partition(keys, count, axis=1)[:, :count], axis=1)
    return (least & (2**22 - 1)).astype(np.uint32)
