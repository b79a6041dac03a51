"""A problem's rules in the solvers' whole units, and which of the kernel's parts they need."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.instance import (
    DEPOT,
    ENDLESS,
    GOODS,
    IMPASSABLE,
    LOCKED,
    POLICY,
    Layers,
    Record,
    Records,
    Rules,
    Table,
    Week,
    WorkingDay,
    record,
)
from vrpstudio.model import Objective, Plan, Problem, Rule, VehicleType
from vrpstudio.model.travel import Floats, Sites
from vrpstudio.model.visits import Rows
from vrpstudio.solving.assignments import FixedAssignments
from vrpstudio.solving.distances import Between, measure, with_nowhere
from vrpstudio.solving.prices import DEAREST, Prices
from vrpstudio.solving.tasks import CARGO, Tasks
from vrpstudio.solving.units import down, up
from vrpstudio.solving.unrolling import Unrolled
from vrpstudio.travel import Network

TIMED = {Rule.WINDOWS, Rule.MAX_DURATION, Rule.TIME_COST, Rule.WAITING, Rule.BALANCE}
TIMED |= {Rule.TIME, Rule.OVERTIME, Rule.RELEASES, Rule.BREAKS, Rule.HISTORY, Rule.EVEN_DAYS}
LEAST_PACE = {"matrix": 0.0, "roads": 0.5}  # times the usual; elsewhere all legs have one pace
WORKING_DAY = CARGO | {Rule.RELEASES, Rule.SETUPS, Rule.SPEEDS, Rule.PRIORITIES, Rule.MUSTS}
WORKING_DAY |= {Rule.BREAKS, Rule.SEVERAL_WINDOWS, Rule.LATENESS, Rule.WAITS_FROM, Rule.ROAD_USERS}


def is_working_day(problem: Problem) -> bool:
    """Whether it may need a part of the kernel that a `WorkingDay` switches on."""
    waits = {Rule.WAITING, Rule.WINDOWS} <= problem.rules
    return bool(problem.rules & WORKING_DAY) or waits or problem.goes_by_length


class Terms:
    """The last of `sites` are the problem's depots."""

    def __init__(
        self,
        problem: Problem,
        visits: Sequence[Rows],
        vehicle_types: Sequence[VehicleType],
        sites: Sites,
        as_points: bool,
        fixed: FixedAssignments,
    ) -> None:
        self.problem, self.vehicle_types, self.fixed = problem, vehicle_types, fixed
        self.tasks = tasks = Tasks(problem, visits, fixed.relaxed)
        self.fleet = [vehicle_type.vehicle for vehicle_type in vehicle_types]
        self.timed = problem.has_clock and bool(problem.rules & TIMED)
        self.first_depot = len(sites) - len(problem.depots)
        lengths, travel = tasks.total(problem.arrays.length[tasks.rows]), problem.travel
        self.long = self.far = measure(
            travel, sites, as_points, False, lengths.max(), self._farthest(), self._layers(False)
        )
        tasks.records["length"] = up(lengths, self.far.scale)
        if self.timed:
            starts = [each.earliest for each in vehicle_types]
            starts += [max(stop.windows[-1][0], stop.release, stop.setup) for stop in tasks.stops]
            span = max(problem.arrays.work(tasks.rows).max(), *starts) / 1000
            self.long = measure(
                travel, sites, as_points, True, span, self._latest(), self._layers(True)
            )
        pairs: Iterable[Any] = zip(self.far.legs, self.long.legs, strict=True)
        self.same_pace = all(np.array_equal(*pair) for pair in pairs)
        self.distances = with_nowhere(self.far.legs)

    def rules(self, stops: Records, vehicles: Records, uneven: Plan | None, week: Week) -> Rules:
        """Also fills in the prices and limits of `stops` and `vehicles`."""
        from vrpsolvers.legs import legs_between  # imports numba

        problem, tasks = self.problem, self.tasks
        drives = self.distances if self.same_pace else with_nowhere(self.long.legs)
        length, time = (
            max(legs_between(legs, vehicles["start"][0], stops["entry"]).mean(), 1.0)
            for legs in (self.distances, drives)
        )
        policy = record(POLICY, timed=self.timed, same_pace=self.same_pace, fair_share=math.inf)
        policy.speed, policy.fault, policy.first_depot = (
            length / time,
            np.ceil(length / 2),
            self.first_depot,
        )
        is_steady = not (Rule.ROAD_USERS in problem.rules or _has_turn_rules(problem))
        policy.least_pace = LEAST_PACE.get(problem.travel.medium, 0.99) * time / length * is_steady
        pauses = tasks.set_times(self.long.scale)
        self._limit(vehicles)
        prices = Prices(tasks, stops, vehicles, policy)
        prices.set(self.fleet, self.far.scale, self.long.scale)
        if uneven:
            bulk = problem.whole_loads.scale[0] if problem.handled.any() else 1.0
            prices.share_out(uneven, self.long.scale if self.timed else bulk, week.shares)
        policy.priorities = tasks.set_priorities(prices.unit)
        prices.set_prizes()
        self._hold(prices.unit, stops)
        amounts, limits = self._further_loads()
        goods, holds = self._further_goods(stops)
        goods["weight"] = _weights(goods["loaded"] + goods["peak"], length)
        depots = np.zeros(len(problem.depots), DEPOT)
        for row, depot in zip(depots, problem.depots, strict=True):
            row["opens"], row["service"] = up([depot.window_start, depot.service], self.long.scale)
            row["closes"] = max(down(depot.window_end, self.long.scale), row["opens"])
        tips = self.first_depot + np.flatnonzero([depot.reload for depot in problem.depots])
        rules = Rules(
            tasks.records,
            drives,
            amounts,
            limits,
            _weights(amounts, length),
            goods,
            holds,
            self._barred(policy, stops, vehicles),
            pauses,
            depots,
            tips.astype(np.uint32),
            policy,
            week=week,
        )
        day = self._switch_on(rules, vehicles)
        return rules._replace(day=day) if is_working_day(problem) else rules

    def _layers(self, in_time: bool) -> list[Between]:
        """One for each of the problem's `road_users`."""
        problem, ways = self.problem, self.problem.roads or self.problem.network
        travels = [ways.for_user(user) for user in problem.road_users] if ways else []
        if in_time or not problem.network:
            return [each.durations if in_time else each.distances for each in travels]
        # The limit on distance would count it as driven.
        restart = problem.network.restart * (Rule.MAX_DISTANCE not in problem.rules)
        return [partial(cast(Network, each).priced, restart=restart) for each in travels]

    def _farthest(self) -> float:
        """The longest leg that a limit allows, or that a profit or an idle vehicle pays for."""
        limits = [vehicle.max_distance for vehicle in self.fleet]
        rates = [vehicle.distance_cost for vehicle in self.fleet if vehicle.distance_cost]
        if self.problem.objective == Objective.COST and rates:
            fixed = max(vehicle.fixed_cost for vehicle in self.fleet)
            limits.append((math.fsum(self.tasks.profits) + fixed) / min(rates))
        return _largest(limits)

    def _latest(self) -> float:
        """The longest drive that a limit on time allows."""
        limits = [stop.closes for stop in self.tasks.stops] + [p.latest for p in self.vehicle_types]
        fastest = max(1.0, *(vehicle.speed_factor for vehicle in self.fleet))
        return _largest(limits + [vehicle.max_duration for vehicle in self.fleet]) * fastest

    def _hold(self, unit: float, stops: Records) -> None:
        fixed, tasks, index = self.fixed, self.tasks.records, self.problem.index
        insisted = list[int]()
        if isinstance(self.problem, Unrolled):
            owed = self.tasks.most([self.problem.visits[at].is_owed for at in self.tasks.rows])
            insisted += np.flatnonzero(owed).tolist()
        for kind, route in enumerate(fixed.held):
            every, tied, driven = (
                [number for id in ids if (number := self.tasks.number[index[id]]) >= 0]
                for ids in (route.itinerary.stops, fixed.tied(route), route.driven)
            )
            every = [number for number in every if tasks["reassignment_penalty"][number] < LOCKED]
            tasks["home"][every] = kind
            tasks["reassignment_penalty"][every] = round(
                min(fixed.reassignment_penalty * unit, DEAREST)
            )
            tasks["reassignment_penalty"][tied], stops["driven"][driven] = LOCKED, True
            insisted += tied
        self._insist(insisted, stops)

    def _insist(self, numbers: list[int], stops: Records) -> None:
        """Serving those comes before serving any other."""
        tasks = self.tasks.records
        most = max(len(self.tasks.rows), tasks["worth"].max() * self.problem.goes_by_length)
        stops["prize"][numbers] = LOCKED // 8
        tasks["priority"][numbers], tasks["worth"][numbers] = 0, most

    def _barred(self, policy: Record, stops: Records, vehicles: Records) -> NDArray[np.bool_]:
        """A priority outranks any cost, even a lock's, so there a tied stop bars other vehicles."""
        barred, tasks = self.tasks.set_needs(self.fleet), self.tasks.records
        if isinstance(self.distances, Layers):
            cut_off = _cut_off(self.distances, stops, vehicles)
            cut_off |= cut_off[tasks["partner"]] & (tasks["partner"] >= 0)[:, None]
            by_stop = barred[tasks["needs"]] | cut_off
            barred, needs = np.unique(by_stop, axis=0, return_inverse=True)
            tasks["needs"] = needs.ravel()
        tied = tasks["reassignment_penalty"] >= LOCKED
        if not (policy.priorities and tied.any()):
            return barred
        tasks["needs"][tied] = len(barred) + tasks["home"][tied]
        return np.vstack([barred, ~np.eye(len(self.fixed.held), len(self.fleet), dtype=bool)])

    def _limit(self, vehicles: Records) -> None:
        problem, types, scale = self.problem, self.vehicle_types, self.long.scale

        def column(name: str) -> Floats:
            return np.array([getattr(vehicle, name) for vehicle in self.fleet], float)

        vehicles["max_length"] = np.minimum(
            down(column("max_distance"), self.far.scale), self.far.ceiling
        )
        for name in ("max_duration", "overtime_after", "break_end", "break_after"):
            vehicles[name] = down(column(name), scale)
        for name in ("reload_time", "break_duration", "break_start"):
            vehicles[name] = up(column(name), scale)
        vehicles["break_after"] = vehicles["break_after"].clip(1)
        vehicles["break_start"] = np.minimum(vehicles["break_start"], vehicles["break_end"])
        vehicles["pace"], vehicles["trips"] = (
            1 / column("speed_factor"),
            np.minimum(column("most_trips"), ENDLESS),
        )
        vehicles["ends_by"] = down([each.latest for each in types], scale)
        vehicles["leaves_from"] = vehicles["leaves_by"] = up(
            [each.earliest for each in types], scale
        )
        waits_from = problem.waits_from
        vehicles["waits_from"] = (
            vehicles["leaves_from"] if waits_from is None else up(waits_from, scale)
        )
        if problem.objective != Objective.WAITING or Rule.RELEASES in problem.rules:
            closes = down([each.start.window_end for each in types], scale)
            vehicles["leaves_by"] = np.maximum(closes, vehicles["leaves_from"])

    def _further_loads(self) -> tuple[Floats, Floats]:
        """Amounts by stop and limits by vehicle, for each sum that can keep a stop off a route."""
        problem, tasks, loads = self.problem, self.tasks, self.problem.whole_loads
        kinds = slice(len(problem.loads) if tasks.has_cargo else 1, None)
        by_row = [
            *loads.demand[tasks.rows, kinds].T,
            np.ones(len(tasks.rows)),
            problem.handled[tasks.rows],
        ]
        by_vehicle = [
            [*loads.capacity(each)[kinds], each.max_stops or len(tasks.rows), loads.max_load(each)]
            for each in self.fleet
        ]
        needs, takes = tasks.total(np.transpose(by_row)), np.array(by_vehicle, float)
        binding = needs.sum(axis=0) > takes.min(axis=0)
        return np.ascontiguousarray(needs[:, binding]), np.ascontiguousarray(takes[:, binding])

    def _further_goods(self, stops: Records) -> tuple[Records, Floats]:
        """The same for kinds of load, if those depend on the order."""
        if not self.tasks.has_cargo:
            return np.zeros((len(stops), 0), GOODS), np.zeros((len(self.fleet), 0))
        goods, stops["demand"] = self.tasks.set_cargo(stops["driven"])[:, 1:], 0
        holds = np.array(
            [self.problem.whole_loads.capacity(each)[1:] for each in self.fleet], float
        )
        binding = (goods["loaded"] + goods["peak"]).sum(axis=0) > holds.min(axis=0)
        return np.ascontiguousarray(goods[:, binding]), np.ascontiguousarray(holds[:, binding])

    def _switch_on(self, rules: Rules, vehicles: Records) -> WorkingDay:
        problem, policy, tasks = self.problem, rules.policy, rules.tasks
        policy.streets, policy.paid = problem.has_streets, vehicles["time_cost"].any()
        policy.windows = self.timed and any(stop.has_window for stop in self.tasks.stops)
        reloads = bool((vehicles["trips"] > 1).any() or problem.tips)
        releases, setups = (bool(self.timed and tasks[name].any()) for name in ("release", "setup"))
        policy.needs_mending = reloads or rules.barred.any() or bool(problem.pairs)
        policy.least_late_cost = min(tasks["late_cost"][tasks["late_cost"] > 0], default=0.0)
        vehicles["break_duration"] *= self.timed
        self._choose_schedules(rules, vehicles, releases)
        return WorkingDay(
            cargo=self.tasks.has_cargo,
            backhauls_last=bool(problem.backhauls_last),
            pairs=bool(problem.pairs),
            reloads=reloads,
            releases=releases,
            setups=setups,
            speeds=Rule.SPEEDS in problem.rules,
            priorities=bool(policy.priorities),
            bounded=bool(
                vehicles["is_bounded"].any()
                or rules.pauses.size
                or policy.least_late_cost
                or vehicles["break_duration"].any()
            ),
        )

    def _choose_schedules(self, rules: Rules, vehicles: Records, releases: bool) -> None:
        """The short cuts that each vehicle's exact schedule may take."""
        policy, tasks, is_waiting = (
            rules.policy,
            rules.tasks,
            self.problem.objective == Objective.WAITING,
        )
        unfairness = policy.unfairness + policy.day_unfairness
        is_free = (vehicles["time_cost"] + vehicles["overtime_cost"] + unfairness == 0) & (
            vehicles["max_duration"] == ENDLESS
        )
        vehicles["leaves_at_once"] = is_free | is_waiting
        vehicles["may_miss_break"] = tasks["release"].max() > vehicles["break_end"]
        is_simple = not (is_waiting or policy.least_late_cost)
        vehicles["hurries"] = is_free & is_simple & (vehicles["break_after"] == ENDLESS)
        vehicles["picks_windows"] = vehicles["hurries"] & bool(rules.pauses.size and not releases)
        waits = policy.windows or releases or (vehicles["trips"] > 1).any() or rules.tips.size
        waits = is_waiting and (waits or (vehicles["waits_from"] > vehicles["leaves_from"]).any())
        always = rules.goods.size or waits or (self.timed and self._shares_setups(policy))
        vehicles["is_bounded"] = bool(always) | (
            bool(rules.pauses.size) & ~vehicles["picks_windows"]
        )
        work = tasks["service"].max() + np.ceil(tasks["along"].max() * vehicles["pace"])
        work = np.maximum(work, np.maximum(vehicles["reload_time"], rules.depots["service"].max()))
        room = np.minimum(vehicles["break_end"] - vehicles["break_start"], vehicles["break_after"])
        vehicles["may_rest_freely"] = (
            is_free & (work <= room) & (not is_waiting and not rules.pauses.size)
        )

    def _shares_setups(self, policy: Record) -> bool:
        """Whether two stops at one place may differ in theirs."""
        setups, legs = self.tasks.records["setup"], self.distances
        if policy.streets or not np.ptp(setups):
            return False
        if not isinstance(legs, Table | Layers) or Rule.DAYS in self.problem.rules:
            return True
        one, other = np.nonzero(legs.outward[: len(setups), : len(setups)] == 0)
        return bool((setups[one] != setups[other]).any())


def _has_turn_rules(problem: Problem) -> bool:
    return problem.network is not None and problem.network.has_turn_rules


def _cut_off(legs: Layers, stops: Records, vehicles: Records) -> NDArray[np.bool_]:
    """By stop and vehicle, whether its roads lead there and on in no direction of service."""
    layer, start, end = (vehicles[name] for name in ("layer", "start", "end"))

    def is_lost(entry: NDArray[Any], exit: NDArray[Any]) -> NDArray[np.bool_]:
        there = legs.by_layer[layer, start, entry[:, None]]
        return np.maximum(there, legs.by_layer[layer, exit[:, None], end]) == IMPASSABLE

    turned = is_lost(stops["exit"], stops["entry"]) | ~stops["two_way"][:, None]
    return is_lost(stops["entry"], stops["exit"]) & turned


def _weights(amounts: Floats, length: float) -> Floats:
    """A usual stop's amount too much is as bad as a quarter of a usual drive from the depot."""
    usual = amounts.sum(axis=0) / np.maximum(np.count_nonzero(amounts, axis=0), 1)
    return length / 4 / np.maximum(usual, 1)


def _largest(limits: Iterable[float]) -> float:
    return max((limit for limit in limits if limit < math.inf), default=0.0)
