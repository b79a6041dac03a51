"""The runs of a study, and what a method's runs on one problem add up to."""

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev
from threading import Event
from typing import NamedTuple, Self

from vrpstudio.model import InputError, Itinerary, Objective, Plan, Problem
from vrpstudio.model.words import counted
from vrpstudio.solving.assignments import has_fixed_assignments
from vrpstudio.solving.catalogue import ALGORITHMS
from vrpstudio.solving.driver import solve
from vrpstudio.solving.settings import Settings

HEADERS = ("Method", "Runs", "Best", "Mean", "Spread", "Time", "Best gap", "Mean gap")
BLANK = "–"


@dataclass(frozen=True, eq=False)
class RunRequest:
    problem: Problem
    settings: Settings
    start: tuple[Itinerary, ...] | None = None

    @property
    def fixed(self) -> bool:
        return has_fixed_assignments(self.start or (), self.settings.replan)


class RunResult(NamedTuple):
    """A finished run's figures, which are all that need cross a network or go in a file."""

    algorithm: str
    seed: int
    value: float
    feasible: bool
    missed: int
    """How many required stops are unserved."""
    routes: int
    seconds: float
    """Of solving. Compiling is over before that clock starts."""
    remark: str = ""

    @classmethod
    def of(cls, plan: Plan, settings: Settings) -> Self:
        return cls(
            settings.algorithm,
            settings.seed,
            plan.value,
            plan.feasible,
            sum(plan.problem.is_required(left.stop) for left in plan.unserved),
            len(plan.routes),
            plan.seconds,
            plan.remark,
        )


Outcomes = Generator[tuple[RunRequest, RunResult | str], None, None]
"""Each job as it ends, with its trial or with why it failed."""


def schedule(methods: Sequence[Settings], seeds: int) -> list[Settings]:
    """Every method runs once before any runs twice, so that a study cut short still compares."""
    return [replace(each, seed=each.seed + later) for later in range(seeds) for each in methods]


def why_unfit(algorithm: str, problem: Problem, fixed: bool = False) -> str | None:
    """The reason in an algorithm's refusal, as in "cannot plan with skills"."""
    refusal = ALGORITHMS[algorithm].refusal(problem, fixed)
    return refusal and refusal.removeprefix(f"'{algorithm}' ").rsplit(": choose", 1)[0]


def attempt(job: RunRequest, stop: Event | None = None) -> RunResult | str:
    """A failure is an answer here, so that it costs the study one run and no more."""
    try:
        return RunResult.of(
            solve(job.problem, job.settings, start=job.start, stop=stop), job.settings
        )
    except InputError as error:
        return str(error)
    except Exception as error:
        return failure(error)


def failure(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def run_here(jobs: Iterable[RunRequest], stop: Event) -> Outcomes:
    """One at a time, so that each has the machine. A run that `stop` cuts short is not counted."""
    for job in jobs:
        outcome = attempt(job, stop)
        if stop.is_set():
            return
        yield job, outcome


@dataclass(frozen=True)
class Standing:
    """A plan that leaves out required stops is cheap for no merit, so it is in no figure."""

    algorithm: str
    trials: tuple[RunResult, ...]
    """The best first."""
    objective: Objective
    yardstick: float | None
    """The value that gaps are measured from."""

    @property
    def values(self) -> list[float]:
        return [trial.value for trial in self.trials if trial.feasible]

    @property
    def best(self) -> float | None:
        return self.values[0] if self.values else None

    @property
    def mean(self) -> float | None:
        return fmean(self.values) if self.values else None

    @property
    def spread(self) -> float | None:
        """The sample standard deviation, which takes two runs."""
        return stdev(self.values) if len(self.values) > 1 else None

    @property
    def seconds(self) -> float:
        return fmean(trial.seconds for trial in self.trials)

    @property
    def best_gap(self) -> float | None:
        return gap(self.best, self.yardstick, self.objective)

    @property
    def mean_gap(self) -> float | None:
        return gap(self.mean, self.yardstick, self.objective)

    @property
    def runs(self) -> str:
        """ "3", or "2 of 3" if one is in no figure."""
        good, made = len(self.values), len(self.trials)
        return f"{made}" if good == made else f"{good} of {made}"

    @property
    def shortfall(self) -> str:
        """Why some runs are in no figure. Empty if all are."""
        if not (bad := [trial for trial in self.trials if not trial.feasible]):
            return ""
        least, most = min(trial.missed for trial in bad), max(trial.missed for trial in bad)
        stops = f"{'up to ' * (least < most)}{counted(most, 'stop')}"
        return f"{counted(len(bad), 'run')} {f'left {stops} unserved' if most else 'broke a rule'}"


def gap(value: float | None, yardstick: float | None, objective: Objective) -> float | None:
    """In percent of the yardstick. More than 0 is worse, whether it is more cost or less profit."""
    if value is None or yardstick is None:
        return None
    if not yardstick:
        return None if value else 0.0
    return 100 * _sense(objective) * (value - yardstick) / abs(yardstick) + 0.0


def standings(
    trials: Iterable[RunResult], objective: Objective, reference: float | None = None
) -> list[Standing]:
    """One for each method, the best first. With no reference, gaps are to the best run of all."""
    sense = _sense(objective)
    ranked = sorted(trials, key=lambda t: (not t.feasible, t.missed, sense * t.value, t.seed))
    if reference is None and ranked and ranked[0].feasible:
        reference = ranked[0].value
    by_method: dict[str, list[RunResult]] = {}
    for trial in ranked:
        by_method.setdefault(trial.algorithm, []).append(trial)

    def merit(own: Sequence[RunResult]) -> tuple[float, ...]:
        best, mean = own[0], fmean(trial.value for trial in own)
        return not best.feasible, best.missed, round(sense * best.value, 6), sense * mean

    return [
        Standing(own[0].algorithm, tuple(own), objective, reference)
        for own in sorted(by_method.values(), key=merit)
    ]


def _sense(objective: Objective) -> int:
    return -1 if objective == Objective.PROFIT else 1


def cells(standing: Standing) -> tuple[str, ...]:
    figures = standing.best, standing.mean, standing.spread
    return (
        standing.algorithm,
        standing.runs,
        *(BLANK if figure is None else f"{figure:,.2f}" for figure in figures),
        f"{standing.seconds:.2f} s",
        percent(standing.best_gap),
        percent(standing.mean_gap),
    )


def percent(gap: float | None) -> str:
    return BLANK if gap is None else f"{round(gap, 2) + 0.0:.2f}%"
