"""Which way round to serve each street of a route, by dynamic programming."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.problem import Problem
from vrpstudio.model.schedule import exceeds
from vrpstudio.model.travel import Floats

NO_WAY = 1e18  # dearer than any real route, so that the fewest impossible drives are chosen


class _Label(NamedTuple):
    """One way to serve the streets so far."""

    distance: float
    time: float
    turned: bool
    before: "_Label | None"


def best_directions(
    problem: Problem, vehicle_type: VehicleType, indices: Sequence[int]
) -> list[bool]:
    """For each street, whether to serve it from its end to its start.

    These are the shortest directions that are on time; or, if none are, simply the shortest.
    """
    legs = _legs(problem, vehicle_type, indices)
    timed = any(problem.stops[at].has_window for at in indices)
    label = _search(problem, vehicle_type, indices, legs, timed=True) if timed else None
    label = label or _search(problem, vehicle_type, indices, legs, timed=False)
    turned = []
    while label:
        turned.append(label.turned)
        label = label.before
    return turned[-2:0:-1]


def _legs(problem: Problem, vehicle_type: VehicleType, indices: Sequence[int]) -> Floats:
    """The length of each leg, by the direction of the place before it and of the place after."""
    start, end = (
        problem.index[depot.id]
        for depot in (vehicle_type.start, vehicle_type.end or vehicle_type.start)
    )
    sites = problem.sites[[start, *indices, end]]
    ways = np.stack([sites, sites[:, ::-1]], axis=1)
    legs = problem.travel.distances(ways[:-1, :, None], ways[1:, None, :])
    if not vehicle_type.end:
        legs[-1] = 0.0
    return np.minimum(legs, NO_WAY)


def _search(
    problem: Problem, vehicle_type: VehicleType, indices: Sequence[int], legs: Floats, timed: bool
) -> _Label | None:
    pace = problem.network.pace if timed and problem.network else 0.0
    steps = [
        (
            (False,) if problem.arrays.one_way[at] else (False, True),
            problem.stops[at].window_start if timed else 0.0,
            problem.stops[at].window_end if timed else math.inf,
            float(problem.arrays.work[at]) if timed else 0.0,
        )
        for at in indices
    ]
    steps.append(((False,), 0.0, vehicle_type.latest if timed else math.inf, 0.0))
    labels = [_Label(0.0, vehicle_type.earliest, False, None)]
    for leg, (ways, opens, closes, work) in zip(legs.tolist(), steps, strict=True):
        extended = []
        for turned in ways:
            soonest = math.inf
            for label in sorted(labels, key=lambda l: l.distance + leg[l.turned][turned]):  # noqa: E741
                length = leg[label.turned][turned]
                start = max(label.time + length * pace, opens)
                # A longer way is worth keeping only if it is ready sooner.
                if start < soonest and not exceeds(start, closes):
                    soonest = start
                    extended.append(_Label(label.distance + length, start + work, turned, label))
        labels = extended
    return labels[0] if labels else None
