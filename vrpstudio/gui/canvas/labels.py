"""Drawing names beside places, where there is room."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from vrpstudio.gui.canvas.frame import Flags, Frame
from vrpstudio.gui.canvas.picture import Picture
from vrpstudio.model.travel import Floats

PIXELS_A_LABEL = 4000
"""Stops are named once each one in view has this much of it."""
MOST_ALWAYS = 12
"""Depots and selected places are named at any zoom, if there are no more than this."""
WIDEST = 130


def labels_subject(picture: Picture) -> object:
    return (picture.chart, picture.lifted, picture.selection) if picture.hurried else picture


def small_font(font: QFont) -> QFont:
    small = QFont(font)
    small.setPointSizeF(max(0.88 * font.pointSizeF(), 7.5))
    return small


def draw_labels(painter: QPainter, picture: Picture, frame: Frame) -> None:
    pixels, colours = picture.pixels(frame), picture.colours
    seen = np.flatnonzero(frame.holds(pixels))
    depots = seen[seen >= picture.chart.first_depot]
    groups = (np.intersect1d(seen, picture.chosen), depots)
    always = [at for group in groups if len(group) <= MOST_ALWAYS for at in group.tolist()]
    roomy = len(seen) * PIXELS_A_LABEL <= frame.width * frame.height
    others = seen[picture.lit_places[seen] | picture.hurried].tolist() if roomy else []
    dots = pixels[seen if roomy else depots]
    taken = np.hstack([dots - 5, dots + 5])
    painter.setFont(small_font(painter.font()))
    metrics, backing = QFontMetrics(painter.font()), QColor(colours.surface)
    backing.setAlpha(190)
    for at in dict.fromkeys(always + others):
        place = picture.chart.problem.places[at]
        name = " ".join((place.name or place.id)[:100].split())
        text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, WIDEST)
        size = metrics.horizontalAdvance(text) + 4, metrics.height()
        boxes = _boxes_round(pixels[at], size, 13 if at in always else 6)
        free = frame.holds(boxes[:, :2]) & frame.holds(boxes[:, 2:]) & _clear_of(boxes, taken)
        if free.any() or at in always:
            box = boxes[free.argmax()]
            taken = np.vstack([taken, box])
            area = QRectF(round(box[0]), round(box[1]), *size)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(backing)
            painter.drawRoundedRect(area, 3, 3)
            painter.setPen(colours.text if at in always else colours.muted)
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)


def _boxes_round(spot: Floats, size: tuple[int, int], gap: float) -> Floats:
    """Where a label could go, best first: right, left, above, below. Rows of x1, y1, x2, y2."""
    width, height = size
    sides = [(gap, -height / 2), (-gap - width, -height / 2)]
    corners = spot + np.array([*sides, (-width / 2, -gap - height), (-width / 2, gap)])
    return np.hstack([corners, corners + size])


def _clear_of(boxes: Floats, taken: Floats) -> Flags:
    overlaps = (boxes[:, None, :2] < taken[:, 2:]) & (boxes[:, None, 2:] > taken[:, :2])
    return ~overlaps.all(axis=2).any(axis=1)
