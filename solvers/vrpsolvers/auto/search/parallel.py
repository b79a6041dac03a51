"""The threads of one search, their budget, and the best plan so far."""

import math
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import NamedTuple, TypeVar

import numpy as np

from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.search.annealer import Annealer, Costed, RichAnnealer
from vrpsolvers.contract import Run
from vrpsolvers.instance import LEFT_OUT, Instance
from vrpsolvers.threads import ThreadPool

Result = TypeVar("Result")

EPOCH_SECONDS = 0.04  # waking a thread can take a millisecond, so they meet no more often
EPOCH_SECONDS_A_STOP = 5e-6  # ten times what it takes to hand a plan out and gather it again
EPOCH_STEPS = 15_000  # when the budget is iterations
FIRST_EPOCH_STEPS = 1_000  # while the speed is unknown
# Little but polishing happens at the lowest temperatures, so they get little time.
QUENCH_SHARE, QUENCH_FACTOR = 0.15, 6


class Epoch(NamedTuple):
    """What each thread does between two meetings."""

    hot: float
    cold: float
    steps: int


class ParallelSearch:
    def __init__(
        self, instance: Instance, parameters: AutoParameters, run: Run, thread_pool: ThreadPool
    ):
        self.instance, self.parameters, self.run, self.thread_pool = (
            instance,
            parameters,
            run,
            thread_pool,
        )
        self.generator = np.random.default_rng(run.seed)
        annealer = RichAnnealer if instance.rules else Annealer
        self.annealers = [
            annealer(instance, parameters, each) for each in self.generator.spawn(run.threads)
        ]
        first = self.annealers[0]
        first.load(first.first_plan() if run.start is None else run.start)
        first.repair()
        self.best = first.best()
        self.calibrate()
        self.done = 0
        self._began = perf_counter(), run.share(0)

    def calibrate(self) -> None:
        """Take the unit of temperature, and the penalties, from the best plan."""
        for annealer in self.annealers:
            self.leg = annealer.calibrate(self.best.visits)

    def keep_if_best(self, plan: Costed) -> None:
        if plan.cost < self.best.cost:
            self.best = plan

    def top_up(self) -> None:
        """Serve any stop left out that fits in the best plan as it stands."""
        if (self.best.visits["route"] == LEFT_OUT).any():
            first = self.annealers[0]
            first.load(self.best.visits)
            first.repair()
            self.keep_if_best(first.best())

    def each(
        self, job: Callable[..., Result], *arguments: object, threads: int = 0
    ) -> list[Result]:
        """`job(annealer, its number, *arguments)` on all threads, or on the first `threads`."""
        annealers = self.annealers[: threads or None]
        results = self.thread_pool.each(
            lambda at: job(annealers[at], at, *arguments), len(annealers)
        )
        self.done = sum(annealer.done for annealer in self.annealers)
        return results

    def steps_left(self) -> float:
        """For all threads together. Against the clock, this is a forecast."""
        if self.run.iterations:
            return self.run.iterations - self.done
        share = self.run.share(self.done)
        spent = share - self._began[1]
        return self.done * (1 - share) / spent if self.done and spent > 0 else math.inf

    def epoch_steps(self) -> int:
        stops = len(self.instance.stops)
        if self.run.iterations:
            return max(EPOCH_STEPS, stops)
        seconds = max(EPOCH_SECONDS, EPOCH_SECONDS_A_STOP * stops)
        speed = self.done / self.run.threads / (perf_counter() - self._began[0])
        return max(int(speed * seconds), 100) if self.done else FIRST_EPOCH_STEPS

    def schedule(
        self, hot: float, steps: float = math.inf, epochs: int = 4, cold: float = math.inf
    ) -> Iterator[Epoch]:
        """Some `epochs` epochs, or more, that cool from `hot` typical legs, slowly and then fast.

        They last for `steps` in all, or to the end of the budget.
        """
        cold = min(cold, self.parameters.end_heat, hot / 3)
        temperatures = np.log(self.leg * np.array([hot, cold, cold / QUENCH_FACTOR]))
        end, threads, progress = self.done + steps, self.run.threads, 0.0
        longest = max(min(steps, self.steps_left()) / epochs, len(self.instance.stops))
        while (left := min(end - self.done, self.steps_left())) >= 1:
            before = self.done
            length = math.ceil(min(self.epoch_steps(), min(left, longest) / threads))
            span = [progress, progress + (1 - progress) * length * threads / left]
            first, last = np.exp(np.interp(span, [0, 1 - QUENCH_SHARE, 1], temperatures)).tolist()
            yield Epoch(first, last, length)
            progress += (1 - progress) * min(1.0, (self.done - before) / left)
