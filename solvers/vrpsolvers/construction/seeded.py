"""The insertion methods of Hafedh and Hasan (2025). They differ in the stops that seed routes."""

import math
from collections.abc import Callable, Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.construction.parameters import GridParameters, TournamentParameters
from vrpsolvers.contract import Parameters, Run, Step
from vrpsolvers.delivery.insertion import (
    Insertion,
    can_start_route,
    cheapest_place,
    insert_cheapest,
    next_seed,
)
from vrpsolvers.delivery.job import DEPOT, Deliveries
from vrpsolvers.delivery.routes import NEVER, NOWHERE, Routes, append, insert, open_route
from vrpsolvers.delivery.work_queue import Pieces, WorkQueue, Workspace, begin, keep_if_best
from vrpsolvers.instance import Indices, Instance
from vrpsolvers.randomness import Rng, below

Steps = Generator[Step, None, None]
Seeds = NDArray[np.int64]
EVERY_STOP = 0  # as the size of a tournament


@kernel
def insert_by_tournament(
    job: Deliveries, routes: Routes, size: int, pool: Indices, rng: Rng
) -> None:
    """Place each tournament's winner, and start a new route whenever no stop fits."""
    while True:
        count = _gather_waiting(job, routes, pool)
        while count:
            winner, insertion, count = _tournament(job, routes, size, pool, count, rng)
            if insertion.cost != NEVER:
                insert(job, routes, insertion.route, insertion.gap, pool[winner])
                count -= 1
                pool[winner] = pool[count]
        seed = next_seed(job, routes)
        if seed == DEPOT:
            return
        append(job, routes, open_route(routes), seed)


@helper
def _gather_waiting(job: Deliveries, routes: Routes, pool: Indices) -> int:
    count = 0
    for stop in range(1, job.stops + 1):
        pool[count] = stop
        count += routes.route_of[stop] == NOWHERE
    return count


@helper
def _tournament(
    job: Deliveries, routes: Routes, size: int, pool: Indices, count: int, rng: Rng
) -> tuple[int, Insertion, int]:
    """The cheapest of `size` stops drawn from the first `count` of the pool.

    A stop that fits nowhere leaves the pool, and another is drawn. Returns the winner's index,
    its place, and how many stops are still in the pool.
    """
    winner, best, drawn = 0, Insertion(NEVER, NOWHERE, 0), 0
    while drawn < min(size, count):
        at = drawn + below(rng, count - drawn)
        pool[drawn], pool[at] = pool[at], pool[drawn]
        insertion = cheapest_place(job, routes, pool[drawn])
        if insertion.cost == NEVER:
            count -= 1
            pool[drawn] = pool[count]
            continue
        if insertion.cost < best.cost:
            winner, best = drawn, insertion
        drawn += 1
    return winner, best, count


def ssr(instance: Instance, _: Parameters, run: Run) -> Steps:
    """Single start route."""
    yield from _once(instance, run, lambda job: np.array([1]))


def msr_nearest(instance: Instance, _: Parameters, run: Run) -> Steps:
    yield from _once(instance, run, lambda job: by_rising(job.legs[DEPOT])[: fewest_vehicles(job)])


def msr_farthest(instance: Instance, _: Parameters, run: Run) -> Steps:
    """The farthest of all starts the last route, which decides the ties as in the paper."""
    yield from _once(instance, run, lambda job: highest(job, job.legs[DEPOT])[::-1])


def msr_demand(instance: Instance, _: Parameters, run: Run) -> Steps:
    yield from _once(instance, run, lambda job: highest(job, job.demand))


def msr_random(instance: Instance, _: Parameters, run: Run) -> Steps:
    random = np.random.default_rng(run.seed)
    yield from _once(
        instance, run, lambda job: highest(job, np.append(0, random.random(job.stops)))
    )


def pii_cn(instance: Instance, _: Parameters, run: Run) -> Steps:
    """Parallel improved insertion with consecutive nodes."""
    shop = WorkQueue(instance, run, run.threads)
    yield from _best_of(shop, consecutive(shop.job))


def wsi_gs(instance: Instance, parameters: GridParameters, run: Run) -> Steps:
    """Weighted score insertion with grid search."""
    shop = WorkQueue(instance, run, run.threads)
    grid, terms = parameters.grid, score_terms(instance, shop.job, parameters.relative)
    seeds = [weighted_seeds(shop.job, np.dot(pair, terms), parameters.shifted) for pair in grid]
    for step in _best_of(shop, np.array(seeds)):
        for_distance, for_demand = grid[shop.best_piece]
        yield step._replace(
            remark=f"The best weights were {for_distance:.3g} for distance from the depot "
            f"and {for_demand:.3g} for demand" + ", with shifted seeds" * parameters.shifted + ".",
            figures={"distance_weight": for_distance, "demand_weight": for_demand},
        )


def mi_its(instance: Instance, parameters: TournamentParameters, run: Run) -> Steps:
    """Multiple insertion with iterative tournament selection."""
    shop = WorkQueue(instance, run, run.threads)
    yield from _best_of(shop, consecutive(shop.job), parameters.rounds, parameters.tournament)


def fewest_vehicles(job: Deliveries) -> int:
    needed = math.ceil(job.demand.sum() / job.capacity) if job.capacity else 1
    return min(max(needed, 1), job.vehicles)


def by_rising(scores: NDArray) -> Seeds:
    """The stops, given a score for the depot and for each of them.

    The paper's results have ties fall as NumPy's classic introsort leaves them. NumPy sorts
    objects that way on every processor, and numbers by whatever instructions it finds.
    """
    order = np.argsort(scores.astype(object))
    return order[order != DEPOT]


def highest(job: Deliveries, scores: NDArray) -> Seeds:
    """A stop for each vehicle that the load needs, by falling score."""
    return by_rising(scores)[::-1][: fewest_vehicles(job)]


def score_terms(instance: Instance, job: Deliveries, relative: bool) -> NDArray[np.float64]:
    """Of equation 7: distances from the depot, and demands, in the user's units."""
    terms = np.array([job.legs[DEPOT] / instance.length_scale, job.demand / instance.load_scale])
    means = terms[:, 1:].mean(axis=1, keepdims=True)
    return terms / np.where(means, means, 1) if relative else terms


def weighted_seeds(job: Deliveries, scores: NDArray, shifted: bool) -> Seeds:
    """The paper's results take a score's place in the list of stops, from 0, for a stop's number.

    So each seed is the stop before the one meant, and may be the depot.
    """
    if shifted:
        return np.argsort(scores[1:].astype(object))[::-1][: fewest_vehicles(job)]
    return highest(job, scores)


def consecutive(job: Deliveries) -> Seeds:
    """Equation 8: a row for each stop, holding it and those that follow it in the list."""
    return (np.arange(job.stops)[:, None] + np.arange(fewest_vehicles(job))) % job.stops + 1


def _once(instance: Instance, run: Run, choose: Callable[[Deliveries], Seeds]) -> Iterator[Step]:
    shop = WorkQueue(instance, run, threads=1)
    return _best_of(shop, choose(shop.job)[None, :])


def _best_of(
    shop: WorkQueue, seeds: Seeds, rounds: int = 1, tournament: int = EVERY_STOP
) -> Iterator[Step]:
    """Build `rounds` plans from each row of seeds."""
    shop.planned = rounds * len(seeds)
    return shop.steps(
        lambda thread, pieces: _build(shop.job, seeds, tournament, shop.workspaces[thread], pieces),
        shop.planned,
    )


@kernel
def _build(
    job: Deliveries, seeds: Seeds, tournament: int, workspace: Workspace, pieces: Pieces
) -> None:
    for piece in range(pieces.first, pieces.end, pieces.stride):
        begin(workspace, piece)
        _sow(job, workspace.routes, seeds[piece % len(seeds)])
        if tournament == EVERY_STOP:
            insert_cheapest(job, workspace.routes, workspace.insertions)
        else:
            insert_by_tournament(job, workspace.routes, tournament, workspace.pool, workspace.rng)
        keep_if_best(job, workspace, piece)


@helper
def _sow(job: Deliveries, routes: Routes, seeds: Seeds) -> None:
    for at in range(len(seeds)):
        if seeds[at] == DEPOT:
            open_route(routes)
        elif can_start_route(job, routes, seeds[at]):
            append(job, routes, open_route(routes), seeds[at])
