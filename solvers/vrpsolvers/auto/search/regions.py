"""All threads annealing one plan, each in a region of whole routes that is cut anew every epoch."""

from collections.abc import Iterable, Iterator

import numpy as np

from vrpsolvers.auto.search.annealer import Annealer, Costed
from vrpsolvers.auto.search.parallel import Epoch, ParallelSearch
from vrpsolvers.instance import LEFT_OUT, Instance, Visits, joined, route_count, vehicles_used
from vrpsolvers.legs import legs_between

ROUTES_A_REGION = 3  # at least; with fewer, too many moves would cross a border


def anneal_together(parallel: ParallelSearch, epochs: Iterable[Epoch]) -> Iterator[None]:
    current = parallel.best.visits
    for epoch in epochs:
        parts = min(parallel.run.threads, route_count(current) // ROUTES_A_REGION)
        current = (
            _in_regions(parallel, current, parts, epoch)
            if parts > 1
            else _abreast(parallel, current, epoch)
        )
        yield


def _in_regions(parallel: ParallelSearch, visits: Visits, parts: int, epoch: Epoch) -> Visits:
    regions = divide(parallel.instance, visits, parts, parallel.generator)
    used = [vehicles_used(parallel.instance, region) for region in regions]
    spare = parallel.instance.vehicles["count"] - sum(used)
    turn = parallel.generator.integers(len(regions), size=len(spare))

    def job(annealer: Annealer, at: int) -> tuple[Costed, Costed]:
        annealer.load(regions[at], used[at] + (spare + (at + turn) % len(regions)) // len(regions))
        annealer.run(*epoch, parallel.thread_pool.halt)
        return annealer.current(), annealer.best()

    currents, bests = zip(*parallel.each(job, threads=len(regions)), strict=True)
    if (cost := sum(best.cost for best in bests)) < parallel.best.cost:
        parallel.keep_if_best(Costed(joined([best.visits for best in bests]), cost))
    return joined([current.visits for current in currents])


def _abreast(parallel: ParallelSearch, visits: Visits, epoch: Epoch) -> Visits:
    """With too few routes to share out, each thread tries the whole plan and the best goes on."""

    def job(annealer: Annealer, _: int) -> Costed:
        annealer.load(visits)
        annealer.run(*epoch, parallel.thread_pool.halt)
        return annealer.best()

    bests = parallel.each(job)
    winner = min(range(len(bests)), key=lambda at: parallel.annealers[at].standing())
    parallel.keep_if_best(min(bests, key=lambda best: best.cost))
    return parallel.annealers[winner].current().visits


def divide(
    instance: Instance, visits: Visits, parts: int, generator: np.random.Generator
) -> list[Visits]:
    """Regions of about equal size. Needs no coordinates: each cut runs between two random stops."""
    if parts == 1 or len(visits) < 2:
        return [visits]
    stops = visits["stop"]
    places = instance.stops["entry"][stops]
    poles = places[generator.integers(len(stops), size=(2, 1))]
    lean = np.subtract(*legs_between(instance.distances, poles, places))
    # A stop that is left out goes to a region on its own account.
    starts = np.flatnonzero((visits["route"] == stops) | (visits["route"] == LEFT_OUT))
    if len(starts) < 2:
        return [visits]
    sizes = np.diff(starts, append=len(stops))
    order = np.argsort(np.add.reduceat(lean, starts) / sizes, kind="stable")
    wanted = len(stops) * (parts // 2) / parts
    is_first = np.zeros(len(starts), bool)
    is_first[order[: 1 + np.abs(np.cumsum(sizes[order])[:-1] - wanted).argmin()]] = True
    first = np.repeat(is_first, sizes)
    return [
        *divide(instance, visits.compress(first), parts // 2, generator),
        *divide(instance, visits.compress(~first), parts - parts // 2, generator),
    ]
