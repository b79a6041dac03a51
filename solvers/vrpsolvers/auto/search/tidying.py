"""Tidying a plan: annealing with a price on overlap, for the least overlap within a budget.

Overlap is a matter between any two routes, so each thread works on the whole plan.
"""

from collections.abc import Generator
from types import NoneType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.auto import overlap
from vrpsolvers.auto.core.links import is_feasible, worsening
from vrpsolvers.auto.core.state import NO_SOLUTION, Solution, State, blank_solution
from vrpsolvers.auto.overlap import Areas, new_areas
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.rich import step as rich
from vrpsolvers.auto.rich.state import RouteCache
from vrpsolvers.auto.search.anneal import keep, recreate, ruin, steer, undo
from vrpsolvers.auto.search.annealer import Annealer
from vrpsolvers.auto.search.parallel import Epoch, ParallelSearch
from vrpsolvers.compiled import by_class, by_reference, helper, kernel, plain_loops
from vrpsolvers.contract import Run, Step
from vrpsolvers.instance import LEFT_OUT, REQUIRED, Indices, Instance, Record, Visits, record
from vrpsolvers.randomness import allowed_worsening
from vrpsolvers.threads import ThreadPool

HOT = 0.2  # typical legs
HOPE = 3
"""A step may cost as much more as this much overlap is worth, before its overlap is measured."""
FIRST_PRICE, LEAST_PRICE = 2.0, 0.5  # times the allowance for each unit of the first overlap
STEERING = 1.1  # of the price, after each epoch

GOAL = np.dtype(
    [
        ("price", "f8"),  # of a unit of overlap
        ("budget", "i8"),  # the most that the plan may cost
        ("overlap", "i8"),  # that of the tidiest plan,
        ("cost", "i8"),  # and its cost
    ]
)
loss = by_class({NoneType: lambda state, _: worsening(state), RouteCache: rich.loss}, at=1)


class Tidying(NamedTuple):
    areas: Areas
    goal: Record
    tidiest: Solution


@kernel
def tidy_steps(
    instance: Instance,
    state: State,
    cache: RouteCache | None,
    tidying: Tidying,
    steps: int,
    halt: Indices,
) -> int:
    """As `anneal`. Stops are put back by cost alone, and overlap decides if a step is kept."""
    if cache is not None:
        plain_loops()
    instance, state, cache = by_reference(instance), by_reference(state), by_reference(cache)
    areas, goal = by_reference(tidying.areas), tidying.goal
    overlap.rebuild(instance, state, areas)
    overlap.recount(areas)
    save_if_tidiest(state, tidying)
    for step in range(steps):
        if halt[0]:
            return step
        allowed = allowed_worsening(state.rng, state.params.temperature)
        hoped = allowed + goal.price * min(areas.counts.overlap, HOPE)
        ruin(instance, state, cache, hoped)
        # Most steps put every stop back where it was.
        is_new = recreate(instance, state, cache, hoped) and loss(state, cache) != 0
        change = overlap.propose(instance, state, areas) if is_new else 0
        if is_new and loss(state, cache) + goal.price * change <= allowed:
            keep(instance, state, cache)
            overlap.accept(areas, change)
            save_if_tidiest(state, tidying)
        else:
            undo(instance, state, cache)
        if overlap.is_full(areas):
            overlap.rebuild(instance, state, areas)
        steer(state, cache)
        state.params.temperature *= state.params.cooling
    return steps


@helper
def save_if_tidiest(state: State, tidying: Tidying) -> None:
    plan, goal, now = state.current, tidying.goal, tidying.areas.counts.overlap
    is_allowed = is_feasible(plan) and plan.totals.cost <= goal.budget
    if is_allowed and (now, plan.totals.cost) < (goal.overlap, goal.cost):
        goal.overlap, goal.cost = now, plan.totals.cost
        unused = len(plan.routes) - state.params.slots
        for node in range(len(plan.nodes) - 2 * unused):
            tidying.tidiest.nodes[node] = plan.nodes[node]
        for route in range(state.params.slots):
            tidying.tidiest.routes[route] = plan.routes[route]


class Tidier:
    """One thread's. The price rises while its plan is within the budget, and falls while not."""

    def __init__(
        self, annealer: Annealer, visits: Visits, positions: NDArray[np.int64], share: float
    ) -> None:
        self.annealer = annealer
        annealer.load(visits)
        allowance = share * _worth(annealer, visits)
        self.goal = goal = record(GOAL, overlap=NO_SOLUTION)
        goal.budget = annealer.state.current.totals.cost + int(allowance)
        areas = new_areas(positions, annealer.state)
        self.tidying = Tidying(areas, goal, blank_solution(annealer.instance))
        self._steps(0, np.zeros(1, np.uint32))
        price = allowance / max(areas.counts.overlap, 1)
        goal.price, self._prices = FIRST_PRICE * price, (LEAST_PRICE * price, allowance)

    @property
    def standing(self) -> tuple[int, int]:
        return int(self.goal.overlap), int(self.goal.cost)

    def tidiest(self) -> Visits:
        return self.annealer.unload(self.tidying.tidiest).visits

    def run(self, epoch: Epoch, halt: Indices) -> None:
        self.annealer.cool(*epoch)
        self._steps(epoch.steps, halt)
        is_within = self.annealer.state.current.totals.cost <= self.goal.budget
        price = self.goal.price * (STEERING if is_within else 1 / STEERING)
        self.goal.price = np.clip(price, *self._prices)

    def _steps(self, steps: int, halt: Indices) -> None:
        each = self.annealer
        each.done += tidy_steps(each.instance, each.state, each.cache, self.tidying, steps, halt)


def tidy(
    instance: Instance,
    parameters: AutoParameters,
    run: Run,
    positions: NDArray[np.int64],
    share: float,
) -> Generator[Step, None, None]:
    """Ever tidier plans, which are worse than `run.start` by no more than `share`."""
    with ThreadPool(run.threads, racing=run.iterations is None) as thread_pool:
        parallel = ParallelSearch(instance, parameters, run, thread_pool)
        best = parallel.best.visits
        yield Step(best, 0)
        tidiers = [Tidier(annealer, best, positions, share) for annealer in parallel.annealers]
        standing = tidiers[0].standing
        for epoch in parallel.schedule(HOT, epochs=50):
            parallel.each(lambda _, at, epoch: tidiers[at].run(epoch, thread_pool.halt), epoch)
            leader = min(tidiers, key=lambda tidier: tidier.standing)
            if leader.standing < standing:
                best, standing = leader.tidiest(), leader.standing
            yield Step(best, parallel.done)


def _worth(annealer: Annealer, visits: Visits) -> float:
    """The loaded plan's value in the solver's units, without the penalties for stops left out."""
    instance, is_left = annealer.instance, visits["route"] == LEFT_OUT
    prizes = instance.stops["prize"][visits["stop"]]
    if instance.rules and instance.rules.policy.for_profit:
        return float((prizes[~is_left] % REQUIRED).sum())
    return float(
        annealer.state.current.totals.cost - (prizes[is_left] // REQUIRED).sum() * REQUIRED
    )
