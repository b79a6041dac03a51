"""One thread's annealing, as Python sees it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.auto.anneal import anneal
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.state import FIRST_ROUTE, Plan, blank_plan, copy_plan, new_work
from vrpsolvers.auto.transfer import load, repair, unload
from vrpsolvers.instance import VISIT, Indices, Instance, Visits

NO_PLAN = 2**62


class Priced(NamedTuple):
    visits: Visits
    cost: int


class Annealer:
    def __init__(
        self, instance: Instance, parameters: AutoParameters, generator: np.random.Generator
    ) -> None:
        self.instance, self.generator = instance, generator
        self.done = 0
        self._blank = blank_plan(instance)
        self.work = new_work(instance, generator)
        self.dials = dials = self.work.dials
        dials.removed, dials.string = parameters.removed, parameters.string
        dials.price = instance.stops["remoteness"].mean() / max(instance.stops["demand"].mean(), 1)
        dials.price = max(dials.price, 1e-6)
        dials.least_price = dials.price / 100

    def load(self, visits: Visits, vehicles: int | None = None) -> None:
        """Start from a plan; or from part of one, with only some of the vehicles."""
        work, dials = self.work, self.dials
        copy_plan(self._blank, work.plan)
        dials.stops = dials.seeds = len(visits)
        dials.vehicles = self.instance.vehicles[0]["count"] if vehicles is None else vehicles
        dials.slots = dials.vacant = dials.troubled = FIRST_ROUTE
        load(self.instance, work, visits)
        copy_plan(work.plan, work.kept)
        copy_plan(work.plan, work.best)
        if work.plan.totals.overload:
            self.forget_best()

    def repair(self) -> None:
        """Make the plan break no rule, and serve what it can."""
        repair(self.instance, self.work)

    def focus(self, stops: NDArray[np.int64]) -> None:
        """Ruin only around these stops, until the next `load`."""
        self.work.seeds[: len(stops)], self.dials.seeds = stops, len(stops)

    def run(self, hot: float, cold: float, steps: int, halt: Indices) -> None:
        self.dials.heat, self.dials.cooling = hot, (cold / hot) ** (1 / steps)
        self.done += anneal(self.instance, self.work, steps, halt)

    def current(self) -> Priced:
        return self._unload(self.work.plan)

    def standing(self) -> tuple[float, int]:
        """Orders the current plans of several annealers, best first."""
        return self.work.plan.totals.overload, self.work.plan.totals.cost

    def best(self) -> Priced:
        """The best plan since `load` that breaks no rule; its cost is NO_PLAN if there is none."""
        return self._unload(self.work.best)

    def best_cost(self) -> int:
        return int(self.work.best.totals["cost"])

    def has_best(self) -> bool:
        return self.best_cost() < NO_PLAN

    def forget_best(self) -> None:
        self.work.best.totals.cost = NO_PLAN

    def _unload(self, plan: Plan) -> Priced:
        visits = np.empty(self.dials.stops, VISIT)
        unload(self.instance, plan, int(self.dials.slots), visits)
        return Priced(visits, int(plan.totals.cost))
