"""Travel in the solvers' terms: whole-number legs, and each stop's nearest others."""

import math

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.instance import LONGEST_LEG, Distances, Indices, Points, Table
from vrpstudio.model.travel import Floats, Sites, Travel
from vrpstudio.travel import Globe, Plane, Rounding

LARGEST_TABLE = 2500  # places; beyond it, straight legs are measured as they are needed
NEIGHBOURS = 64
BLOCK = 250  # rows worked out at once, which keeps the temporaries in the cache
ROUND_UP = 0.999  # a leg is never shorter than the real one, except by floating-point noise


def needs_points(travel: Travel, places: int) -> bool:
    return isinstance(travel, Plane | Globe) and places > LARGEST_TABLE


def measure(
    travel: Travel, sites: Sites, stops: int, as_points: bool
) -> tuple[Distances, Indices, float]:
    """Distances between `sites`, the neighbours of the first `stops`, and units to a distance."""
    if isinstance(travel, Plane | Globe) and as_points:
        points, scale = _points(travel, sites)
        return points, _nearest_points(sites[:stops]), scale
    blocks = range(0, len(sites), BLOCK)
    legs = np.concatenate([travel.distances(sites[at : at + BLOCK, None], sites) for at in blocks])
    # A matrix may mark a forbidden leg by a huge number, which must not blur the real ones.
    sample = legs[:: len(legs) // 50 + 1]
    longest = min(
        legs.max(), 1e4 * float(np.median(sample[sample > 0])) if sample.any() else math.inf
    )
    scale = _scale(longest)
    outward = np.minimum(legs * scale + ROUND_UP, LONGEST_LEG).astype(np.int32)
    symmetric = np.array_equal(outward, outward.T)
    inward = outward if symmetric else np.ascontiguousarray(outward.T)
    distances = Table(outward, inward, symmetric)
    return distances, _nearest_rows(outward[:stops, :stops] + inward[:stops, :stops]), scale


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
    return (
        10.0 ** min(math.floor(math.log10(LONGEST_LEG / longest)), 15) if longest > 1e-12 else 1.0
    )


def _points(travel: Plane | Globe, sites: Sites) -> tuple[Points, float]:
    steps, lift = Rounding(travel.rounding).grid
    scale = _scale(2 * float(np.linalg.norm(np.ptp(sites, axis=0))) + bool(steps))
    bend = (2 * travel.radius) ** -2 if isinstance(travel, Globe) else 0.0
    points = np.ascontiguousarray(sites)
    if steps and scale >= steps:
        return Points(points, bend, steps, lift, round(scale / steps)), scale
    return Points(points, bend, scale, ROUND_UP, 1), scale


def _nearest_rows(apart: NDArray[np.int32]) -> Indices:
    count = min(NEIGHBOURS, len(apart) - 1)
    np.fill_diagonal(apart, np.iinfo(np.int32).max)
    # With the column in the low bits, ties fall the same way on every machine.
    keys = (apart.astype(np.int64) << 32) | np.arange(len(apart))
    nearest = np.sort(np.partition(keys, count, axis=1)[:, :count], axis=1)
    return (nearest & 0xFFFFFFFF).astype(np.uint32)


def _nearest_points(points: Floats) -> Indices:
    from scipy.spatial import KDTree  # slow to import, and only large problems need it

    count = min(NEIGHBOURS, len(points) - 1)
    # A stop is its own nearest unless others share its place; then the last one found goes.
    found = np.reshape(KDTree(points).query(points, count + 1, workers=-1)[1], (-1, count + 1))
    itself = found == np.arange(len(points))[:, None]
    itself[~itself.any(axis=1), -1] = True
    return found[~itself].reshape(len(points), count).astype(np.uint32)
