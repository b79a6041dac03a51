"""The main scheme (Algorithm 1). An iteration is one plan refined."""

from collections.abc import Generator

import numpy as np

from vrpsolvers.contract import Run, Step
from vrpsolvers.hma.arcs import as_visits, lawful_part
from vrpsolvers.hma.breeder import Breeder
from vrpsolvers.hma.parameters import HmaParameters
from vrpsolvers.hma.pool import Pool
from vrpsolvers.instance import Instance
from vrpsolvers.team import Team


def search(instance: Instance, parameters: HmaParameters, run: Run) -> Generator[Step, None, None]:
    pool, generations = Pool(instance, parameters), 0
    start = None if run.start is None else lawful_part(instance, run.start)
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

    with Team(run.threads, racing=False) as team:
        while goes_on():
            batches = team.each(lambda member: breeders[member].step(), len(breeders))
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
