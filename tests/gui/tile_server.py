"""A tile server on 127.0.0.1 that draws its own map, records its requests, and can misbehave."""

import math
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from PySide6.QtCore import QBuffer, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from vrpstudio.gui.map.tiles.source import Tile

LAND = "#f2efe9"


def file_of(image, kind="PNG"):
    buffer = QBuffer()
    image.save(buffer, kind)
    return bytes(buffer.data().data())


def plain(side=256, colour=LAND):
    image = QImage(side, side, QImage.Format.Format_RGB32)
    image.fill(QColor(colour))
    return image


def with_spot(tile, longitude, latitude):
    """Land with a black spot on it, placed by the usual formula for web tiles."""
    across, angle = 2**tile.zoom, math.radians(latitude)
    x = (longitude + 180) / 360 * across
    y = (1 - math.log(math.tan(angle) + 1 / math.cos(angle)) / math.pi) / 2 * across
    image = plain()
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(Qt.GlobalColor.black)
        painter.drawEllipse(QPointF(x - tile.x, y - tile.y) * 256, 5, 5)
    return image


class TileServer(ThreadingHTTPServer):
    """`answer` gives a tile's status, headers and body. Answers wait while `gate` is clear."""

    daemon_threads = False

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}/{{z}}/{{x}}/{{y}}.png"
        self.asked, self.headers = [], []
        self.gate = threading.Event()
        self.gate.set()
        self.serve()
        self._thread = threading.Thread(target=self.serve_forever, args=(0.01,))
        self._thread.start()

    def serve(self, body=None, status=200, **headers):
        body = file_of(plain()) if body is None else body
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        self.answer = lambda tile: (status, named, body)

    def stop(self):
        self.gate.set()
        self.shutdown()
        self._thread.join()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    timeout = 2

    def handle(self):
        with suppress(ConnectionError):
            super().handle()

    def do_GET(self):
        tile = Tile(*map(int, self.path.removesuffix(".png").split("/")[1:]))
        self.server.headers.append(self.headers)
        self.server.asked.append(tile)
        self.server.gate.wait()
        status, headers, body = self.server.answer(tile)
        if "ETag" in headers and self.headers["If-None-Match"] == headers["ETag"]:
            status, body = 304, b""
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
