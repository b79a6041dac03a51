"""What is written on the map: the names of stops and depots, and the atlas's round them."""

from collections.abc import Iterator
from itertools import islice, product
from string import ascii_letters
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from vrpstudio.gui.map.atlas_names import CELL, Name, settlement_names, street_names, write_name
from vrpstudio.gui.map.base_map import Atlas
from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.crowds import crowds_in
from vrpstudio.gui.map.frame import Frame, Indices, Mercator
from vrpstudio.gui.map.numbering import taken_by_figures
from vrpstudio.gui.map.picture import TAG, Picture
from vrpstudio.gui.map.places import BADGE_OFFSET, SIGN_OFFSET, marker_sizes, trouble_spots
from vrpstudio.gui.map.room import Box, Room, boxes_round
from vrpstudio.gui.widgets.painting import fill_rounded
from vrpstudio.gui.widgets.theme import Colours, translucent
from vrpstudio.model.travel import Floats

NO_SPOTS: Floats = np.zeros((0, 2))
MOST_STREETS, MOST_SETTLEMENTS = 45, 40
PIXELS_A_LABEL = 3000
"""Stops are named once each one in view has this much of it."""
AFAR, APART = 20, 40
"""Beyond `AFAR` metres a pixel, a stop on an extract needs `APART` pixels clear to be named."""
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


def draw_map_names(
    painter: QPainter,
    atlas: Atlas,
    frame: Frame,
    colours: Colours,
    places: Floats = NO_SPOTS,
    routes: Floats = NO_SPOTS,
) -> None:
    """Those of settlements too, which have the first choice of room."""
    for name in atlas_names(painter, atlas, frame, places, routes):
        write_name(painter, name, colours)


def atlas_names(
    painter: QPainter, atlas: Atlas, frame: Frame, places: Floats, routes: Floats
) -> Iterator[Name]:
    """All keep off the pixels of places. Only a settlement's may cross those of routes."""
    room, driven = _room_between_controls(frame, long_key=True), Room(frame, CELL)
    room.take_pixels(places, 9)
    driven.take_pixels(routes)
    yield from islice(settlement_names(painter, atlas, frame, room, driven), MOST_SETTLEMENTS)
    room.take_pixels(places, 15)
    room.take_pixels(routes, 3)
    yield from islice(street_names(painter, atlas, frame, room), MOST_STREETS)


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
    """Pixels at the places and all over their labels, which the atlas's names keep off."""
    metrics = QFontMetrics(small_font(painter.font()), painter.device())
    boxes = np.array([tag.box for tag in tags(picture, frame, metrics)]).reshape(-1, 1, 4)
    shares = np.array(list(product(np.linspace(0, 1, 14), (0.2, 0.8))))
    covered = boxes[..., :2] + shares * (boxes[..., 2:] - boxes[..., :2])
    figures, _ = taken_by_figures(picture, frame)
    trips = [] if picture.previewing else [spot for _, spot in picture.trip_tags(frame)]
    return np.vstack([picture.pixels(frame), covered.reshape(-1, 2), figures, *trips])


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
    seen = np.flatnonzero(frame.holds(pixels) & ~crowds_in(picture, frame).gathered)
    room.take_squares(*taken_by_figures(picture, frame))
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
        others = _worth_naming(picture, frame, seen)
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
            for box in boxes_round(pixels[at], size, gap).tolist()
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


def _worth_naming(picture: Picture, frame: Frame, seen: Indices) -> list[int]:
    """Streets and skipped stops are named only when chosen: the names would hide the routes."""
    if picture.chart.streets:
        return []
    if _is_from_afar(picture.chart, frame):  # a town's name says more than a few of its stops'
        spots = frame.to_pixels(picture.chart.points[seen]) @ (1, 1j)
        gaps = abs(spots[:, None] - spots)
        seen = seen[~((gaps > 0) & (gaps < APART)).any(axis=1)]
    return seen[picture.lit_places[seen] & ~np.isin(seen, picture.legs.skipped)].tolist()


def _is_from_afar(chart: Chart, frame: Frame) -> bool:
    if not (chart.problem.travel.extract_path and isinstance(chart.projection, Mercator)):
        return False
    return 1000 * chart.projection.kilometres(np.array([frame.x, frame.y])) / frame.scale > AFAR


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
