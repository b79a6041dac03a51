"""The buttons that float over the canvas."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.theme import icon


class CanvasButtons(QFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setProperty("floating", True)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        # A click between two buttons must not reach the map underneath.
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(1, 1, 1, 1)
        self._column.setSpacing(0)
        self.zoom_in = self._button("zoom-in", "Zoom in", "+")
        self.zoom_out = self._button("zoom-out", "Zoom out", "−")
        self.fit = self._button("fit", "Show everything", "F")
        self._column.addSpacing(8)
        self.lasso = self._button("lasso", "Lasso stops", "or hold Shift and draw round them")
        self.lasso.setCheckable(True)
        self.add_stop = self._button("pin", "Add a stop", "or double-click the map")
        self.add_depot = self._button("depot", "Add a depot", "then click the map")
        self.add_stop.setCheckable(True)
        self.add_depot.setCheckable(True)

    def _button(self, drawing: str, name: str, hint: str) -> QToolButton:
        button = QToolButton(self)
        button.setIcon(icon(drawing))
        button.setIconSize(QSize(17, 17))
        button.setAccessibleName(name)
        button.setToolTip(f"{name} ({hint})")
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._column.addWidget(button)
        return button


class DragSwitch(QFrame):
    """Says, and sets, which of two things dragging a stop changes."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setProperty("floating", True)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 1, 1, 1)
        self._row.setSpacing(2)
        self._row.addWidget(Label("Drag changes ", "muted"))
        self.route = self._button("reroute", "Route", "Drag a stop onto another route")
        self.position = self._button("position", "Position", "Drag a stop to other coordinates")
        self.route.setChecked(True)

    def _button(self, drawing: str, name: str, tip: str) -> QToolButton:
        button = QToolButton(self)
        button.setText(f" {name}")
        button.setCheckable(True)
        button.setAutoExclusive(True)
        button.setIcon(icon(drawing))
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setAccessibleName(tip)
        button.setToolTip(f"{tip}. Hold Ctrl to do the other for one drag.")
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._row.addWidget(button)
        return button
