"""A map that shows the document, and can be sent to a place or a route in it."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Slot

from vrpstudio.gui.document import Document
from vrpstudio.gui.map.chart import chart_of
from vrpstudio.gui.map.legs import legs_of
from vrpstudio.gui.map.picture import Picture
from vrpstudio.gui.map.stack import LayerStack
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model import Problem
from vrpstudio.model.travel import Floats

LEAST_ZOOM, OPENED = 3, 48
"""A cluster is zoomed by this factor at least, and until it is this many pixels across."""


class DocumentMap(LayerStack):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        document.requests.route_view.connect(self.show_route)

    def position_of(self, id: str) -> QPoint:
        """Where a place is in the viewport. Raises KeyError if it is not drawn."""
        if (point := self._point_of(id)) is None:
            raise KeyError(id)
        return QPointF(*self.frame.to_pixels(point).clip(-1e9, 1e9)).toPoint()

    def show_place(self, id: str) -> None:
        """Pan to a place if it is out of view."""
        point = self._point_of(id)
        if point is not None and not self.frame.holds(self.frame.to_pixels(point), -10):
            self.look_through(self.frame.centred(point))

    @Slot(object)
    def show_route(self, number: int) -> None:
        """Fit the view to a route, and select it so that its stops are numbered."""
        if self.picture and number in self.picture.legs.routes:
            self._document.hide_routes(self._document.hidden - {number})
            self._document.select_route(number)
            self.fit_to(self.picture.corners_of(number))

    def _open_cluster(self, picture: Picture, places: Sequence[int]) -> None:
        """Zoom in until its stops come apart, keeping them where they are in view."""
        pixels = self.frame.to_pixels(picture.chart.points[list(places)])
        spread = max(float(np.ptp(pixels, axis=0).max()), 1e-9)
        self.zoom(max(LEAST_ZOOM, OPENED / spread), pixels.mean(axis=0))

    def _picture_of(self, problem: Problem, selection: Selection) -> Picture:
        """It keeps whichever parts of the one on show have not changed."""
        document, old = self._document, self.picture
        if old and old.chart.problem is problem:
            chart, lifted = old.chart, old.lifted
        else:
            chart, lifted = chart_of(problem, old.chart if old else None), None
        is_same = old and old.legs.plan is document.plan and old.legs.day == document.day
        if old and old.chart is chart and is_same:
            legs = old.legs
        else:
            legs = legs_of(problem, document.plan, document.day)
        scheme, previewing = colours(self), document.is_previewing
        return Picture(
            chart, legs, selection, scheme, previewing, lifted, document.hidden, clustered=True
        )

    def _point_of(self, id: str) -> Floats | None:
        return self.picture.chart.point_of(id) if self.picture else None
