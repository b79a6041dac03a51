"""The demand of all the visits, and what the fleet can carry on all its days."""

import numpy as np
from numpy.typing import NDArray

from vrpstudio.model.arrays import Capacity
from vrpstudio.model.days import calendars, horizon_of, on_day
from vrpstudio.model.problem import Problem


def visits_needed(problem: Problem) -> NDArray[np.int64]:
    """For each stop, even if excluded. One whose visits the days have no room for gets none."""
    if not problem.horizon:
        return np.ones(len(problem.stops), np.int64)
    return np.array([own.visits * own.is_possible for own in calendars(problem)], np.int64)


def visit_counts(problem: Problem) -> NDArray[np.int64]:
    """For each of `included`."""
    return np.delete(visits_needed(problem), list(problem.excluded))


def total_demand(problem: Problem) -> NDArray[np.int64]:
    """For each kind of load, whole units out or back, whichever are more."""
    if not problem.horizon:
        return np.asarray(problem.included_demand.sum(axis=0))
    loads, visits, excluded = problem.depot_loads, visit_counts(problem), list(problem.excluded)
    out, back = (visits @ np.delete(each, excluded, 0) for each in (loads.demand, loads.pickup))
    return np.asarray(np.maximum(out, back))


def total_capacities(problem: Problem) -> list[Capacity]:
    """For each kind of load. A vehicle counts once for each day on which it works."""
    days = (on_day(problem, day) for day in horizon_of(problem).numbers)
    return problem.whole_loads.capacities([each for day in days for each in day.stationed_fleet])
