"""Positions for places and junctions that have only distances.

Landmark scaling (de Silva and Tenenbaum, 2004) gives a first layout, which stress majorisation
then improves. Only the distances to the landmarks are read, so the work is linear in the places.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from vrpstudio.model.arrays import Indices
from vrpstudio.model.travel import Floats, Sites, Travel
from vrpstudio.travel.graph import Graph

LANDMARKS = 60
ROUNDS = 30
TINY = 1e-9
STREET_LANDMARKS = 40
NEIGHBOURS = 24
SMALL = 200  # junctions, up to which every pair is held and several starts are tried
STARTS = 6
STREET_ROUNDS = 100


def schematic_layout(travel: Travel, sites: Sites) -> Floats:
    """An (x, y) for each site, such that straight lines resemble the distances of `travel`."""
    if len(sites) < 2:
        return np.zeros((len(sites), 2))

    def shorter_way(at: int) -> Floats:
        """Files forbid a direction by giving it a huge length, which would swamp a mean."""
        site = sites[[at]]
        return np.minimum(travel.distances(site, sites), travel.distances(sites, site))

    landmarks, distances = _landmarks(len(sites), LANDMARKS, shorter_way)
    if (apart := distances[distances > 0]).size:
        distances = _through_landmarks(landmarks, distances, 50 * float(np.median(apart)))
    joined = np.isfinite(distances)  # a place that no way reaches is drawn beyond the rest
    distances = np.where(joined, distances, 1.2 * distances[joined].max() or 1.0)
    unit = distances.max() or 1.0
    distances = distances / unit
    points = _classical_scaling(landmarks, distances)
    for _ in range(ROUNDS):
        points = _relaxed(points, landmarks, distances)
    return (points - points.mean(axis=0)) * unit


def _landmarks(size: int, most: int, row_of: Callable[[int], Floats]) -> tuple[list[int], Floats]:
    """Well-spread points, and a row for each of its distances to all."""
    chosen, rows, nearest = [], [], np.full(size, np.inf)
    for _ in range(min(most, size)):
        chosen.append(int(nearest.argmax()))
        rows.append(row_of(chosen[-1]))
        nearest = np.minimum(nearest, rows[-1])
        nearest[chosen] = -1.0
    return chosen, np.array(rows, float)


def _through_landmarks(landmarks: list[int], distances: Floats, suspect: float) -> Floats:
    """Replace legs that are forbidden both ways by the shortest detour through one landmark."""
    detours = distances.copy()
    if distances.max() > suspect:
        for via, landmark in enumerate(landmarks):
            np.minimum(detours, distances[:, landmark, None] + distances[via], out=detours)
    return np.where(distances > suspect, detours, distances)


def _classical_scaling(landmarks: list[int], distances: Floats) -> Floats:
    """An (x, y) for each column of `distances`, whose rows are the landmarks."""
    squares = distances**2
    among = squares[:, landmarks]
    centring = np.eye(len(landmarks)) - 1 / len(landmarks)
    spreads, axes = np.linalg.eigh(-0.5 * centring @ among @ centring)
    spreads, axes = spreads[:-3:-1], axes[:, :-3:-1]
    axes = axes * np.where(spreads > TINY, np.maximum(spreads, TINY) ** -0.5, 0.0)
    points = -0.5 * (squares.T - among.mean(axis=1)) @ axes
    # Places that scaling puts on one spot could never part; a fixed nudge lets them.
    return points + np.random.default_rng(0).normal(0, 1e-6 * distances.max(), points.shape)


def _relaxed(points: Floats, landmarks: list[int], distances: Floats) -> Floats:
    """Move each point to the mean of where the landmarks would have it."""
    spots = points[:, 0] + 1j * points[:, 1]
    offsets = spots - spots[landmarks, None]
    moved = spots[landmarks].mean() + (offsets * (distances / (abs(offsets) + TINY))).mean(axis=0)
    return np.column_stack([moved.real, moved.imag])


@lru_cache(maxsize=4)
def drawing(graph: Graph) -> Floats:
    """An (x, y) for each junction, with parts that no street joins set side by side.

    Each part is drawn by sparse stress majorisation (Ortmann, Klimenta and Brandes, 2016): a
    junction is held by its near neighbours, which keeps streets apart, and by a few far landmarks,
    which keep the town in shape.
    """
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
    landmarks, far = _landmarks(size, STREET_LANDMARKS, lambda at: dijkstra(links, indices=[at])[0])
    start = _classical_scaling(landmarks, far) @ np.array([1, 1j])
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
    for _ in range(STREET_ROUNDS):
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
