"""Finding room for writing on the map, and writing the names of streets there."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from vrpstudio.gui.map.base_map import STREETS, Atlas
from vrpstudio.gui.map.frame import Flags, Frame
from vrpstudio.gui.map.legs import meeting
from vrpstudio.gui.map.painting import faded
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.model.travel import Floats

Box = Sequence[float]
"""Left, top, right and bottom, in pixels."""
MOST_TRIED, MOST_NAMES = 250, 45
STEP, CELL, REPEAT = 8, 4, 420
"""In pixels: between the spots tried, the grain of the room taken, and between two of one name."""
STRAIGHT = 0.985
"""The least that a stretch's chord may be, as a share of its length, for a name to run along it."""
OVERHANG = 0.7
"""A street may be only this share of its name's length."""
NO_SPOTS: Floats = np.zeros((0, 2))


class Room:
    """Which parts of the view are taken, reckoned in squares of `cell` pixels."""

    def __init__(self, frame: Frame, cell: int) -> None:
        self._frame, self._cell = frame, cell
        self._taken = np.zeros((frame.width // cell + 1, frame.height // cell + 1), bool)

    def take(self, box: Box) -> None:
        self._cells(box)[:] = True

    def take_squares(self, middles: Floats, reaches: Floats | float) -> None:
        reach = np.reshape(reaches, (-1, 1))
        for box in np.hstack([middles - reach, middles + reach]).tolist():
            self.take(box)

    def take_pixels(self, pixels: Floats, reach: int = 0) -> None:
        cells = np.zeros_like(self._taken)
        cells[*(pixels[self._frame.holds(pixels)] // self._cell).astype(np.intp).T] = True
        for _ in range(reach // self._cell):
            for grid in cells, cells.T:
                grid[1:] |= grid[:-1]
                grid[:-1] |= grid[1:]
        self._taken |= cells

    def clutter(self, box: Box) -> float:
        """How many squares of a box are taken; infinite if it sticks out of view."""
        left, top, right, bottom = box
        inside = min(left, top) >= 0 and right <= self._frame.width and bottom <= self._frame.height
        return float(np.count_nonzero(self._cells(box))) if inside else np.inf

    def is_free(self, pixels: Floats, margin: float) -> bool:
        """Whether none is taken, or within `margin` of the view's edge."""
        if not self._frame.holds(pixels, -margin).all():
            return False
        return not self._taken[*(pixels // self._cell).astype(np.intp).T].any()

    def _cells(self, box: Box) -> Flags:
        left, top, right, bottom = [int(edge) // self._cell if edge > 0 else 0 for edge in box]
        return self._taken[left : right + 1, top : bottom + 1]


def draw_street_names(
    painter: QPainter,
    atlas: Atlas,
    frame: Frame,
    colours: Colours,
    places: Floats = NO_SPOTS,
    routes: Floats = NO_SPOTS,
) -> None:
    """Greater and longer streets come first. Names keep off the pixels of places and routes."""
    if not (candidates := _candidates(atlas, frame)):
        return
    painter.save()
    font = painter.font()
    font.setPointSizeF(0.8 * font.pointSizeF())
    font.setItalic(True)
    font.setHintingPreference(font.HintingPreference.PreferNoHinting)
    painter.setFont(font)
    painter.setPen(faded(colours.muted, 0.85, colours.surface))
    metrics, room = painter.fontMetrics(), Room(frame, CELL)
    room.take_pixels(places, 16)
    room.take_pixels(routes, 4)
    written: list[tuple[str, Floats]] = []
    for street in candidates:
        name = atlas.names[street]
        width = metrics.horizontalAdvance(name)
        aside = 9 + min(STREETS[atlas.ranks[street]].metres * frame.scale / atlas.metres, 20) / 3
        for middle, along in _stretches(frame.to_pixels(atlas.streets[street]), width, frame):
            if any(name == other and math.dist(middle, at) < REPEAT for other, at in written):
                continue
            centres = middle + aside * np.array([(along[1], -along[0]), (-along[1], along[0])])
            run = np.arange(-width / 2, width / 2 + CELL, CELL)[:, None] * along
            if free := [centre for centre in centres if room.is_free(centre + run, 8)]:
                room.take_pixels(free[0] + run, 12)
                written.append((name, middle))
                painter.save()
                painter.translate(*free[0].tolist())
                painter.rotate(math.degrees(math.atan2(along[1], along[0])))
                painter.drawText(QPointF(-width / 2, metrics.capHeight() / 2), name)
                painter.restore()
                break
        if len(written) == MOST_NAMES:
            break
    painter.restore()


def _candidates(atlas: Atlas, frame: Frame) -> list[int]:
    due = np.array([atlas.metres / frame.scale < kind.named for kind in STREETS])
    if not due.any():
        return []
    seen = np.flatnonzero(meeting(atlas.boxes, frame.box_of()) & atlas.open_air & due[atlas.ranks])
    spans = np.hypot(*(atlas.boxes[seen, 2:] - atlas.boxes[seen, :2]).T) * frame.scale
    seen, spans = seen[spans > 40], spans[spans > 40]
    ordered = seen[np.lexsort((-spans, -atlas.ranks[seen]))].tolist()
    return [street for street in ordered if atlas.names[street]][:MOST_TRIED]


def _stretches(pixels: Floats, width: float, frame: Frame) -> list[tuple[Floats, Floats]]:
    """A few straight ones in view, the most central first: their middles, and rightward units."""
    run = np.append(0, np.hypot(*np.diff(pixels, axis=0).T).cumsum())
    if run[-1] < OVERHANG * width:
        return []
    length = min(width, run[-1])
    firsts = np.linspace(0, run[-1] - length, min(int((run[-1] - length) / STEP) + 1, 400))
    starts, ends = (
        np.column_stack([np.interp(at, run, axis) for axis in pixels.T])
        for at in (firsts, firsts + length)
    )
    chords, middles = np.hypot(*(ends - starts).T), (starts + ends) / 2
    good = np.flatnonzero((chords >= STRAIGHT * length) & frame.holds(middles, -20))
    good = good[abs(np.arange(len(good)) - len(good) / 2).argsort()][:: 1 + len(good) // 6]
    units = (ends - starts)[good] / chords[good, None]
    return list(zip(middles[good], np.where(units[:, :1] < 0, -units, units), strict=True))
