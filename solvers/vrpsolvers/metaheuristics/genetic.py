"""The genetic algorithm of C-Parent (2015, section 4)."""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.contract import Run, Step
from vrpsolvers.delivery.interchange import Board, descend, new_board
from vrpsolvers.delivery.job import DEPOT, Deliveries, Tour, feasible_part
from vrpsolvers.delivery.merging import Savings, savings_of
from vrpsolvers.delivery.routes import (
    NOWHERE,
    Routes,
    copy_route,
    cost,
    new_routes,
    open_route,
    pack,
    unpack,
)
from vrpsolvers.delivery.work_queue import (
    Pieces,
    WorkQueue,
    Workspace,
    begin,
    finish_by_savings,
    keep_if_best,
    start_afresh,
)
from vrpsolvers.instance import Indices, Instance, Records
from vrpsolvers.metaheuristics.parameters import GeneticParameters
from vrpsolvers.randomness import Rng, below, uniform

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


class Generation(NamedTuple):
    tours: Indices
    costs: NDArray[np.int64]


class Method(NamedTuple):
    savings: Savings
    start: Tour
    points: NDArray[np.float64]
    choices: int
    mutation: float
    interchanges: int


class Nursery(NamedTuple):
    """One thread's working memory for breeding."""

    parent: Routes
    bearings: Records
    board: Board


def search(
    instance: Instance, parameters: GeneticParameters, run: Run
) -> Generator[Step, None, None]:
    """An iteration makes one plan."""
    shop = WorkQueue(instance, run, run.threads)
    job, size = shop.job, parameters.population
    elite = int(parameters.elite * size)
    shop.planned = size + parameters.generations * (size - elite)
    method = Method(
        savings_of(job, reversible=False),
        feasible_part(instance, job, run.start),
        chart(job),
        parameters.choices,
        float(parameters.mutation),
        parameters.interchanges,
    )
    nurseries = [
        Nursery(new_routes(job), np.zeros(job.stops, BEARING), new_board(job))
        for _ in shop.workspaces
    ]

    def breed(thread: int, pieces: Pieces) -> None:
        _breed(
            job, method, parents, children, shop.workspaces[thread], nurseries[thread], pieces, end
        )

    children = Generation(np.zeros((0, 2 * job.stops), np.uint32), np.zeros(0, np.int64))
    for _ in range(1 + parameters.generations):
        parents = children
        children, vacancies = succession(parents, size, elite)
        end = shop.done + vacancies
        yield from shop.steps(breed, vacancies)
        if shop.done == shop.budget:
            return


def succession(parents: Generation, size: int, elite: int) -> tuple[Generation, int]:
    """The next generation with the elite in its last rows, and how many rows are left to fill."""
    best = np.argsort(parents.costs, kind="stable")[:elite]
    tours, costs = np.zeros((size, parents.tours.shape[1]), np.uint32), np.zeros(size, np.int64)
    vacancies = size - len(best)
    tours[vacancies:], costs[vacancies:] = parents.tours[best], parents.costs[best]
    return Generation(tours, costs), vacancies


@kernel
def _breed(
    job: Deliveries,
    method: Method,
    parents: Generation,
    children: Generation,
    workspace: Workspace,
    nursery: Nursery,
    pieces: Pieces,
    end: int,
) -> None:
    """Make a plan for each piece. The generation is complete before piece `end`."""
    for piece in range(pieces.first, pieces.end, pieces.stride):
        if len(parents.costs) == 0:
            start_afresh(job, method.savings, method.choices, method.start, workspace, piece)
        else:
            begin(workspace, piece)
            _cross(job, method, parents, workspace, nursery)
            if uniform(workspace.rng) < method.mutation:
                descend(job, workspace.routes, nursery.board, method.interchanges)
        row = end - 1 - piece
        pack(workspace.routes, children.tours[row])
        children.costs[row] = cost(job, workspace.routes)
        keep_if_best(job, workspace, piece)


@helper
def binary_tournament(costs: NDArray[np.int64], rng: Rng) -> int:
    one, other = below(rng, len(costs)), below(rng, len(costs))
    return one if costs[one] <= costs[other] else other


@helper
def _cross(
    job: Deliveries, method: Method, parents: Generation, workspace: Workspace, nursery: Nursery
) -> None:
    """From each of two parents a quarter as many routes as the first has; the rest by savings."""
    parent, quota = nursery.parent, 0
    for _ in range(2):
        unpack(job, parents.tours[binary_tournament(parents.costs, workspace.rng)], parent)
        quota = quota or max(1, parent.fleet.used // 4)
        inherit(
            job, method.points, parent, workspace.routes, quota, nursery.bearings, workspace.rng
        )
    finish_by_savings(job, method.savings, 1, workspace)
