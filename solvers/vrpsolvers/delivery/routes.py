"""The routes of a plan as it is built, and steepest 2-opt descent within one.

A row holds the depot, the stops from position 1, and the depot again. Gap g follows position g.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.delivery.job import DEPOT, Deliveries, Tour
from vrpsolvers.instance import REQUIRED, Indices, Record, record

NOWHERE = -1
NEVER = 2**62  # the cost of what cannot be done
ROUTE = np.dtype([("size", "i8"), ("length", "i8"), ("load", "f8"), ("duration", "f8")])
FLEET = np.dtype([("used", "i8")])


class Routes(NamedTuple):
    rows: Indices
    totals: NDArray
    """A ROUTE for each row."""
    route_of: NDArray[np.int64]
    fleet: Record


def new_routes(job: Deliveries) -> Routes:
    rows = np.zeros((job.stops, job.stops + 2), np.uint32)
    return Routes(rows, np.zeros(job.stops, ROUTE), np.full(job.stops + 1, NOWHERE), record(FLEET))


@helper
def detour(table: NDArray, before: int, stop: int, after: int) -> int:
    """What calling at a stop adds, in legs or in spans."""
    return table[before, stop] + table[stop, after] - table[before, after]


@helper
def clear(routes: Routes) -> None:
    routes.fleet.used = 0
    for stop in range(len(routes.route_of)):
        routes.route_of[stop] = NOWHERE


@helper
def open_route(routes: Routes) -> int:
    route = routes.fleet.used
    routes.fleet.used += 1
    totals = routes.totals[route]
    totals.size, totals.length, totals.load, totals.duration = 0, 0, 0.0, 0.0
    routes.rows[route, 1] = DEPOT
    return route


@helper
def insert(job: Deliveries, routes: Routes, route: int, gap: int, stop: int) -> None:
    row, totals = routes.rows[route], routes.totals[route]
    totals.length += detour(job.legs, row[gap], stop, row[gap + 1])
    if job.timed:
        totals.duration += detour(job.spans, row[gap], stop, row[gap + 1])
    totals.load += job.demand[stop]
    totals.size += 1
    for at in range(totals.size, gap, -1):
        row[at + 1] = row[at]
    row[gap + 1] = stop
    routes.route_of[stop] = route


@helper
def append(job: Deliveries, routes: Routes, route: int, stop: int) -> None:
    insert(job, routes, route, routes.totals[route].size, stop)


@helper
def remove(job: Deliveries, routes: Routes, route: int, at: int) -> None:
    row, totals = routes.rows[route], routes.totals[route]
    stop = row[at]
    totals.length -= detour(job.legs, row[at - 1], stop, row[at + 1])
    if job.timed:
        totals.duration -= detour(job.spans, row[at - 1], stop, row[at + 1])
    totals.load -= job.demand[stop]
    totals.size -= 1
    for later in range(at, totals.size + 2):
        row[later] = row[later + 1]
    if routes.route_of[stop] == route:  # in a swap, it may have joined its new route already
        routes.route_of[stop] = NOWHERE


@helper
def copy_route(job: Deliveries, source: Routes, route: int, target: Routes, into: int) -> None:
    for at in range(1, source.totals[route].size + 1):
        append(job, target, into, source.rows[route, at])


@helper
def disband(job: Deliveries, routes: Routes, route: int) -> None:
    """Leave a route's stops out. The last route takes its row."""
    for at in range(routes.totals[route].size, 0, -1):
        remove(job, routes, route, at)
    routes.fleet.used -= 1
    copy_route(job, routes, routes.fleet.used, routes, route)


@helper
def left_out(job: Deliveries, routes: Routes) -> int:
    count = job.stops
    for route in range(routes.fleet.used):
        count -= routes.totals[route].size
    return count


@helper
def cost(job: Deliveries, routes: Routes) -> int:
    total = left_out(job, routes) * REQUIRED
    for route in range(routes.fleet.used):
        total += routes.totals[route].length
    return total


@kernel
def pack(routes: Routes, tour: Tour) -> None:
    end = 0
    for route in range(routes.fleet.used):
        if routes.totals[route].size:
            for at in range(1, routes.totals[route].size + 2):
                tour[end] = routes.rows[route, at]
                end += 1
    for at in range(end, len(tour)):
        tour[at] = DEPOT


@kernel
def unpack(job: Deliveries, tour: Tour, routes: Routes) -> None:
    clear(routes)
    for at in range(len(tour)):
        if tour[at] != DEPOT:
            if at == 0 or tour[at - 1] == DEPOT:
                open_route(routes)
            append(job, routes, routes.fleet.used - 1, tour[at])


@kernel
def two_opt(job: Deliveries, routes: Routes, route: int) -> None:
    row, totals = routes.rows[route], routes.totals[route]
    while True:
        change, first, last = best_reversal(job, routes, route)
        if change == 0:
            return
        totals.length += change
        if job.timed:
            totals.duration += _reversal(job.spans, row, first, last)
        while first < last:
            row[first], row[last] = row[last], row[first]
            first, last = first + 1, last - 1


@helper
def best_reversal(job: Deliveries, routes: Routes, route: int) -> tuple[int, int, int]:
    """The change in length, and the first and last positions of the stretch to reverse."""
    row, totals = routes.rows[route], routes.totals[route]
    slack = job.max_duration - totals.duration
    best = 0, 0, 0
    for first in range(1, totals.size):
        inside = 0
        for last in range(first + 1, totals.size + 1):
            if not job.symmetric:
                inside += _turning(job.legs, row, last)
            change = inside + _reconnection(job.legs, row, first, last)
            if change < best[0] and (
                not job.timed or _reversal(job.spans, row, first, last) <= slack
            ):
                best = change, first, last
    return best


@helper
def _turning(table: NDArray, row: Indices, at: int) -> int:
    """The change from driving the leg into a position the other way."""
    return table[row[at], row[at - 1]] - table[row[at - 1], row[at]]


@helper
def _reconnection(table: NDArray, row: Indices, first: int, last: int) -> int:
    before, head, tail, after = row[first - 1], row[first], row[last], row[last + 1]
    return table[before, tail] + table[head, after] - table[before, head] - table[tail, after]


@helper
def _reversal(table: NDArray, row: Indices, first: int, last: int) -> int:
    change = _reconnection(table, row, first, last)
    for at in range(first + 1, last + 1):
        change += _turning(table, row, at)
    return change
