"""The buttons that float over a map."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from vrpstudio.gui.map.gestures import ZOOM_STEP
from vrpstudio.gui.map.legend import EDGE
from vrpstudio.gui.widgets.controls import Command, tool_button
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.layouts import Gap, hbox, vbox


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
