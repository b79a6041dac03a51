"""Cheapest insertion. Ties go to the lowest stop, then the first route, then the first gap."""

from typing import NamedTuple

import numpy as np

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.delivery.job import DEPOT, Deliveries
from vrpsolvers.delivery.routes import NEVER, NOWHERE, Routes, detour, insert, open_route
from vrpsolvers.instance import Records

INSERTION = np.dtype([("cost", "i8"), ("route", "i8"), ("gap", "i8")])


class Insertion(NamedTuple):
    cost: int
    route: int
    gap: int


def new_insertions(job: Deliveries) -> Records:
    """Room for each waiting stop's cheapest place."""
    return np.zeros(job.stops + 1, INSERTION)


@helper
def has_room(job: Deliveries, routes: Routes, route: int, stop: int) -> bool:
    return routes.totals[route].load + job.demand[stop] <= job.capacity


@helper
def has_time(job: Deliveries, routes: Routes, route: int, gap: int, stop: int) -> bool:
    if not job.timed:
        return True
    added = detour(job.spans, routes.rows[route, gap], stop, routes.rows[route, gap + 1])
    return routes.totals[route].duration + added <= job.max_duration


@helper
def cheapest_place(job: Deliveries, routes: Routes, stop: int) -> Insertion:
    """Its cost is NEVER if the stop fits nowhere."""
    best = Insertion(NEVER, NOWHERE, 0)
    for route in range(routes.fleet.used):
        if has_room(job, routes, route, stop):
            row = routes.rows[route]
            for gap in range(routes.totals[route].size + 1):
                cost = detour(job.legs, row[gap], stop, row[gap + 1])
                if cost < best.cost and has_time(job, routes, route, gap, stop):
                    best = Insertion(cost, route, gap)
    return best


@helper
def can_start_route(job: Deliveries, routes: Routes, stop: int) -> bool:
    if routes.route_of[stop] != NOWHERE or routes.fleet.used >= job.vehicles:
        return False
    in_time = not job.timed or detour(job.spans, DEPOT, stop, DEPOT) <= job.max_duration
    return in_time and job.demand[stop] <= job.capacity


@helper
def next_seed(job: Deliveries, routes: Routes) -> int:
    """The lowest stop that can start a new route, or DEPOT."""
    for stop in range(1, job.stops + 1):
        if can_start_route(job, routes, stop):
            return stop
    return DEPOT


@kernel
def insert_cheapest(job: Deliveries, routes: Routes, insertions: Records) -> None:
    """Place the waiting stops, cheapest first, starting a new route whenever none fits."""
    for stop in range(1, job.stops + 1):
        if routes.route_of[stop] == NOWHERE:
            _note(insertions, stop, cheapest_place(job, routes, stop))
    while True:
        stop = _cheapest_stop(job, routes, insertions)
        if stop != DEPOT:
            route, gap = insertions[stop].route, insertions[stop].gap
        else:
            stop = next_seed(job, routes)
            if stop == DEPOT:
                return
            route, gap = open_route(routes), 0
        insert(job, routes, route, gap, stop)
        for other in range(1, job.stops + 1):
            if routes.route_of[other] == NOWHERE:
                _revise(job, routes, insertions, other, route, gap)


@helper
def _note(insertions: Records, stop: int, insertion: Insertion) -> None:
    insertions[stop].cost, insertions[stop].route, insertions[stop].gap = insertion


@helper
def _cheapest_stop(job: Deliveries, routes: Routes, insertions: Records) -> int:
    best, least = DEPOT, NEVER
    for stop in range(1, job.stops + 1):
        if routes.route_of[stop] == NOWHERE and insertions[stop].cost < least:
            best, least = stop, insertions[stop].cost
    return best


@helper
def _revise(
    job: Deliveries, routes: Routes, insertions: Records, stop: int, route: int, split: int
) -> None:
    """Bring a stop's insertion up to date after gap `split` of a route has become two."""
    insertion, row = insertions[stop], routes.rows[route]
    fits = has_room(job, routes, route, stop)
    if insertion.route == route:
        insertion.gap += insertion.gap > split
        if insertion.gap == split or not (
            fits and has_time(job, routes, route, insertion.gap, stop)
        ):
            _note(insertions, stop, cheapest_place(job, routes, stop))
            return
    if fits:
        for gap in range(split, split + 2):
            cost = detour(job.legs, row[gap], stop, row[gap + 1])
            is_better = (cost, route, gap) < (insertion.cost, insertion.route, insertion.gap)
            if is_better and has_time(job, routes, route, gap, stop):
                _note(insertions, stop, Insertion(cost, route, gap))
