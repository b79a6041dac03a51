"""Steepest 2-opt descent within a route."""

from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.delivery.job import Deliveries
from vrpsolvers.delivery.routes import Routes
from vrpsolvers.instance import Indices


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
