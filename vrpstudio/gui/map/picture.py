"""Everything that is drawn, and the layers that each draw one aspect of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from vrpstudio.gui.document import Selection
from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.frame import Flags, Frame, Indices
from vrpstudio.gui.map.legs import Course, PlanLegs, TripStart, course_of
from vrpstudio.gui.widgets.cards import halt_card, place_card, route_card
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.model import Place
from vrpstudio.model.travel import Floats

SMALL = 300
"""Up to this many places, a running solve is drawn as handsomely as a finished one."""
MOST_TAGS, TAG = 80, 14
"""With more trips than this they are not numbered. The size of a number's tag is in pixels."""
PLACE_REACH, ROUTE_REACH = 9, 5
"""How many pixels away the pointer may be from what it points at."""


class Target(NamedTuple):
    """What the pointer is on: a place by index, or a route by number."""

    place: int | None = None
    route: int | None = None
    sharing: tuple[int, ...] = ()
    """The other places on the same spot."""
    street: int | None = None
    """By index into the network's streets, as it may be no place."""
    trip: TripStart | None = None
    """The one whose tag it is on."""

    @property
    def reload(self) -> str | None:
        return self.trip.reload if self.trip else None


NOTHING = Target()


@dataclass(frozen=True)
class Picture:
    chart: Chart
    legs: PlanLegs
    selection: Selection
    colours: Colours
    previewing: bool = False
    lifted: int | None = None
    """The place being dragged, which the layers leave out together with its legs."""

    @property
    def hurried(self) -> bool:
        """Whether to draw thinly, leaving the processor to the solver."""
        return self.previewing and len(self.chart.points) > SMALL

    @cached_property
    def course(self) -> Course:
        return course_of(self.chart, self.legs)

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
        lit = np.isin(legs.routes, [*numbers, *np.unique(legs.routes[calling])])
        return lit if lit.any() else None

    @cached_property
    def lit_legs(self) -> Flags:
        """Whether each leg keeps its full strength."""
        return np.ones(len(self.legs.routes), bool) if self.lit is None else self.lit

    @cached_property
    def lit_places(self) -> Flags:
        """Whether each place keeps its full strength."""
        lit = np.full(len(self.chart.points), self.lit is None)
        if self.lit is not None:
            lit[self.legs.destinations[self.lit]] = True
            lit[self.chosen] = lit[self.chart.first_depot :] = True
        return lit

    @cached_property
    def memo(self) -> dict[type, Any]:
        """What the layers have worked out about this very picture, by its type."""
        return {}

    def pixels(self, frame: Frame) -> Floats:
        """Where each place is in view; NaN for the lifted one."""
        pixels = frame.to_pixels(self.chart.points)
        if self.lifted is not None:
            pixels[self.lifted] = np.nan
        return pixels

    def trip_tags(self, frame: Frame) -> list[tuple[TripStart, Floats]]:
        """Each later trip's number, with its pixel: on the way to its first stop, if there is room.

        A chosen route's do without room. Among streets it is on the first street.
        """
        tags, starts = list[tuple[TripStart, Floats]](), self.legs.trip_starts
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

    def describe(self, target: Target) -> str:
        """The text of the hover card. Empty for no target."""
        problem, plan = self.chart.problem, self.legs.plan
        if place := self.place_of(target):
            sharing = [problem.places[at] for at in target.sharing]
            return place_card(problem, plan, place, self.colours, sharing)
        routes = (route for route in (plan.routes if plan else ()) if route.number == target.route)
        if (route := next(routes, None)) is None:
            return ""
        if target.trip and target.trip.number <= len(route.trips):
            return halt_card(problem, route, route.trips[target.trip.number - 1][0], self.colours)
        return route_card(problem, route, self.colours)

    def place_of(self, target: Target) -> Place | None:
        if target.street is not None and self.chart.streets:
            return self.chart.streets.streets[target.street]
        return None if target.place is None else self.chart.problem.places[target.place]

    def target_at(self, pixel: Floats, frame: Frame) -> Target:
        """Of places on one spot, a selected one comes first, and then a depot, as it is on top."""
        chart, point = self.chart, frame.to_chart(pixel)
        near = chart.near(point, PLACE_REACH / frame.scale)
        for start, spot in self.trip_tags(frame) if chart.streets or not len(near) else ():
            if abs(spot - pixel).max() <= TAG / 2:
                return Target(route=start.route, trip=start)
        if chart.streets and not len(near := near[near >= chart.first_depot]):
            return Target(street=chart.streets.near(point, PLACE_REACH / frame.scale))
        if not len(near):
            leg = self.course.leg_near(pixel, frame, ROUTE_REACH)
            return Target(route=None if leg is None else int(self.legs.routes[leg]))
        depots = near[near >= chart.first_depot]
        top = depots[0] if len(depots) else near[0]
        spot = near[(chart.points[near] == chart.points[top]).all(axis=1)]
        place = int(next(iter(np.intersect1d(spot, self.chosen)), top))
        return Target(place, sharing=tuple(spot[spot != place].tolist()))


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
