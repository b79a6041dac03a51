"""Where tiles come from, whom to credit, and where their grid lies in a view of the chart."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRect, QRectF, QUrl

from vrpstudio.gui.map.frame import Frame
from vrpstudio.maps import CREDIT
from vrpstudio.model import InputError

FIELDS = ("{z}", "{x}", "{y}")
EXAMPLE = "https://tiles.example.org/{z}/{x}/{y}.png"
SIDE = 256
"""Pixels across a tile at its own zoom."""
DEEPEST = 19
MOST_IN_VIEW = 120
"""A window that would hold more tiles than this gets coarser ones."""


class Tile(NamedTuple):
    """Columns count east from the date line, rows south from 85.05° north."""

    zoom: int
    x: int
    y: int

    def lineage(self) -> list["Tile"]:
        """Itself, then each larger tile that holds it."""
        return [Tile(self.zoom - up, self.x >> up, self.y >> up) for up in range(self.zoom + 1)]

    def quarters(self) -> list["Tile"]:
        zoom, x, y = self.zoom + 1, 2 * self.x, 2 * self.y
        return [Tile(zoom, x + east, y + south) for south in (0, 1) for east in (0, 1)]

    def within(self, larger: "Tile", area: QRect | QRectF) -> QRectF:
        """Its share of the `area` that a tile of its lineage covers."""
        across = 1 << (self.zoom - larger.zoom)
        width, height = area.width() / across, area.height() / across
        left, top = area.x() + self.x % across * width, area.y() + self.y % across * height
        return QRectF(left, top, width, height)


@dataclass(frozen=True)
class TileSource:
    """It checks itself, and raises InputError with the remedy."""

    address: str
    credit: str

    def __post_init__(self) -> None:
        if not self.address.lower().startswith(("http://", "https://")):
            raise InputError(f"Begin the address with https:// or http://, as in {EXAMPLE}")
        if missing := [field for field in FIELDS if field not in self.address]:
            raise InputError(f"The address lacks {' and '.join(missing)}. An example: {EXAMPLE}")
        for field in re.findall(r"\{[^{}]*\}", self.address):
            if field not in FIELDS:
                hint = "one of the server's letters, such as a" if field == "{s}" else "its value"
                raise InputError(f"Replace {field} in the address with {hint}, or remove it.")
        first, other = self.url(Tile(0, 0, 0)), self.url(Tile(1, 1, 1))
        if not (first.isValid() and first.host()) or first.authority() != other.authority():
            raise InputError(f"That is not a web address. An example: {EXAMPLE}")
        if not self.credit.strip():
            raise InputError("Enter the credit that the makers of this map ask for.")

    @property
    def host(self) -> str:
        """Messages name this alone, since the rest of an address may hold a key."""
        return self.url(Tile(0, 0, 0)).host()

    def url(self, tile: Tile) -> QUrl:
        address = self.address
        for field, number in zip(FIELDS, tile, strict=True):
            address = address.replace(field, str(number))
        return QUrl(address, QUrl.ParsingMode.StrictMode)


OPENSTREETMAP = TileSource("https://tile.openstreetmap.org/{z}/{x}/{y}.png", CREDIT)


def tiles_in_view(frame: Frame, meridian: float) -> list[tuple[Tile, QRectF]]:
    """Each with its place in pixels, the middle one first. A wide view shows a tile repeatedly.

    On the chart the world is a square of 360 units, and x counts from `meridian`.
    """
    corners = frame.to_chart([(0, 0), (frame.width, frame.height)])
    shares = (corners * (1, -1) + (meridian + 180, 180)) / 360
    sharpest = min(max(round(math.log2(360 * frame.scale / SIDE)), 0), DEEPEST)
    for zoom in range(sharpest, -1, -1):
        across = 1 << zoom
        (west, north), (east, south) = shares * across
        columns = range(math.floor(west), math.ceil(east))
        rows = range(max(math.floor(north), 0), min(math.ceil(south), across))
        if len(columns) * len(rows) <= MOST_IN_VIEW:
            break
    else:
        return []

    def area(column: int, row: int) -> QRectF:
        edges = np.array([(column, row), (column + 1, row + 1)]) * 360 / across
        # Whole pixels, so that no seam shows between neighbours.
        start, end = frame.to_pixels((edges - (meridian + 180, 180)) * (1, -1)).round()
        return QRectF(*start, *(end - start))

    middle = (west + east - 1) / 2, (north + south - 1) / 2
    cells = sorted(((x, y) for x in columns for y in rows), key=lambda at: math.dist(at, middle))
    return [(Tile(zoom, x % across, y), area(x, y)) for x, y in cells]
