"""Everything that is drawn, and the layers that each draw one aspect of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.course import Course, course_of, ends_of
from vrpstudio.gui.map.frame import Flags, Frame, Indices
from vrpstudio.gui.map.legs import PlanLegs, TripStart
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.model.travel import Floats

SMALL = 300
"""Up to this many places, a running solve is drawn as handsomely as a finished one."""
MOST_TAGS, TAG = 80, 14
"""With more trips than this they are not numbered. The size of a number's tag is in pixels."""
BADGE = 9.0
"""The radius of the disc with a stop's number, in pixels."""


@dataclass(frozen=True)
class Picture:
    chart: Chart
    legs: PlanLegs
    selection: Selection
    colours: Colours
    previewing: bool = False
    lifted: int | None = None
    """The place being dragged, which the layers leave out together with its legs."""
    hidden: frozenset[int] = frozenset()
    """The numbers of the routes that are left out."""
    clustered: bool = False
    """Whether marks that overlap are drawn as one, which is only for a map that can be zoomed."""

    @property
    def hurried(self) -> bool:
        """Whether to draw thinly, leaving the processor to the solver."""
        return self.previewing and len(self.chart.points) > SMALL

    @cached_property
    def course(self) -> Course:
        """Kept with the legs, as laying out lanes is too slow to do for each selection."""
        subject, kept = (self.chart, self.hidden, self.hurried), self.legs.memo
        if kept.get(Course, (None,))[0] != subject:
            in_lanes = None if self.hurried else self.shown_legs
            kept[Course] = subject, course_of(self.chart, self.legs, in_lanes)
        course: Course = kept[Course][1]
        return course

    def shows(self, routes: Indices) -> Flags:
        """Whether each of some route numbers is not hidden."""
        return np.isin(routes, list(self.hidden), invert=True)

    @cached_property
    def shown_legs(self) -> Flags:
        return self.shows(self.legs.routes)

    @cached_property
    def shown_places(self) -> Flags:
        """A stop is hidden with all its routes, and on other days than its own, unless selected."""
        shown = self.shows(self.legs.route_of)
        if self.hidden:
            shown[self.legs.destinations[self.shown_legs]] = True
        if self.legs.elsewhere is not None:
            shown[self.legs.elsewhere] = False
        shown[self.chosen] = True
        return shown

    @cached_property
    def numbered(self) -> Indices:
        """If one route is the selection, its stops in driving order."""
        legs, routes = self.legs, self.selection.routes
        own = np.isin(legs.routes, list(routes) if len(routes) == 1 else []) & self.shown_legs
        return legs.destinations[own & (legs.destinations < self.chart.first_depot)]

    @cached_property
    def chosen(self) -> Indices:
        """The selected places."""
        index = self.chart.problem.index
        return np.array(sorted(index[id] for id in self.selection.places if id in index), np.intp)

    @cached_property
    def lit(self) -> Flags | None:
        """Whether each leg's route is selected or calls at a selected place; None if none is."""
        legs = self.legs
        if self.selection == Selection():
            return None
        numbers = replace(self.selection, places=frozenset()).route_numbers(legs.plan)
        calling = np.isin(legs.origins, self.chosen) | np.isin(legs.destinations, self.chosen)
        lit = np.isin(legs.routes, [*numbers, *np.unique(legs.routes[calling])]) & self.shown_legs
        return lit if lit.any() else None

    @cached_property
    def lit_legs(self) -> Flags:
        """Whether each leg keeps its full strength."""
        return self.shown_legs if self.lit is None else self.lit

    @cached_property
    def lit_places(self) -> Flags:
        """Whether each place keeps its full strength."""
        lit = self.shown_places & (self.lit is None)
        if self.lit is not None:
            lit[self.legs.destinations[self.lit]] = True
            lit[self.chosen] = lit[self.chart.first_depot :] = True
        return lit

    @cached_property
    def memo(self) -> dict[object, Any]:
        """What the layers have worked out about this very picture, under a key of their own."""
        return {}

    def pixels(self, frame: Frame) -> Floats:
        """Where each place is in view; NaN for the lifted one, and for hidden ones."""
        pixels = frame.to_pixels(self.chart.points)
        if self.hidden or self.legs.day:
            pixels[~self.shown_places] = np.nan
        if self.lifted is not None:
            pixels[self.lifted] = np.nan
        return pixels

    def trip_tags(self, frame: Frame) -> list[tuple[TripStart, Floats]]:
        """Each later trip's number, with its pixel: on the way to its first stop, if there is room.

        A chosen route's do without room. Among streets it is on the first street.
        """
        tags = list[tuple[TripStart, Floats]]()
        starts = [start for start in self.legs.trip_starts if start.route not in self.hidden]
        for start in starts if len(starts) <= MOST_TAGS and not self.hurried else ():
            line = frame.to_pixels(self.course.strands[start.leg])[::-1]
            run = np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())
            back = 0 if self.chart.streets else min(run[-1] / 2, 2 * TAG)
            spot = np.array([np.interp(back, run, axis) for axis in line.T])
            is_roomy = run[-1] >= 2.5 * TAG and all(abs(spot - at).max() >= TAG for _, at in tags)
            is_shown = is_roomy or self.chart.streets if self.lit is None else self.lit[start.leg]
            if is_shown and frame.holds(spot):
                tags.append((start, spot))
        return tags

    def corners_of(self, number: int) -> Floats:
        """Of a box round a route's places, and the roads or streets that may lead far from them."""
        chart, legs, own = self.chart, self.legs, self.legs.routes == number
        if chart.streets:
            passes = [each.streets[each.routes == number] for each in (legs.served, legs.deadheads)]
            way, _ = chart.streets.pieces_of(np.hstack(passes))
        else:
            way = self.course.strands.only(own).points
        return chart.box_round(way, ends_of(chart, legs)[own])


Found = TypeVar("Found")


def per_frame(work: Callable[[Picture, Frame], Found]) -> Callable[[Picture, Frame], Found]:
    """The last result is kept with its picture, as several layers and the pointer ask for it."""

    @wraps(work)
    def kept(picture: Picture, frame: Frame) -> Found:
        if picture.memo.get(work, (None,))[0] != frame:
            picture.memo[work] = frame, work(picture, frame)
        found: Found = picture.memo[work][1]
        return found

    return kept


Draw = Callable[[QPainter, Picture, Frame], None]


class PixelItem(pg.GraphicsObject):
    """It fills the view, and paints in pixels."""

    _frame = Frame()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self._frame.width, self._frame.height)


class Layer(PixelItem):
    """`draw` paints it in pixels; `subject` picks out of a picture what that depends on.

    The last drawing is kept, so hovering and dragging cost the same at any number of stops.
    """

    def __init__(self, draw: Draw, subject: Callable[[Picture], object] = lambda all: all) -> None:
        super().__init__()
        self._draw, self._subject = draw, subject
        self._picture: Picture | None = None
        self._drawn_frame = Frame()
        self._drawn: object = None
        self._image = QImage()
        self._moving = False
        self.covered = False
        """Whether a copy is being shown in its place."""
        self.visibleChanged.connect(self._forget)

    def present(self, picture: Picture | None, frame: Frame, moving: bool) -> None:
        """While `moving`, the last drawing is shifted and stretched to stand in for a new one."""
        self.prepareGeometryChange()
        self._picture, self._frame, self._moving = picture, frame, moving
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        if self._picture is None or self.covered:
            return
        ratio = painter.device().devicePixelRatioF()
        subject = (self._subject(self._picture), self._picture.colours, ratio)
        if subject != self._drawn or (self._frame != self._drawn_frame and not self._moving):
            self._redraw(self._picture, ratio)
            self._drawn, self._drawn_frame = subject, self._frame
        if self._drawn_frame == self._frame:
            painter.drawImage(0, 0, self._image)
        else:
            painter.drawImage(self._frame.area_of(self._drawn_frame), self._image)

    def _forget(self) -> None:
        """A hidden layer is not painted, so it would hold on to an old problem and its router."""
        self._drawn = None

    def _redraw(self, picture: Picture, ratio: float) -> None:
        size = (self.boundingRect().size() * ratio).toSize()
        if self._image.size() != size:
            self._image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
        self._image.setDevicePixelRatio(ratio)
        self._image.fill(Qt.GlobalColor.transparent)
        with QPainter(self._image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw(painter, picture, self._frame)
