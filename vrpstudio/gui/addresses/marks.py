"""An address's candidates, numbered on the map."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from vrpstudio.gui.canvas import RouteCanvas
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.maps.addresses.finder import Candidate
from vrpstudio.model.travel import Floats

RADIUS = 11  # pixels
AROUND = 0.003  # degrees of map that are shown round the candidates
ANYWHERE = QRectF(0, 0, 1e5, 1e5)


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
