"""The application's drawing as the icon file that a system wants: `icon.py SVG TARGET`."""

import struct
import sys
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

ICO_SIDES = 16, 24, 32, 48, 64, 256
ICNS_SIDES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512, b"ic10": 1024}


def png(drawing: Path, side: int = 256) -> bytes:
    image = QImage(side, side, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(drawing)).render(painter)
    file = QBuffer()
    image.save(file, "PNG")
    return bytes(file.data().data())


def ico(drawing: Path) -> bytes:
    """Qt's own writers of ICO and ICNS keep one size only."""
    index, pictures = struct.pack("<3H", 0, 1, len(ICO_SIDES)), b""
    start = len(index) + 16 * len(ICO_SIDES)
    for side in ICO_SIDES:
        picture, byte, at = png(drawing, side), side % 256, start + len(pictures)
        index += struct.pack("<4B2H2I", byte, byte, 0, 0, 1, 32, len(picture), at)
        pictures += picture
    return index + pictures


def icns(drawing: Path) -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return kind + struct.pack(">I", 8 + len(data)) + data

    return chunk(b"icns", b"".join(chunk(k, png(drawing, side)) for k, side in ICNS_SIDES.items()))


if __name__ == "__main__":
    source, target = map(Path, sys.argv[1:])
    target.write_bytes({".png": png, ".ico": ico, ".icns": icns}[target.suffix](source))
