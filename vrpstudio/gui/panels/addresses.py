"""The addresses that need placing, and the chosen one's candidates, numbered on the map."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal, Slot
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from vrpstudio.gui.map.view import RouteCanvas
from vrpstudio.gui.widgets.controls import Stretch, hbox, plain_list, tool_button, vbox
from vrpstudio.gui.widgets.labels import Label, sentence
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.maps.addresses.finder import Candidate, Match
from vrpstudio.model import Depot, Place
from vrpstudio.model.travel import Floats

RADIUS = 11  # pixels
AROUND = 0.003  # degrees of map that are shown round the candidates
ANYWHERE = QRectF(0, 0, 1e5, 1e5)
NOT_LOOKED_UP = Match(doubt="it has not been looked up")


class Marks(pg.GraphicsObject):
    def __init__(self, canvas: RouteCanvas) -> None:
        super().__init__()
        self._canvas = canvas
        self.candidates: Sequence[Candidate] = ()
        self._chosen = -1
        self.setZValue(1)
        canvas.addItem(self)

    def show_candidates(self, candidates: Sequence[Candidate], chosen: int) -> None:
        """The view moves only if new candidates are out of sight."""
        fresh, self.candidates, self._chosen = candidates != self.candidates, candidates, chosen
        frame, points = self._canvas.frame, self._points()
        if fresh and not frame.holds(frame.to_pixels(points), -2 * RADIUS).all():
            corners = np.array([points.min(axis=0) - AROUND, points.max(axis=0) + AROUND])
            fitted = frame.fitted(corners, self._canvas.margin)
            self._canvas.look_through(replace(fitted, scale=min(fitted.scale, frame.scale)))
        self._canvas.viewport().update()

    def boundingRect(self) -> QRectF:
        return ANYWHERE

    def paint(self, painter: QPainter, *_: object) -> None:
        palette, pixels = colours(self._canvas), self._canvas.frame.to_pixels(self._points())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        font = self._canvas.font()
        font.setBold(True)
        painter.setFont(font)
        for at in sorted(range(len(pixels)), key=lambda at: (at == self._chosen, -at)):
            ink, fill = palette.accent, palette.surface
            ink, fill = (fill, ink) if at == self._chosen else (ink, fill)
            disc = QRectF(0, 0, 2 * RADIUS, 2 * RADIUS)
            disc.moveCenter(QPointF(*pixels[at]))
            painter.setPen(QPen(ink, 2))
            painter.setBrush(fill)
            painter.drawEllipse(disc)
            painter.drawText(disc, Qt.AlignmentFlag.AlignCenter, str(at + 1))

    def _points(self) -> Floats:
        if (picture := self._canvas.picture) is None or not self.candidates:
            return np.empty((0, 2))
        return picture.chart.projection.project(np.array([c.point for c in self.candidates]))


class AddressPanel(QWidget):
    changed = Signal()
    """Another address or candidate is the chosen one."""
    accepted = Signal()
    retyped = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._places: Sequence[Place] = ()
        self._matches: Mapping[str, Match] = {}
        self.former: dict[str, Candidate] = {}
        """By id: where a place was until its address was changed."""
        self.title, self.doubt = Label(bold=True), Label(tone="muted", wrap=True)
        self.places, self.choices = plain_list("Addresses to place", 2), plain_list("Candidates", 2)
        self.address = QLineEdit()
        self.address.setAccessibleName("Address")
        self.address.setToolTip("Correct the address, and press Enter to look it up again")
        self.accept, self.point = QPushButton("Use this one"), QPushButton("Click on the map")
        self.point.setCheckable(True)
        self.close_button = tool_button(picture="close", name="Close the list of addresses")
        foot = hbox(self.accept, self.point, Stretch())
        left = vbox(hbox((self.title, 1), self.close_button), self.places, spacing=2)
        right = vbox(self.address, self.doubt, self.choices, foot, spacing=4)
        hbox((left, 1), (right, 1), on=self, margins=(8, 4, 4, 2))
        for button in self.accept, self.point:
            button.setProperty("compact", True)
        self.places.currentRowChanged.connect(self._show_place)
        self.choices.currentRowChanged.connect(self.changed)
        self.choices.itemActivated.connect(self.accepted)
        self.accept.clicked.connect(self.accepted)
        self.address.returnPressed.connect(lambda: self.retyped.emit(self.address.text().strip()))

    @property
    def place(self) -> Place | None:
        at = self.places.currentRow()
        return self._places[at] if 0 <= at < len(self._places) else None

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        former = self.former.get(self.place.id) if self.place else None
        return (*self.match.candidates, former) if former else self.match.candidates

    def show_places(self, places: Sequence[Place], matches: Mapping[str, Match]) -> None:
        """The chosen one stays so. Once it is placed, the next takes its turn."""
        ids, chosen = [place.id for place in places], self.place
        at = ids.index(chosen.id) if chosen and chosen.id in ids else self.places.currentRow()
        self._places, self._matches = places, matches
        self.title.setText(f"Addresses to place: {len(places):,}")
        self.places.blockSignals(True)
        self.places.clear()
        for place in places:
            address = " ".join(place.address.split())
            self.places.addItem(f"{'Depot ' * isinstance(place, Depot)}{place.label}: {address}")
        self.places.setCurrentRow(min(max(at, 0), len(places) - 1))
        self.places.blockSignals(False)
        self._show_place(keep_typing=self.place == chosen)

    @property
    def match(self) -> Match:
        return self._matches.get(self.place.address, NOT_LOOKED_UP) if self.place else NOT_LOOKED_UP

    @Slot()
    def _show_place(self, *, keep_typing: bool = False) -> None:
        if not keep_typing:
            self.address.setText(self.place.address if self.place else "")
            self.address.setCursorPosition(0)
        self.doubt.setText(sentence(self.match.doubt or "it is on the map"))
        self.choices.clear()
        self.choices.addItems([f"{n}   {c.label}" for n, c in enumerate(self.candidates, 1)])
        self.choices.setCurrentRow(0)
        self.accept.setEnabled(bool(self.candidates))
        self.changed.emit()
