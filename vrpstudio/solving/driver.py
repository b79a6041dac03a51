"""The loop around every algorithm: the time limit, Stop and progress."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from threading import Event
from time import perf_counter

from vrpsolvers.contract import Run, Step
from vrpsolvers.instance import Visits
from vrpstudio.model import InputError, Itinerary, Plan, Problem, Route, Rule, evaluate, validate
from vrpstudio.model.construction import construct
from vrpstudio.model.overlap import overlap, positions
from vrpstudio.model.roster import Roster, unnumbered
from vrpstudio.model.week import day_spread
from vrpstudio.solving import compiling
from vrpstudio.solving.algorithm import Search
from vrpstudio.solving.assignments import (
    FixedAssignments,
    has_fixed_assignments,
    made_whole,
    once_each,
)
from vrpstudio.solving.catalogue import ALGORITHMS, AUTO
from vrpstudio.solving.encoding import Encoding
from vrpstudio.solving.endings import Limit, with_ending
from vrpstudio.solving.replanning import Replanning
from vrpstudio.solving.settings import Progress, Replan, Settings, cores
from vrpstudio.solving.unrolling import Unrolled
from vrpstudio.solving.week import WeekPlanning

UNEVEN_SHARE = 0.4  # of the budget, spent before the work is shared out evenly
REORDERING_STEPS = 300, 20_000  # for each stop, and at most
UNTIDY_SHARE = 0.6  # of the budget
TIDY_LIMIT, TIDY_AIM = 0.02, 0.012  # the rest is for what the shorter first search loses
REPORT_SECONDS = 0.15, 0.7  # at first, and once the plan settles: each redraw slows the search
REPORTING_SHARE = 0.04  # of the time, at most, so that large plans are reported less often


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    start: Iterable[Itinerary] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    on_failure: Callable[[Plan], None] | None = None,
    roster: Roster | None = None,
) -> Plan:
    """Search until the limit, or until `stop` is set, and return the best plan found.

    If the search raises, `on_failure` is first given the best plan so far, if there is one.
    `roster` numbers the routes. Without one, only the numbers of `start` are kept.
    """
    settings = settings or Settings()
    algorithm = ALGORITHMS[settings.algorithm]
    validate(problem)
    solver = partial(_solved, settings=settings, stop=stop)
    if problem.horizon:
        if refusal := algorithm.refusal(problem):
            raise InputError(refusal)
        week = WeekPlanning(problem, start or (), settings.replan, roster)
        return week.run(solver, on_progress, on_failure)
    earlier = made_whole(problem, once_each(start or ()), settings.replan)
    has_fixed = has_fixed_assignments(earlier, settings.replan)
    if refusal := algorithm.refusal(problem, has_fixed):
        raise InputError(refusal)
    if problem.history:
        day = Replanning(problem, problem.history, earlier, settings.replan, roster)
        return day.run(solver, on_progress, on_failure)
    return _solved(problem, earlier, on_progress, on_failure, settings, stop, roster)


def _solved(
    problem: Problem,
    earlier: list[Itinerary],
    on_progress: Callable[[Progress], None] | None,
    on_failure: Callable[[Plan], None] | None,
    settings: Settings,
    stop: Event | None,
    roster: Roster | None = None,
) -> Plan:
    has_fixed = has_fixed_assignments(earlier, settings.replan)
    compiling.load(compiling.variant_of(problem, settings.algorithm, has_fixed))
    if problem.has_streets:  # loading this takes a quarter of a second, which is not search time
        import scipy.sparse.csgraph  # noqa: F401
    search = _Search(problem, settings, earlier, on_progress, stop or Event(), roster)
    if search.encoding.is_empty:
        return evaluate(problem, search.encoding.fixed.restored(()))
    try:
        return search.finish(_best_of(search, problem))
    except Exception:
        if on_failure and search.best_so_far:
            on_failure(search.best_so_far())
        raise


def first_plans(problem: Problem) -> Iterator[Plan]:
    """Ever fuller plans, a few times a second, that need no compiled kernel. Of one day only."""
    plan, due, routes = None, perf_counter() + REPORT_SECONDS[1], list[Route]()
    roster = Roster(problem=problem)

    def judged(routes: list[Route]) -> Plan:
        numbered = roster.numbered(unnumbered(route.itinerary for route in routes))
        return evaluate(problem, numbered, plan, hasty=True)

    for routes in () if problem.horizon else construct(problem):
        if (now := perf_counter()) >= due:
            yield (plan := judged(routes))
            due = now + max(REPORT_SECONDS[1], 4 * (perf_counter() - now))
    yield judged(routes)


def _best_of(search: "_Search", problem: Problem) -> Plan:
    """Sharing the work, and then tidying, each take the end of the budget that is left."""
    tidied_from = UNTIDY_SHARE if problem.tidy else 1.0
    by_day = Rule.EVEN_DAYS in problem.rules
    is_shared = bool(problem.balance) or by_day
    plan = search.run(search.earlier, tidied_from * (UNEVEN_SHARE if is_shared else 1.0))
    uneven = plan if is_shared else None
    if uneven and len(plan.routes) + plan.idle_drivers + by_day > 1 and not search.stop.is_set():
        even = search.run(plan, tidied_from, uneven)
        if _spread(even) < _spread(uneven) and even.missed <= uneven.missed:
            plan = even
    untidy = plan if problem.tidy else None
    if untidy and len(plan.routes) > 1 and not search.stop.is_set():
        tidied = search.run(plan, 1.0, uneven, search.tidying())
        if _is_tidier(tidied, untidy) and (not uneven or _spread(tidied) <= _spread(uneven)):
            plan = tidied
    return replace(plan, uneven=uneven, untidy=untidy) if uneven or untidy else plan


def _spread(plan: Plan) -> float:
    """Between the routes, the days or both, as the problem asks."""
    problem, spread = plan.problem, plan.spread if plan.problem.balance else 0.0
    if isinstance(problem, Unrolled) and problem.even_days:
        spread += day_spread(plan, problem.week)
    return spread


def _is_tidier(plan: Plan, untidy: Plan) -> bool:
    """The solvers' costs hold penalties too, and they do not see routes that are locked."""
    loss = plan.loss_from(untidy)
    if loss > TIDY_LIMIT * abs(untidy.value) or _shortfall(plan) > _shortfall(untidy):
        return False
    return (plan.once(overlap).total, loss) < (untidy.once(overlap).total, 0)


def _shortfall(plan: Plan) -> tuple[bool, list[int]]:
    """Plans compare by it as they do by broken rules, and then by priorities."""
    missed = (left.stop for left in plan.unserved if plan.problem.is_required(left.stop))
    return any(r.broken for r in plan.routes), sorted((-s.priority for s in missed), reverse=True)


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
        roster: Roster | None,
    ) -> None:
        self.settings, self.on_progress, self.stop = settings, on_progress, stop
        self.began = perf_counter()
        self.earlier = evaluate(problem, earlier) if earlier else None
        fixed = FixedAssignments(problem, self.earlier, settings.replan)
        if self.earlier and fixed.disordered:
            self.earlier = _reordered(self.earlier, fixed, settings.seed)
            fixed = FixedAssignments(problem, self.earlier, settings.replan)
        self.encoding = Encoding(problem, fixed=fixed)
        self.roster = roster or Roster(self.earlier.itineraries if self.earlier else ())
        self.iterations = 0
        self.best_so_far: Callable[[], Plan] | None = None

    def tidying(self) -> Search:
        from vrpsolvers.auto.search.tidying import tidy  # imports numba

        points = self.encoding.problem.once(positions)[self.encoding.indices]
        return partial(tidy, positions=points, share=TIDY_AIM)

    def run(
        self,
        earlier: Plan | None,
        until: float,
        uneven: Plan | None = None,
        search: Search | None = None,
    ) -> Plan:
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
        judge, next_report = _Judge(self, earlier), self.began
        parameters = algorithm.configured(settings.params)
        search = search or algorithm.search()
        with closing(search(self.encoding.instance(uneven), parameters, run)) as steps:
            for step in steps:
                self.iterations = before + step.iterations
                self.best_so_far = partial(judge.final, step.best)
                if self.on_progress and (now := perf_counter()) >= next_report:
                    self._report(judge.plan(step.best))
                    took = perf_counter() - now
                    pause = min(max(REPORT_SECONDS[0], (now - self.began) / 2), REPORT_SECONDS[1])
                    next_report = now + max(pause, took / REPORTING_SHARE)
                if limit := self._limit_reached(run, step):
                    break
        plan = judge.final(step.best)
        if algorithm is AUTO:
            return plan
        seconds = perf_counter() - self.began
        return with_ending(plan, algorithm, step, limit, seconds, judge.value_of)

    def finish(self, plan: Plan) -> Plan:
        plan = replace(plan, seconds=perf_counter() - self.began)
        self._report(plan)
        return plan

    def _limit_reached(self, run: Run, step: Step) -> Limit | None:
        if run.share(step.iterations) >= 1:
            return Limit.ITERATIONS if run.iterations else Limit.TIME
        return Limit.STOP if self.stop.is_set() else None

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

    def __init__(self, search: _Search, start: Plan | None) -> None:
        self._encoding, self._roster = search.encoding, search.roster
        self._is_new, self._last = search.earlier is None, start
        self._visits: Visits | None = None

    def plan(self, visits: Visits) -> Plan:
        if self._last is None or self._visits is not visits:
            self._visits, self._last = visits, self._evaluated(self._numbered(visits), hasty=True)
        return self._last

    def final(self, visits: Visits) -> Plan:
        """Drivers may know an earlier plan's numbers; a new plan's can be closed up."""
        routes = self._numbered(visits)
        return self._evaluated(self._roster.closed_up(routes) if self._is_new else routes)

    def value_of(self, visits: Visits) -> float:
        return evaluate(self._encoding.problem, self._encoding.decode(visits), hasty=True).value

    def _evaluated(self, routes: list[Itinerary], hasty: bool = False) -> Plan:
        return evaluate(self._encoding.problem, routes, self._last, hasty=hasty)

    def _numbered(self, visits: Visits) -> list[Itinerary]:
        like = self._last.itineraries if self._last else None
        return self._roster.numbered(self._encoding.decode(visits), like)
