"""Each stop's nearest others: those that it is likely to follow or precede."""

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.instance import Distances, Indices, OpenPoints, Records, Rules, Table
from vrpstudio.model.travel import Floats
from vrpstudio.solving.distances import BLOCK

NEIGHBOURS = 64
# As in Vidal et al. (2013): what waiting and lateness count for, beside the leg itself.
WAIT_WEIGHT, LATE_WEIGHT = 0.2, 1.0


def neighbours(stops: Records, distances: Distances, rules: Rules | None) -> Indices:
    count = min(NEIGHBOURS, len(stops) - 1)
    if not isinstance(distances, Table):
        space = distances.space if isinstance(distances, OpenPoints) else distances
        return _nearest_points(space.points[: len(stops)], count)
    blocks = []
    for first in range(0, len(stops), BLOCK):
        rows = np.arange(first, min(first + BLOCK, len(stops)))
        apart = _apart(stops, rows, distances)
        if rules and rules.policy.windows:
            apart += (rules.policy.speed * _mismatch(stops, rows, rules)).astype(np.int64)
        apart = np.minimum(apart, 2**39)
        apart[rows - first, rows] = 2**40
        # With the column in the low bits, ties fall the same way on every machine.
        keys = (apart << 22) | np.arange(len(stops))
        blocks.append(np.sort(np.partition(keys, count, axis=1)[:, :count], axis=1) & (2**22 - 1))
    return np.concatenate(blocks).astype(np.uint32)


def _apart(stops: Records, rows: NDArray[np.int64], table: Table) -> NDArray[np.int64]:
    """The mean of the legs both ways; between streets, of those between all their ends."""
    ends = [stops["entry"]]
    if (stops["entry"] != stops["exit"]).any():
        ends.append(stops["exit"])
    sums = sum(table.outward[end[rows]].astype(np.int64) + table.inward[end[rows]] for end in ends)
    return sum(np.take(sums, end, axis=1) for end in ends) // (2 * len(ends) ** 2)  # type: ignore


def _mismatch(stops: Records, rows: NDArray[np.int64], rules: Rules) -> Floats:
    """How badly two stops' windows fit, in the better of the two orders."""
    assert isinstance(rules.drives, Table)
    these, those = rules.tasks[rows, None], rules.tasks[None, :]
    onward = rules.drives.outward[stops["exit"][rows]][:, stops["entry"]]
    back = rules.drives.inward[stops["entry"][rows]][:, stops["exit"]]
    return np.minimum(_clash(these, onward, those), _clash(those, back, these))


def _clash(first: Records, drive: NDArray[np.int32], second: Records) -> Floats:
    passes = first["service"] + drive
    wait = np.maximum(second["opens"] - passes - first["closes"], 0)
    late = np.maximum(first["opens"] + passes - second["closes"], 0)
    return WAIT_WEIGHT * wait + LATE_WEIGHT * late


def _nearest_points(points: Floats, count: int) -> Indices:
    from scipy.spatial import KDTree  # slow to import, and only large problems need it

    # A stop is its own nearest unless others share its place; then the last one found goes.
    found = np.reshape(KDTree(points).query(points, count + 1, workers=-1)[1], (-1, count + 1))
    itself = found == np.arange(len(points))[:, None]
    itself[~itself.any(axis=1), -1] = True
    return found[~itself].reshape(len(points), count).astype(np.uint32)
