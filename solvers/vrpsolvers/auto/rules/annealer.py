"""One thread's annealing under the rules, as Python sees it."""

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.auto.annealer import Annealer, typical_leg
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.rules.anneal import anneal
from vrpsolvers.auto.rules.ledger import NO_VEHICLE, new_ledger
from vrpsolvers.auto.rules.transfer import load, repair
from vrpsolvers.instance import LEFT_OUT, REQUIRED, VISIT, Indices, Instance, Visits

FIRST_TOLL = 5.0  # times the worth of a unit of length
THRIFT = 0.3  # likewise
OPTIONAL_FROM_BIN = 8


class RuledAnnealer(Annealer):
    def __init__(
        self, instance: Instance, parameters: AutoParameters, generator: np.random.Generator
    ) -> None:
        super().__init__(instance, parameters, generator)
        self.ledger = new_ledger(instance, self.work)
        self.ledger.knobs.choosy = (instance.stops["forfeit"] < REQUIRED).any()
        if self.ledger.knobs.choosy:
            self.dials.from_bin = OPTIONAL_FROM_BIN
        if instance.rules.policy.windows:
            self.dials.turning = 0

    def first_plan(self) -> Visits:
        """No routes: repair builds them, from the stops that matter most and lie farthest."""
        stops = self.instance.stops
        visits = np.zeros(len(stops), VISIT)
        visits["stop"] = np.lexsort((-stops["remoteness"], -stops["forfeit"]))
        visits["route"] = LEFT_OUT
        return visits

    def calibrate(self, visits: Visits) -> float:
        self.load(visits)
        worth, for_profit = self._worth(visits), self.instance.rules.policy.for_profit
        knobs, toll = self.ledger.knobs, self.ledger.toll
        knobs.worth, knobs.thrift = worth, THRIFT * worth * for_profit
        toll.value, toll.least = FIRST_TOLL * worth, worth / 100
        self._price_overload(worth)
        return worth * typical_leg(self.instance, visits)

    def repair(self) -> None:
        repair(self.instance, self.work, self.ledger)

    def _link_up(self, visits: Visits, vehicles: NDArray[np.int64]) -> None:
        ledger = self.ledger
        ledger.spare[: len(vehicles)] = vehicles
        ledger.accounts["counted"], ledger.accounts["stale"] = NO_VEHICLE, False
        ledger.stale[0] = 0  # an empty stack
        load(self.instance, self.work, ledger, visits)

    def _anneal(self, steps: int, halt: Indices) -> int:
        return anneal(self.instance, self.work, self.ledger, steps, halt)

    def _worth(self, visits: Visits) -> float:
        """What the loaded plan pays, or earns, for each unit of its length."""
        instance, routes = self.instance, self.work.plan.routes
        driven = routes["size"] > 0
        amount = routes["charge"].sum() - self.ledger.accounts["fees"][driven].sum()
        profits = instance.stops["forfeit"] * (instance.stops["forfeit"] < REQUIRED)
        if instance.rules.policy.for_profit:
            amount = profits[visits["stop"][visits["route"] != LEFT_OUT]].sum()
        length = self.ledger.accounts["length"][driven].sum()
        if not (amount and length):
            length = instance.stops["remoteness"].sum()
            amount = profits.sum() or instance.vehicles["rate"].mean() * length
        return float(max(amount, 1) / max(length, 1))
