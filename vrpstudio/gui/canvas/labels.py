"""Drawing names beside places, where there is room."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from vrpstudio.gui.canvas.frame import Flags, Frame, Indices
from vrpstudio.gui.canvas.picture import Picture
from vrpstudio.gui.canvas.places import SIGN_OFFSET, marker_sizes, trouble_spots
from vrpstudio.model.travel import Floats

PIXELS_A_LABEL = 3000
"""Stops are named once each one in view has this much of it."""
MOST_ALWAYS = 12
"""Depots and selected places are named at any zoom, if there are no more than this."""
WIDEST = 130
BUTTONS = (46, 200)
"""The width and height of the top right corner, which the buttons cover."""
SWITCH = (330, 42)
"""The same for the switch beside them."""
LEGEND = 26
"""The height of the strip along the bottom that is kept for the legend."""
CELL = 3
"""The side, in pixels, of the squares in which room for labels is reckoned."""


class Room:
    """Which parts of the view are taken. Boxes are x1, y1, x2, y2 in pixels."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._taken = np.zeros((frame.width // CELL + 1, frame.height // CELL + 1), bool)
        for width, height in BUTTONS, SWITCH:
            self.take(np.array([frame.width - width, 0, frame.width, height]))
        self.take(np.array([0, frame.height - LEGEND, frame.width, frame.height]))

    def take(self, box: Floats) -> None:
        self._cells(box)[:] = True

    def take_pixels(self, pixels: Floats) -> None:
        self._taken[*(pixels[self._frame.holds(pixels)] // CELL).astype(np.intp).T] = True

    def clutter(self, box: Floats) -> float:
        """How many squares of a box are taken; infinite if it sticks out of view."""
        inside = min(box[:2]) >= 0 and box[2] <= self._frame.width and box[3] <= self._frame.height
        return float(self._cells(box).sum()) if inside else np.inf

    def _cells(self, box: Floats) -> Flags:
        left, top, right, bottom = (max(int(edge // CELL), 0) for edge in box.tolist())
        return self._taken[left : right + 1, top : bottom + 1]


def labels_subject(picture: Picture) -> object:
    return (picture.chart, picture.lifted, picture.selection) if picture.previewing else picture


def small_font(font: QFont) -> QFont:
    small = QFont(font)
    small.setPointSizeF(max(0.88 * font.pointSizeF(), 7.5))
    return small


def draw_labels(painter: QPainter, picture: Picture, frame: Frame) -> None:
    """Names keep clear of routes, so most are left off while a solve keeps moving those."""
    pixels, colours, room = picture.pixels(frame), picture.colours, Room(frame)
    seen = np.flatnonzero(frame.holds(pixels))
    groups = (np.intersect1d(seen, picture.chosen), seen[seen >= picture.chart.first_depot])
    always = [at for group in groups if len(group) <= MOST_ALWAYS for at in group.tolist()]
    radii, others = marker_sizes(picture, frame) / 2, []
    if streets := picture.chart.streets:
        pieces = frame.to_pixels(streets.pieces)
        room.take_pixels(_along(pieces[:, 0], pieces[:, 1], count=20))
    for at in always:
        room.take(np.hstack([pixels[at] - radii[at] - 2, pixels[at] + radii[at] + 2]))
    if not picture.previewing and len(seen) * PIXELS_A_LABEL <= frame.width * frame.height:
        others = _worth_naming(picture, seen)
        room.take_pixels(_along_legs(picture, pixels, frame))
        for spot, radius in zip(pixels[seen], radii[seen], strict=True):
            room.take(np.hstack([spot - radius + 1, spot + radius - 1]))
        for spot in pixels[np.intersect1d(seen, trouble_spots(picture))] + SIGN_OFFSET:
            room.take(np.hstack([spot - 10, spot + 10]))
    painter.setFont(small_font(painter.font()))
    metrics, backing = painter.fontMetrics(), QColor(colours.surface)
    backing.setAlpha(200)
    for at in dict.fromkeys(always + others):
        place = picture.chart.problem.places[at]
        junction = place.site if picture.chart.streets and not place.site.isdigit() else ""
        name = " ".join((place.name or junction or place.id)[:100].split())
        text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, WIDEST)
        size = metrics.horizontalAdvance(text) + 2, metrics.height() - 2
        gap = max(radii[at] + 6, 14) if at in always else radii[at] + 4.5
        box = min(_boxes_round(pixels[at], size, gap), key=room.clutter)
        if at in always or not room.clutter(box):
            room.take(box)
            area = QRectF(round(box[0]), round(box[1]), *size)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(backing)
            painter.drawRoundedRect(area, 3, 3)
            painter.setPen(colours.text if at in always else colours.muted)
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


def _worth_naming(picture: Picture, seen: Indices) -> list[int]:
    """Streets and skipped stops are named only when chosen: the names would hide the routes."""
    if picture.chart.streets:
        return []
    return np.setdiff1d(seen[picture.lit_places[seen]], picture.legs.skipped).tolist()


def _along_legs(picture: Picture, pixels: Floats, frame: Frame) -> Floats:
    """Points on the legs that a label should not hide: those at full strength, between stops."""
    legs = picture.legs
    if legs.roads is not None:
        return picture.course.dots(frame, True if picture.lit is None else picture.lit)
    starts, ends = pixels[legs.origins], pixels[legs.destinations]
    bold = (frame.holds(starts) | frame.holds(ends)) & ~legs.at_depot
    bold &= True if picture.lit is None else picture.lit
    return _along(starts[bold], ends[bold], count=80)


def _along(starts: Floats, ends: Floats, count: int) -> Floats:
    return (starts + np.linspace(0, 1, count)[:, None, None] * (ends - starts)).reshape(-1, 2)


def _boxes_round(spot: Floats, size: tuple[int, int], gap: float) -> Floats:
    """Where a label could go, best first: right, left, above, below, then the four corners."""
    sides = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])
    half = np.array(size) / 2
    middles = spot + sides * (half + gap / np.hypot(*sides.T)[:, None])
    return np.hstack([middles - half, middles + half])
