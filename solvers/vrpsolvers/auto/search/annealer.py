"""One thread's annealing, as Python sees it."""

import math
from collections.abc import Iterator
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.auto.core.links import unload
from vrpsolvers.auto.core.state import (
    FIRST_ROUTE,
    FORBIDDEN,
    NO_SOLUTION,
    Solution,
    blank_solution,
    copy_solution,
    new_state,
    sizes,
)
from vrpsolvers.auto.corridors import corridors, suits_corridors
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.plain import load, repair
from vrpsolvers.auto.search.anneal import anneal
from vrpsolvers.instance import LEFT_OUT, VISIT, Indices, Instance, Visits
from vrpsolvers.legs import legs_between
from vrpsolvers.savings import savings

REVISIT, LONG_ROUTE = 0.2, 20
TURNING = 0.5
MOST_UNASSIGNED = 4


class Costed(NamedTuple):
    visits: Visits
    cost: int


class Lean(Enum):
    """How to choose between more routes and fewer, where windows leave their number open."""

    NEITHER = auto()
    AT_RANDOM = auto()
    BY_LOAD = auto()


class Annealer:
    """For plain delivery."""

    cache: Any = None
    boldness = end_boldness = 1.0
    """How many times hotter than usual an anneal must start, and end."""
    has_mixed_fleet = False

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
        params.revisit, params.long_route = REVISIT, LONG_ROUTE

    def first_plans(self) -> Iterator[Visits]:
        """Plans to repair and choose from, when there is no earlier one."""
        yield (corridors if suits_corridors(self.instance) else savings)(self.instance)

    def repaired(self, visits: Visits) -> Costed:
        self.load(visits)
        self.repair()
        return self.best()

    def calibrate(self, visits: Visits) -> float:
        """Set the penalties to suit a plan. Returns its typical leg, the unit of temperature."""
        self._weigh_overload(1.0)
        return typical_leg(self.instance, visits)

    def barrier(self) -> float:
        """A temperature below which routes hardly ever open or close, if rules make that hard."""
        return 0.0

    def lean(self, way: Lean, visits: Visits) -> None:
        """Favour more routes than the plan has, or fewer. Loads alone need no such help."""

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

    def cool(self, hot: float, cold: float, steps: int) -> None:
        """Set the temperatures of the next steps."""
        self.params.temperature, self.params.cooling = hot, (cold / hot) ** (1 / steps)

    def run(self, hot: float, cold: float, steps: int, halt: Indices) -> None:
        self.cool(hot, cold, steps)
        self.done += anneal(self.instance, self.state, self.cache, steps, halt)

    def forbid_violations(self) -> None:
        self.state.load_penalty.weight = self.state.load_penalty.least = FORBIDDEN

    def current(self) -> Costed:
        return self.unload(self.state.current)

    def standing(self) -> tuple[float, float, int]:
        """Orders the current plans of several annealers, best first."""
        totals = self.state.current.totals
        return totals.overload, totals.excess, totals.cost

    def best(self) -> Costed:
        """The best feasible plan since `load`; its cost is NO_SOLUTION if there is none."""
        return self.unload(self.state.best)

    def best_cost(self) -> int:
        return int(self.state.best.totals["cost"])

    def has_best(self) -> bool:
        return bool(self.state.best.totals.cost < NO_SOLUTION)

    def forget_best(self) -> None:
        self.state.best.totals.cost = NO_SOLUTION

    def _link_up(self, visits: Visits, vehicles: NDArray[np.int64]) -> None:
        self.params.vehicles = vehicles[0]
        load(self.instance, self.state, visits)

    def _weigh_overload(self, rate: float) -> None:
        """At first, an average stop too many costs as much as a trip of its own."""
        stops, penalty = self.instance.stops, self.state.load_penalty
        weight = max(rate * stops["remoteness"].mean() / max(sizes(self.instance).mean(), 1), 1e-6)
        penalty.weight, penalty.least = weight, weight / 100

    def unload(self, plan: Solution) -> Costed:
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
