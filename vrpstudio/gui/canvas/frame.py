"""Which part of the chart is in view."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vrpstudio.model.travel import Floats

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

MARGIN = (46, 46)
"""Pixels left clear beside and above what is fitted, for labels."""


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
        return (np.asarray(points, float) - (self.x, self.y)) * self._stretch + self._middle

    def to_chart(self, pixels: ArrayLike) -> Floats:
        return (np.asarray(pixels, float) - self._middle) / self._stretch + (self.x, self.y)

    def holds(self, pixels: Floats, beyond: float = 0.0) -> Flags:
        """Whether each pixel is in view, or at most `beyond` outside it."""
        inside = abs(pixels - self._middle) <= self._middle + beyond
        return inside[..., 0] & inside[..., 1]

    def crosses(self, starts: Floats, ends: Floats) -> Flags:
        """Whether the box round each line, given in pixels, reaches into view."""
        size = (self.width, self.height)
        meets = (np.maximum(starts, ends) >= 0) & (np.minimum(starts, ends) <= size)
        return meets[:, 0] & meets[:, 1]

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

    @property
    def _stretch(self) -> Floats:
        return np.array([self.scale, -self.scale])
