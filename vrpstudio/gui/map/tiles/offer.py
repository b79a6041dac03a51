"""The offer of online tiles, which floats on a map that has no ground."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLayout, QWidget

from vrpstudio.gui.map.labels import BUTTONS, SWITCH
from vrpstudio.gui.map.legend import EDGE
from vrpstudio.gui.map.tiles.source import TileSource
from vrpstudio.gui.widgets.controls import hbox, push_button, tool_button
from vrpstudio.gui.widgets.labels import Label, tooltip

DISCLOSURE = "{host} will see your\nIP address and the area you view."
HINT = "Draw an online map under the routes. Your files, names and routes are never sent."


class TileOffer(QFrame):
    """Its button is the consent, so it is never shown without the whole of its disclosure."""

    accepted = Signal(object)
    """The `TileSource` that it named."""

    def __init__(self, canvas: QWidget, source: TileSource) -> None:
        super().__init__(canvas)
        self.setProperty("floating", True)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.disclosure = Label(DISCLOSURE.format(host=source.host), "muted", scale=0.85)
        self.accept = push_button("Show map", lambda: self.accepted.emit(source), HINT)
        self.accept.setAccessibleName(f"Show map. {' '.join(self.disclosure.text().split())}")
        tip = tooltip("Do not offer this again", "Map > Online tiles still switches them on")
        self.dismiss = tool_button(tip=tip, picture="close", name="Do not offer a map again")
        for button in self.accept, self.dismiss:
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        parts = self.accept, self.disclosure, self.dismiss
        row = hbox(*parts, on=self, margins=(3, 2, 1, 2), spacing=6)
        row.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)  # whatever the style becomes
        self.hide()

    def show_within(self, width: int) -> None:
        """At the top left of a canvas so wide: beside its switch, below that, or not at all."""
        self.adjustSize()
        spare = width - EDGE - self.width()
        self.move(EDGE, EDGE if spare >= SWITCH[0] else SWITCH[1] + EDGE)
        self.setVisible(spare >= BUTTONS[0])
