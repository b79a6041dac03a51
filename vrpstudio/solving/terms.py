"""A problem's rules and objective in the solvers' whole units.

Every rounding is towards the stricter side, so a kernel never calls feasible what is not.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vrpsolvers.instance import (
    ENDLESS,
    LOCKED,
    LONGEST_LEG,
    POLICY,
    REQUIRED,
    STEEPNESS,
    TASK,
    Record,
    Records,
    Rules,
    record,
)
from vrpstudio.model import Objective, Plan, Problem, Rule, VehicleType
from vrpstudio.model.travel import Floats, Sites
from vrpstudio.solving.assignments import FixedAssignments
from vrpstudio.solving.distances import ROUND_UP, measure, with_nowhere

DEAREST = REQUIRED / 16  # the most that serving one stop may cost, so that it always pays
TIE_BREAK = 2.0**-18  # the price of a unit of length where it is no part of the objective
EVENNESS = 3.0  # at full balance, work beyond the fair share costs this many times the usual
TIMED = {Rule.WINDOWS, Rule.MAX_DURATION, Rule.TIME_COST, Rule.WAITING, Rule.BALANCE}


class Terms:
    def __init__(
        self,
        problem: Problem,
        indices: Sequence[int],
        vehicle_types: Sequence[VehicleType],
        sites: Sites,
        as_points: bool,
        fixed: FixedAssignments,
    ) -> None:
        self.problem, self.indices, self.vehicle_types = problem, list(indices), vehicle_types
        self.fixed = fixed
        self.stops = [fixed.relaxed.get(problem.stops[at].id, problem.stops[at]) for at in indices]
        self.fleet = [vehicle_type.vehicle for vehicle_type in vehicle_types]
        self.timed = problem.has_clock and bool(problem.rules & TIMED)
        self.lengths = problem.arrays.length[self.indices]
        self.services = problem.arrays.work(self.indices)
        travel = problem.travel
        self.far = measure(travel, sites, as_points, False, self.lengths.max(), self._farthest())
        self.long = self.far
        if self.timed:
            starts = [p.earliest for p in vehicle_types] + [
                stop.window_start for stop in self.stops
            ]
            span = max(self.services.max(), *starts) / 1000
            self.long = measure(travel, sites, as_points, True, span, self._latest())
        pairs: Iterable[Any] = zip(self.far.legs, self.long.legs, strict=True)
        self.same_pace = all(np.array_equal(*pair) for pair in pairs)
        self.distances = with_nowhere(self.far.legs)

    def rules(self, stops: Records, vehicles: Records, uneven: Plan | None) -> Rules:
        """Also fills in the prices and limits of `stops` and `vehicles`."""
        from vrpsolvers.legs import legs_between  # imports numba

        drives = self.distances if self.same_pace else with_nowhere(self.long.legs)
        length, time = (
            max(legs_between(legs, vehicles["start"][0], stops["entry"]).mean(), 1.0)
            for legs in (self.distances, drives)
        )
        policy = record(POLICY, timed=self.timed, same_pace=self.same_pace, fair_share=math.inf)
        policy.windows = any(stop.has_window for stop in self.stops)
        policy.speed = length / time
        self._limit(vehicles)
        unit = self._price(stops, vehicles, policy)
        if uneven:
            unit *= self._share_out(uneven, unit, stops, vehicles, policy)
        amounts, limits = self._further_loads()
        usual = amounts.sum(axis=0) / np.maximum(np.count_nonzero(amounts, axis=0), 1)
        weights = length / 4 / np.maximum(usual, 1)
        tasks = self._tasks()
        self._hold(self.fixed, unit, stops, tasks)
        return Rules(tasks, drives, amounts, limits, weights, policy)

    def _farthest(self) -> float:
        """The longest leg that a limit allows, or that a profit or an idle vehicle pays for."""
        limits = [vehicle.max_distance for vehicle in self.fleet]
        rates = [vehicle.distance_cost for vehicle in self.fleet if vehicle.distance_cost]
        if self.problem.objective == Objective.COST and rates:
            profits = math.fsum(stop.profit for stop in self.stops if stop.optional)
            limits.append((profits + max(v.fixed_cost for v in self.fleet)) / min(rates))
        return _largest(limits)

    def _latest(self) -> float:
        """The longest drive that a limit on time allows."""
        limits = [stop.window_end for stop in self.stops] + [p.latest for p in self.vehicle_types]
        return _largest(limits + [vehicle.max_duration for vehicle in self.fleet])

    def _hold(self, fixed: FixedAssignments, unit: float, stops: Records, tasks: Records) -> None:
        numbers = {stop.id: at for at, stop in enumerate(self.stops)}
        for kind, route in enumerate(fixed.held):
            every, tied, driven = (
                [numbers[id] for id in ids if id in numbers]
                for ids in (route.itinerary.stops, fixed.tied(route), route.driven)
            )
            tasks["home"][every] = kind
            tasks["reassignment_penalty"][every] = round(
                min(fixed.reassignment_penalty * unit, DEAREST)
            )
            tasks["reassignment_penalty"][tied], stops["prize"][tied] = LOCKED, LOCKED // 8
            stops["driven"][driven] = True

    def _tasks(self) -> Records:
        tasks, scale = np.zeros(len(self.stops), TASK), self.long.scale
        tasks["length"] = _up(self.lengths, self.far.scale)
        tasks["service"] = _up(self.services, scale)
        tasks["closes"] = _down([stop.window_end for stop in self.stops], scale)
        opens = _up([stop.window_start for stop in self.stops], scale)
        tasks["opens"] = np.minimum(opens, tasks["closes"])
        return tasks

    def _limit(self, vehicles: Records) -> None:
        vehicle_types, scale = self.vehicle_types, self.long.scale
        farthest = _down([vehicle.max_distance for vehicle in self.fleet], self.far.scale)
        vehicles["max_length"] = np.minimum(farthest, self.far.ceiling)
        vehicles["max_duration"] = _down([vehicle.max_duration for vehicle in self.fleet], scale)
        vehicles["ends_by"] = _down([vehicle_type.latest for vehicle_type in vehicle_types], scale)
        vehicles["leaves_from"] = _up(
            [vehicle_type.earliest for vehicle_type in vehicle_types], scale
        )
        vehicles["leaves_by"] = vehicles["leaves_from"]
        if self.problem.objective != Objective.WAITING:
            closes = _down([vehicle_type.start.window_end for vehicle_type in vehicle_types], scale)
            vehicles["leaves_by"] = np.maximum(closes, vehicles["leaves_from"])

    def _price(self, stops: Records, vehicles: Records, policy: Record) -> float:
        """Returns the whole units in one of the objective's."""
        optional = np.array([not self.problem.is_required(stop) for stop in self.stops])
        profits = np.array([stop.profit for stop in self.stops]) * optional
        latest = max(stop.window_start for stop in self.stops) + self.services.max()
        delay = 2 * LONGEST_LEG + latest * self.long.scale  # the most that one stop can cause
        if self.problem.objective == Objective.PROFIT:
            unit = _power(10, DEAREST * 8 / (profits.max() or 1))
            policy.for_profit, vehicles["distance_cost"] = True, TIE_BREAK
        elif self.problem.objective == Objective.WAITING:
            policy.latency_weight = _power(2, DEAREST / (delay * len(stops)))
            vehicles["distance_cost"] = TIE_BREAK * policy.latency_weight
            unit, profits = policy.latency_weight * self.long.scale, 0 * profits
        else:
            fixed = np.array([vehicle.fixed_cost for vehicle in self.fleet])
            rates = np.array([vehicle.distance_cost for vehicle in self.fleet]) / self.far.scale
            dearest = fixed.max() + 3 * LONGEST_LEG * rates.max() + np.sort(profits)[-8:].sum()
            wages = np.array([vehicle.time_cost for vehicle in self.fleet]) / 60 / self.long.scale
            dearest += delay * wages.max()
            base = rates.max() or 1.0
            unit = _power(2, DEAREST * base / (dearest or 1)) / base
            vehicles["fixed_cost"], vehicles["time_cost"] = np.rint(fixed * unit), wages * unit
            vehicles["distance_cost"] = np.where(rates > 0, rates * unit, TIE_BREAK)
        stops["prize"][optional] = np.rint(profits * unit)[optional]
        return unit

    def _share_out(
        self, uneven: Plan, unit: float, stops: Records, vehicles: Records, policy: Record
    ) -> float:
        """Charge for work beyond the mean. Returns the factor by which all prices then shrink.

        They do so where the charge for a route might exceed the price of leaving a stop out.
        """
        scale = self.long.scale if self.timed else self.problem.whole_loads.scale[0]
        if not self.timed and not any(stop.amount() for stop in self.problem.stops):
            stops["demand"], vehicles["capacity"], scale = 1, len(stops), 1
        if not (total := sum(uneven.workloads) * scale):
            return 1.0
        policy.fair_share = total / len(uneven.routes)
        policy.unfairness = EVENNESS * self.problem.balance**2 * uneven.value * unit / total
        beyond = max(uneven.workloads) * scale - policy.fair_share
        charge = policy.unfairness * beyond * (1 + STEEPNESS * beyond / policy.fair_share)
        shrink = _power(2, 4 * DEAREST / charge) if charge > 4 * DEAREST else 1.0
        policy.unfairness *= shrink
        policy.latency_weight *= shrink
        vehicles["distance_cost"] *= shrink
        vehicles["time_cost"] *= shrink
        vehicles["fixed_cost"] = np.rint(vehicles["fixed_cost"] * shrink)
        optional = np.array([not self.problem.is_required(stop) for stop in self.stops])
        stops["prize"][optional] = np.rint(stops["prize"][optional] * shrink)
        return shrink

    def _further_loads(self) -> tuple[Floats, Floats]:
        """Amounts by stop and limits by vehicle, for each that can stop a vehicle taking a stop."""
        loads, count = self.problem.whole_loads, len(self.stops)
        amounts = list(loads.demand[self.indices, 1:].T)
        limits = list(np.array([loads.capacity(vehicle)[1:] for vehicle in self.fleet]).T)
        amounts.append(np.ones(count))
        limits.append([vehicle.max_stops or count for vehicle in self.fleet])
        for skill in sorted(set().union(*(stop.skills for stop in self.stops))):
            amounts.append([skill in stop.skills for stop in self.stops])
            limits.append([count * (skill in vehicle.skills) for vehicle in self.fleet])
        if Rule.ALLOWED_VEHICLES in self.problem.rules:
            for row in self.problem.fleet:
                amounts.append([not stop.allows(row) for stop in self.stops])
                limits.append([count * (vehicle.id != row.id) for vehicle in self.fleet])
        needs, takes = np.array(amounts, float).T, np.array(limits, float).T
        binding = needs.sum(axis=0) > takes.min(axis=0)
        return np.ascontiguousarray(needs[:, binding]), np.ascontiguousarray(takes[:, binding])


def _largest(limits: Iterable[float]) -> float:
    return max((limit for limit in limits if limit < math.inf), default=0.0)


def _up(values: ArrayLike, scale: float) -> Floats:
    return np.minimum(np.floor(np.multiply(values, scale) + ROUND_UP), ENDLESS)


def _down(values: ArrayLike, scale: float) -> Floats:
    return np.minimum(np.floor(np.multiply(values, scale) + (1 - ROUND_UP)), ENDLESS)


def _power(base: float, most: float) -> float:
    """The highest power of `base` up to `most`: multiplying by it keeps round numbers exact."""
    return base ** math.floor(math.log(most, base))
