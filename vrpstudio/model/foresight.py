"""The stops that no plan can serve, which is known before solving."""

from collections.abc import Sequence

import numpy as np

from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.obstacles import Obstacle, reason_from
from vrpstudio.model.places import Depot
from vrpstudio.model.plan import Cause, Unserved
from vrpstudio.model.problem import Problem
from vrpstudio.model.reach import Reach
from vrpstudio.model.stop_arrays import Indices
from vrpstudio.model.words import quoted


def unservable(problem: Problem) -> tuple[Unserved, ...]:
    """Stops that no plan can serve, each with its reason. It never names one that a plan can."""
    return tuple(foresight(problem).hopeless.values())


def foresight(problem: Problem) -> "Foresight":
    """Worked out once for a problem, since every plan of it asks again."""
    if Foresight not in problem.memo:
        problem.memo[Foresight] = Foresight(problem)
    found: Foresight = problem.memo[Foresight]
    return found


class Foresight:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._direct = problem, Reach(problem)
        # With no depot yet, loads and skills can still be checked.
        self._vehicle_types = problem.vehicle_types or tuple(
            VehicleType(vehicle, Depot(""), None) for vehicle in problem.fleet
        )
        self.hopeless: dict[int, Unserved] = {}
        """By index, the stops that no plan can serve."""
        self.dependent: dict[int, Unserved] = {}
        """Those that no trip of their own can serve, though a detour through others might."""
        if self._vehicle_types and problem.stops:
            self._look_ahead()
        for at in sorted(problem.excluded):
            stop = problem.stops[at]
            self.hopeless[at] = Unserved(stop, Cause.EXCLUDED, "is excluded for today", "excluded")

    def rows_for(self, indices: Indices) -> list[str | None]:
        """For each stop, the id of a fleet row of which one more could serve it alone."""
        rows = np.full(len(indices), None, object)
        left = np.arange(len(indices))
        for vehicle_type in sorted(self._vehicle_types, key=lambda p: p.vehicle.count == 0):
            if left.size:
                serves = self._direct.serves(vehicle_type, indices[left])
                rows[left[serves]], left = vehicle_type.vehicle.id, left[~serves]
        return list(rows)

    def _look_ahead(self) -> None:
        problem, reach = self._problem, self._direct
        present = [
            vehicle_type for vehicle_type in self._vehicle_types if vehicle_type.vehicle.count != 0
        ]
        hopeless = doubtful = _beyond(reach, present, np.arange(len(problem.stops)))
        if doubtful.size and not problem.travel.direct_is_shortest:
            reach = Reach(problem, detours=True)
            hopeless = _beyond(reach, present, doubtful)
            self.dependent = self._reasons(self._direct, present, np.setdiff1d(doubtful, hopeless))
        self.hopeless = self._reasons(reach, present, hopeless)

    def _reasons(
        self, reach: Reach, present: Sequence[VehicleType], indices: Indices
    ) -> dict[int, Unserved]:
        if not indices.size:
            return {}
        problem, reasons = self._problem, {}
        obstacles = zip(*(_obstacles(reach, p, indices) for p in present), strict=True)
        for at, row in zip(indices.tolist(), self.rows_for(indices), strict=True):
            stop, own = problem.stops[at], next(obstacles, ())
            if row is not None:
                text = f"needs a vehicle like {quoted([row])}, whose count is 0: add one"
                reasons[at] = Unserved(stop, Cause.FLEET_FULL, text, "count", row)
            elif own:
                reasons[at] = reason_from(problem, stop, own)
            else:
                text = "has no vehicle, since every count in the fleet is 0: add one"
                reasons[at] = Unserved(stop, Cause.FLEET_FULL, text, "count", problem.fleet[0].id)
        return reasons


def _beyond(reach: Reach, vehicle_types: Sequence[VehicleType], indices: Indices) -> Indices:
    for vehicle_type in vehicle_types:
        if indices.size:
            indices = indices[~reach.serves(vehicle_type, indices)]
    return indices


def _obstacles(reach: Reach, vehicle_type: VehicleType, indices: Indices) -> list[list[Obstacle]]:
    """For each stop, all that keeps this vehicle from it."""
    found: list[list[Obstacle]] = [[] for _ in indices]
    for limit, fails, needs, allowed, dimension in reach.checks(vehicle_type, indices):
        rows = np.flatnonzero(fails)
        for row, need, most in zip(rows, needs[rows].tolist(), allowed[rows].tolist(), strict=True):
            found[row].append(Obstacle(vehicle_type, limit, dimension, need, most))
    return found
