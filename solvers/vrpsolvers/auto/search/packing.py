"""A first phase for a plan that leaves required stops out: fit them in, if that can be done."""

from collections.abc import Iterator
from typing import cast

from vrpsolvers.auto.search.annealer import Annealer
from vrpsolvers.auto.search.parallel import ParallelSearch
from vrpsolvers.auto.search.rich_annealer import RichAnnealer
from vrpsolvers.instance import LEFT_OUT, REQUIRED

HEAT = 1.0  # in typical legs
MOST_STEPS = 3000  # for each stop
MOST_SHARE, PATIENCE = 0.8, 0.05  # of the budget: in all, and for one more stop while many are out
FEW = 4, 0.03  # stops, or a share of them


def missing(parallel: ParallelSearch) -> int:
    visits = parallel.best.visits
    left = visits["stop"][visits["route"] == LEFT_OUT]
    return int((parallel.instance.stops["prize"][left] >= REQUIRED).sum())


def is_far_short(parallel: ParallelSearch) -> bool:
    """Then the awkward stops, which packing favours, are the very ones to leave out."""
    return missing(parallel) > max(FEW[0], FEW[1] * len(parallel.instance.stops))


def pack(parallel: ParallelSearch) -> Iterator[None]:
    """Each thread goes its own way, until one has served them all."""
    end = parallel.done + MOST_STEPS * len(parallel.instance.stops)
    fewest, since = missing(parallel), parallel.run.share(parallel.done)

    def job(annealer: Annealer, _: int, steps: int) -> None:
        cast(RichAnnealer, annealer).pack(parallel.leg * HEAT, steps, parallel.thread_pool.halt)

    for annealer in parallel.annealers if fewest else ():
        annealer.load(parallel.best.visits)
    while fewest and parallel.done < end:
        most = min(end - parallel.done, parallel.steps_left() / 30) / parallel.run.threads
        parallel.each(job, max(int(min(parallel.epoch_steps(), most)), 1))
        for annealer in parallel.annealers:
            if annealer.best_cost() < parallel.best.cost:
                parallel.keep_if_best(annealer.best())
        yield
        share = parallel.run.share(parallel.done)
        if missing(parallel) < fewest:
            fewest, since = missing(parallel), share
        if share > MOST_SHARE or (share > since + PATIENCE and is_far_short(parallel)):
            return
