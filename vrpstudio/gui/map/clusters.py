"""Finding the marks that overlap, and gathering them greedily round the most crowded."""

import numpy as np

from vrpstudio.gui.map.frame import Flags, Indices
from vrpstudio.model.travel import Floats

DISC = {-2: 1, -1: 2, 0: 2, 1: 2, 2: 1}
"""A disc of radius 2.5 on a grid: how many squares each row reaches to either side."""
ROW = 2**32


def count_near(pixels: Floats, others: Floats, reach: float) -> Indices:
    """How many of `others` are within `reach` of each pixel, give or take half of `reach`.

    It counts squares of a grid, so a heap of marks takes no longer than a scatter.
    """
    keys, sorted_keys = _squares(pixels, reach / 2.5), np.sort(_squares(others, reach / 2.5))
    counts = np.zeros(len(pixels), np.intp)
    for row, half in DISC.items():
        counts += np.searchsorted(sorted_keys, keys + row * ROW + half, "right")
        counts -= np.searchsorted(sorted_keys, keys + row * ROW - half)
    return counts


def gather(
    pixels: Floats, seeds: Indices, crowded: Flags, covered: float, apart: float
) -> list[Indices]:
    """Each cluster's members, its seed first. `seeds` are tried in order.

    A cluster takes what is `crowded` within `apart` of its seed, and anything within `covered`.
    One that would hold only a single spot is not formed, since no zoom would open it.
    """
    order = pixels[:, 0].argsort()
    spots, reaches = (pixels @ (1, 1j))[order], np.where(crowded, apart, covered)[order]
    xs, free, clusters = spots.real.copy(), np.ones(len(spots), bool), []
    for seed in order.argsort()[seeds].tolist():
        if not free[seed]:
            continue
        strip = slice(*xs.searchsorted((xs[seed] - apart, xs[seed] + apart)))
        gaps = abs(spots[strip] - spots[seed])
        near = np.flatnonzero(free[strip] & (gaps < reaches[strip]))
        if gaps[near].any():
            members = strip.start + near[gaps[near].argsort()]
            free[members] = False
            clusters.append(order[members])
    return clusters


def _squares(pixels: Floats, side: float) -> Indices:
    columns, rows = np.floor(pixels / side).astype(np.int64).T
    keys: Indices = rows * ROW + columns
    return keys
