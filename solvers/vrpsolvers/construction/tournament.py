"""Insertion by tournament: the worker of MI-ITS (Hafedh and Hasan 2025, algorithm 2)."""

from vrpsolvers.chance import Dice, below
from vrpsolvers.compiled import helper, kernel
from vrpsolvers.delivery.insertion import Offer, cheapest_place, next_seed
from vrpsolvers.delivery.job import DEPOT, Job
from vrpsolvers.delivery.routes import NEVER, NOWHERE, Routes, append, insert, open_route
from vrpsolvers.instance import Indices


@kernel
def insert_by_tournament(job: Job, routes: Routes, size: int, pool: Indices, dice: Dice) -> None:
    """Place each tournament's winner, and start a new route whenever no stop fits."""
    while True:
        count = _gather_waiting(job, routes, pool)
        while count:
            winner, offer, count = _tournament(job, routes, size, pool, count, dice)
            if offer.cost != NEVER:
                insert(job, routes, offer.route, offer.gap, pool[winner])
                count -= 1
                pool[winner] = pool[count]
        seed = next_seed(job, routes)
        if seed == DEPOT:
            return
        append(job, routes, open_route(routes), seed)


@helper
def _gather_waiting(job: Job, routes: Routes, pool: Indices) -> int:
    count = 0
    for stop in range(1, job.stops + 1):
        pool[count] = stop
        count += routes.route_of[stop] == NOWHERE
    return count


@helper
def _tournament(
    job: Job, routes: Routes, size: int, pool: Indices, count: int, dice: Dice
) -> tuple[int, Offer, int]:
    """The cheapest of `size` stops drawn from the first `count` of the pool.

    A stop that fits nowhere leaves the pool, and another is drawn. Returns the winner's index,
    its place, and how many stops are still in the pool.
    """
    winner, best, drawn = 0, Offer(NEVER, NOWHERE, 0), 0
    while drawn < min(size, count):
        at = drawn + below(dice, count - drawn)
        pool[drawn], pool[at] = pool[at], pool[drawn]
        offer = cheapest_place(job, routes, pool[drawn])
        if offer.cost == NEVER:
            count -= 1
            pool[drawn] = pool[count]
            continue
        if offer.cost < best.cost:
            winner, best = drawn, offer
        drawn += 1
    return winner, best, count
