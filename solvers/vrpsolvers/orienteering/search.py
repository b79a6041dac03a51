"""The outlines of the three methods of Correa Ascencio (2019). An iteration is one start."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.contract import Descent, Parameters, Run, Step
from vrpsolvers.instance import Instance, record, routes_of, visits_of
from vrpsolvers.orienteering.heuristics import (
    Choice,
    grow,
    insert_nearby,
    new_lists,
    radius_of,
    space,
)
from vrpsolvers.orienteering.parameters import LocalSearchParameters, ReactiveGraspParameters
from vrpsolvers.orienteering.path import Path, empty_path, path_through, prizes_of, stops_of
from vrpsolvers.randomness import RNG
from vrpsolvers.threads import SPELL, Report, ThreadPool, relay

Steps = Generator[Step, None, None]
GREEDY = Choice()


class Alphas:
    def __init__(self, count: int) -> None:
        self.values = np.linspace(0, 1, count)
        self._profits, self._starts = np.zeros(count), np.zeros(count)

    def note(self, alpha: float, profit: int) -> None:
        at = np.searchsorted(self.values, alpha)
        self._profits[at] += profit
        self._starts[at] += 1

    def chances(self) -> NDArray[np.float64]:
        """In proportion to each alpha's mean profit. One not yet tried counts as the best."""
        means = self._profits / np.maximum(self._starts, 1)
        means[self._starts == 0] = means.max()
        return means / means.sum() if means.any() else np.full(len(means), 1 / len(means))

    def draw(self, generator: np.random.Generator, count: int) -> list[float]:
        return generator.choice(self.values, count, p=self.chances()).tolist()


class Found(NamedTuple):
    profit: int
    length: int
    stops: list[int]
    choice: Choice
    built: list[int]
    """Its stops before the local search."""


def two_path(instance: Instance, parameters: Parameters, run: Run) -> Steps:
    yield from Starts(instance, run, radius=None).greedy()


def two_path_ls(instance: Instance, parameters: LocalSearchParameters, run: Run) -> Steps:
    yield from Starts(instance, run, parameters.radius).greedy()


def reactive_grasp(instance: Instance, parameters: ReactiveGraspParameters, run: Run) -> Steps:
    is_random = parameters.k_best or parameters.reactive
    starts = Starts(instance, run, parameters.radius, 1 + is_random * parameters.starts)
    yield from starts.greedy()
    if not is_random:
        return
    k = parameters.k if parameters.k_best else len(instance.stops)
    alphas, generator = Alphas(parameters.alphas), np.random.default_rng(run.seed)
    total = min(parameters.starts, run.iterations - 1) if run.iterations else parameters.starts
    with ThreadPool(run.threads, racing=False) as thread_pool:
        for first in range(0, total, parameters.period):
            count = min(parameters.period, total - first)
            drawn = alphas.draw(generator, count) if parameters.reactive else [1.0] * count
            seeds = generator.integers(2**63, size=count).tolist()
            batch = [starts.one(Choice(k, a), seed) for a, seed in zip(drawn, seeds, strict=True)]
            for reports in relay(batch, thread_pool, run.threads):
                for found in (report.found for report in reports if report.iterations):
                    alphas.note(found.choice.alpha, found.profit)
                yield starts.step(reports)


class Starts:
    """Builds and improves paths, and keeps the best. With no radius there is no local search."""

    def __init__(
        self, instance: Instance, run: Run, radius: float | None, planned: int = 1
    ) -> None:
        self.prizes, self.radius, self._planned = prizes_of(instance), radius, planned
        earlier = [] if run.start is None else routes_of(run.start)
        self._earlier = path_through(self.prizes, earlier[0][1] if earlier else [])
        self._keep(self._found(self._earlier, GREEDY))
        self._done = 0

    def greedy(self) -> Iterator[Step]:
        """The earlier plan, improved; then the paper's deterministic start."""
        if given := self._best.stops:
            for effort in self._improve(self._earlier):
                yield self.step([Report(effort, 0, self._found(self._earlier, GREEDY, given))])
        for report in self.one(GREEDY, seed=0):
            yield self.step([report])

    def one(self, choice: Choice, seed: int) -> Iterator[Report]:
        """A start. Its path is feasible throughout, so a long one reports it as it goes."""
        path, effort, built = empty_path(self.prizes.table), 0, None
        for phase in self._build(path, choice, seed), self._improve(path):
            for spent in phase:
                effort += spent
                if effort >= SPELL // 2:
                    yield Report(effort, 0, self._found(path, choice, built))
                    effort = 0
            built = stops_of(path) if built is None else built
        yield Report(effort, 1, self._found(path, choice, built))

    def step(self, reports: list[Report]) -> Step:
        for _, iterations, found in reports:
            self._done += iterations
            if (found.profit, -found.length) > (self._best.profit, -self._best.length):
                self._keep(found)
        return self._step._replace(iterations=self._done)

    def _build(self, path: Path, choice: Choice, seed: int) -> Iterator[int]:
        lists, rng, complete = new_lists(self.prizes), record(RNG, state=seed), False
        while not complete:
            complete, effort = grow(self.prizes, path, lists, choice, rng, SPELL // 2)
            yield effort

    def _improve(self, path: Path) -> Iterator[int]:
        if self.radius is None:
            return
        radius, settled = radius_of(path, self.radius), False
        while not settled:
            settled, effort = space(self.prizes, path, radius, SPELL // 2)
            yield effort
        yield insert_nearby(self.prizes, path, radius)

    def _found(self, path: Path, choice: Choice, built: list[int] | None = None) -> Found:
        stops = stops_of(path)
        profit, length = int(self.prizes.profit[stops].sum()), int(path.tally.length)
        return Found(profit, length, stops, choice, stops if built is None else built)

    def _keep(self, found: Found) -> None:
        before, after = (
            visits_of([(0, stops)], len(self.prizes.profit)) for stops in (found.built, found.stops)
        )
        descent = None if self.radius is None else Descent(before, after)
        self._best, self._step = found, Step(after, 0, planned=self._planned, descent=descent)
        if self._planned > 1 and found.choice is GREEDY:
            self._step = self._step._replace(remark="No random start beat the greedy one.")
        elif self._planned > 1:
            alpha = round(found.choice.alpha, 6)
            remark = f"The best start had an alpha of {alpha:.3g}."
            self._step = self._step._replace(remark=remark, figures={"alpha": alpha})
