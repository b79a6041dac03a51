"""A delivery problem as the papers number it: the depot is 0, and stops count from 1."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.instance import ENDLESS, Indices, Instance, Visits, routes_of, visits_of
from vrpsolvers.legs import leg_tables

DEPOT = 0

Tour = Indices
"""A plan in one row: each route's stops and then the depot, with more depots as padding."""


class Deliveries(NamedTuple):
    legs: NDArray[np.int32]
    spans: NDArray[np.float64]
    """Each leg's driving time plus half the service at either end. Empty unless `timed`."""
    demand: NDArray[np.float64]
    capacity: float
    max_duration: float
    stops: int
    vehicles: int
    timed: bool
    symmetric: bool


def listed_order(instance: Instance) -> NDArray[np.int64]:
    """The instance's stops in the order of the user's list."""
    return np.argsort(instance.stops["listed"])


def deliveries_of(instance: Instance) -> Deliveries:
    order, vehicle, rules = listed_order(instance), instance.vehicles[0], instance.rules
    places = np.append(vehicle["start"], instance.stops["entry"][order])
    lengths, drives = leg_tables(instance, places)
    legs = lengths.astype(np.int32)
    timed = rules is not None and bool(rules.policy.timed)
    spans = np.zeros((0, 0))
    if timed:
        half = np.append(0, rules.tasks["service"][order]) / 2
        spans = drives + half[:, None] + half
    np.fill_diagonal(legs, 0)
    np.fill_diagonal(spans, 0)
    return Deliveries(
        legs,
        spans,
        demand=np.append(0, instance.stops["demand"][order]),
        capacity=float(vehicle["capacity"]),
        max_duration=float(vehicle["max_duration"]) if timed else ENDLESS,
        stops=len(order),
        vehicles=int(vehicle["count"]),
        timed=timed,
        symmetric=np.array_equal(legs, legs.T) and np.array_equal(spans, spans.T),
    )


def tour_of(job: Deliveries, routes: list[list[int]]) -> Tour:
    tour = np.full(2 * job.stops, DEPOT, np.uint32)
    places = [place for route in routes if route for place in (*route, DEPOT)]
    tour[: len(places)] = places
    return tour


def routes_in(tour: Tour) -> list[list[int]]:
    places, ends = tour.tolist(), np.flatnonzero(tour == DEPOT).tolist()
    return [places[a + 1 : b] for a, b in zip([-1, *ends], ends, strict=False) if b > a + 1]


def as_visits(instance: Instance, tour: Tour) -> Visits:
    order = listed_order(instance).tolist()
    routes = [(0, [order[stop - 1] for stop in route]) for route in routes_in(tour)]
    return visits_of(routes, len(order))


def feasible_part(instance: Instance, job: Deliveries, start: Visits | None) -> Tour:
    """An earlier plan with each route cut short where it breaks a rule. Empty if there is none."""
    if start is None:
        return np.zeros(0, np.uint32)
    numbers = np.argsort(listed_order(instance)) + 1
    routes = [numbers[stops].tolist() for _, stops in routes_of(start)]
    for route in routes:
        while route and not _is_feasible(job, route):
            route.pop()
    return tour_of(job, sorted(routes, key=len, reverse=True)[: job.vehicles])


def _is_feasible(job: Deliveries, route: list[int]) -> bool:
    duration = job.spans[[DEPOT, *route], [*route, DEPOT]].sum() if job.timed else 0
    return job.demand[route].sum() <= job.capacity and duration <= job.max_duration
