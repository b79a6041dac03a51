"""One thread's annealing, as Python sees it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.auto.anneal import anneal
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.state import BIN, DIALS, FIRST_ROUTE, NODE, ROUTE, TOTALS, Plan, Work
from vrpsolvers.auto.transfer import load, repair, unload
from vrpsolvers.chance import new_dice
from vrpsolvers.instance import VISIT, Instance, Visits, record
from vrpsolvers.stacks import new_stack

NO_PLAN = 2**62
K = dict(
    near=12,
    whole=0,
    focus=0.5,
    blink=0.02,
    feasible=0.5,
    again=0.3,
    again_size=20,
    split=0.5,
    block=0.1,
    reconnect=0.2,
    margin=0.3,
    sweep=0,
    seam=1,
    far=0,
    gain=0.1,
)


class Priced(NamedTuple):
    visits: Visits
    cost: int


class Annealer:
    def __init__(
        self, instance: Instance, parameters: AutoParameters, generator: np.random.Generator
    ) -> None:
        self.instance = instance
        self._blank = _blank_plan(instance)
        stops, nodes = len(instance.stops), len(self._blank.nodes)
        plan, kept, best = (_blank_plan(instance) for _ in range(3))
        self.dials = record(DIALS, removed=parameters.removed, string=parameters.string)
        self.dials.k[: len(K)] = list(K.values())
        self.dials.price = instance.stops["remoteness"].mean() / max(
            instance.stops["demand"].mean(), 1
        )
        self.work = Work(
            plan=plan,
            kept=kept,
            best=best,
            changed_nodes=new_stack(10 * stops + 64),
            changed_routes=new_stack(3 * stops),
            unsaved=new_stack(nodes),
            in_hand=new_stack(stops),
            seams=new_stack(6 * stops + 1000),
            gaps=new_stack(stops),
            sequence=new_stack(stops),
            keys=np.zeros(stops + 16),
            owned=np.zeros(stops, np.uint32),
            dials=self.dials,
            dice=new_dice(generator),
        )

    def load(self, visits: Visits, vehicles: int) -> None:
        work, dials = self.work, self.dials
        _copy(self._blank, work.plan)
        dials.stops, dials.vehicles = len(visits), vehicles
        dials.slots = dials.vacant = dials.troubled = FIRST_ROUTE
        load(self.instance, work, visits)
        _copy(work.plan, work.kept)
        _copy(work.plan, work.best)
        work.unsaved[0] = 0
        if work.plan.totals.overload:
            work.best.totals.cost = NO_PLAN

    def repair(self) -> None:
        repair(self.instance, self.work)

    def run(self, heat: float, steps: int, halt: NDArray[np.uint32]) -> int:
        self.dials.heat = heat
        return anneal(self.instance, self.work, steps, halt)

    def current(self) -> Priced:
        return self._unload(self.work.plan)

    def best(self) -> Priced:
        """The best plan since `load` that breaks no rule; its cost is NO_PLAN if there is none."""
        return self._unload(self.work.best)

    def _unload(self, plan: Plan) -> Priced:
        visits = np.empty(self.dials.stops, VISIT)
        unload(self.instance, plan, self.dials.slots, visits)
        return Priced(visits, int(plan.totals.cost))


def _blank_plan(instance: Instance) -> Plan:
    stops, vehicle = len(instance.stops), instance.vehicles[0]
    routes = np.zeros(FIRST_ROUTE + min(stops, vehicle["count"]), ROUTE)
    routes["room"] = vehicle["capacity"]
    routes["room"][: BIN + 1] = -1
    nodes = np.zeros(stops + 2 * len(routes), NODE)
    nodes["place"][:stops] = np.arange(stops)
    starts, ends = nodes[stops::2], nodes[stops + 1 :: 2]
    starts["route"] = ends["route"] = np.arange(len(routes))
    starts["place"], ends["place"] = vehicle["start"], vehicle["end"]
    ends["previous"] = stops + 2 * np.arange(len(routes))
    starts["next"] = ends["previous"] + 1
    return Plan(nodes, routes, record(TOTALS))


def _copy(source: Plan, target: Plan) -> None:
    # As bytes, since numpy copies records one field at a time.
    target.nodes.view(np.uint8)[:] = source.nodes.view(np.uint8)
    target.routes.view(np.uint8)[:] = source.routes.view(np.uint8)
    for name in TOTALS.names or ():
        target.totals[name] = source.totals[name]
