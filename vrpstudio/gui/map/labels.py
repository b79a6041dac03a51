"""Finding room for writing on the map, and writing the names of places and streets there."""

import math
from collections.abc import Iterator, Sequence
from string import ascii_letters
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from vrpstudio.gui.map.base_map import STREETS, Atlas
from vrpstudio.gui.map.frame import Flags, Frame, Indices
from vrpstudio.gui.map.legs import meeting
from vrpstudio.gui.map.painting import faded
from vrpstudio.gui.map.picture import TAG, Picture
from vrpstudio.gui.map.places import BADGE_OFFSET, SIGN_OFFSET, marker_sizes, trouble_spots
from vrpstudio.gui.widgets.painting import fill_rounded
from vrpstudio.gui.widgets.theme import Colours, translucent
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
PIXELS_A_LABEL = 3000
"""Stops are named once each one in view has this much of it."""
MOST_ALWAYS = 12
"""Depots and selected places are named at any zoom, if there are no more than this."""
LONG, WIDEST = 130, 180
"""In pixels: a name that may take two lines, and the most that a line may have."""
BUTTONS = (46, 200)
"""The width and height of the top right corner, which the buttons cover."""
SWITCH = (330, 42)
"""The same for the switch beside them."""
LEGEND = 26
"""The height of the strip along the bottom that is kept for the legend."""
NAME_CELL = 3
"""The side, in pixels, of the squares in which room for labels is reckoned."""
SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])
"""Where a label could go, best first: right, left, above, below, then the four corners."""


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


class Tag(NamedTuple):
    text: str
    box: Box
    strong: bool


def labels_subject(picture: Picture) -> object:
    return (picture.chart, picture.lifted, picture.selection) if picture.previewing else picture


def small_font(font: QFont) -> QFont:
    small = QFont(font)
    small.setPointSizeF(max(0.88 * font.pointSizeF(), 7.5))
    return small


def draw_labels(painter: QPainter, picture: Picture, frame: Frame) -> None:
    painter.setFont(small_font(painter.font()))
    colours = picture.colours
    for text, box, strong in tags(picture, frame, painter.fontMetrics()):
        area = QRectF(round(box[0]), round(box[1]), box[2] - box[0], box[3] - box[1])
        fill_rounded(painter, area, 3, translucent(colours.surface, 200))
        painter.setPen(colours.text if strong else colours.muted)
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


def lettered(painter: QPainter, picture: Picture, frame: Frame) -> Floats:
    """Pixels at the places and along their labels, which the names of streets keep off."""
    metrics = QFontMetrics(small_font(painter.font()), painter.device())
    boxes = np.array([tag.box for tag in tags(picture, frame, metrics)]).reshape(-1, 4)
    middles = (boxes[:, 1] + boxes[:, 3]) / 2
    lefts, rights = (np.column_stack([boxes[:, side], middles]) for side in (0, 2))
    return np.vstack([picture.pixels(frame), _along(lefts, rights, count=10)])


def tags(picture: Picture, frame: Frame, metrics: QFontMetrics) -> list[Tag]:
    """The last are kept with the picture, since two layers ask for them."""
    view = frame, metrics.height(), metrics.horizontalAdvance(ascii_letters)
    if picture.memo.get(Tag, (None,))[0] != view:
        picture.memo[Tag] = view, list(_placed(picture, frame, metrics))
    placed: list[Tag] = picture.memo[Tag][1]
    return placed


def _placed(picture: Picture, frame: Frame, metrics: QFontMetrics) -> Iterator[Tag]:
    """Names keep clear of routes, so most are left off while a solve keeps moving those."""
    pixels, room = picture.pixels(frame), _room_between_controls(frame, picture.chart.kinds.any())
    seen = np.flatnonzero(frame.holds(pixels))
    groups = (seen[np.isin(seen, picture.chosen)], seen[seen >= picture.chart.first_depot])
    always = [at for group in groups if len(group) <= MOST_ALWAYS for at in group.tolist()]
    radii, others = marker_sizes(picture, frame) / 2, []
    if streets := picture.chart.streets:
        pieces = frame.to_pixels(streets.pieces)
        room.take_pixels(_along(pieces[:, 0], pieces[:, 1], count=20))
    room.take_squares(pixels[always], radii[always] + 2)
    for _, spot in () if picture.previewing else picture.trip_tags(frame):
        room.take_squares(spot[None], TAG / 2)
    if not picture.previewing and len(seen) * PIXELS_A_LABEL <= frame.width * frame.height:
        others = _worth_naming(picture, seen)
        room.take_pixels(_along_legs(picture, pixels, frame))
        room.take_squares(pixels[seen], radii[seen] - 1)
        room.take_squares(pixels[seen[np.isin(seen, trouble_spots(picture))]] + SIGN_OFFSET, 10)
        for locked in picture.legs.locked.values():
            room.take_squares(pixels[seen[np.isin(seen, locked)]] + BADGE_OFFSET, 6)
    places = picture.chart.problem.places
    spots = {at: (places[at].name or at, *pixels[at].tolist()) for at in always + others}
    once = {spot: at for at, spot in reversed(spots.items())}  # the rows of a visit share a name
    for at in (at for at, spot in spots.items() if once[spot] == at):
        place = places[at]
        junction = place.site if picture.chart.streets and not place.site.isdigit() else ""
        gap = max(radii[at] + 6, 14) if at in always else radii[at] + 4.5
        choices: Iterator[Tag] = (
            Tag(text, box, at in always)
            for text, size in _settings(place.name or junction or place.id, metrics)
            for box in _boxes_round(pixels[at], size, gap).tolist()
        )
        if at in always:
            tag: Tag | None = min(choices, key=lambda choice: room.clutter(choice.box))
        else:
            tag = next((choice for choice in choices if not room.clutter(choice.box)), None)
        if tag:
            room.take(tag.box)
            yield tag


def _room_between_controls(frame: Frame, long_key: bool | np.bool_) -> Room:
    room = Room(frame, NAME_CELL)
    for width, height in BUTTONS, SWITCH:
        room.take((frame.width - width, 0, frame.width, height))
    room.take((0, frame.height - LEGEND, frame.width, frame.height))
    if long_key:
        room.take((frame.width / 2, frame.height - 2 * LEGEND, frame.width, frame.height))
    return room


def _settings(name: str, metrics: QFontMetrics) -> Iterator[tuple[str, tuple[int, int]]]:
    """The ways to write a name, each with its size: on one line, or on two if it is long."""
    words, across = name[:100].split(), metrics.horizontalAdvance
    whole = " ".join(words)
    ways: list[tuple[str, ...]] = [(whole,)] if across(whole) <= WIDEST or len(words) < 2 else []
    if across(whole) > LONG and len(words) > 1:
        halves = ((" ".join(words[:at]), " ".join(words[at:])) for at in range(1, len(words)))
        ways.append(min(halves, key=lambda lines: max(map(across, lines))))
    for way in ways:
        lines = [metrics.elidedText(line, Qt.TextElideMode.ElideRight, WIDEST) for line in way]
        yield "\n".join(lines), (max(map(across, lines)) + 2, len(lines) * metrics.height() - 2)


def _worth_naming(picture: Picture, seen: Indices) -> list[int]:
    """Streets and skipped stops are named only when chosen: the names would hide the routes."""
    if picture.chart.streets:
        return []
    return seen[picture.lit_places[seen] & ~np.isin(seen, picture.legs.skipped)].tolist()


def _along_legs(picture: Picture, pixels: Floats, frame: Frame) -> Floats:
    """Points on the legs that a label should not hide: those at full strength, between stops."""
    legs = picture.legs
    if legs.roads is not None:
        return picture.course.dots(frame, picture.lit_legs)
    starts, ends = pixels[legs.origins], pixels[legs.destinations]
    bold = (frame.holds(starts) | frame.holds(ends)) & ~legs.at_depot & picture.lit_legs
    return _along(starts[bold], ends[bold], count=80)


def _along(starts: Floats, ends: Floats, count: int) -> Floats:
    return (starts + np.linspace(0, 1, count)[:, None, None] * (ends - starts)).reshape(-1, 2)


def _boxes_round(spot: Floats, size: tuple[int, int], gap: float) -> Floats:
    half = np.array(size) / 2
    middles = spot + SIDES * (half + gap / np.hypot(*SIDES.T)[:, None])
    return np.hstack([middles - half, middles + half])
