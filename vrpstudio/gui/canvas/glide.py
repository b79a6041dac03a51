"""One flat copy of all the layers, which stands in for them while the view of a map moves."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPixmap, QRegion

from vrpstudio.gui.canvas.frame import Frame
from vrpstudio.gui.canvas.layer import Draw, Layer
from vrpstudio.gui.canvas.picture import Picture

AHEAD = 96
"""How many pixels wider and higher the copy is than the view. A narrow strip costs nearly as much
as a wide one, so one strip is drawn for several frames."""


class Glide(pg.GraphicsObject):
    """A pan shifts it and draws only the strips that are uncovered. A zoom stretches it."""

    def __init__(self) -> None:
        super().__init__()
        self.picture: Picture | None = None
        """The one copied, which is kept until the view pauses. None while at rest."""
        self._filling: Sequence[Draw] = ()
        self._frame = self._begun = self._drawn = Frame()
        """The view now, the view when it was copied, and what the copy spans."""
        self._copy, self._filled = QPixmap(), QRect()

    def begin(
        self, picture: Picture, layers: Sequence[Layer], filling: Sequence[Draw], ratio: float
    ) -> None:
        """Copy the layers as they stand. `filling` is what to draw in the strips."""
        frame, self.picture, self._filling = self._frame, picture, filling
        larger = replace(frame, width=frame.width + AHEAD, height=frame.height + AHEAD)
        self._begun, self._drawn = frame, larger.panned(np.full(2, -AHEAD / 2))
        self._copy = QPixmap(QSize(larger.width, larger.height) * ratio)
        self._copy.setDevicePixelRatio(ratio)
        self._copy.fill(Qt.GlobalColor.transparent)
        self._filled = self._in_view()
        with QPainter(self._copy) as painter:
            for layer in layers:
                layer.paint(painter)

    def present(self, picture: Picture | None, frame: Frame, moving: bool) -> None:
        self.prepareGeometryChange()
        self._frame = frame
        if not (picture and moving):
            self.picture, self._copy = None, QPixmap()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self._frame.width, self._frame.height)

    def paint(self, painter: QPainter, *_: object) -> None:
        if self.picture is None:
            return
        frame = self._frame
        if self._begun.centred(np.array([frame.x, frame.y])) == frame:
            if not self._filled.contains(self._in_view()):
                self._shift(self.picture)
            painter.drawPixmap(QPointF(), self._copy, QRectF(self._in_view()))
        else:
            painter.drawPixmap(frame.area_of(self._drawn), self._copy, QRectF(self._copy.rect()))

    def _in_view(self) -> QRect:
        """In whole pixels of the screen, so that nothing is blurred."""
        frame, ratio = self._frame, self._copy.devicePixelRatio()
        corner = (self._drawn.to_pixels(frame.to_chart((0, 0))) * ratio).clip(-1e6, 1e6)
        return QRect(QPointF(*corner).toPoint(), QSize(frame.width, frame.height) * ratio)

    def _shift(self, picture: Picture) -> None:
        """Put the copy's spare room on the side that the view has run off, and fill it."""
        whole, view, filled = self._copy.rect(), self._in_view(), self._filled
        ratio, right, down = self._copy.devicePixelRatio(), 0, 0
        if view.left() < filled.left():
            right = whole.right() - view.right()
        elif view.right() > filled.right():
            right = -view.left()
        if view.top() < filled.top():
            down = whole.bottom() - view.bottom()
        elif view.bottom() > filled.bottom():
            down = -view.top()
        self._copy.scroll(right, down, whole)
        self._drawn, self._filled = self._drawn.panned(np.array([right, down]) / ratio), whole
        uncovered = QRegion(whole) - QRegion(filled.translated(right, down))
        for strip in uncovered:  # type: ignore[attr-defined]
            self._fill(picture, QRectF(*(np.array(strip.getRect()) / ratio).tolist()))

    def _fill(self, picture: Picture, area: QRectF) -> None:
        with QPainter(self._copy) as painter:
            painter.setClipRect(area)
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
            painter.fillRect(area, Qt.GlobalColor.transparent)
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
            for draw in self._filling:
                painter.save()
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                draw(painter, picture, self._drawn)
                painter.restore()
