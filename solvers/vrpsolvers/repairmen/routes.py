"""Routes with running sums, from which any rearrangement is priced in constant time.

Position 0 of a route is the depot, and its stops follow.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.instance import Instance, Record, Records, record
from vrpsolvers.leg_table import LegTable

NEIGHBOURHOODS = 6
UNKNOWN = -1
HEAVIEST_PENALTY = 2.0**60  # so that the scores of two routes can be added up
MARK = np.dtype(
    [
        ("place", "i8"),
        # Totals from the depot up to this position.
        ("time", "i8"),
        ("waiting", "i8"),
        ("length", "i8"),
        ("load", "f8"),
        # The same, with every leg driven the other way.
        ("back_time", "i8"),
        ("back_waiting", "i8"),
        ("back_length", "i8"),
    ]
)
TOTAL = np.dtype([("size", "i8"), ("waiting", "i8"), ("score", "i8"), ("excess", "f8")])
PRICES = np.dtype([("penalty", "f8"), ("length", "f8"), ("load", "f8")])


class Routes(NamedTuple):
    marks: Records
    """By route and position."""
    totals: Records
    gains: NDArray[np.int64]
    """The best gain by neighbourhood and pair of routes, or UNKNOWN since either changed."""
    prices: Record
    """PF, and the time that a unit of length or of load beyond the limit counts as."""


class Trip(NamedTuple):
    """A route in the making, as service starts at its last place."""

    place: int
    time: int
    waiting: int
    length: int
    load: float


def empty_routes(instance: Instance, table: LegTable, penalty: float) -> Routes:
    count, stops = int(instance.vehicles[0]["count"]), len(instance.stops)
    marks = np.zeros((count, stops + 1), MARK)
    marks["place"][:, 0] = table.vehicle.start
    # One usual stop too many counts as one usual drive from the depot.
    drive = max(table.legs["time"][table.vehicle.start, :stops].mean(), 1.0)
    load = drive / (table.demand[:stops].mean() or 1.0)
    prices = record(PRICES, penalty=penalty, length=1 / instance.rules.policy.speed, load=load)
    gains = np.full((NEIGHBOURHOODS, count, count), UNKNOWN, np.int64)
    return Routes(marks, np.zeros(count, TOTAL), gains, prices)


def stops_of(routes: Routes) -> list[list[int]]:
    sizes = routes.totals["size"].tolist()
    places = routes.marks["place"]
    return [places[route, 1 : size + 1].tolist() for route, size in enumerate(sizes) if size]


def load(table: LegTable, routes: Routes, stops: list[list[int]]) -> NDArray[np.bool_]:
    """Replace the routes, as far as there are vehicles. Returns which stops are on none."""
    pending = np.ones(table.vehicle.start, bool)
    routes.totals["size"] = 0
    for route, visits in enumerate(stops[: len(routes.totals)]):
        routes.marks["place"][route, 1 : len(visits) + 1] = visits
        routes.totals["size"][route] = len(visits)
        pending[visits] = False
    _refresh_all(table, routes)
    return pending


@helper
def size(routes: Routes, route: int) -> int:
    return routes.totals[route]["size"]


@helper
def up_to(routes: Routes, route: int, position: int) -> Trip:
    mark = routes.marks[route, position]
    return Trip(mark.place, mark.time, mark.waiting, mark.length, mark.load)


@helper
def visit(table: LegTable, trip: Trip, stop: int) -> Trip:
    leg = table.legs[trip.place, stop]
    time, load = trip.time + leg.time, trip.load + table.demand[stop]
    return Trip(stop, time, trip.waiting + time, trip.length + leg.length, load)


@helper
def follow(table: LegTable, trip: Trip, marks: Records, first: int, last: int) -> Trip:
    """Go on along one route's positions from `first` to `last`, if there are any."""
    if first > last:
        return trip
    before, head, tail = marks[first - 1], marks[first], marks[last]
    leg = table.legs[trip.place, head.place]
    delay = trip.time + leg.time - head.time
    return Trip(
        tail.place,
        tail.time + delay,
        trip.waiting + tail.waiting - before.waiting + delay * (last - first + 1),
        trip.length + leg.length + tail.length - head.length,
        trip.load + tail.load - before.load,
    )


@helper
def follow_back(table: LegTable, trip: Trip, marks: Records, first: int, last: int) -> Trip:
    """Go on along one route's positions from `last` back to `first`."""
    before, head, tail = marks[first - 1], marks[first], marks[last]
    leg = table.legs[trip.place, tail.place]
    horizon = trip.time + leg.time + tail.back_time  # less a stop's back_time, it is its wait
    return Trip(
        head.place,
        horizon - head.back_time,
        trip.waiting + horizon * (last - first + 1) - tail.back_waiting + before.back_waiting,
        trip.length + leg.length + tail.back_length - head.back_length,
        trip.load + tail.load - before.load,
    )


@helper
def excess(table: LegTable, prices: Record, trip: Trip) -> float:
    """How far the trip is over its limits if it ends here, as a time. 0 if it is feasible."""
    vehicle = table.vehicle
    home = table.legs[trip.place, vehicle.end]
    return (
        max(trip.length + home.length - vehicle.max_length, 0) * prices.length
        + max(trip.time + home.time - vehicle.max_duration, 0)
        + max(trip.load - vehicle.capacity, 0.0) * prices.load
    )


@helper
def score(table: LegTable, prices: Record, trip: Trip) -> int:
    """One route's share of W' (equation 5)."""
    return trip.waiting + int(min(prices.penalty * excess(table, prices, trip), HEAVIEST_PENALTY))


@helper
def spliced(table: LegTable, routes: Routes, route: int, kept: int, stop: int, rest: int) -> Trip:
    """The route up to position `kept`, then `stop`, then the route from position `rest` on."""
    trip = visit(table, up_to(routes, route, kept), stop)
    return follow(table, trip, routes.marks[route], rest, size(routes, route))


@helper
def without(table: LegTable, routes: Routes, route: int, position: int) -> Trip:
    trip = up_to(routes, route, position - 1)
    return follow(table, trip, routes.marks[route], position + 1, size(routes, route))


@helper
def take(routes: Routes, route: int, position: int) -> int:
    """Like `put` and `exchange`, it leaves the sums to `refresh`."""
    marks = routes.marks[route]
    stop = marks[position].place
    for at in range(position, size(routes, route)):
        marks[at].place = marks[at + 1].place
    routes.totals[route]["size"] -= 1
    return stop


@helper
def put(routes: Routes, route: int, after: int, stop: int) -> None:
    marks = routes.marks[route]
    for at in range(size(routes, route), after, -1):
        marks[at + 1].place = marks[at].place
    marks[after + 1].place = stop
    routes.totals[route]["size"] += 1


@helper
def exchange(routes: Routes, route: int, position: int, other: int, partner: int) -> None:
    one, two = routes.marks[route, position], routes.marks[other, partner]
    one.place, two.place = two.place, one.place


@kernel
def refresh(table: LegTable, routes: Routes, route: int) -> None:
    trip = up_to(routes, route, 0)
    for position in range(1, size(routes, route) + 1):
        before, mark = routes.marks[route, position - 1], routes.marks[route, position]
        trip = visit(table, trip, mark.place)
        _, mark.time, mark.waiting, mark.length, mark.load = trip
        back = table.legs[mark.place, before.place]
        mark.back_time = before.back_time + back.time
        mark.back_waiting = before.back_waiting + mark.back_time
        mark.back_length = before.back_length + back.length
    total = routes.totals[route]
    total.waiting, total.excess = trip.waiting, excess(table, routes.prices, trip)
    total.score = score(table, routes.prices, trip)
    for kind in range(NEIGHBOURHOODS):
        for other in range(len(routes.totals)):
            routes.gains[kind, route, other] = routes.gains[kind, other, route] = UNKNOWN


@kernel
def _refresh_all(table: LegTable, routes: Routes) -> None:
    for route in range(len(routes.totals)):
        refresh(table, routes, route)
