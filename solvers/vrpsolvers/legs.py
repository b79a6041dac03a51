"""The length of a leg."""

import math

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.instance import Distances, Indices


@helper
def measured(distances: Distances, origin: int, destination: int) -> int:
    points, ruler = distances.points, distances.ruler
    dx = points[origin, 0] - points[destination, 0]
    dy = points[origin, 1] - points[destination, 1]
    if ruler.diameter:
        dz = points[origin, 2] - points[destination, 2]
        chord = math.sqrt(dx * dx + dy * dy + dz * dz)
        length = ruler.diameter * math.asin(min(chord / ruler.diameter, 1.0))
    else:
        length = math.sqrt(dx * dx + dy * dy)
    return int(length * ruler.steps + ruler.lift) * ruler.unit


@helper
def leg(distances: Distances, origin: int, destination: int) -> int:
    if len(distances.outward):
        return int(distances.outward[origin, destination])
    return measured(distances, origin, destination)


@helper
def leg_into(distances: Distances, destination: int, origin: int) -> int:
    """As `leg`, but quicker in a loop over origins."""
    if len(distances.outward):
        return int(distances.inward[destination, origin])
    return measured(distances, destination, origin)


@kernel
def _measure(distances: Distances, origins: Indices, ends: Indices, legs: NDArray) -> None:
    for at in range(len(legs)):
        legs[at] = leg(distances, origins[at], ends[at])


def legs_between(distances: Distances, origins: NDArray, ends: NDArray) -> NDArray[np.int64]:
    """The leg from each origin to its end. The two broadcast against each other."""
    origins, ends = np.broadcast_arrays(origins, ends)
    legs = np.empty(origins.size, np.int64)
    _measure(distances, origins.astype(np.uint32).ravel(), ends.astype(np.uint32).ravel(), legs)
    return legs.reshape(origins.shape)
