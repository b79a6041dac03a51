"""The loop around every algorithm: the time limit, Stop and progress."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from threading import Event
from time import perf_counter
from typing import NamedTuple

from vrpsolvers.contract import Run
from vrpsolvers.instance import Visits
from vrpstudio.model import InputError, Itinerary, Plan, Problem, evaluate, validate
from vrpstudio.solving import compiling
from vrpstudio.solving.catalogue import ALGORITHMS
from vrpstudio.solving.encoding import Encoding
from vrpstudio.solving.numbering import numbered_like, without_gaps
from vrpstudio.solving.settings import Settings, cores

REPORT_SECONDS = 0.1
REPORTING_SHARE = 0.04  # of the time, at most, so that large plans are reported less often


class Progress(NamedTuple):
    plan: Plan
    """The best so far: the same object until it improves."""
    seconds: float
    share: float
    """Of the time or iterations allowed, from 0 to 1."""
    iterations: int


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    start: Iterable[Itinerary] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
) -> Plan:
    """Search until the limit, or until `stop` is set, and return the best plan found."""
    settings = settings or Settings()
    algorithm = ALGORITHMS[settings.algorithm]
    validate(problem)
    if refusal := algorithm.refusal(problem):
        raise InputError(refusal)
    compiling.load(problem, algorithm.name)
    began = perf_counter()
    encoding, earlier = Encoding(problem), list(start or ())
    if encoding.is_empty:
        return evaluate(problem, ())
    run = Run(
        seed=settings.seed,
        threads=settings.threads or cores(),
        start=encoding.encode(earlier) if earlier else None,
        iterations=settings.iterations,
        clock=lambda: (perf_counter() - began) / settings.time,
    )
    judge, next_report = _Judge(encoding, earlier), began
    steps = algorithm.search()(encoding.instance(), algorithm.configured(settings.params), run)
    with closing(steps):
        for step in steps:
            if on_progress and (now := perf_counter()) >= next_report:
                plan, share = judge.plan(step.best), run.share(step.iterations)
                on_progress(Progress(plan, now - began, share, step.iterations))
                next_report = now + max(REPORT_SECONDS, (perf_counter() - now) / REPORTING_SHARE)
            if run.share(step.iterations) >= 1 or (stop and stop.is_set()):
                break
    plan = replace(judge.final(step.best), seconds=perf_counter() - began)
    if on_progress:
        on_progress(Progress(plan, plan.seconds, run.share(step.iterations), step.iterations))
    return plan


class _Judge:
    """Turns an algorithm's visits into Plans whose routes keep their numbers."""

    def __init__(self, encoding: Encoding, start: list[Itinerary]) -> None:
        self._encoding, self._start = encoding, start
        self._last: tuple[Visits, Plan] | None = None

    def plan(self, visits: Visits) -> Plan:
        if self._last is None or self._last[0] is not visits:
            self._last = visits, evaluate(self._encoding.problem, self._numbered(visits))
        return self._last[1]

    def final(self, visits: Visits) -> Plan:
        """Drivers may know an earlier plan's numbers; a new plan's can be closed up."""
        routes = self._numbered(visits)
        return evaluate(self._encoding.problem, routes if self._start else without_gaps(routes))

    def _numbered(self, visits: Visits) -> list[Itinerary]:
        earlier = self._last[1].itineraries if self._last else self._start
        return numbered_like(earlier, self._encoding.decode(visits))
