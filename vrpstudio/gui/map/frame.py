"""From a problem's coordinates to the flat chart, and from the chart to the pixels in view."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QPointF, QRectF

from vrpstudio.model.travel import Floats
from vrpstudio.travel import Globe

LAST_LATITUDE = 89.5
"""The poles themselves are infinitely far up and down a Mercator chart."""
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
MARGIN = (46, 46)
"""Pixels left clear beside and above what is fitted, for labels."""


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


def within(pixels: Floats, area: tuple[float, ...]) -> Flags:
    """Whether each pixel is in an area: left, top, right and bottom."""
    (left, top, right, bottom), x, y = area, pixels[..., 0], pixels[..., 1]
    return (x >= left) & (x <= right) & (y >= top) & (y <= bottom)


def crossing(lines: Floats, area: tuple[float, ...]) -> Flags:
    """Whether the box round each line, a row of x1, y1, x2, y2, reaches into such an area."""
    (left, top, right, bottom), (x1, y1, x2, y2) = area, lines.T
    across = (np.maximum(x1, x2) >= left) & (np.minimum(x1, x2) <= right)
    meets: Flags = across & (np.maximum(y1, y2) >= top) & (np.minimum(y1, y2) <= bottom)
    return meets


@dataclass(frozen=True)
class Frame:
    """One scale serves both axes, so shapes are true. The chart's y points up, the pixels' down."""

    width: int = 1
    height: int = 1
    x: float = 0.0
    y: float = 0.0
    """With `x`, the point of the chart in the middle."""
    scale: float = 1.0
    """Pixels to a unit of the chart."""

    def to_pixels(self, points: ArrayLike) -> Floats:
        # An axis at a time: numpy is several times slower over rows of two.
        points = np.asarray(points, float)
        pixels = np.empty_like(points)
        pixels[..., 0] = (points[..., 0] - self.x) * self.scale + self.width / 2
        pixels[..., 1] = (self.y - points[..., 1]) * self.scale + self.height / 2
        return pixels

    def to_lines(self, ends: Floats) -> Floats:
        """Rows of x1, y1, x2, y2 in pixels, from the ends of lines in any shape of array."""
        return self.to_pixels(ends.reshape(-1, 2)).reshape(-1, 4)

    def to_chart(self, pixels: ArrayLike) -> Floats:
        offsets = (np.asarray(pixels, float) - self._middle) / (self.scale, -self.scale)
        return offsets + np.array([self.x, self.y])

    def box_of(self, area: tuple[float, ...] | None = None) -> Floats:
        """An area in pixels, or the whole view, on the chart: left, bottom, right and top."""
        left, top, right, bottom = area or (0, 0, self.width, self.height)
        return self.to_chart([(left, bottom), (right, top)]).ravel()

    def holds(self, pixels: Floats, beyond: float = 0.0) -> Flags:
        """Whether each pixel is in view, or at most `beyond` outside it."""
        return within(pixels, (-beyond, -beyond, self.width + beyond, self.height + beyond))

    def crosses(self, lines: Floats) -> Flags:
        """Whether the box round each line, given in pixels, reaches into view."""
        return crossing(lines, (0, 0, self.width, self.height))

    def area_of(self, other: Self) -> QRectF:
        """Where what `other` has in view lies in this one."""
        start, end = self.to_pixels(other.to_chart([(0, 0), (other.width, other.height)]))
        return QRectF(QPointF(*start), QPointF(*end))

    def centred(self, point: Floats) -> Self:
        return replace(self, x=float(point[0]), y=float(point[1]))

    def fitted(self, corners: Floats, margin: tuple[int, int] = MARGIN) -> Self:
        """Showing the box between two corners, which must differ along one axis at least."""
        size = 2 * self._middle
        room = np.maximum(size - 2 * np.array(margin), size / 2)
        scale = 1 / float(((corners[1] - corners[0]) / room).max())
        return replace(self, scale=scale).centred(corners.mean(axis=0))

    def panned(self, pixels: Floats) -> Self:
        return self.centred(self.to_chart(self._middle - pixels))

    def zoomed(self, scale: float, about: Floats | None = None) -> Self:
        """At another scale, with whatever is at the pixel `about` staying there."""
        about = self._middle if about is None else about
        closer = replace(self, scale=scale)
        return closer.panned(about - closer.to_pixels(self.to_chart(about)))

    @property
    def _middle(self) -> Floats:
        return np.array([self.width / 2, self.height / 2])


def gaps_to(point: Floats, starts: Floats, ends: Floats) -> Floats:
    """How far a point is from each of some lines."""
    starts, along = starts - point, ends - starts
    share = -(starts * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300)
    return np.hypot(*(starts + share.clip(0, 1)[:, None] * along).T)


def ranks_within(counts: Indices) -> tuple[Indices, Indices]:
    """For runs of these lengths laid end to end: each item's run, and its position in that."""
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
