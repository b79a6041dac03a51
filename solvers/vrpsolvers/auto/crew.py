"""The threads of one search, their budget, and the best plan so far."""

import math
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import NamedTuple, TypeVar

import numpy as np

from vrpsolvers.auto.annealer import Annealer, Priced
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.rules.annealer import RuledAnnealer
from vrpsolvers.contract import Run
from vrpsolvers.instance import LEFT_OUT, Instance
from vrpsolvers.threads import Team

Result = TypeVar("Result")

SPELL_SECONDS = 0.04  # waking a thread can take a millisecond, so they meet no more often
SPELL_SECONDS_A_STOP = 5e-6  # ten times what it takes to hand a plan out and gather it again
SPELL_STEPS = 15_000  # when the budget is iterations
FIRST_SPELL_STEPS = 1_000  # while the speed is unknown
# Little but polishing happens at the lowest heats, so they get little time.
QUENCH_SHARE, QUENCH_FACTOR = 0.15, 6


class Spell(NamedTuple):
    """What each thread does between two meetings."""

    hot: float
    cold: float
    steps: int


class Crew:
    def __init__(self, instance: Instance, parameters: AutoParameters, run: Run, team: Team):
        self.instance, self.parameters, self.run, self.team = instance, parameters, run, team
        self.generator = np.random.default_rng(run.seed)
        kind = RuledAnnealer if instance.rules else Annealer
        self.annealers = [
            kind(instance, parameters, each) for each in self.generator.spawn(run.threads)
        ]
        first = self.annealers[0]
        first.load(first.first_plan() if run.start is None else run.start)
        first.repair()
        self.best = first.best()
        self.calibrate()
        self.done = 0
        self._began = perf_counter(), run.share(0)

    def calibrate(self) -> None:
        """Take the unit of heat, and the prices, from the best plan."""
        for annealer in self.annealers:
            self.leg = annealer.calibrate(self.best.visits)

    def offer(self, plan: Priced) -> None:
        if plan.cost < self.best.cost:
            self.best = plan

    def top_up(self) -> None:
        """Serve any stop left out that fits in the best plan as it stands."""
        if (self.best.visits["route"] == LEFT_OUT).any():
            first = self.annealers[0]
            first.load(self.best.visits)
            first.repair()
            self.offer(first.best())

    def each(
        self, job: Callable[..., Result], *arguments: object, threads: int = 0
    ) -> list[Result]:
        """`job(annealer, its number, *arguments)` on all threads, or on the first `threads`."""
        annealers = self.annealers[: threads or None]
        results = self.team.each(lambda at: job(annealers[at], at, *arguments), len(annealers))
        self.done = sum(annealer.done for annealer in self.annealers)
        return results

    def steps_left(self) -> float:
        """For all threads together. Against the clock, this is a forecast."""
        if self.run.iterations:
            return self.run.iterations - self.done
        share = self.run.share(self.done)
        spent = share - self._began[1]
        return self.done * (1 - share) / spent if self.done and spent > 0 else math.inf

    def spell_steps(self) -> int:
        stops = len(self.instance.stops)
        if self.run.iterations:
            return max(SPELL_STEPS, stops)
        seconds = max(SPELL_SECONDS, SPELL_SECONDS_A_STOP * stops)
        speed = self.done / self.run.threads / (perf_counter() - self._began[0])
        return max(int(speed * seconds), 100) if self.done else FIRST_SPELL_STEPS

    def schedule(
        self, hot: float, steps: float = math.inf, spells: int = 4, cold: float = math.inf
    ) -> Iterator[Spell]:
        """Some `spells` spells, or more, that cool from `hot` typical legs, slowly and then fast.

        They last for `steps` in all, or to the end of the budget.
        """
        cold = min(cold, self.parameters.end_heat, hot / 3)
        heats = np.log(self.leg * np.array([hot, cold, cold / QUENCH_FACTOR]))
        end, threads, progress = self.done + steps, self.run.threads, 0.0
        longest = max(min(steps, self.steps_left()) / spells, len(self.instance.stops))
        while (left := min(end - self.done, self.steps_left())) >= 1:
            before = self.done
            length = math.ceil(min(self.spell_steps(), min(left, longest) / threads))
            span = [progress, progress + (1 - progress) * length * threads / left]
            first, last = np.exp(np.interp(span, [0, 1 - QUENCH_SHARE, 1], heats)).tolist()
            yield Spell(first, last, length)
            progress += (1 - progress) * min(1.0, (self.done - before) / left)
