"""The runs of a study."""

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, field, replace
from threading import Event
from typing import NamedTuple

from vrpstudio.model import InputError, Itinerary, Plan, Problem
from vrpstudio.model.plan import SearchReport
from vrpstudio.solving.assignments import has_fixed_assignments
from vrpstudio.solving.catalogue import ALGORITHMS
from vrpstudio.solving.driver import solve
from vrpstudio.solving.settings import Progress
from vrpstudio.solving.studies.methods import Method

Curve = tuple[tuple[float, float], ...]
"""Seconds, each with the value that held from then on."""


@dataclass(frozen=True, eq=False)
class RunRequest:
    problem: Problem
    method: Method
    start: tuple[Itinerary, ...] | None = None

    @property
    def fixed(self) -> bool:
        return has_fixed_assignments(self.start or (), self.method.settings.replan)


class RunResult(NamedTuple):
    """A finished run's figures, which are all that need cross a network or go in a file."""

    label: str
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
    iterations: int = 0
    planned: int | None = None
    cut_short: bool = False
    figures: tuple[tuple[str, float], ...] = ()
    curve: Curve = ()


@dataclass
class Recorder:
    """Follows one run. Its curve has only the plans that serve every stop."""

    method: Method
    curve: list[tuple[float, float]] = field(default_factory=list)
    iterations: int = 0

    def follow(self, progress: Progress) -> None:
        self.iterations = progress.iterations
        self._add(progress.seconds, progress.plan)

    def result(self, plan: Plan) -> RunResult:
        self._add(plan.seconds, plan)
        (label, settings), search = self.method, plan.search or SearchReport(self.iterations)
        return RunResult(
            label,
            settings.algorithm,
            settings.seed,
            plan.value,
            plan.feasible,
            plan.missed,
            len(plan.routes),
            plan.seconds,
            plan.remark,
            search.iterations,
            search.planned,
            search.cut_short,
            tuple(search.figures.items()),
            tuple(self.curve),
        )

    def _add(self, seconds: float, plan: Plan) -> None:
        if plan.feasible and not (self.curve and self.curve[-1][1] == plan.value):
            self.curve.append((seconds, plan.value))


Outcomes = Generator[tuple[RunRequest, RunResult | str], None, None]
"""Each job as it ends, with its trial or with why it failed."""


def schedule(methods: Sequence[Method], seeds: int) -> list[Method]:
    """Every method runs once before any runs twice, so that a study cut short still compares."""
    return [
        Method(label, replace(settings, seed=settings.seed + later))
        for later in range(seeds)
        for label, settings in methods
    ]


def why_unfit(algorithm: str, problem: Problem, fixed: bool = False) -> str | None:
    """The reason in an algorithm's refusal, as in "cannot plan with skills"."""
    refusal = ALGORITHMS[algorithm].refusal(problem, fixed)
    return refusal and refusal.removeprefix(f"'{algorithm}' ").rsplit(": choose", 1)[0]


def attempt(job: RunRequest, stop: Event | None = None) -> RunResult | str:
    """A failure is an answer here, so that it costs the study one run and no more."""
    recorder, settings = Recorder(job.method), job.method.settings
    try:
        return recorder.result(
            solve(job.problem, settings, start=job.start, on_progress=recorder.follow, stop=stop)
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
