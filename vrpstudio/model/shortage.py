"""How many more vehicles it would take to serve the stops that a full fleet leaves out."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.foresight import foresight
from vrpstudio.model.problem import Problem
from vrpstudio.model.routes import drive

MOST_FOR_ONE = 100  # stops that it is worth trying to put on one more route
MOST_TRIED = 8  # kinds of vehicle


def one_more(problem: Problem, left: Sequence[int]) -> str | None:
    """The id of a fleet row of which one more is shown, by a feasible route, to serve all these."""
    if len(left) > MOST_FOR_ONE:
        return None
    loads = problem.whole_loads
    total = loads.demand[list(left)].sum(axis=0)
    skills = frozenset().union(*(problem.stops[at].skills for at in left))
    able = [
        vehicle_type
        for vehicle_type in problem.vehicle_types
        if skills <= vehicle_type.vehicle.skills
        and (total <= loads.capacity(vehicle_type.vehicle)).all()
    ]
    for vehicle_type in sorted(able, key=lambda p: p.vehicle.fixed_cost)[:MOST_TRIED]:
        nearest = _nearest_first(problem, vehicle_type, left)
        urgent = sorted(nearest, key=lambda at: problem.stops[at].window_end)
        if any(not drive(problem, vehicle_type, order).broken for order in (nearest, urgent)):
            return vehicle_type.vehicle.id
    return None


def fewest_more(problem: Problem) -> int:
    """A number of extra vehicles below which no plan has room for the required loads."""
    vehicle_types, loads = problem.vehicle_types, problem.whole_loads
    if any(vehicle_type.vehicle.count is None for vehicle_type in vehicle_types):
        return 0
    counts = [int(vehicle_type.vehicle.count or 0) for vehicle_type in vehicle_types]
    required = np.array([problem.is_required(stop) for stop in problem.stops])
    required[list(foresight(problem).hopeless)] = False
    capacities = np.array([loads.capacity(vehicle_type.vehicle) for vehicle_type in vehicle_types])
    fewest = 0
    for demand, limits in zip(loads.demand[required].T, capacities.T.tolist(), strict=True):
        largest = max(*limits, 1)
        spare = sum(n * limit for n, limit in zip(counts, limits, strict=True)) - int(demand.sum())
        unable_to_share = int((2 * demand > largest).sum())
        fewest = max(fewest, -(spare // largest), unable_to_share - sum(counts))
    return fewest


def included_demand(problem: Problem) -> NDArray[np.int64]:
    """A row of whole loads for each stop that is not set aside."""
    return np.delete(problem.whole_loads.demand, list(problem.excluded), axis=0)


def _nearest_first(
    problem: Problem, vehicle_type: VehicleType, indices: Sequence[int]
) -> list[int]:
    order, left = [problem.index[vehicle_type.start.id]], list(indices)
    while left:
        legs = problem.travel.distances(problem.sites[order[-1:]], problem.sites[left])
        order.append(left.pop(int(legs.argmin())))
    return order[1:]
