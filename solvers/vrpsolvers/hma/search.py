"""The main scheme (Algorithm 1), and one thread's share of it. An iteration is one plan refined."""

from collections.abc import Generator, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from vrpsolvers.contract import Run, Step
from vrpsolvers.hma.arcs import Sequence, Solution, as_visits, feasible_part
from vrpsolvers.hma.descent import descend, merge_split, new_penalty
from vrpsolvers.hma.parameters import HmaParameters, Refinement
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
        quota: int | None = None,
    ) -> None:
        """After refining `quota` plans, it rests."""
        self._parameters, self._pool, self._generator = parameters, pool, generator
        self._ratios = parameters.ratios(len(instance.stops))
        self._plan, self._scan = new_plan(instance, generator), new_scan(len(instance.stops))
        self._thresholding = new_thresholding(instance, parameters)
        self._finished: list[Refined] = []
        load(self._plan, random_path_scan(self._plan, self._scan) if start is None else start)
        serve_the_rest(self._plan, generator)
        self._work = self._breed(quota)

    @property
    def latest(self) -> Solution:
        """The best state of the plan in hand."""
        return best_of(self._plan)

    def step(self) -> list[Refined]:
        self._plan.totals.effort, self._finished = STEP_EFFORT, []
        next(self._work, None)
        return self._finished

    def _breed(self, quota: int | None) -> Iterator[None]:
        plan, pool, generator = self._plan, self._pool, self._generator
        is_child = False
        for made in count(1):
            ratio = generator.choice(len(self._ratios), p=pool.successes / pool.successes.sum())
            yield from self._refine(self._ratios[ratio])
            self._finished.append(Refined(self.latest, int(ratio), is_child))
            plan.totals.effort -= SETTING_UP
            if made == quota:
                return
            if is_child := self._parameters.crossover and not pool.is_filling:
                parents = generator.permutation(len(pool.members))
                first, second = pool.members[parents[0]], pool.members[parents[-1]]
                cross(plan, first.sequence, second.sequence, generator)
            else:
                load(plan, random_path_scan(plan, self._scan))

    def _refine(self, ratio: float) -> Iterator[None]:
        """Section 4.4: each procedure goes on from the best that the one before it found."""
        thresholding = threshold(self._plan, self._thresholding, ratio)
        descent = self._infeasible_descent()
        match self._parameters.refinement:
            case Refinement.DESCENT:
                stages = [descent]
            case Refinement.THRESHOLDING:
                stages = [thresholding]
            case Refinement.DESCENT_FIRST:
                stages = [descent, thresholding]
            case Refinement.THRESHOLDING_FIRST:
                stages = [thresholding, descent]
            case Refinement.BOTH:
                stages = [(thresholding, descent)[at] for at in self._generator.permutation(2)]
        for stage in stages:
            load(self._plan, self.latest.sequence)
            yield from stage

    def _infeasible_descent(self) -> Iterator[None]:
        plan, penalty, merges = self._plan, new_penalty(self._plan), self._parameters.merges
        yield from descend(plan, penalty)
        if (yield from merge_split(plan, self._scan, penalty, merges, self._generator)):
            yield from descend(plan, penalty)


class Evolution:
    """Fills the pool, and then counts the generations."""

    def __init__(self, pool: Pool, parameters: HmaParameters, run: Run) -> None:
        self._pool, self._parameters, self._budget = pool, parameters, run.iterations
        self._generations = 0
        self.quotas: list[int | None] = [None] * run.threads

    @property
    def done(self) -> int:
        return self._pool.trials + self._generations

    @property
    def planned(self) -> int:
        pool, parameters = self._pool, self._parameters
        missing = pool.is_filling * (parameters.population - len(pool.members))
        return pool.trials + missing + parameters.generations

    def take(self, refined: Refined) -> None:
        if self.done in (self.planned, self._budget):
            return
        if refined.is_child:
            self._pool.update(refined.solution, refined.ratio)
            self._generations += 1
        elif self._pool.is_filling:
            self._pool.found(refined.solution)


class Restarts:
    """Section 6.1: plans refined one by one, with no pool. No thread makes one too many."""

    def __init__(self, parameters: HmaParameters, run: Run) -> None:
        self.done, self.planned = 0, max(parameters.generations, 1)
        starts = min(self.planned, run.iterations or self.planned)
        threads = min(run.threads, starts)
        self.quotas: list[int | None] = [len(range(at, starts, threads)) for at in range(threads)]

    def take(self, refined: Refined) -> None:
        self.done += 1


def search(instance: Instance, parameters: HmaParameters, run: Run) -> Generator[Step, None, None]:
    pool = Pool(instance, parameters)
    scheme = Evolution(pool, parameters, run) if parameters.crossover else Restarts(parameters, run)
    start = None if run.start is None else feasible_part(instance, run.start)
    generators = np.random.default_rng(run.seed).spawn(run.threads)
    breeders = [
        Breeder(instance, parameters, pool, generators[member], None if member else start, quota)
        for member, quota in enumerate(scheme.quotas)
    ]
    best = min((breeder.latest for breeder in breeders), key=lambda each: each.cost)
    visits = as_visits(instance, best.sequence)
    yield Step(visits, 0, planned=scheme.planned)
    with ThreadPool(run.threads, racing=False) as thread_pool:
        while scheme.done not in (scheme.planned, run.iterations):
            batches = thread_pool.each(lambda member: breeders[member].step(), len(breeders))
            refined = [each for batch in batches for each in batch]
            for each in refined:
                scheme.take(each)
            seen = [each.solution for each in refined] + [each.latest for each in breeders]
            if (shortest := min(seen, key=lambda each: each.cost)).cost < best.cost:
                best, visits = shortest, as_visits(instance, shortest.sequence)
            yield Step(visits, scheme.done, planned=scheme.planned)
