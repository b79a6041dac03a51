"""Inheriting routes that lie side by side (C-Parent 2015, section 4.4.1)."""

import math

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.delivery.job import DEPOT, Deliveries
from vrpsolvers.delivery.routes import NOWHERE, Routes, copy_route, open_route
from vrpsolvers.instance import Records
from vrpsolvers.randomness import Rng, below

BEARING = np.dtype([("angle", "f8"), ("route", "i8")])


def chart(job: Deliveries) -> NDArray[np.float64]:
    """Two coordinates for each place, with the depot at the origin, worked out from the legs.

    Points in a plane come back as they were but for a turn or a mirroring, which keeps routes in
    their order round the depot. These are two steps of a pivoted Cholesky factorisation.
    """
    squares = (job.legs / 2 + job.legs.T / 2) ** 2
    products = (squares[DEPOT, :, None] + squares[DEPOT] - squares) / 2
    points = np.zeros((job.stops + 1, 2))
    for axis in range(2):
        farthest = products.diagonal().argmax()
        if products[farthest, farthest] > 0:
            points[:, axis] = products[farthest] / math.sqrt(products[farthest, farthest])
            products -= np.outer(points[:, axis], points[:, axis])
    return points


@kernel
def inherit(
    job: Deliveries,
    points: NDArray,
    parent: Routes,
    child: Routes,
    quota: int,
    bearings: Records,
    rng: Rng,
) -> None:
    """Copy up to `quota` routes, consecutive by angle among those with no stop in the child."""
    count = 0
    for route in range(parent.fleet.used):
        if _is_free(parent, route, child):
            _file_by_angle(bearings, count, _angle(points, parent, route), route)
            count += 1
    first = below(rng, count)
    for at in range(first, first + min(quota, count)):
        copy_route(job, parent, bearings[at % count].route, child, open_route(child))


@helper
def _is_free(parent: Routes, route: int, child: Routes) -> bool:
    free = True
    for at in range(1, parent.totals[route].size + 1):
        free &= child.route_of[parent.rows[route, at]] == NOWHERE
    return free


@helper
def _angle(points: NDArray, routes: Routes, route: int) -> float:
    """Of the route's centroid, as seen from the depot."""
    x = y = 0.0
    for at in range(1, routes.totals[route].size + 1):
        x += points[routes.rows[route, at], 0]
        y += points[routes.rows[route, at], 1]
    return math.atan2(y, x)


@helper
def _file_by_angle(bearings: Records, count: int, angle: float, route: int) -> None:
    at = count
    while at and bearings[at - 1].angle > angle:
        bearings[at].angle, bearings[at].route = bearings[at - 1].angle, bearings[at - 1].route
        at -= 1
    bearings[at].angle, bearings[at].route = angle, route
