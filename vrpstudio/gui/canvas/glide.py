"""One flat copy of all the layers, which stands in for them while the view of a map moves."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap

from vrpstudio.gui.canvas.frame import Frame
from vrpstudio.gui.canvas.layer import Draw, Layer
from vrpstudio.gui.canvas.picture import Picture


class Glide(pg.GraphicsObject):
    """A pan shifts it and draws only the strips that are uncovered. A zoom stretches it."""

    def __init__(self) -> None:
        super().__init__()
        self.picture: Picture | None = None
        """The one copied, which is kept until the view pauses. None while at rest."""
        self._filling: Sequence[Draw] = ()
        self._frame = self._drawn = Frame()
        self._copy = QPixmap()

    def begin(
        self, picture: Picture, layers: Sequence[Layer], filling: Sequence[Draw], ratio: float
    ) -> None:
        """Copy the layers as they stand. `filling` is what to draw in the strips."""
        self.picture, self._filling, self._drawn = picture, filling, self._frame
        self._copy = QPixmap((self.boundingRect().size() * ratio).toSize())
        self._copy.setDevicePixelRatio(ratio)
        self._copy.fill(Qt.GlobalColor.transparent)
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
        drawn, frame = self._drawn, self._frame
        if drawn.centred(np.array([frame.x, frame.y])) == frame:
            self._shift(self.picture)
            painter.drawPixmap(0, 0, self._copy)
        else:
            start, end = frame.to_pixels(drawn.to_chart([(0, 0), (drawn.width, drawn.height)]))
            area = QRectF(QPointF(*start), QPointF(*end))
            painter.drawPixmap(area, self._copy, QRectF(self._copy.rect()))

    def _shift(self, picture: Picture) -> None:
        """By whole pixels of the screen, so that nothing is blurred."""
        whole, ratio = self._copy.rect(), self._copy.devicePixelRatio()
        shift = (self._frame.to_pixels(self._drawn.to_chart((0, 0))) * ratio).round()
        self._drawn = self._drawn.panned(shift / ratio)
        width, height = whole.width(), whole.height()
        right, down = shift.clip((-width, -height), (width, height)).astype(int).tolist()
        self._copy.scroll(right, down, whole)
        strips = (
            QRect(0, 0 if down > 0 else height + down, width, abs(down)),
            QRect(0 if right > 0 else width + right, max(down, 0), abs(right), height - abs(down)),
        )
        for strip in (strip for strip in strips if not strip.isEmpty()):
            area = QRectF(*(np.array(strip.getRect()) / ratio).tolist())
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
