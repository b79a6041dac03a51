"""What the mouse and the keys are doing to the map, and lending the pointer out for a spot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent

from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.frame import Frame
from vrpstudio.gui.map.picture import Target
from vrpstudio.model.travel import Floats

Spot = tuple[float, float]
"""The problem's x and y: on a map, longitude and latitude."""
Key = Qt.Key
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
ZOOM_STEP = 1.5
WHEEL_ZOOM = 1.25 ** (1 / 120)  # a notch of the wheel is 120 units
ARROWS = {
    Key.Key_Left: (60, 0),
    Key.Key_Right: (-60, 0),
    Key.Key_Up: (0, 60),
    Key.Key_Down: (0, -60),
}
ZOOMS = {Key.Key_Plus: ZOOM_STEP, Key.Key_Equal: ZOOM_STEP, Key.Key_Minus: 1 / ZOOM_STEP}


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


class Doing(Enum):
    CLICKING = auto()
    PANNING = auto()
    DRAGGING = auto()
    LASSOING = auto()


@dataclass
class Gesture:
    """From a button going down until it comes up. `last` is the pixel dealt with so far."""

    doing: Doing
    target: Target
    last: Floats
    loop: list[Floats] = field(default_factory=list)
    """The pixels that a lasso has passed through."""


class Steerable(Protocol):
    frame: Frame

    def fit(self) -> None: ...
    def zoom(self, factor: float) -> None: ...
    def look_through(self, frame: Frame) -> None: ...


def steer(view: Steerable, key: int) -> bool:
    """Move the view, if that is what the key is for."""
    if key in (Key.Key_F, Key.Key_Home):
        view.fit()
    elif key in ZOOMS:
        view.zoom(ZOOMS[Key(key)])
    elif key in ARROWS:
        view.look_through(view.frame.panned(np.array(ARROWS[Key(key)], float)))
    else:
        return False
    return True


def pixel_of(event: QMouseEvent | QWheelEvent) -> Floats:
    return np.array([event.position().x(), event.position().y()])
