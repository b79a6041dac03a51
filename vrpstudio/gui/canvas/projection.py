"""Between a problem's coordinates and the flat chart."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from vrpstudio.model.travel import Floats
from vrpstudio.travel import Globe

LAST_LATITUDE = 89.5
"""The poles themselves are infinitely far up and down a Mercator chart."""


@dataclass(frozen=True)
class Flat:
    """Coordinates as they are."""

    def project(self, coordinates: Floats) -> Floats:
        return coordinates

    def unproject(self, point: Floats) -> tuple[float, float]:
        return float(point[0]), float(point[1])


@dataclass(frozen=True)
class Mercator:
    """Longitudes and latitudes as web maps show them, in degrees east of `meridian`."""

    meridian: float = 0.0

    @classmethod
    def around(cls, longitudes: Floats) -> Self:
        """Cut the globe in the widest gap between places, which need not be at the date line."""
        ordered = np.sort(longitudes[np.isfinite(longitudes)] % 360)
        if not len(ordered):
            return cls()
        gaps = np.diff(ordered, append=ordered[0] + 360)
        return cls(float(ordered[gaps.argmax()] + gaps.max() / 2 + 180))

    def project(self, coordinates: Floats) -> Floats:
        longitudes, latitudes = coordinates.T
        east = (longitudes - self.meridian + 180) % 360 - 180
        angles = np.radians(np.clip(latitudes, -LAST_LATITUDE, LAST_LATITUDE))
        return np.column_stack([east, np.degrees(np.arcsinh(np.tan(angles)))])

    def unproject(self, point: Floats) -> tuple[float, float]:
        north = math.radians(min(max(point[1], -360), 360))
        longitude = (float(point[0]) + self.meridian + 180) % 360 - 180
        return longitude, math.degrees(math.atan(math.sinh(north)))

    def kilometres(self, point: Floats) -> float:
        """On the ground, to a unit of the chart at `point`."""
        return math.radians(Globe.radius) * math.cos(math.radians(self.unproject(point)[1]))
