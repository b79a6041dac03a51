"""One thread's annealing, as Python sees it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.auto.anneal import anneal
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.state import FIRST_ROUTE, FORBIDDEN, Plan, blank_plan, copy_plan, new_work
from vrpsolvers.auto.transfer import load, repair, unload
from vrpsolvers.instance import LEFT_OUT, VISIT, Indices, Instance, Visits
from vrpsolvers.legs import legs_between
from vrpsolvers.savings import savings

NO_PLAN = 2**62
TURNING = 0.5
FROM_BIN = 4


class Priced(NamedTuple):
    visits: Visits
    cost: int


class Annealer:
    """For plain delivery."""

    def __init__(
        self, instance: Instance, parameters: AutoParameters, generator: np.random.Generator
    ) -> None:
        self.instance, self.generator = instance, generator
        self.done = 0
        self._blank = blank_plan(instance)
        self.work = new_work(instance, generator)
        self.dials = dials = self.work.dials
        dials.removed, dials.string = parameters.removed, parameters.string
        dials.turning, dials.from_bin = TURNING, FROM_BIN

    def first_plan(self) -> Visits:
        """A plan to repair, when there is no earlier one."""
        return savings(self.instance)

    def calibrate(self, visits: Visits) -> float:
        """Set the prices to suit a plan. Returns the cost of its typical leg: the unit of heat."""
        self._price_overload(1.0)
        return typical_leg(self.instance, visits)

    def load(self, visits: Visits, vehicles: NDArray[np.int64] | None = None) -> None:
        """Start from a plan; or from part of one, with only so many of each kind of vehicle."""
        work, dials = self.work, self.dials
        copy_plan(self._blank, work.plan)
        dials.stops = dials.seeds = len(visits)
        dials.slots = dials.vacant = dials.troubled = FIRST_ROUTE
        self._link_up(visits, self.instance.vehicles["count"] if vehicles is None else vehicles)
        copy_plan(work.plan, work.kept)
        copy_plan(work.plan, work.best)
        if work.plan.totals.overload or work.plan.totals.excess:
            self.forget_best()

    def repair(self) -> None:
        """Make the plan break no rule, and serve what it can."""
        repair(self.instance, self.work)

    def focus(self, stops: NDArray[np.int64]) -> None:
        """Ruin only around these stops, until the next `load`."""
        self.work.seeds[: len(stops)], self.dials.seeds = stops, len(stops)

    def run(self, hot: float, cold: float, steps: int, halt: Indices) -> None:
        self.dials.heat, self.dials.cooling = hot, (cold / hot) ** (1 / steps)
        self.done += self._anneal(steps, halt)

    def forbid_overload(self) -> None:
        """Until the next `calibrate`."""
        self.work.price.value = self.work.price.least = FORBIDDEN

    def current(self) -> Priced:
        return self._unload(self.work.plan)

    def standing(self) -> tuple[float, float, int]:
        """Orders the current plans of several annealers, best first."""
        totals = self.work.plan.totals
        return totals.overload, totals.excess, totals.cost

    def best(self) -> Priced:
        """The best plan since `load` that breaks no rule; its cost is NO_PLAN if there is none."""
        return self._unload(self.work.best)

    def best_cost(self) -> int:
        return int(self.work.best.totals["cost"])

    def has_best(self) -> bool:
        return self.best_cost() < NO_PLAN

    def forget_best(self) -> None:
        self.work.best.totals.cost = NO_PLAN

    def _link_up(self, visits: Visits, vehicles: NDArray[np.int64]) -> None:
        self.dials.vehicles = vehicles[0]
        load(self.instance, self.work, visits)

    def _anneal(self, steps: int, halt: Indices) -> int:
        return anneal(self.instance, self.work, steps, halt)

    def _price_overload(self, rate: float) -> None:
        """At first, an average stop too many costs as much as a trip of its own."""
        stops, price = self.instance.stops, self.work.price
        value = max(rate * stops["remoteness"].mean() / max(stops["demand"].mean(), 1), 1e-6)
        price.value, price.least = value, value / 100

    def _unload(self, plan: Plan) -> Priced:
        visits = np.empty(self.dials.stops, VISIT)
        unload(self.instance, plan, int(self.dials.slots), visits)
        return Priced(visits, int(plan.totals.cost))


def typical_leg(instance: Instance, visits: Visits) -> float:
    """The geometric mean of the mean leg and the mean leg between two stops.

    A street counts from where it is entered to where the next one is.
    """
    served = visits[visits["route"] != LEFT_OUT]
    stops, first = instance.stops[served["stop"]], served["stop"] == served["route"]
    places = np.where(served["turned"], stops["exit"], stops["entry"])
    inner = legs_between(instance.distances, places[:-1], places[1:])[~first[1:]]
    outer = np.append(stops["remoteness"][first], stops["remoteness"][np.roll(first, -1)]) / 2
    mean = (inner.sum() + outer.sum()) / max(len(inner) + len(outer), 1)
    return max(math.sqrt(mean * inner.mean()) if inner.any() else mean, 1.0)
