"""What the canvas asks of the document."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu

from vrpstudio.gui import edits
from vrpstudio.gui.canvas.chart import Chart
from vrpstudio.gui.canvas.picture import Picture, Target
from vrpstudio.gui.document import Document, Selection
from vrpstudio.gui.widgets.theme import icon
from vrpstudio.model import Depot, InputError, Place, Stop
from vrpstudio.model.words import counted

Spot = tuple[float, float]


class Commands(QObject):
    """Each edit is one undoable step, or is `refused` with the reason."""

    refused = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document

    def may_position(self, chart: Chart) -> bool:
        """Whether places can be moved and added on this chart; if not, says why."""
        if chart.streets:
            self.refused.emit(
                "Streets and their depots are not moved or added on the map. "
                "Change them in the Streets and Depots tabs."
            )
        elif chart.is_fixed:
            self.refused.emit(
                "Distances here come from a matrix, so stops and depots cannot be moved or added "
                "on the map. Change the matrix and open the file again."
            )
        return not chart.is_fixed

    def select(self, picture: Picture, target: Target, toggle: bool = False) -> None:
        """Choose the target alone or, with `toggle`, add it to the selection or take it out."""
        kept = self._document.selection if toggle else Selection()
        if place := picture.place_of(target):
            kept = Selection(places=kept.places ^ {place.id})
        elif target.route is not None:
            kept = Selection(routes=kept.routes ^ {target.route})
        self._document.select(kept)

    def move(self, place: Place, spot: Spot) -> None:
        if spot != (place.x, place.y):
            with self._refusing():
                edits.move_place(self._document, place.id, *spot)

    def add(self, chart: Chart, kind: type[Place], spot: Spot) -> None:
        if self.may_position(chart):
            with self._refusing():
                id = (edits.add_depot if kind is Depot else edits.add_stop)(self._document, *spot)
                self._document.select(Selection(places=frozenset({id})))

    def delete_selected(self) -> None:
        if ids := self._document.selection.places:
            with self._refusing():
                edits.delete_places(self._document, sorted(ids))

    def make_depot(self, id: str) -> None:
        with self._refusing():
            edits.make_depot(self._document, id)

    def offer(self, menu: QMenu, picture: Picture, target: Target, spot: Spot) -> None:
        """Fill a context menu with what can be done to a target, or at an empty spot."""
        chart, place = picture.chart, picture.place_of(target)
        chosen = self._document.selection
        if place.id not in chosen.places if place else target.route not in (None, *chosen.routes):
            self.select(picture, target)
        if place or target.route:
            self._document.requests.moves.emit(menu)
        if place is None and chart.streets:
            return
        if place is None:
            menu.addAction(icon("pin"), "Add a stop here", lambda: self.add(chart, Stop, spot))
            menu.addAction(icon("depot"), "Add a depot here", lambda: self.add(chart, Depot, spot))
            return
        count = len(self._document.selection.places)
        if isinstance(place, Stop) and count == 1 and not chart.streets:
            menu.addAction(icon("depot"), "Make this a depot", lambda: self.make_depot(place.id))
        several = counted(count, "street" if chart.streets else "place")
        what = f"this {type(place).__name__.lower()}" if count == 1 else several
        menu.addAction(icon("delete"), f"Delete {what}", self.delete_selected)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.refused.emit(str(error))
