"""What the mouse is doing to the map, and what the keys do."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent

from vrpstudio.gui.canvas.picture import Target
from vrpstudio.model.travel import Floats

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


def pixel_of(event: QMouseEvent | QWheelEvent) -> Floats:
    return np.array([event.position().x(), event.position().y()])
