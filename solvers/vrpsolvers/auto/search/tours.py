"""One long tour, by a population that exchanges edges.

Annealing gets each part of a tour right, but seldom all at once, and cannot mend a wrong turn that
takes a long chain of edges to undo. Crossover does both.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from vrpsolvers.auto.search.annealer import Annealer, Costed
from vrpsolvers.auto.search.parallel import ParallelSearch
from vrpsolvers.auto.tour.crossover import breed, count_edges
from vrpsolvers.auto.tour.state import new_population, new_workspace
from vrpsolvers.auto.tour.two_opt import descend
from vrpsolvers.instance import Table, route_count, visits_of

POPULATION = 12, 300  # at least and at most
MEMBER_STEPS = 6.0  # for each member and stop, until a population has converged
LAST_SHARE = 0.2  # of the budget, in which a population that is late is thinned out
STALLED = 30  # generations with no gain in the best tour
AGREEING = 2  # populations


def can_breed_tours(parallel: ParallelSearch) -> bool:
    instance = parallel.instance
    is_tour = instance.one_tour and route_count(parallel.best.visits) == 1
    is_tabled = isinstance(instance.distances, Table) and instance.distances.symmetric
    return is_tour and is_tabled and _affordable_size(parallel) >= POPULATION[0]


def breed_tours(parallel: ParallelSearch) -> Iterator[None]:
    """One population after another, until two agree or the budget allows no more."""
    found = Counter[int]()
    while (size := _affordable_size(parallel)) >= POPULATION[0]:
        breeder = _Breeder(parallel, size)
        yield from breeder.evolve()
        found[int(breeder.lengths.min())] += 1
        if found[parallel.best.cost] >= AGREEING:
            return


def _affordable_size(parallel: ParallelSearch) -> int:
    members = parallel.steps_left() / MEMBER_STEPS / len(parallel.instance.stops)
    return int(min(members, POPULATION[1]))


class _Breeder:
    def __init__(self, parallel: ParallelSearch, size: int) -> None:
        assert isinstance(parallel.instance.distances, Table)
        self.parallel, legs = parallel, parallel.instance.distances.outward
        self.population = new_population(legs, size)
        self.workspaces = [new_workspace(len(legs), each.generator) for each in parallel.annealers]
        self.members = np.arange(size, dtype=np.uint32)
        self.lengths = np.zeros(size, np.int64)

    def evolve(self) -> Iterator[None]:
        parallel, tours = self.parallel, self.population.tours
        for wave in np.array_split(self.members, max(1, tours.size // 10_000)):
            parallel.each(self._initialise, wave)
            yield
        for tour in tours:
            count_edges(self.population, tour, 1)
        stalled = 0
        while stalled < STALLED and np.ptp(self.lengths[self.members]):
            shortest = self.lengths.min()
            self._generation()
            stalled = 0 if self.lengths.min() < shortest else stalled + 1
            self._report()
            self._thin_out()
            yield

    def _initialise(self, annealer: Annealer, thread: int, members: np.ndarray) -> None:
        population = self.population
        for member in members[thread :: len(self.workspaces)]:
            tour = population.tours[member]
            tour[:] = annealer.generator.permutation(len(tour))
            descend(population, self.workspaces[thread], tour)
            self.lengths[member] = population.legs[tour, np.roll(tour, 1)].sum(dtype=np.int64)
            annealer.done += len(tour) // 2

    def _generation(self) -> None:
        population, threads = self.population, len(self.workspaces)
        hosts = self.parallel.generator.permutation(self.members)
        pairs = [np.array_split(each, threads) for each in (hosts, np.roll(hosts, 1))]

        def job(annealer: Annealer, at: int) -> None:
            annealer.done += breed(population, self.workspaces[at], pairs[0][at], pairs[1][at])

        self.parallel.each(job)
        for member in hosts[population.gains[hosts] > 0].tolist():
            count_edges(population, population.tours[member], -1)
            population.tours[member] = population.offspring[member]
            count_edges(population, population.tours[member], 1)
            self.lengths[member] -= population.gains[member]

    def _report(self) -> None:
        if (length := int(self.lengths.min())) < self.parallel.best.cost:
            tour = self.population.tours[self.lengths.argmin()]
            stops = np.roll(tour, -tour.argmax())[1:].tolist()
            self.parallel.keep_if_best(Costed(visits_of([(0, stops)], len(stops)), length))

    def _thin_out(self) -> None:
        """Fewer members converge sooner."""
        left = 1 - self.parallel.run.share(self.parallel.done)
        wanted = max(int(len(self.lengths) * (left / LAST_SHARE) ** 2), POPULATION[0])
        ranked = self.members[np.argsort(self.lengths[self.members], kind="stable")]
        for member in ranked[wanted:]:
            count_edges(self.population, self.population.tours[member], -1)
        self.members = ranked[:wanted]
