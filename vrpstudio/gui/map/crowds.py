"""Stops and crosses that would overlap are drawn as one mark, with their count."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from vrpstudio.gui.map.clusters import count_near, gather
from vrpstudio.gui.map.frame import Flags, Frame, Indices
from vrpstudio.gui.map.painting import by_colour, write_figures
from vrpstudio.gui.map.picture import Picture, per_frame
from vrpstudio.gui.widgets.theme import translucent
from vrpstudio.model.travel import Floats

RADIUS, HALO = 8.5, 2.5
"""Of a cluster's disc, and of the pale band round it, in pixels."""
CROSS = 14
"""The size of an unserved stop's mark, in pixels."""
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
    crowding = _crowding(spots, crosses[marks], dot)
    seeds = np.flatnonzero(crowding)
    seeds = seeds[count_near(spots[seeds], in_the_way, 2 * RADIUS) == 0]
    seeds = seeds[np.lexsort((-crowding[seeds], ~crosses[marks[seeds]]))]
    clusters = []
    for members in gather(spots, seeds, crowding > 0, RADIUS + dot / 2, 2 * (RADIUS + HALO) + 2):
        gathered[marks[members]] = True
        clusters.append(Cluster(np.sort(marks[members]), pixels[marks[members[0]]]))
    return Crowds(clusters, gathered)


def _crowding(spots: Floats, is_cross: Flags, dot: float) -> Indices:
    """How many spots are in each mark's heap, or 0 if they are too few to be worth a cluster.

    A cluster is larger than a dot, so the smaller the dots the more of them it takes.
    """
    crowding = np.zeros(len(spots), np.intp)
    fewest_dots = max(2, round(2.5 * RADIUS / dot))
    for kind, reach, fewest in (is_cross, CROSS, 2), (~is_cross, 0.75 * dot, fewest_dots):
        distinct = np.unique(spots[kind].view(complex))[:, None].view(float)
        counts = count_near(spots[kind], distinct, reach)
        crowding[kind] = counts * (counts >= fewest)
    return crowding


def draw_clusters(painter: QPainter, picture: Picture, frame: Frame) -> None:
    """Each is a pie of its stops' colours."""
    colours, routes = picture.colours, picture.legs.route_of
    unserved = np.zeros(len(routes), bool)
    unserved[picture.legs.unserved] = True
    painter.save()
    for places, pixel in crowds_in(picture, frame).clusters:
        groups = [*by_colour(routes[places], ~unserved[places], colours)]
        groups.append((colours.danger, unserved[places]))
        slices = [(colour, group.mean()) for colour, group in groups if group.any()]
        centre = QPointF(*pixel)
        _draw_pie(painter, centre, RADIUS + HALO, [(translucent(c, 80), s) for c, s in slices])
        _draw_pie(painter, centre, RADIUS, slices)
        write_figures(painter, centre, _count_text(len(places)), colours.surface)
    painter.restore()


def _count_text(count: int) -> str:
    return str(count) if count < 1000 else f"{count // 1000}k"


def _draw_pie(
    painter: QPainter, centre: QPointF, radius: float, slices: list[tuple[QColor, float]]
) -> None:
    box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
    start = 90 * 16  # Qt counts sixteenths of a degree
    painter.setPen(Qt.PenStyle.NoPen)
    for colour, share in slices:
        painter.setBrush(colour)
        painter.drawPie(box, start, span := round(-360 * 16 * share))
        start += span
