"""The buttons that float over the canvas."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QToolButton, QVBoxLayout, QWidget

from vrpstudio.gui.theme import icon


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
