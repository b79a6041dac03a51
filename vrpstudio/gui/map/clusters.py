"""Finding the marks that overlap, and gathering them greedily round the most crowded."""

from collections.abc import Iterator

import numpy as np

from vrpstudio.gui.map.frame import Indices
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


def gather(pixels: Floats, seeds: Indices, reaches: Floats, fewest: Indices) -> Iterator[Indices]:
    """Each cluster's members, nearest to its seed first. `seeds` are tried in order.

    A mark joins the first seed within its own reach. A seed makes no cluster of less than its
    `fewest`, nor of a single spot, which no zoom would open.
    """
    order, farthest = pixels[:, 0].argsort(), reaches.max(initial=0)
    spots, xs, reaches = pixels[order].view(complex).ravel(), pixels[order, 0], reaches[order]
    free = np.ones(len(spots), bool)
    for seed in order.argsort()[seeds].tolist():
        if not free[seed]:
            continue
        strip = slice(*xs.searchsorted((xs[seed] - farthest, xs[seed] + farthest)))
        gaps = abs(spots[strip] - spots[seed])
        near = np.flatnonzero(free[strip] & (gaps < reaches[strip]))
        if len(near) >= fewest[order[seed]] and gaps[near].any():
            members = strip.start + near[gaps[near].argsort()]
            free[members] = False
            yield order[members]


def _squares(pixels: Floats, side: float) -> Indices:
    columns, rows = np.floor(pixels / side).astype(np.int64).T
    keys: Indices = rows * ROW + columns
    return keys
