"""Travel in the solvers' terms: whole-number legs."""

import math
from typing import NamedTuple

import numpy as np

from vrpsolvers.instance import IMPASSABLE, LONGEST_LEG, Distances, OpenPoints, Points, Table
from vrpstudio.model.travel import Floats, Sites, Travel
from vrpstudio.travel import Globe, Plane, Rounding

LARGEST_TABLE = 2500  # places; beyond it, straight legs are measured as they are needed
BLOCK = 250  # rows worked out at once, which keeps the temporaries in the cache
ROUND_UP = 0.999  # a leg is never shorter than the real one, except by floating-point noise


class Measure(NamedTuple):
    legs: Distances
    scale: float
    """Whole units in one of the user's."""
    ceiling: float = math.inf
    """In whole units: a route that is longer has an impassable leg."""


def needs_points(travel: Travel, places: int) -> bool:
    return isinstance(travel, Plane | Globe) and places > LARGEST_TABLE


def measure(
    travel: Travel, sites: Sites, as_points: bool, in_time: bool = False, span: float = 0.0
) -> Measure:
    """Distances between `sites`, or driving times. Amounts up to `span` get whole units too."""
    if isinstance(travel, Plane | Globe) and as_points:
        return _points(travel, sites, in_time, span)
    between = travel.durations if in_time else travel.distances
    blocks = range(0, len(sites), BLOCK)
    return _table(
        np.concatenate([between(sites[at : at + BLOCK, None], sites) for at in blocks]), span
    )


def with_nowhere(legs: Distances) -> Distances:
    """With one more place, for open routes to end at."""
    if isinstance(legs, Table):
        outward = np.pad(legs.outward, (0, 1))
        inward = outward if legs.symmetric else np.pad(legs.inward, (0, 1))
        return Table(outward, inward, legs.symmetric)
    assert isinstance(legs, Points)
    points = np.concatenate([legs.points, legs.points[-1:]])
    return OpenPoints(legs._replace(points=points), len(legs.points))


def compact_order(sites: Sites) -> list[int]:
    """Points along a Z-shaped curve, so that neighbours lie together in memory too."""
    if sites.ndim == 1:
        return list(range(len(sites)))
    ranks = sites.argsort(axis=0, kind="stable").argsort(axis=0) * 1024 // max(len(sites), 1)
    axes = sites.shape[1]
    bits = (((ranks >> bit) & 1) << (axes * bit + np.arange(axes)) for bit in range(10))
    return np.argsort(np.sum(list(bits), axis=(0, 2)), kind="stable").tolist()


def _scale(longest: float) -> float:
    """A power of ten, so that decimal distances stay exact."""
    return 10.0 ** math.floor(math.log10(LONGEST_LEG / (longest if longest > 1e-12 else 1)))


def _table(legs: Floats, span: float) -> Measure:
    longest, ceiling = float(legs.max()), math.inf
    if longest == math.inf:
        # Make every real route shorter than one impassable leg.
        longest = (legs[legs < math.inf].max() + span) * 4 * len(legs)
        ceiling = LONGEST_LEG
    elif (sample := legs[:: len(legs) // 50 + 1]).any():
        # A matrix may mark a forbidden leg by a huge number, which must not blur the real ones.
        longest = min(longest, 1e4 * float(np.median(sample[sample > 0])))
    scale = _scale(max(longest, span))
    outward = np.minimum(legs * scale + ROUND_UP, IMPASSABLE).astype(np.int32)
    symmetric = np.array_equal(outward, outward.T)
    inward = outward if symmetric else np.ascontiguousarray(outward.T)
    return Measure(Table(outward, inward, symmetric), scale, ceiling)


def _points(travel: Plane | Globe, sites: Sites, in_time: bool, span: float) -> Measure:
    pace = 60 / travel.speed if in_time and isinstance(travel, Globe) else 1.0
    points = np.ascontiguousarray(sites * pace)
    steps, lift = Rounding(travel.rounding).grid
    scale = _scale(max(2 * float(np.linalg.norm(np.ptp(points, axis=0))) + bool(steps), span))
    bend = (2 * travel.radius * pace) ** -2 if isinstance(travel, Globe) else 0.0
    if steps and scale >= steps:
        return Measure(Points(points, bend, steps, lift, round(scale / steps)), scale)
    return Measure(Points(points, bend, scale, ROUND_UP, 1), scale)
