"""One thread's annealing, as Python sees it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.auto.core.links import unload
from vrpsolvers.auto.core.state import (
    FIRST_ROUTE,
    FORBIDDEN,
    Solution,
    blank_solution,
    copy_solution,
    new_state,
)
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.plain import load, repair
from vrpsolvers.auto.rich import transfer as rich
from vrpsolvers.auto.rich.state import NO_VEHICLE, new_cache
from vrpsolvers.auto.search.anneal import anneal
from vrpsolvers.instance import LEFT_OUT, REQUIRED, VISIT, Indices, Instance, Visits
from vrpsolvers.legs import legs_between
from vrpsolvers.savings import savings

NO_SOLUTION = 2**62
TURNING = 0.5
MOST_UNASSIGNED = 4
FIRST_PENALTY = 5.0  # times the worth of a unit of length
DISTANCE_WEIGHT = 0.3  # likewise
MOST_OPTIONAL = 8


class Costed(NamedTuple):
    visits: Visits
    cost: int


class Annealer:
    """For plain delivery."""

    cache: Any = None

    def __init__(
        self, instance: Instance, parameters: AutoParameters, generator: np.random.Generator
    ) -> None:
        self.instance, self.generator = instance, generator
        self.done = 0
        self._blank = blank_solution(instance)
        self.state = new_state(instance, generator)
        self.params = params = self.state.params
        params.removed, params.string = parameters.removed, parameters.string
        params.turning, params.unassigned = TURNING, MOST_UNASSIGNED

    def first_plan(self) -> Visits:
        """A plan to repair, when there is no earlier one."""
        return savings(self.instance)

    def calibrate(self, visits: Visits) -> float:
        """Set the penalties to suit a plan. Returns its typical leg, the unit of temperature."""
        self._weigh_overload(1.0)
        return typical_leg(self.instance, visits)

    def load(self, visits: Visits, vehicles: NDArray[np.int64] | None = None) -> None:
        """Start from a plan; or from part of one, with only so many of each vehicle type."""
        state, params = self.state, self.params
        copy_solution(self._blank, state.current)
        params.stops = params.seeds = len(visits)
        params.slots = params.vacant = params.infeasible = FIRST_ROUTE
        self._link_up(visits, self.instance.vehicles["count"] if vehicles is None else vehicles)
        copy_solution(state.current, state.kept)
        copy_solution(state.current, state.best)
        if state.current.totals.overload or state.current.totals.excess:
            self.forget_best()

    def repair(self) -> None:
        """Make the plan break no rule, and serve what it can."""
        repair(self.instance, self.state)

    def focus(self, stops: NDArray[np.int64]) -> None:
        """Ruin only around these stops, until the next `load`."""
        self.state.seeds[: len(stops)], self.params.seeds = stops, len(stops)

    def run(self, hot: float, cold: float, steps: int, halt: Indices) -> None:
        self.params.temperature, self.params.cooling = hot, (cold / hot) ** (1 / steps)
        self.done += anneal(self.instance, self.state, self.cache, steps, halt)

    def forbid_overload(self) -> None:
        """Until the next `calibrate`."""
        self.state.load_penalty.weight = self.state.load_penalty.least = FORBIDDEN

    def current(self) -> Costed:
        return self._unload(self.state.current)

    def standing(self) -> tuple[float, float, int]:
        """Orders the current plans of several annealers, best first."""
        totals = self.state.current.totals
        return totals.overload, totals.excess, totals.cost

    def best(self) -> Costed:
        """The best feasible plan since `load`; its cost is NO_SOLUTION if there is none."""
        return self._unload(self.state.best)

    def best_cost(self) -> int:
        return int(self.state.best.totals["cost"])

    def has_best(self) -> bool:
        return self.best_cost() < NO_SOLUTION

    def forget_best(self) -> None:
        self.state.best.totals.cost = NO_SOLUTION

    def _link_up(self, visits: Visits, vehicles: NDArray[np.int64]) -> None:
        self.params.vehicles = vehicles[0]
        load(self.instance, self.state, visits)

    def _weigh_overload(self, rate: float) -> None:
        """At first, an average stop too many costs as much as a trip of its own."""
        stops, penalty = self.instance.stops, self.state.load_penalty
        weight = max(rate * stops["remoteness"].mean() / max(stops["demand"].mean(), 1), 1e-6)
        penalty.weight, penalty.least = weight, weight / 100

    def _unload(self, plan: Solution) -> Costed:
        visits = np.empty(self.params.stops, VISIT)
        unload(self.instance, plan, int(self.params.slots), visits)
        return Costed(visits, int(plan.totals.cost))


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


class RichAnnealer(Annealer):
    def __init__(
        self, instance: Instance, parameters: AutoParameters, generator: np.random.Generator
    ) -> None:
        super().__init__(instance, parameters, generator)
        self.cache = new_cache(instance, self.state)
        self.cache.params.has_optional = (instance.stops["prize"] < REQUIRED).any()
        if self.cache.params.has_optional:
            self.params.unassigned = MOST_OPTIONAL
        if instance.rules.policy.windows:
            self.params.turning = 0

    def first_plan(self) -> Visits:
        """No routes: repair builds them, from the stops that matter most and lie farthest."""
        stops = self.instance.stops
        visits = np.zeros(len(stops), VISIT)
        visits["stop"] = np.lexsort((-stops["remoteness"], -stops["prize"]))
        visits["route"] = LEFT_OUT
        return visits

    def calibrate(self, visits: Visits) -> float:
        self.load(visits)
        unit_value, for_profit = self._unit_value(visits), self.instance.rules.policy.for_profit
        params, penalty = self.cache.params, self.cache.excess_penalty
        params.unit_value = unit_value
        params.distance_weight = DISTANCE_WEIGHT * unit_value * for_profit
        penalty.weight, penalty.least = FIRST_PENALTY * unit_value, unit_value / 100
        self._weigh_overload(unit_value)
        return unit_value * typical_leg(self.instance, visits)

    def repair(self) -> None:
        rich.repair(self.instance, self.state, self.cache)

    def _link_up(self, visits: Visits, vehicles: NDArray[np.int64]) -> None:
        cache = self.cache
        cache.spare[: len(vehicles)] = vehicles
        cache.routes["counted"], cache.routes["stale"] = NO_VEHICLE, False
        cache.stale[0] = 0  # an empty stack
        rich.load(self.instance, self.state, cache, visits)

    def _unit_value(self, visits: Visits) -> float:
        """What the loaded plan pays, or earns, for each unit of its length."""
        instance, routes = self.instance, self.state.current.routes
        driven = routes["size"] > 0
        amount = routes["cost"].sum() - self.cache.routes["reassignment"][driven].sum()
        profits = instance.stops["prize"] * (instance.stops["prize"] < REQUIRED)
        if instance.rules.policy.for_profit:
            amount = profits[visits["stop"][visits["route"] != LEFT_OUT]].sum()
        length = self.cache.routes["length"][driven].sum()
        if not (amount and length):
            length = instance.stops["remoteness"].sum()
            amount = profits.sum() or instance.vehicles["distance_cost"].mean() * length
        return float(max(amount, 1) / max(length, 1))
