"""A first phase for a plan that leaves required stops out: serve as many as can be."""

from collections.abc import Iterator
from typing import cast

from vrpsolvers.auto.search.annealer import Annealer
from vrpsolvers.auto.search.parallel import ParallelSearch
from vrpsolvers.auto.search.rich_annealer import RichAnnealer
from vrpsolvers.instance import LEFT_OUT, REQUIRED

HEAT = 0.3  # in typical legs; short routes leave time for one more stop
MOST_SHARE = 0.8  # of the budget
MOST_STEPS = 3000  # for each stop


def is_short(parallel: ParallelSearch) -> bool:
    visits = parallel.best.visits
    left = visits["stop"][visits["route"] == LEFT_OUT]
    return bool((parallel.instance.stops["prize"][left] >= REQUIRED).any())


def pack(parallel: ParallelSearch) -> Iterator[None]:
    """Each thread goes its own way, until one has served them all."""
    end = parallel.done + MOST_STEPS * len(parallel.instance.stops)

    def job(annealer: Annealer, _: int, steps: int) -> None:
        cast(RichAnnealer, annealer).pack(parallel.leg * HEAT, steps, parallel.thread_pool.halt)

    for annealer in parallel.annealers:
        annealer.load(parallel.best.visits)
    while (
        is_short(parallel)
        and parallel.done < end
        and parallel.run.share(parallel.done) < MOST_SHARE
    ):
        most = min(end - parallel.done, parallel.steps_left() / 10) / parallel.run.threads
        parallel.each(job, max(int(min(parallel.epoch_steps(), most)), 1))
        for annealer in parallel.annealers:
            if annealer.best_cost() < parallel.best.cost:
                parallel.keep_if_best(annealer.best())
        yield
