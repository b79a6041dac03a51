"""What works a map: the mouse's gestures, the keys, and the buttons that float over it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from typing import Protocol

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.frame import Frame
from vrpstudio.gui.map.legend import EDGE
from vrpstudio.gui.map.targets import Target
from vrpstudio.gui.widgets.controls import Command, Gap, hbox, tool_button, vbox
from vrpstudio.gui.widgets.labels import Label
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


class _Floating(QFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setProperty("floating", True)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        # A click between two buttons must not reach the map underneath.
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)

    def put_left_of(self, x: int) -> None:
        self.adjustSize()
        self.move(x - self.width() - EDGE, EDGE)


class CanvasButtons(_Floating):
    def __init__(self, parent: QWidget, zoom: Callable[[float], None], fit: Command) -> None:
        super().__init__(parent)
        self.zoom_in = _button("zoom-in", "Zoom in", "+", partial(zoom, ZOOM_STEP))
        self.zoom_out = _button("zoom-out", "Zoom out", "−", partial(zoom, 1 / ZOOM_STEP))
        self.fit = _button("fit", "Show everything", "F", fit)
        self.lasso = _button("lasso", "Lasso stops", "or hold Shift and draw round them")
        self.add_stop = _button("pin", "Add a stop", "or double-click the map")
        self.add_depot = _button("depot", "Add a depot", "then click the map")
        self.tools = self.lasso, self.add_stop, self.add_depot
        view = self.zoom_in, self.zoom_out, self.fit
        vbox(*view, Gap(8), *self.tools, on=self, margins=(1, 1, 1, 1), spacing=0)


def _button(picture: str, name: str, hint: str, run: Command | None = None) -> QToolButton:
    """One with nothing to run is a tool, which stays down."""
    button = tool_button("", run, f"{name} ({hint})", picture, name)
    button.setCheckable(run is None)
    button.setIconSize(QSize(17, 17))
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button


class DragSwitch(_Floating):
    """Says, and sets, which of two things dragging a stop changes."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.route = _option("reroute", "Route", "Drag a stop onto another route")
        self.position = _option("position", "Position", "Drag a stop to other coordinates")
        label = Label("Drag changes ", "muted")
        hbox(label, self.route, self.position, on=self, margins=(8, 1, 1, 1), spacing=2)
        self.route.setChecked(True)


def _option(picture: str, text: str, meaning: str) -> QToolButton:
    tip = f"{meaning}. Hold Ctrl to do the other for one drag."
    button = tool_button(f" {text}", tip=tip, picture=picture, name=meaning)
    button.setCheckable(True)
    button.setAutoExclusive(True)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button
