"""Tiles as pictures: decoded within limits, toned down, and kept in a bounded memory."""

from collections import OrderedDict
from collections.abc import Collection

import numpy as np
from PySide6.QtCore import QBuffer, QByteArray, QSize, Qt
from PySide6.QtGui import QColor, QImage, QImageReader, QPainter

from vrpstudio.gui.tiles.grid import Tile

SIGNATURES = {b"\x89PNG": b"png", b"\xff\xd8\xff": b"jpeg", b"RIFF": b"webp"}
"""No other of Qt's decoders is shown what a server sends."""
LARGEST, SHARPEST = 1024, 512
"""Pixels across the largest tile that is accepted, and across the largest that is kept."""
MEMORY = 64 << 20  # bytes

LUMA = np.array([0.114, 0.587, 0.299], np.float32)  # blue, green, red, as a QImage has them
INK_ON_LIGHT, INK_ON_DARK = -0.5, 0.42
TINT_ON_LIGHT, TINT_ON_DARK = 0.4, 0.28


def decoded(data: bytes) -> QImage | None:
    """None unless it is a square picture of a tile's size. The size is read before the pixels."""
    kind = next((kind for start, kind in SIGNATURES.items() if data.startswith(start)), None)
    if kind is None:
        return None
    buffer = QBuffer()
    buffer.setData(QByteArray(data))
    reader = QImageReader(buffer, QByteArray(kind))
    reader.setAutoDetectImageFormat(False)
    size = reader.size()
    if not 0 < size.width() == size.height() <= LARGEST:
        return None
    reader.setScaledSize(size.boundedTo(QSize(SHARPEST, SHARPEST)))
    image = reader.read()
    return None if image.isNull() else image


def toned(image: QImage, paper: QColor) -> QImage:
    """Reprinted faintly on `paper`. On dark paper the ink is light, and water is still blue."""
    sheet = QImage(image.size(), QImage.Format.Format_RGB32)
    sheet.fill(Qt.GlobalColor.white)
    with QPainter(sheet) as painter:
        painter.drawImage(0, 0, image)
    pixels = np.frombuffer(sheet.bits(), np.uint8).reshape(-1, 4)[:, :3]
    dark = paper.lightness() < 128
    ink, tint = (INK_ON_DARK, TINT_ON_DARK) if dark else (INK_ON_LIGHT, TINT_ON_LIGHT)
    grey = (pixels * LUMA).sum(axis=1, keepdims=True)
    blank = np.array([paper.blue(), paper.green(), paper.red()], np.float32)
    pixels[:] = (blank + ink * (255 - grey) + tint * (pixels - grey)).round().clip(0, 255)
    return sheet


class Album:
    """The tiles that were drawn last. Each keeps its file, to be toned anew for other paper."""

    def __init__(self) -> None:
        self._files: OrderedDict[Tile, bytes] = OrderedDict()
        self._prints: dict[Tile, QImage] = {}
        self._paper = QColor()

    def __contains__(self, tile: Tile) -> bool:
        return tile in self._files

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(map(self._size_of, self._files))

    def add(self, tile: Tile, data: bytes) -> None:
        self._files[tile] = data

    def image(self, tile: Tile, paper: QColor) -> QImage:
        if paper != self._paper:
            self._paper, self._prints = paper, {}
        self._files.move_to_end(tile)
        if tile not in self._prints:
            image = decoded(self._files[tile])
            self._prints[tile] = QImage() if image is None else toned(image, paper)
        return self._prints[tile]

    def trim(self, in_use: Collection[Tile]) -> None:
        excess = self.size - MEMORY
        for tile in [tile for tile in self._files if tile not in in_use]:
            if excess <= 0:
                break
            excess -= self._size_of(tile)
            del self._files[tile]
            self._prints.pop(tile, None)

    def _size_of(self, tile: Tile) -> int:
        image = self._prints.get(tile)
        return len(self._files[tile]) + (0 if image is None else image.sizeInBytes())
