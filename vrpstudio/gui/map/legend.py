"""Drawing what explains the map: its scale, its symbols and any caution."""

import math

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.closures import closure_symbol
from vrpstudio.gui.map.frame import Frame, Mercator
from vrpstudio.gui.map.labels import BUTTONS, SWITCH, small_font
from vrpstudio.gui.map.painting import Symbol, draw_lines
from vrpstudio.gui.map.picture import Picture
from vrpstudio.gui.map.places import (
    MARKERS,
    depot_shape,
    depot_symbol,
    lock_symbol,
    ring,
    skipped_colour,
    trip_symbol,
    unserved_symbol,
    violation_symbol,
)
from vrpstudio.gui.map.shapes import Shape
from vrpstudio.gui.map.streets import one_way_symbol
from vrpstudio.gui.widgets.theme import translucent
from vrpstudio.maps import CREDIT
from vrpstudio.model.itinerary import DAY_APART
from vrpstudio.model.words import amount, counted
from vrpstudio.travel import Plane
from vrpstudio.travel.closing import closed_in
from vrpstudio.travel.extracts import owes_credit

LONGEST_BAR = 110
EDGE, ROW = 8, 20
DEPOTS = {Shape.DEPOT: "Depot", Shape.HOME: "Home", Shape.TIP: "Tip or reload"}


def scale_bar(chart: Chart, frame: Frame) -> tuple[float, str] | None:
    """A round distance: its length in pixels and its text. None where lengths mean nothing."""
    travel = chart.problem.travel
    if isinstance(chart.projection, Mercator):
        a_pixel = chart.projection.kilometres(np.array([frame.x, frame.y])) / frame.scale
    elif isinstance(travel, Plane) and np.isfinite(chart.points).any():
        a_pixel = travel.scale / frame.scale
    else:
        return None
    power = 10.0 ** math.floor(math.log10(LONGEST_BAR * a_pixel))
    length = power * max(s for s in (0.5, 1, 2, 5) if s * power <= LONGEST_BAR * a_pixel)
    text = amount(length, 9)
    if travel.geographic:
        text = f"{text} km" if length >= 1 else f"{amount(1000 * length, 6)} m"
    return length / a_pixel, text


def key_of(picture: Picture) -> list[tuple[Symbol, str]]:
    """The symbols that are in use, with their meanings."""
    colours, plan = picture.colours, picture.legs.plan
    shapes = set(map(depot_shape, picture.chart.problem.depots))
    key = [
        (depot_symbol(colours, 13, each), text) for each, text in DEPOTS.items() if each in shapes
    ]

    def plain(shape: Shape, size: float, colour: QColor = colours.muted) -> Symbol:
        return Symbol(shape, size, colour, colours.surface)

    days = [day for day in np.unique(picture.legs.routes // DAY_APART).tolist() if day]
    if (horizon := picture.chart.problem.horizon) and max(days, default=0) <= len(colours.routes):
        key += [(plain(Shape.SOLID, 15, colours.of_route(d)), horizon.name(d, True)) for d in days]
    elif days:
        key.append((plain(Shape.SOLID, 15, colours.of_route(days[0])), "A colour for each day"))
    if streets := picture.chart.streets:
        key.append((plain(Shape.SOLID, 15), "Served" if plan else "Required"))
        if plan:
            key.append((plain(Shape.DASHED, 15), "Deadheading"))
        if streets.one_way.any():
            key.append((one_way_symbol(colours), "One-way"))
    else:
        if (kinds := picture.chart.kinds[: picture.chart.first_depot]).any():
            markers = (MARKERS[kind] for kind in np.unique(kinds).tolist())
            key += [(plain(shape, 9), text) for shape, text in markers]
        if picture.legs.roads is not None and picture.course.guessed.any():
            key.append((plain(Shape.DASHED, 15), "Straight line, not the road"))
        if len(picture.legs.last_stops):
            key.append((ring(11, colours.text), "End of a route"))
        if picture.chart.worth is not None:
            key.append((plain(Shape.DOT, 13), "Larger earns more"))
        if faded := _faded_stops(picture):
            key.append((plain(Shape.DOT, 10, skipped_colour(colours)), faded))
    if picture.chart.problem.once(closed_in):
        key.append((closure_symbol(colours, 13), "Closed"))
    if trips := max((start.number for start in picture.legs.trip_starts), default=0):
        key.append((trip_symbol(2, colours.muted, colours), "Reloaded"))
        key.append((plain(Shape.HOLLOW, 15), "Trip 2" + ", 4…" * (trips > 3)))
    key += [(lock_symbol(lock, colours), lock.value) for lock in picture.legs.locked]
    if unserved := len(picture.legs.unserved):
        key.append((unserved_symbol(colours, 12), f"{unserved:,} not served"))
    if broken := sum(bool(route.broken) for route in (plan.routes if plan else ())):
        text = f"{counted(broken, 'route')} {'breaks' if broken == 1 else 'break'} a rule"
        key.append((violation_symbol(colours, 13), text))
    if hidden := sum(route.number in picture.hidden for route in (plan.routes if plan else ())):
        key.append((plain(Shape.HIDDEN, 15), f"{counted(hidden, 'route')} hidden"))
    return key


def _faded_stops(picture: Picture) -> str:
    """The solver skips a stop and the planner excludes one, but both are drawn alike."""
    faded = picture.legs.skipped.tolist()
    excluded = len(picture.chart.problem.excluded.intersection(faded))
    counts = {"skipped": len(faded) - excluded, "excluded": excluded}
    return ", ".join(f"{count:,} {fate}" for fate, count in counts.items() if count)


def credit_for(chart: Chart) -> str:
    return CREDIT if owes_credit(chart.problem) else ""


def draw_legend(
    painter: QPainter,
    picture: Picture,
    frame: Frame,
    credit: str = "",
    note: str = "",
    crowded: bool = False,
    with_key: bool = True,
) -> None:
    """`credit` and `note` are shown besides those that the chart itself calls for.

    `crowded` says whether a cluster is in view.
    """
    painter.save()
    painter.setFont(small_font(painter.font()))
    left, top = float(EDGE), frame.height - EDGE - ROW
    left += draw_scale(painter, picture, frame)
    right = float(frame.width - EDGE)
    own, metrics = credit_for(picture.chart), painter.fontMetrics()
    if credits := " · ".join(filter(None, ("" if own in credit else own, credit))):
        credits = metrics.elidedText(credits, Qt.TextElideMode.ElideRight, int(right) - 20)
        if right - (width := metrics.horizontalAdvance(credits) + 16) < left:
            left, top = 0, top - ROW
        right -= width
        _caption(painter, picture, credits, (right, top), 10)
    key = key_of(picture) if with_key else []
    if crowded:
        disc = Symbol(Shape.DOT, 14, picture.colours.muted, picture.colours.surface, "3")
        key.append((disc, "Close together"))
    for symbol, text in reversed(key):
        width = metrics.horizontalAdvance(text) + 28
        if right - width < left:
            left, right, top = 0, frame.width - EDGE, top - ROW
        right -= width
        _caption(painter, picture, text, (right, top), 22)
        symbol.stamp(painter, np.array([(right + 11, top + ROW / 2)]))
    if picture.chart.note:
        _caption(painter, picture, picture.chart.note, (EDGE, EDGE), 6)
    is_lower = picture.chart.note or metrics.horizontalAdvance(note) > frame.width - SWITCH[0] - 30
    top = SWITCH[1] + EDGE if is_lower else EDGE
    for row, line in enumerate(_wrapped(painter, note, frame.width - BUTTONS[0] - 30)):
        _caption(painter, picture, line, (EDGE, top + row * ROW), 6)
    painter.restore()


def draw_scale(painter: QPainter, picture: Picture, frame: Frame) -> float:
    """In the bottom left corner, in the painter's font. Returns its width."""
    if not (bar := scale_bar(picture.chart, frame)):
        return 0.0
    (length, text), top = bar, frame.height - EDGE - ROW
    start, end, y = EDGE + 4.5, EDGE + 4.5 + round(length), top + ROW / 2 + 3.5
    width = _caption(painter, picture, text, (EDGE, top), length + 10)
    lines = np.array([(start, y, end, y), (start, y, start, y - 6), (end, y, end, y - 6)])
    draw_lines(painter, lines, picture.colours.muted, 1)
    return width


def _wrapped(painter: QPainter, text: str, width: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and painter.fontMetrics().horizontalAdvance(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _caption(
    painter: QPainter, picture: Picture, text: str, corner: tuple[float, float], indent: float
) -> float:
    """Write on a patch of background, and return the patch's width."""
    area = QRectF(*corner, indent + painter.fontMetrics().horizontalAdvance(text) + 6, ROW)
    painter.fillRect(area, translucent(picture.colours.surface, 220))
    painter.setPen(picture.colours.muted)
    painter.drawText(area.adjusted(indent, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
    return area.width()
