"""Positions for junctions that have no coordinates.

Each connected part is drawn by sparse stress majorisation (Ortmann, Klimenta and Brandes, 2016),
from a start by landmark scaling: a junction is held by its near neighbours, which keeps streets
apart, and by a few far landmarks, which keep the town in shape.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from vrpstudio.model.arrays import Indices
from vrpstudio.model.travel import Floats
from vrpstudio.travel.graph import Graph
from vrpstudio.travel.schematic import classical_scaling

LANDMARKS = 40
NEIGHBOURS = 24
SMALL = 200  # junctions, up to which every pair is held and several starts are tried
STARTS = 6
ROUNDS = 100
TINY = 1e-9


@lru_cache(maxsize=4)
def drawing(graph: Graph) -> Floats:
    """An (x, y) for each junction, with parts that no street joins set side by side."""
    from scipy.sparse.csgraph import connected_components

    if not graph.labels:
        return np.zeros((0, 2))
    links, unit = _drawn_lengths(graph.matrix)
    count, part_of = connected_components(links, directed=False)
    parts = sorted((np.flatnonzero(part_of == part) for part in range(count)), key=len)[::-1]
    shapes = _side_by_side([_level(_draw(links[part][:, part])) for part in parts])
    spots = np.zeros(len(graph.labels), complex)
    spots[np.concatenate(parts)] = np.concatenate(shapes) * unit
    return np.column_stack([spots.real, spots.imag])


def _drawn_lengths(matrix: Any) -> tuple[Any, float]:
    """Two-way links in units of the median street, and that unit.

    Lengths are evened out, so that a short street can still be seen and clicked on.
    """
    links = matrix.copy()
    lengths = links.data[links.data > 0]
    unit = float(np.median(lengths)) if lengths.size else 1.0
    links.data = np.clip(np.sqrt(links.data / unit), 0.5, 4.0)
    return links.maximum(links.T).tocsr(), unit


def _draw(links: Any) -> Any:
    """One connected part, as complex numbers."""
    from scipy.sparse.csgraph import dijkstra

    size = links.shape[0]
    if size <= 2:
        return np.arange(size) * complex(links.max())
    landmarks, far = _landmarks(links)
    start = classical_scaling(landmarks, far) @ np.array([1, 1j])
    if size > SMALL:
        near, apart = _neighbours(links)
        # A landmark stands for all the junctions to which it is the nearest.
        stands_for = np.bincount(far.argmin(axis=0), minlength=len(landmarks))
        regions = np.maximum(far.T, np.median(far.min(axis=0)) * 2) ** -2.0 * stands_for / 2
        others = np.hstack([near, np.tile(landmarks, (size, 1))])
        weights = np.hstack([_weights(apart), regions * (far.T > 0)])
        return _majorise(start, others, np.hstack([apart, far.T]), weights)[1]
    apart, others = dijkstra(links), np.tile(np.arange(size), (size, 1))
    shakes = np.random.default_rng(0).normal(size=(STARTS, size, 2)) @ np.array([1, 1j])
    starts = start + shakes * np.linspace(0.01, apart.mean() / 2, STARTS)[:, None]
    tries = [_majorise(spots, others, apart, _weights(apart)) for spots in starts]
    return min(tries, key=lambda tried: tried[0])[1]


def _landmarks(links: Any) -> tuple[list[int], Floats]:
    """Well-spread junctions, and a row for each of its distances to all."""
    from scipy.sparse.csgraph import dijkstra

    chosen, rows, nearest = [], [], np.full(links.shape[0], np.inf)
    for _ in range(min(LANDMARKS, len(nearest))):
        chosen.append(int(nearest.argmax()))
        rows.append(dijkstra(links, indices=chosen[-1:])[0])
        nearest = np.minimum(nearest, rows[-1])
    return chosen, np.array(rows)


def _neighbours(links: Any) -> tuple[Indices, Floats]:
    """Each junction's nearest few, and how far they are; zero fills the place of any it lacks."""
    from scipy.sparse.csgraph import dijkstra

    near, apart, size = [], [], links.shape[0]
    for rows in np.array_split(np.arange(size), size // 256 + 1):
        lengths = dijkstra(links, indices=rows, limit=6.0)
        near.append(np.argpartition(lengths, NEIGHBOURS, axis=1)[:, :NEIGHBOURS].copy())
        apart.append(np.take_along_axis(lengths, near[-1], axis=1))
    return np.vstack(near), np.nan_to_num(np.vstack(apart), posinf=0.0)


def _weights(apart: Floats) -> Floats:
    return np.where(apart > 0, np.maximum(apart, TINY) ** -2.0, 0.0)


def _majorise(spots: Any, others: Indices, apart: Floats, weights: Floats) -> tuple[float, Any]:
    """Move each spot to where the others would have it, again and again; with the stress left."""
    shares = (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
    pushes, spots = (shares * apart).astype(np.float32), spots.astype(np.complex64)
    step = np.zeros_like(spots)
    for _ in range(ROUNDS):
        offsets = spots[:, None] - spots[others]
        # Momentum unfolds a part in far fewer rounds.
        step = 0.8 * step + (offsets * (pushes / (abs(offsets) + TINY) - shares)).sum(axis=1)
        spots = spots + step
    stress = (weights * (abs(spots[:, None] - spots[others]) - apart) ** 2).sum()
    return float(stress), spots.astype(complex)


def _level(spots: Any) -> Any:
    """Turned to lie along x, as screens do, with its lower left corner at the origin."""
    spots = spots - spots.mean()
    spots = spots * np.exp(-0.5j * np.angle((spots**2).sum()))
    return spots - complex(spots.real.min(), spots.imag.min())


def _side_by_side(shapes: list[Any]) -> list[Any]:
    """Shapes in rows, each a little way from the next."""
    gap = max(1.0, shapes[0].real.max() / 20)
    boxes = [(shape.real.max() + gap, shape.imag.max() + gap) for shape in shapes]
    width = 1.5 * max(boxes[0][0], sum(wide * high for wide, high in boxes) ** 0.5)
    placed, x, y, tallest = [], 0.0, 0.0, 0.0
    for shape, (wide, high) in zip(shapes, boxes, strict=True):
        if x and x + wide > width:
            x, y, tallest = 0.0, y - tallest, 0.0
        placed.append(shape + complex(x, y - high))
        x, tallest = x + wide, max(tallest, high)
    return placed
