"""Drawing one route's day along an axis of time, and the key to it."""

import math
from collections.abc import Collection, Iterator
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from vrpstudio.gui.widgets.theme import Colours, translucent
from vrpstudio.model import Constraint, Plan, Route, Stop
from vrpstudio.model.edits.routes import Lock, locks_on
from vrpstudio.model.schedule import exceeds

CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)
"""The minutes between ticks that read well on a clock."""
TICK_ROOM = 56
"""The least number of pixels between ticks."""
ROW = 22
MIDDLE = 8
"""From the top of a row to the middle of its bar."""
BELOW = 9.5
"""From the middle of the bar to the line of the windows."""
NARROWEST = 2.0
REACH = 4  # pixels


class Axis(NamedTuple):
    first: float
    last: float
    left: float
    right: float

    def x(self, time: float) -> float:
        """Times beyond either end, such as that of a window which never closes, stop there."""
        share = (time - self.first) / (self.last - self.first)
        return self.left + min(max(share, 0.0), 1.0) * (self.right - self.left)

    def time(self, x: float) -> float:
        return self.first + (x - self.left) / (self.right - self.left) * (self.last - self.first)

    def ticks(self, on_a_clock: bool) -> list[float]:
        least = self.time(self.left + TICK_ROOM) - self.first
        power = 10.0 ** math.floor(math.log10(least))
        steps = [*(CLOCK_STEPS if on_a_clock else ()), *(s * power for s in (1, 2, 5, 10))]
        step = next(step for step in steps if step >= least)
        turns = range(math.ceil(self.first / step), math.floor(self.last / step) + 1)
        return [turn * step for turn in turns]


def working_day(plan: Plan) -> tuple[float, float]:
    """From just before the first departure to just after the last return."""
    ends = (end for r in plan.routes if r.has_clock for end in (r.leaves, r.finishes))
    times = [time for time in ends if math.isfinite(time)] or [0.0]
    margin = 0.02 * (max(times) - min(times)) or 1.0
    return max(min(times) - margin, 0.0), max(times) + margin


class Part(StrEnum):
    DRIVING = "Driving"
    WAITING = "Waiting"
    SERVICE = "Service"
    WINDOW = "Window"
    LATE = "Late"


THICKNESS = {Part.DRIVING: 2, Part.WAITING: 6, Part.SERVICE: 10, Part.WINDOW: 1, Part.LATE: 10}


class Bar(NamedTuple):
    part: Part
    start: float
    end: float


def spans_of(route: Route) -> Iterator[Bar]:
    """In the order of drawing. Lateness runs from a limit to when the vehicle got there."""
    for before, after in pairwise(route.activities):
        yield Bar(Part.DRIVING, before.departure, after.arrival)
    for service in route.services:
        if service.place.has_window:
            yield Bar(Part.WINDOW, service.place.window_start, service.place.window_end)
        if exceeds(service.start, service.arrival):
            yield Bar(Part.WAITING, service.arrival, service.start)
    for violation in route.broken:
        if violation.constraint in (Constraint.WINDOW, Constraint.FINISH):
            yield Bar(Part.LATE, violation.allowed, violation.needs)
    for service in route.services:
        yield Bar(Part.SERVICE, service.start, service.departure)


def stop_at(route: Route, axis: Axis, x: float) -> Stop | None:
    """The stop that is being waited at or served nearest to `x`, if within `REACH`."""
    gaps = [
        max(axis.x(service.arrival) - x, x - axis.x(service.departure))
        for service in route.services
    ]
    return route.stops[gaps.index(min(gaps))] if gaps and min(gaps) <= REACH else None


def gap_at(route: Route, axis: Axis, x: float) -> int:
    """How many stops are served to the left of `x`."""
    return sum(axis.x((service.start + service.departure) / 2) < x for service in route.services)


def draw_gap(painter: QPainter, route: Route, axis: Axis, top: int, gap: int, ink: QColor) -> None:
    before, after = route.activities[gap], route.activities[min(gap + 1, len(route.activities) - 1)]
    x = axis.x((before.departure + max(after.start, before.departure)) / 2)
    painter.fillRect(QRectF(x - 1.5, top, 3, ROW), ink)


def draw_day(
    painter: QPainter, route: Route, axis: Axis, top: int, scheme: Colours, marked: Collection[str]
) -> None:
    """Stops whose ids are `marked` are outlined, and their windows shaded."""
    colour = scheme.of_route(route.number)
    visits = [service for service in route.services if service.place.id in marked]
    for stop in (service.place for service in visits):
        if stop.has_window:
            opens, closes = axis.x(stop.window_start), axis.x(stop.window_end)
            painter.fillRect(
                QRectF(opens, top, closes - opens, ROW), translucent(scheme.accent, 60)
            )
    for span in spans_of(route):
        _draw_span(painter, span, axis, top, colour, scheme)
    _draw_locks(painter, route, axis, top, scheme)
    painter.setPen(scheme.text)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for service in visits:
        start, end = round(axis.x(service.start)), round(axis.x(service.departure))
        painter.drawRect(start - 2, top + MIDDLE - 7, max(end - start, 2) + 2, 13)


def draw_key(painter: QPainter, area: QRect, scheme: Colours) -> None:
    """Flush right in `area`, with as many entries as there is room for."""
    right = area.right()
    for part in reversed(Part):
        left = right - painter.fontMetrics().horizontalAdvance(part) - 18
        if left < area.left():
            return
        middle = area.center().y() + 1
        top = middle - MIDDLE - (7 if part is Part.WINDOW else 0)
        swatch = Axis(0, 1, left, left + 14)
        _draw_span(painter, Bar(part, 0, 1), swatch, top, scheme.routes[0], scheme)
        painter.setPen(scheme.muted)
        words = QRect(left + 18, area.top(), right - left, area.height())
        painter.drawText(words, Qt.AlignmentFlag.AlignVCenter, part)
        right = left - 12


def _draw_locks(painter: QPainter, route: Route, axis: Axis, top: int, scheme: Colours) -> None:
    """A line over whatever is locked: a stop, the part that is driven, or the whole day."""
    locks = locks_on(route)
    for before, service in pairwise(route.activities if locks else ()):
        if lock := locks.get(service.place.id):
            left = axis.x(service.start if lock is Lock.VEHICLE else before.departure)
            width = max(axis.x(service.departure) - left, 2 * NARROWEST)
            painter.fillRect(QRectF(left, top, width, 2), scheme.text)


def _draw_span(
    painter: QPainter, span: Bar, axis: Axis, top: int, colour: QColor, scheme: Colours
) -> None:
    left, right, height = axis.x(span.start), axis.x(span.end), THICKNESS[span.part]
    middle = top + MIDDLE + (BELOW if span.part is Part.WINDOW else 0)
    ink = _ink(span.part, colour, scheme)
    gap = 1 if span.part is Part.SERVICE else 0  # so that stops in quick succession stay apart
    width = max(right - left - gap, NARROWEST)
    painter.fillRect(QRectF(left, middle - height / 2, width, height), ink)
    if span.part is Part.WINDOW:  # windows overlap, so their ends are what tells them apart
        for time in span.start, span.end:
            if axis.first <= time <= axis.last:
                painter.fillRect(QRectF(axis.x(time) - 0.5, middle - 3.5, 1, 4), colour)


def _ink(part: Part, colour: QColor, scheme: Colours) -> QColor:
    if part is Part.WINDOW:
        return translucent(colour, 50)
    if part is Part.LATE:
        return translucent(scheme.danger, 190)
    return scheme.border if part is Part.WAITING else colour
