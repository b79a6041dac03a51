"""Longitudes and latitudes as points in space, where near things are found with plain geometry."""

import numpy as np

from vrpstudio.model.travel import Floats

Point = tuple[float, float]
"""Longitude, then latitude."""
RADIUS = 6_371_000.0  # metres


def in_space(points: Floats) -> Floats:
    """In metres from the Earth's centre. Up to 100 km, a chord is within a metre of its arc."""
    lon, lat = np.moveaxis(np.radians(points), -1, 0)
    around = np.cos(lat)
    return RADIUS * np.stack([around * np.cos(lon), around * np.sin(lon), np.sin(lat)], -1)


def metres_between(these: Floats, those: Floats) -> Floats:
    chords = np.linalg.norm(in_space(these) - in_space(those), axis=-1)
    return 2 * RADIUS * np.arcsin(np.minimum(chords / (2 * RADIUS), 1.0))
