"""The sheet of tiles under the drawing. It paints what has arrived and waits for nothing."""

from typing import TYPE_CHECKING

import pyqtgraph as pg
from PySide6.QtCore import QRectF, QTimer
from PySide6.QtGui import QColor, QPainter

from vrpstudio.gui.canvas.frame import Frame
from vrpstudio.gui.canvas.picture import Picture
from vrpstudio.gui.canvas.projection import Mercator
from vrpstudio.gui.tiles.grid import Tile, tiles_in_view
from vrpstudio.gui.tiles.images import Album
from vrpstudio.travel import extract_of

if TYPE_CHECKING:
    from vrpstudio.gui.tiles.fetcher import Fetcher

SETTLE_MS = 250
"""How long the view must be still before its tiles are asked for."""


class TileLayer(pg.GraphicsObject):
    def __init__(self, fetcher: "Fetcher") -> None:
        super().__init__()
        self.fetcher = fetcher
        self.placed: list[tuple[Tile, QRectF]] = []
        self._frame, self._paper = Frame(), QColor()
        self._meridian: float | None = None
        self.settling = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self.settling.timeout.connect(self._fetch)
        fetcher.arrived.connect(self._repaint)

    @property
    def credit(self) -> str:
        """Empty while the problem has no use for tiles."""
        return self.fetcher.source.credit if self.placed else ""

    def present(self, picture: Picture | None, frame: Frame, moving: bool) -> None:
        meridian = _meridian_of(picture) if picture else None
        if picture:
            self._paper = picture.colours.surface
        if (frame, meridian) != (self._frame, self._meridian):
            self.prepareGeometryChange()
            self._frame, self._meridian = frame, meridian
            self.placed = [] if meridian is None else tiles_in_view(frame, meridian)
            self.fetcher.keep_only({tile for tile, _ in self.placed})
            self.settling.start()
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self._frame.width, self._frame.height)

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        album, drawn = self.fetcher.album, set()
        for tile, area in self.placed:
            for shown, part in _cover(tile, album):
                image = album.image(shown, self._paper)
                painter.drawImage(part.within(tile, area), image, part.within(shown, image.rect()))
                drawn.add(shown)
        album.trim(drawn)

    def _fetch(self) -> None:
        self.fetcher.fetch([tile for tile, _ in self.placed])

    def _repaint(self) -> None:
        self.update()


def _meridian_of(picture: Picture) -> float | None:
    """None for a chart that is no map of the Earth, or has a map of its own."""
    chart = picture.chart
    if isinstance(chart.projection, Mercator) and extract_of(chart.problem) is None:
        return chart.projection.meridian
    return None


def _cover(tile: Tile, album: Album) -> list[tuple[Tile, Tile]]:
    """What to draw, and over which ground. Larger and smaller tiles stand in for one awaited."""
    if tile in album:
        return [(tile, tile)]
    larger = [(holder, tile) for holder in tile.lineage() if holder in album]
    return larger[:1] + [(quarter, quarter) for quarter in tile.quarters() if quarter in album]
