"""What it takes, at the least, to serve each stop: many stops against one vehicle at a time."""

import math
from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vrpstudio.model.errors import InputError
from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.places import Depot
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.schedule import beyond
from vrpstudio.model.stop_arrays import Flags, Indices
from vrpstudio.model.travel import Floats, Sites

MOST_FOR_DETOURS = 4000  # stops; the search for detours is quadratic
NO_WAY_THERE = 2.0  # in the `needs` of `Limit.WAY`, to which no way back adds 1


class Limit(Enum):
    """What can keep a vehicle from a stop."""

    WAY = auto()
    SKILLS = auto()
    LOAD = auto()
    DEPARTURE = auto()
    WINDOW = auto()
    FINISH = auto()
    DISTANCE = auto()
    DURATION = auto()


class Check(NamedTuple):
    """One limit, held against several stops."""

    limit: Limit
    fails: Flags
    needs: Floats
    allowed: Floats
    dimension: int = 0

    @classmethod
    def of(cls, limit: Limit, needs: Floats, allowed: Floats | float) -> "Check":
        return cls(limit, beyond(needs, allowed), needs, np.broadcast_to(allowed, needs.shape))


def ways_round(problem: Problem, indices: Indices) -> Sites:
    """The stops' sites, in a row for each direction of service: two for streets, else one."""
    sites = problem.sites[indices]
    if not problem.has_streets:
        return sites[None]
    return np.stack([sites, np.where(problem.arrays.one_way[indices, None], sites, sites[:, ::-1])])


class Reach:
    """Checks a trip to each stop alone.

    With `detours`, the drives there and back may pass through other stops wherever that is
    shorter. A stop that fails then is beyond every route, not only one of its own.
    """

    def __init__(self, problem: Problem, detours: bool = False) -> None:
        self._problem, self._detours = problem, detours
        self._drives: dict[tuple[str, bool, bool], Floats] = {}

    def serves(self, vehicle_type: VehicleType, indices: Indices) -> Flags:
        fine = np.ones(len(indices), bool)
        for check in self.checks(vehicle_type, indices):
            fine &= ~check.fails
        return fine

    def checks(self, vehicle_type: VehicleType, indices: Indices) -> Iterator[Check]:
        """A check for each limit that applies. A street needs one direction to pass them all."""
        yield from self._carrying(vehicle_type, indices)
        hopeful = None
        for check in self._driving(vehicle_type, indices):
            needs = check.needs if hopeful is None else np.where(hopeful, check.needs, np.inf)
            passes = ~check.fails if hopeful is None else hopeful & ~check.fails
            fails = np.logical_not(passes.any(axis=0))
            hopeful = passes | (fails if hopeful is None else hopeful & fails)
            yield Check(check.limit, fails, needs.min(axis=0), check.allowed[0])

    def _carrying(self, vehicle_type: VehicleType, indices: Indices) -> Iterator[Check]:
        vehicle, loads = vehicle_type.vehicle, self._problem.whole_loads
        lacking = ~self._problem.arrays.within(vehicle.skills)[indices]
        yield Check.of(Limit.SKILLS, lacking.astype(float), 0.0)
        for dimension, capacity in enumerate(loads.capacity(vehicle)):
            if vehicle.limit(dimension) < math.inf:
                demand = loads.demand[indices, dimension]
                allowed = np.broadcast_to(vehicle.limit(dimension), demand.shape)
                needs = demand / loads.scale[dimension]
                yield Check(Limit.LOAD, demand > capacity, needs, allowed, dimension)

    def _driving(self, vehicle_type: VehicleType, indices: Indices) -> Iterator[Check]:
        """Checks with a row for each direction of service."""
        problem, vehicle, arrays = self._problem, vehicle_type.vehicle, self._problem.arrays
        measured = problem.has_streets or problem.roads or vehicle.max_distance < math.inf
        if not ((measured or problem.has_clock) and vehicle_type.start.id and self._located):
            return
        if measured:
            out, back = self._there_and_back(vehicle_type, indices, timed=False)
            distance = out + arrays.length[indices] + back
            yield Check.of(Limit.WAY, np.isinf(out) * NO_WAY_THERE + np.isinf(back), 0.0)
        if problem.has_clock:
            out, back = self._there_and_back(vehicle_type, indices, timed=True)
            opens, rest = arrays.opens[indices], arrays.work[indices] + back
            leaves, closes = vehicle_type.earliest, vehicle_type.start.window_end
            yield Check.of(Limit.DEPARTURE, np.broadcast_to(leaves, out.shape), closes)
            yield Check.of(Limit.WINDOW, leaves + out, arrays.closes[indices])
            yield Check.of(
                Limit.FINISH, np.maximum(leaves + out, opens) + rest, vehicle_type.latest
            )
        if measured:
            yield Check.of(Limit.DISTANCE, distance, vehicle.max_distance)
        if problem.has_clock:
            leave_by = leaves if problem.objective == Objective.WAITING else closes
            duration = np.maximum(out, opens - leave_by) + rest
            yield Check.of(Limit.DURATION, duration, vehicle.max_duration)

    @cached_property
    def _located(self) -> bool:
        """A problem that is still being put together may have no distances yet."""
        try:
            return self._problem.sites is not None
        except InputError:
            return False

    def _there_and_back(
        self, vehicle_type: VehicleType, indices: Indices, timed: bool
    ) -> tuple[Floats, Floats]:
        out = self._drive(vehicle_type.start, timed, outward=True)[:, indices]
        if not vehicle_type.end:
            return out, np.zeros_like(out)
        return out, self._drive(vehicle_type.end, timed, outward=False)[:, indices]

    def _drive(self, depot: Depot, timed: bool, outward: bool) -> Floats:
        """The time or distance between a depot and every stop."""
        if (key := (depot.id, timed, outward)) not in self._drives:
            problem, count = self._problem, len(self._problem.stops)
            measure = problem.travel.durations if timed else problem.travel.distances

            def legs(near: Sites, far: Sites) -> Floats:
                return measure(near, far) if outward else measure(far, near)

            site = problem.sites[[problem.index[depot.id]]]
            drives = legs(site, ways_round(problem, np.arange(count)))
            if self._detours:
                halts = problem.arrays.work if timed else np.zeros(count)
                drives = _through_stops(drives[0], legs, problem.sites[:count], halts)[None]
            self._drives[key] = drives
        return self._drives[key]


def _through_stops(
    direct: Floats, legs: Callable[[Sites, Sites], Floats], sites: Sites, halts: Floats
) -> Floats:
    """Lower bounds on drives that may call at other stops on the way, by Dijkstra's method."""
    if len(direct) > MOST_FOR_DETOURS:
        # A detour starts with a drive to some stop and a halt there.
        return np.minimum(direct, (direct + halts).min())
    least, onward = direct.copy(), halts.astype(float)
    for _ in range(len(direct)):
        via = int((least + onward).argmin())
        np.minimum(least, least[via] + onward[via] + legs(sites[via : via + 1], sites), out=least)
        onward[via] = np.inf
    return least
