"""One run of one method with one seed, and what came of it."""

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, replace
from threading import Event
from typing import NamedTuple, Self

from vrpstudio.model import InputError, Itinerary, Plan, Problem
from vrpstudio.solving.assignments import has_fixed_assignments
from vrpstudio.solving.catalogue import ALGORITHMS
from vrpstudio.solving.driver import solve
from vrpstudio.solving.settings import Settings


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
