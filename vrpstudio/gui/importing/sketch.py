"""A small map of the places, on which a wrong pair of columns is plain to see."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model import Problem

MOST_DOTS = 3_000
MARGIN = 14
CAPTION = 22


class Sketch(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(280, 170)
        self.setAccessibleName("Map of the places")
        self.show_problem(None)

    def show_problem(self, problem: Problem | None) -> None:
        stops, depots = (problem.stops, problem.depots) if problem else ((), ())
        self._stops, self._depots = (
            [(p.x, p.y) for p in places if p.x is not None and p.y is not None]
            for places in (stops[:: len(stops) // MOST_DOTS + 1], depots)
        )
        self._geographic = bool(problem and problem.travel.geographic)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        scheme, points = colours(self), self._stops + self._depots
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(scheme.grid)
            painter.setBrush(scheme.surface)
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            painter.setPen(scheme.muted)
            if not points:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "No places to show yet")
                return
            xs, ys = zip(*points, strict=True)
            x0, y0 = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
            foot = QRectF(0, self.height() - CAPTION - 2, self.width(), CAPTION)
            painter.drawText(foot, Qt.AlignmentFlag.AlignCenter, self._caption(x0, y0))
            room = QRectF(self.rect()).adjusted(MARGIN, MARGIN, -MARGIN, -MARGIN - CAPTION + 4)
            squeeze = math.cos(math.radians(y0)) if self._geographic else 1.0
            width, height = (max(xs) - min(xs)) * squeeze, max(ys) - min(ys)
            scale = 1 / (max(width / room.width(), height / room.height()) or 1.0)
            dot = QPen(scheme.accent, 5 if len(points) < 500 else 2.5)
            dot.setCapStyle(Qt.PenCapStyle.RoundCap)
            for places, pen in (self._stops, dot), (self._depots, QPen(scheme.text, 10)):
                painter.setPen(pen)
                for x, y in places:
                    painter.drawPoint(room.center() + QPointF((x - x0) * squeeze, y0 - y) * scale)

    def _caption(self, x: float, y: float) -> str:
        if not self._geographic:
            return "Points in a plane"
        return f"Around {abs(y):.1f}° {'NS'[y < 0]}, {abs(x):.1f}° {'EW'[x < 0]}"
