"""The main scheme (Algorithm 1), and one thread's share of it. An iteration is one plan refined."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from vrpsolvers.contract import Run, Step
from vrpsolvers.hma.arcs import Sequence, Solution, as_visits, feasible_part
from vrpsolvers.hma.descent import descend, merge_split, new_penalty
from vrpsolvers.hma.parameters import HmaParameters
from vrpsolvers.hma.plan import best_of, load, new_plan
from vrpsolvers.hma.population import Pool, cross, serve_the_rest
from vrpsolvers.hma.scanning import new_scan, random_path_scan
from vrpsolvers.hma.thresholding import new_thresholding, threshold
from vrpsolvers.instance import Instance
from vrpsolvers.threads import ThreadPool

STEP_EFFORT = 3_000_000
SETTING_UP = 100_000  # the effort that a plan takes outside the kernels


class Refined(NamedTuple):
    solution: Solution
    ratio: int
    """Which threshold ratio refined it."""
    is_child: bool


class Breeder:
    """It only reads the pool, which changes between steps."""

    def __init__(
        self,
        instance: Instance,
        parameters: HmaParameters,
        pool: Pool,
        generator: np.random.Generator,
        start: Sequence | None = None,
    ) -> None:
        self._parameters, self._pool, self._generator = parameters, pool, generator
        self._ratios = parameters.ratios(len(instance.stops))
        self._plan, self._scan = new_plan(instance, generator), new_scan(len(instance.stops))
        self._thresholding = new_thresholding(instance, parameters)
        self._finished: list[Refined] = []
        load(self._plan, random_path_scan(self._plan, self._scan) if start is None else start)
        serve_the_rest(self._plan, generator)
        self._work = self._breed()

    @property
    def latest(self) -> Solution:
        """The best state of the plan in hand."""
        return best_of(self._plan)

    def step(self) -> list[Refined]:
        self._plan.totals.effort, self._finished = STEP_EFFORT, []
        next(self._work)
        return self._finished

    def _breed(self) -> Iterator[None]:
        plan, pool, generator = self._plan, self._pool, self._generator
        is_child = False
        while True:
            ratio = generator.choice(len(self._ratios), p=pool.successes / pool.successes.sum())
            yield from self._refine(self._ratios[ratio])
            self._finished.append(Refined(self.latest, int(ratio), is_child))
            plan.totals.effort -= SETTING_UP
            if is_child := not pool.is_filling:
                parents = generator.permutation(len(pool.members))
                first, second = pool.members[parents[0]], pool.members[parents[-1]]
                cross(plan, first.sequence, second.sequence, generator)
            else:
                load(plan, random_path_scan(plan, self._scan))

    def _refine(self, ratio: float) -> Iterator[None]:
        """Section 4.4: both procedures in random order, the second from the first one's best."""
        stages = [threshold(self._plan, self._thresholding, ratio), self._infeasible_descent()]
        for stage in self._generator.permutation(2):
            load(self._plan, self.latest.sequence)
            yield from stages[stage]

    def _infeasible_descent(self) -> Iterator[None]:
        plan, penalty, merges = self._plan, new_penalty(self._plan), self._parameters.merges
        yield from descend(plan, penalty)
        if (yield from merge_split(plan, self._scan, penalty, merges, self._generator)):
            yield from descend(plan, penalty)


def search(instance: Instance, parameters: HmaParameters, run: Run) -> Generator[Step, None, None]:
    pool, generations = Pool(instance, parameters), 0
    start = None if run.start is None else feasible_part(instance, run.start)
    breeders = [
        Breeder(instance, parameters, pool, generator, None if member else start)
        for member, generator in enumerate(np.random.default_rng(run.seed).spawn(run.threads))
    ]
    best = min((breeder.latest for breeder in breeders), key=lambda each: each.cost)
    visits = as_visits(instance, best.sequence)
    yield Step(visits, 0)

    def goes_on() -> bool:
        spent = pool.trials + generations == run.iterations
        return not spent and (pool.is_filling or generations < parameters.generations)

    with ThreadPool(run.threads, racing=False) as thread_pool:
        while goes_on():
            batches = thread_pool.each(lambda member: breeders[member].step(), len(breeders))
            refined = [each for batch in batches for each in batch]
            for solution, ratio, is_child in refined:
                if is_child and goes_on():
                    pool.update(solution, ratio)
                    generations += 1
                elif pool.is_filling and goes_on():
                    pool.found(solution)
            seen = [each.solution for each in refined] + [each.latest for each in breeders]
            if (shortest := min(seen, key=lambda each: each.cost)).cost < best.cost:
                best, visits = shortest, as_visits(instance, shortest.sequence)
            yield Step(visits, pool.trials + generations)
