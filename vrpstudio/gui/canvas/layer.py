"""A sheet of the drawing, which is redrawn only when what it shows has changed."""

from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from vrpstudio.gui.canvas.frame import Frame
from vrpstudio.gui.canvas.picture import Picture

Draw = Callable[[QPainter, Picture, Frame], None]


class Layer(pg.GraphicsObject):
    """`draw` paints it in pixels; `subject` picks out of a picture what that depends on.

    The last drawing is kept, so hovering and dragging cost the same at any number of stops.
    """

    def __init__(self, draw: Draw, subject: Callable[[Picture], object] = lambda all: all) -> None:
        super().__init__()
        self._draw, self._subject = draw, subject
        self._picture: Picture | None = None
        self._frame = self._drawn_frame = Frame()
        self._drawn: object = None
        self._image = QImage()
        self._moving = self._patched = False
        self.patching = False
        """Whether the strips that a pan uncovers are drawn at once, rather than when it pauses."""

    def present(self, picture: Picture | None, frame: Frame, moving: bool) -> None:
        """While `moving`, the last drawing is shifted and stretched to stand in for a new one."""
        self.prepareGeometryChange()
        self._picture, self._frame, self._moving = picture, frame, moving
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self._frame.width, self._frame.height)

    def paint(self, painter: QPainter, *_: object) -> None:
        if self._picture is None:
            return
        ratio = painter.device().devicePixelRatioF()
        subject = (self._subject(self._picture), self._picture.colours, ratio)
        moved = self._frame != self._drawn_frame
        if subject != self._drawn or ((moved or self._patched) and not self._moving):
            self._redraw(self._picture, ratio)
            self._drawn, self._drawn_frame, self._patched = subject, self._frame, False
        elif moved and self.patching:
            self._patch(self._picture, ratio)
        drawn = self._drawn_frame
        if drawn == self._frame:
            painter.drawImage(0, 0, self._image)
        else:
            start, end = self._frame.to_pixels(
                drawn.to_chart([(0, 0), (drawn.width, drawn.height)])
            )
            painter.drawImage(QRectF(QPointF(*start), QPointF(*end)), self._image)

    def _patch(self, picture: Picture, ratio: float) -> None:
        """Shift the drawing by whole pixels of the screen, and fill in what that uncovers."""
        drawn, frame, old = self._drawn_frame, self._frame, self._image
        if drawn.centred(np.array([frame.x, frame.y])) != frame:
            return
        shift = frame.to_pixels(drawn.to_chart((0, 0))) * ratio
        if (abs(shift) > 1e6).any():
            return
        right, down = shift.round().astype(int).tolist()
        whole = bool(abs(shift - (right, down)).max() < 0.01)
        self._drawn_frame = frame if whole else drawn.panned(np.array([right, down]) / ratio)
        self._patched = True
        old.setDevicePixelRatio(1)
        self._image = old.copy(QRect(-right, -down, old.width(), old.height()))
        self._image.setDevicePixelRatio(ratio)
        kept = old.rect() & old.rect().translated(right, down)
        strips = (
            QRect(0, 0 if down > 0 else old.height() + down, old.width(), abs(down)),
            QRect(0 if right > 0 else old.width() + right, kept.top(), abs(right), kept.height()),
        )
        for strip in (strip for strip in strips if not strip.isEmpty()):
            with QPainter(self._image) as painter:
                painter.setClipRect(QRectF(*(np.array(strip.getRect()) / ratio).tolist()))
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._draw(painter, picture, self._drawn_frame)

    def _redraw(self, picture: Picture, ratio: float) -> None:
        size = (self.boundingRect().size() * ratio).toSize()
        if self._image.size() != size:
            self._image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
        self._image.setDevicePixelRatio(ratio)
        self._image.fill(Qt.GlobalColor.transparent)
        with QPainter(self._image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw(painter, picture, self._frame)
