"""Stops and crosses that would overlap are drawn as one mark, with their count."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap

from vrpstudio.gui.map.clusters import count_near, gather
from vrpstudio.gui.map.frame import Flags, Frame, Indices
from vrpstudio.gui.map.painting import by_colour, faded, write_figures
from vrpstudio.gui.map.picture import Picture, per_frame
from vrpstudio.model.travel import Floats

RADIUS, HALO = 8.5, 2.5
"""Of a cluster's disc, and of the pale band round it, in pixels."""
SIDE = 24  # of a square that holds both
FULL_TURN = 360 * 16  # as Qt counts angles
CROSS = 14
"""The size of an unserved stop's mark, in pixels."""
CLEAR = 24
"""How many pixels a cluster keeps from a depot or a selected stop."""
SPECK = 4
"""Dots smaller than this are left alone: they are so many that their density says more."""
DEEPEST = 1e7
"""Nothing is gathered once the whole chart is this many pixels across, near the limit of zoom."""


class Cluster(NamedTuple):
    places: Indices
    pixel: Floats


class Crowds(NamedTuple):
    clusters: list[Cluster]
    gathered: Flags
    """Whether each place is in a cluster."""

    @property
    def pixels(self) -> Floats:
        return np.array([cluster.pixel for cluster in self.clusters]).reshape(-1, 2)

    def holding(self, places: Indices) -> Floats:
        """The pixels of the clusters that have any of these places."""
        wanted = np.zeros_like(self.gathered)
        wanted[places] = True
        return self.pixels[np.array([wanted[each.places].any() for each in self.clusters], bool)]


@per_frame
def dot_size(picture: Picture, frame: Frame) -> float:
    """Of a stop, in pixels. It is smaller as the view gets more crowded."""
    count = frame.holds(frame.to_pixels(picture.chart.points[: picture.chart.first_depot]), 5).sum()
    elbow_room = (frame.width * frame.height / max(count, 1)) ** 0.5
    return round(2 * float(np.interp(elbow_room, (2, 8, 20, 70), (1.5, 2.5, 4.5, 9.5)))) / 2


@per_frame
def crowds_in(picture: Picture, frame: Frame) -> Crowds:
    """Depots, selected and numbered stops are neither gathered nor covered."""
    chart, pixels, dot = picture.chart, picture.pixels(frame), dot_size(picture, frame)
    gathered = np.zeros(len(pixels), bool)
    if not picture.clustered or np.ptp(chart.corners, axis=0).max() * frame.scale > DEEPEST:
        return Crowds([], gathered)
    seen = frame.holds(pixels, 6 * RADIUS)
    spared, crosses = np.zeros_like(seen), np.zeros_like(seen)
    spared[picture.chosen] = spared[picture.numbered] = spared[chart.first_depot :] = True
    crosses[picture.legs.unserved] = True
    has_dots = dot >= SPECK and not (chart.streets or picture.hurried)
    marks = np.flatnonzero(seen & ~spared & (crosses | picture.lit_places & has_dots))
    # From the chart's origin rather than the view's, so that panning regroups nothing.
    spots, in_the_way = (chart.points[each] * frame.scale for each in (marks, seen & spared))
    clusters = []
    for members in _clusters(spots, crosses[marks], dot, in_the_way):
        gathered[marks[members]] = True
        pixel = pixels[marks[members[0]]] + _aside(spots[members[0]], in_the_way)
        clusters.append(Cluster(np.sort(marks[members]), pixel))
    return Crowds(clusters, gathered)


def _clusters(spots: Floats, is_cross: Flags, dot: float, in_the_way: Floats) -> Iterator[Indices]:
    """A cluster is larger than a dot, so the smaller the dots, the more it takes to make one.

    Dots are left as they are beside what is in the way, but crosses would hide it.
    """
    fewest = np.where(is_cross, 2, max(2, round(2.5 * RADIUS / dot)))
    crowding = np.zeros(len(spots), np.intp)
    for kind, overlap in (is_cross, CROSS + 3), (~is_cross, 0.65 * dot):
        distinct = np.unique(spots[kind].view(complex))[:, None].view(float)
        crowding[kind] = count_near(spots[kind], distinct, overlap)
    seeds = np.flatnonzero(crowded := crowding >= fewest)
    blocked = count_near(spots[seeds], in_the_way, CLEAR) > 0
    ranked = np.lexsort((-crowding[seeds], blocked, ~is_cross[seeds]))
    seeds = seeds[ranked[(is_cross[seeds] | ~blocked)[ranked]]]
    # It takes whatever it would cover, and whatever would start a cluster that touched it.
    covered = RADIUS + np.where(is_cross, CROSS, dot) / 2
    apart = 2 * (RADIUS + HALO) + np.where(is_cross, 7, 2)
    return gather(spots, seeds, np.where(crowded, apart, covered), fewest)


def _aside(spot: Floats, in_the_way: Floats) -> Floats:
    """How far to move a cluster, in pixels, to uncover the nearest thing in its way."""
    gaps = (spot - in_the_way) @ (1, 1j)
    gap = gaps[abs(gaps).argmin()] if len(gaps) else CLEAR
    push = max(CLEAR - abs(gap), 0) * np.exp(1j * np.angle(gap))
    return np.array([push.real, -push.imag])


def draw_clusters(painter: QPainter, picture: Picture, frame: Frame) -> None:
    """Each is a pie of its stops' colours."""
    colours, ratio = picture.colours, painter.device().devicePixelRatioF()
    if not (clusters := crowds_in(picture, frame).clusters):
        return
    inks, routes = np.zeros(len(picture.chart.points), np.uint32), picture.legs.route_of
    for colour, group in by_colour(routes, picture.shown_places, colours):
        inks[group] = colour.rgb()
    inks[picture.legs.skipped] = colours.disabled.rgb()
    inks[picture.legs.unserved] = colours.danger.rgb()
    for places, pixel in clusters:
        slices = tuple(sorted(Counter(inks[places].tolist()).items()))
        painter.drawPixmap(
            QPointF(*pixel - SIDE / 2), _sprite(slices, colours.surface.rgb(), ratio)
        )


@lru_cache(maxsize=512)
def _sprite(slices: tuple[tuple[int, int], ...], background: int, ratio: float) -> QPixmap:
    """`slices` are colours, with how many stops have each."""
    sprite, surface = QPixmap(QSize(SIDE, SIDE) * ratio), QColor(background)
    sprite.setDevicePixelRatio(ratio)
    sprite.fill(Qt.GlobalColor.transparent)
    centre, total = QPointF(SIDE / 2, SIDE / 2), sum(count for _, count in slices)
    with QPainter(sprite) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for radius, strength in (RADIUS + HALO, 0.3), (RADIUS, 1):
            corner, start = QPointF(radius, radius), FULL_TURN // 4
            for ink, count in slices:
                span = round(-FULL_TURN * count / total)
                painter.setBrush(faded(QColor(ink), strength, surface))
                painter.drawPie(QRectF(centre - corner, centre + corner), start, span)
                start += span
        write_figures(painter, centre, str(total) if total < 1000 else f"{total // 1000}k", surface)
    return sprite
