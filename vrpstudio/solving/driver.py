"""The loop around every algorithm: the time limit, Stop and progress."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from threading import Event
from time import perf_counter
from typing import NamedTuple

from vrpsolvers.contract import Run
from vrpsolvers.instance import Visits
from vrpstudio.model import InputError, Itinerary, Plan, Problem, Route, evaluate, validate
from vrpstudio.model.construction import construct
from vrpstudio.solving import compiling
from vrpstudio.solving.assignments import (
    FixedAssignments,
    has_fixed_assignments,
    made_whole,
    once_each,
)
from vrpstudio.solving.catalogue import ALGORITHMS, AUTO
from vrpstudio.solving.encoding import Encoding
from vrpstudio.solving.settings import Replan, Settings, cores

UNEVEN_SHARE = 0.4  # of the budget, spent before the work is shared out evenly
REORDERING_STEPS = 300, 20_000  # for each stop, and at most
REPORT_SECONDS = 0.1, 0.5  # at first, and once the plan settles: each redraw slows the search
REPORTING_SHARE = 0.04  # of the time, at most, so that large plans are reported less often


def numbered_like(earlier: Sequence[Itinerary], routes: Sequence[Itinerary]) -> list[Itinerary]:
    """Give each route that lacks one the number of the earlier one that it shares most stops with.

    The rest get none, and `evaluate` gives them the lowest numbers that are free.
    """
    was_on = {stop: route.number for route in earlier for stop in route.stops}
    shared = Counter(
        (at, was_on.get(stop)) for at, route in enumerate(routes) for stop in route.stops
    )
    numbers = {at: route.number for at, route in enumerate(routes) if route.number}
    taken = set(numbers.values())
    for (at, number), _ in shared.most_common():
        if number is not None and at not in numbers and number not in taken:
            numbers[at] = number
            taken.add(number)
    return [route._replace(number=numbers.get(at)) for at, route in enumerate(routes)]


def without_gaps(routes: Sequence[Itinerary]) -> list[Itinerary]:
    """Number the routes from 1 to their count, changing as few numbers as that allows."""
    return [r._replace(number=None) if (r.number or 0) > len(routes) else r for r in routes]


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
    on_failure: Callable[[Plan], None] | None = None,
) -> Plan:
    """Search until the limit, or until `stop` is set, and return the best plan found.

    If the search raises, `on_failure` is first given the best plan so far, if there is one.
    """
    settings = settings or Settings()
    algorithm = ALGORITHMS[settings.algorithm]
    validate(problem)
    earlier = made_whole(problem, once_each(start or ()), settings.replan)
    has_fixed = has_fixed_assignments(earlier, settings.replan)
    if refusal := algorithm.refusal(problem, has_fixed):
        raise InputError(refusal)
    compiling.load(compiling.variant_of(problem, algorithm.name, has_fixed))
    if problem.has_streets:  # loading this takes a quarter of a second, which is not search time
        import scipy.sparse.csgraph  # noqa: F401
    search = _Search(problem, settings, earlier, on_progress, stop or Event())
    if search.encoding.is_empty:
        return evaluate(problem, search.encoding.fixed.restored(()))
    try:
        return search.finish(_best_of(search, problem))
    except Exception:
        if on_failure and search.best_so_far:
            on_failure(search.best_so_far())
        raise


def first_plans(problem: Problem) -> Iterator[Plan]:
    """Ever fuller plans, a few times a second, that need no compiled kernel."""
    plan, due, routes = None, perf_counter() + REPORT_SECONDS[1], list[Route]()
    for routes in construct(problem):
        if (now := perf_counter()) >= due:
            yield (plan := evaluate(problem, (r.itinerary for r in routes), plan, hasty=True))
            due = now + max(REPORT_SECONDS[1], 4 * (perf_counter() - now))
    yield evaluate(problem, (route.itinerary for route in routes), plan, hasty=True)


def _best_of(search: "_Search", problem: Problem) -> Plan:
    plan = search.run(search.earlier, UNEVEN_SHARE if problem.balance else 1.0)
    if problem.balance:
        uneven = plan
        if len(plan.routes) + plan.idle_drivers > 1 and not search.stop.is_set():
            even = search.run(plan, 1.0, uneven)
            if even.spread < uneven.spread and even.missed <= uneven.missed:
                plan = even
        plan = replace(plan, uneven=uneven)
    return plan


def _reordered(plan: Plan, fixed: FixedAssignments, seed: int) -> Plan:
    """Put tied stops that break a rule in an order that keeps it, wherever one is found."""
    tied = [route.itinerary.keeping(fixed.tied(route)) for route in fixed.disordered]
    broken = evaluate(plan.problem, tied)
    strict = FixedAssignments(plan.problem, broken, Replan.KEEP, strict=True)
    encoding = Encoding(plan.problem, fixed=strict, only_tied=True)
    steps = min(REORDERING_STEPS[0] * broken.served, REORDERING_STEPS[1])
    run = Run(seed, start=encoding.encode(broken), iterations=steps)
    *_, last = AUTO.search()(encoding.instance(), AUTO.parameters(), run)
    orders = {route.number: route for route in encoding.decode(last.best)}

    def reordered(route: Itinerary) -> Itinerary:
        order = orders.get(route.number, route)
        return order._replace(stops=tuple(dict.fromkeys(order.stops + route.stops)))

    return evaluate(plan.problem, map(reordered, plan.itineraries))


class _Search:
    """One budget, which may be spent on several runs of the algorithm."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        earlier: list[Itinerary],
        on_progress: Callable[[Progress], None] | None,
        stop: Event,
    ) -> None:
        self.settings, self.on_progress, self.stop = settings, on_progress, stop
        self.began = perf_counter()
        self.earlier = evaluate(problem, earlier) if earlier else None
        fixed = FixedAssignments(problem, self.earlier, settings.replan)
        if self.earlier and fixed.disordered:
            self.earlier = _reordered(self.earlier, fixed, settings.seed)
            fixed = FixedAssignments(problem, self.earlier, settings.replan)
        self.encoding = Encoding(problem, fixed=fixed)
        self.iterations = 0
        self.best_so_far: Callable[[], Plan] | None = None

    def run(self, earlier: Plan | None, until: float, uneven: Plan | None = None) -> Plan:
        """Search from `earlier` until that share of the budget has gone."""
        settings, algorithm = self.settings, ALGORITHMS[self.settings.algorithm]
        before, spent = self.iterations, self._share()
        run = Run(
            seed=settings.seed,
            threads=settings.threads or cores(),
            start=self.encoding.encode(earlier) if earlier else None,
            iterations=settings.iterations and max(round(settings.iterations * until) - before, 1),
            clock=lambda: (self._share() - spent) / (until - spent) if spent < until else 1.0,
        )
        judge, next_report = _Judge(self.encoding, earlier), self.began
        parameters = algorithm.configured(settings.params)
        with closing(algorithm.search()(self.encoding.instance(uneven), parameters, run)) as steps:
            for step in steps:
                self.iterations = before + step.iterations
                self.best_so_far = partial(judge.final, step.best)
                if self.on_progress and (now := perf_counter()) >= next_report:
                    self._report(judge.plan(step.best))
                    took = perf_counter() - now
                    pause = min(max(REPORT_SECONDS[0], (now - self.began) / 2), REPORT_SECONDS[1])
                    next_report = now + max(pause, took / REPORTING_SHARE)
                if run.share(step.iterations) >= 1 or self.stop.is_set():
                    break
        return replace(judge.final(step.best), remark=step.remark)

    def finish(self, plan: Plan) -> Plan:
        plan = replace(plan, seconds=perf_counter() - self.began)
        self._report(plan)
        return plan

    def _share(self) -> float:
        if self.settings.iterations:
            return min(1.0, self.iterations / self.settings.iterations)
        return min(1.0, (perf_counter() - self.began) / self.settings.time)

    def _report(self, plan: Plan) -> None:
        if self.on_progress:
            seconds = plan.seconds or perf_counter() - self.began
            self.on_progress(Progress(plan, seconds, self._share(), self.iterations))


class _Judge:
    """Turns an algorithm's visits into Plans whose routes keep their numbers."""

    def __init__(self, encoding: Encoding, start: Plan | None) -> None:
        self._encoding, self._is_new = encoding, start is None
        self._last = start
        self._visits: Visits | None = None

    def plan(self, visits: Visits) -> Plan:
        if self._last is None or self._visits is not visits:
            self._visits, self._last = visits, self._evaluated(self._numbered(visits), hasty=True)
        return self._last

    def final(self, visits: Visits) -> Plan:
        """Drivers may know an earlier plan's numbers; a new plan's can be closed up."""
        routes = self._numbered(visits)
        return self._evaluated(without_gaps(routes) if self._is_new else routes)

    def _evaluated(self, routes: list[Itinerary], hasty: bool = False) -> Plan:
        return evaluate(self._encoding.problem, routes, self._last, hasty=hasty)

    def _numbered(self, visits: Visits) -> list[Itinerary]:
        earlier = self._last.itineraries if self._last else ()
        return numbered_like(earlier, self._encoding.decode(visits))
