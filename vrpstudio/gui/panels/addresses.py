"""The addresses that need placing, and the chosen one's candidates, numbered on the map."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal, Slot
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from vrpstudio.gui.map.view import RouteCanvas
from vrpstudio.gui.widgets.controls import Stretch, hbox, plain_list, push_button, tool_button, vbox
from vrpstudio.gui.widgets.labels import Label, sentence
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.maps.addresses.finder import Candidate, Match
from vrpstudio.model import Depot, Place
from vrpstudio.model.edits.together import folded
from vrpstudio.model.travel import Floats
from vrpstudio.model.words import counted

RADIUS = 11  # pixels
AROUND = 0.003  # degrees of map that are shown round the candidates
ANYWHERE = QRectF(0, 0, 1e5, 1e5)
NOT_LOOKED_UP = Match(doubt="it has not been looked up")


def named(places: Sequence[Place]) -> str:
    first, *others = places
    return f"{first.label} and {len(others):,} more" if others else first.label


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
    all_accepted = Signal()
    retyped = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._rows: list[list[Place]] = []
        """The places that share each address."""
        self._matches: Mapping[str, Match] = {}
        self.former: dict[str, Candidate] = {}
        """By id: where a place was until its address was changed."""
        self.title, self.doubt = Label(bold=True), Label(tone="muted", wrap=True)
        self.places, self.choices = plain_list("Addresses to place", 2), plain_list("Candidates", 2)
        self.address = QLineEdit()
        self.address.setAccessibleName("Address")
        self.address.setToolTip("Correct the address, and press Enter to look it up again")
        self.accept, self.point = QPushButton("Use this one"), QPushButton("Click on the map")
        self.accept_all = push_button(
            "", hint="Place every address that has only one candidate, as the list shows it"
        )
        self.point.setCheckable(True)
        self.close_button = tool_button(picture="close", name="Close the list of addresses")
        head = hbox((self.title, 1), self.close_button)
        foot = hbox(self.accept, self.point, Stretch())
        left = vbox(head, self.places, self.accept_all, spacing=2)
        right = vbox(self.address, self.doubt, self.choices, foot, spacing=4)
        hbox((left, 1), (right, 1), on=self, margins=(8, 4, 4, 2))
        for button in self.accept, self.accept_all, self.point:
            button.setProperty("compact", True)
        self.places.currentRowChanged.connect(self._show_place)
        self.choices.currentRowChanged.connect(self.changed)
        self.choices.itemActivated.connect(self.accepted)
        self.accept.clicked.connect(self.accepted)
        # The button then goes, and would pass the focus to the address, which keeps Ctrl+Z.
        self.accept_all.clicked.connect(lambda: self.places.setFocus())
        self.accept_all.clicked.connect(self.all_accepted)
        self.address.returnPressed.connect(lambda: self.retyped.emit(self.address.text().strip()))

    @property
    def chosen(self) -> Sequence[Place]:
        """All the places at the chosen address."""
        at = self.places.currentRow()
        return self._rows[at] if 0 <= at < len(self._rows) else ()

    @property
    def place(self) -> Place | None:
        return next(iter(self.chosen), None)

    @property
    def singles(self) -> list[tuple[Sequence[Place], Match]]:
        """The places at each address that has only one candidate."""
        return [(row, match) for row in self._rows if (match := self._single(row[0]))]

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        former = self.former.get(self.place.id) if self.place else None
        return (*self.match.candidates, former) if former else self.match.candidates

    def show_places(self, places: Sequence[Place], matches: Mapping[str, Match]) -> None:
        """The chosen one stays so. Once it is placed, the next takes its turn."""
        chosen, at = self.place, self.places.currentRow()
        rows: dict[str, list[Place]] = defaultdict(list)
        for place in places:
            rows[folded(place.address)].append(place)
        self._rows, self._matches = list(rows.values()), matches
        self.title.setText(f"Addresses to place: {len(rows):,}")
        singles = len(self.singles)
        self.accept_all.setText(f"Accept {counted(singles, 'single candidate')}")
        self.accept_all.setVisible(singles > 0)
        self.places.blockSignals(True)
        self.places.clear()
        self.places.addItems([self._line(row) for row in self._rows])
        self.places.setCurrentRow(min(max(at, 0), len(rows) - 1))
        if chosen:
            self.choose(chosen.id)
        self.places.blockSignals(False)
        self._show_place(keep_typing=self.place == chosen)

    def choose(self, id: str) -> None:
        for at, row in enumerate(self._rows):
            if any(place.id == id for place in row):
                self.places.setCurrentRow(at)

    def _single(self, place: Place) -> Match | None:
        match = self._matches.get(place.address, NOT_LOOKED_UP)
        return match if len(match.candidates) == 1 and place.id not in self.former else None

    def _line(self, row: Sequence[Place]) -> str:
        place, match = row[0], self._single(row[0])
        line = f"{'Depot ' * isinstance(place, Depot)}{named(row)}: {place.address}"
        line = " ".join(line.split())
        return f"{line}\n    → {match.candidates[0].label}" if match else line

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
