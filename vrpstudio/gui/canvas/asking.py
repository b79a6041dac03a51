"""Lending the pointer to whatever needs a spot or an area on the map."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from vrpstudio.gui.canvas.chart import Chart
from vrpstudio.gui.canvas.frame import Frame
from vrpstudio.model.travel import Floats

Spot = tuple[float, float]
"""The problem's x and y: on a map, longitude and latitude."""


@dataclass(frozen=True, eq=False)
class Question:
    """It is over before `answered` or `dropped` is called, so either may ask another."""

    prompt: str
    """Plain text, shown beside the pointer."""
    answered: Callable[[list[Spot]], object]
    """Is given the one spot that was clicked, or the corners of the area that was drawn."""
    area: bool = False
    """Whether a drag draws an area. If not it pans, as the middle button always does."""
    dropped: Callable[[], object] = lambda: None
    """After Esc, another tool, another question or another file."""

    def answer(self, chart: Chart, frame: Frame, pixels: Sequence[Floats]) -> None:
        self.answered([chart.coordinates_at(pixel, frame) for pixel in pixels])
