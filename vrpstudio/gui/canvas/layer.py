"""A sheet of the drawing, which is redrawn only when what it shows has changed."""

from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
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
        self._moving = False
        self.covered = False
        """Whether a copy is being shown in its place."""
        self.visibleChanged.connect(self._forget)

    def present(self, picture: Picture | None, frame: Frame, moving: bool) -> None:
        """While `moving`, the last drawing is shifted and stretched to stand in for a new one."""
        self.prepareGeometryChange()
        self._picture, self._frame, self._moving = picture, frame, moving
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self._frame.width, self._frame.height)

    def paint(self, painter: QPainter, *_: object) -> None:
        if self._picture is None or self.covered:
            return
        ratio = painter.device().devicePixelRatioF()
        subject = (self._subject(self._picture), self._picture.colours, ratio)
        if subject != self._drawn or (self._frame != self._drawn_frame and not self._moving):
            self._redraw(self._picture, ratio)
            self._drawn, self._drawn_frame = subject, self._frame
        drawn = self._drawn_frame
        if drawn == self._frame:
            painter.drawImage(0, 0, self._image)
        else:
            painter.drawImage(self._frame.area_of(drawn), self._image)

    def _forget(self) -> None:
        """A hidden layer is not painted, so it would hold on to an old problem and its router."""
        self._drawn = None

    def _redraw(self, picture: Picture, ratio: float) -> None:
        size = (self.boundingRect().size() * ratio).toSize()
        if self._image.size() != size:
            self._image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
        self._image.setDevicePixelRatio(ratio)
        self._image.fill(Qt.GlobalColor.transparent)
        with QPainter(self._image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw(painter, picture, self._frame)
