"""Positions for places that have only distances.

Landmark scaling (de Silva and Tenenbaum, 2004) gives a first layout, which stress majorisation
then improves. Only the distances to the landmarks are read, so the work is linear in the places.
"""

import numpy as np

from vrpstudio.model.travel import Floats, Sites, Travel

LANDMARKS = 60
ROUNDS = 30
TINY = 1e-9


def schematic_layout(travel: Travel, sites: Sites) -> Floats:
    """An (x, y) for each site, such that straight lines resemble the distances of `travel`."""
    if len(sites) < 2:
        return np.zeros((len(sites), 2))
    landmarks, distances = _landmarks(travel, sites)
    unit = distances.max() or 1.0
    distances = distances / unit
    points = classical_scaling(landmarks, distances)
    for _ in range(ROUNDS):
        points = _relaxed(points, landmarks, distances)
    return (points - points.mean(axis=0)) * unit


def _landmarks(travel: Travel, sites: Sites) -> tuple[list[int], Floats]:
    """Well-spread sites, and a row for each of its distances to all, the shorter way round."""
    chosen, rows = [], []
    nearest = np.full(len(sites), np.inf)
    for _ in range(min(LANDMARKS, len(sites))):
        chosen.append(int(nearest.argmax()))
        site = sites[chosen[-1:]]
        # Files forbid a direction by giving it a huge length, which would swamp a mean.
        rows.append(np.minimum(travel.distances(site, sites), travel.distances(sites, site)))
        nearest = np.minimum(nearest, rows[-1])
        nearest[chosen] = -1.0
    distances = np.array(rows, float)
    if (apart := distances[distances > 0]).size:
        distances = _through_landmarks(chosen, distances, 50 * float(np.median(apart)))
    return chosen, distances


def _through_landmarks(landmarks: list[int], distances: Floats, suspect: float) -> Floats:
    """Replace legs that are forbidden both ways by the shortest detour through one landmark."""
    detours = distances.copy()
    if distances.max() > suspect:
        for via, landmark in enumerate(landmarks):
            np.minimum(detours, distances[:, landmark, None] + distances[via], out=detours)
    return np.where(distances > suspect, detours, distances)


def classical_scaling(landmarks: list[int], distances: Floats) -> Floats:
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
