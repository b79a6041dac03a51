"""Stops being dragged to another route, and the lasso that gathers them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from vrpstudio.gui.canvas.frame import Frame
from vrpstudio.gui.canvas.painting import Shape, Symbol, draw_lines
from vrpstudio.gui.canvas.picture import PLACE_REACH, Picture, Target
from vrpstudio.gui.canvas.places import NO_RIM
from vrpstudio.gui.canvas.pointer import draw_hover
from vrpstudio.gui.moving.carrying import Cargo, Drop
from vrpstudio.model.travel import Floats

LEG_REACH = 14
"""How many pixels from a leg a stop may be dropped."""


def drop_on_map(picture: Picture, frame: Frame, pixel: Floats, ids: Sequence[str]) -> Drop | None:
    """On a leg, into that leg. On a stop, into its place if on the same route, or else the best."""
    chart, legs, point = picture.chart, picture.legs, frame.to_chart(pixel)
    if (plan := legs.plan) is None:
        return None
    if chart.streets:
        street = chart.streets.near(point, LEG_REACH / frame.scale)
        under = [] if street is None else [chart.streets.streets[street]]
    else:
        under = [chart.problem.places[at] for at in chart.near(point, PLACE_REACH / frame.scale)]
    for place in under:
        if place.id in ids:
            return None
        if route := plan.route_of.get(place.id):
            stops = [stop.id for stop in route.stops]
            if ids[0] not in stops:
                return Drop(route.number)
            at = stops.index(place.id)
            return Drop(route.number, at + (at > stops.index(ids[0])))
    if chart.streets or not len(legs.routes):
        return None
    if (leg := picture.course.leg_near(pixel, frame, LEG_REACH)) is None:
        return None
    number = int(legs.routes[leg])
    return Drop(number, leg - int((legs.routes == number).argmax()))


def draw_cargo(painter: QPainter, picture: Picture, frame: Frame, cargo: Cargo) -> None:
    """The stops stay where they are, ringed. The legs that the drop would add are dashed."""
    colours, chart, plan = picture.colours, picture.chart, picture.legs.plan
    index = chart.problem.index
    if cargo.drop and not chart.streets:
        draw_hover(painter, picture, frame, Target(route=cargo.drop.route))
    if cargo.trial and plan:
        numbers = {route.number for route in cargo.trial.changed}
        old = [route for route in plan.routes if route.number in numbers]
        kept = {(r.number, a.id, b.id) for r in old for a, b in pairwise(r.places)}
        for route in cargo.trial.changed:
            pairs = [(a.id, b.id) for a, b in pairwise(route.places)]
            new = [(index[a], index[b]) for a, b in pairs if (route.number, a, b) not in kept]
            lines = frame.to_pixels(chart.points[np.array(new, np.intp).ravel()]).reshape(-1, 4)
            lines = lines[frame.crosses(lines[:, :2], lines[:, 2:])]
            colour = colours.of_route(route.number)
            draw_lines(painter, lines, colours.surface, 5)
            draw_lines(painter, lines, colour, 2.6, Qt.PenStyle.DashLine)
    spots = frame.to_pixels(chart.points[[index[id] for id in cargo.ids]])
    Symbol(Shape.RING, 20, colours.accent, NO_RIM).stamp(painter, spots[frame.holds(spots)])


def lassoed(picture: Picture, frame: Frame, loop: Sequence[Floats]) -> frozenset[str]:
    """The ids of the stops inside a loop of pixels. A street counts by its middle."""
    outline, stops = _outline(loop), picture.chart.problem.stops
    pixels = frame.to_pixels(picture.chart.points[: len(stops)])
    boxed = ((pixels >= np.min(loop, axis=0)) & (pixels <= np.max(loop, axis=0))).all(axis=1)
    return frozenset(
        stops[at].id
        for at in np.flatnonzero(boxed).tolist()
        if outline.containsPoint(QPointF(*pixels[at]), Qt.FillRule.WindingFill)
    )


def draw_lasso(painter: QPainter, picture: Picture, loop: Sequence[Floats]) -> None:
    tint = QColor(picture.colours.accent)
    tint.setAlpha(36)
    painter.setPen(QPen(picture.colours.accent, 1.4, Qt.PenStyle.DashLine))
    painter.setBrush(tint)
    painter.drawPolygon(_outline(loop), Qt.FillRule.WindingFill)


def _outline(loop: Sequence[Floats]) -> QPolygonF:
    return QPolygonF([QPointF(*pixel) for pixel in loop])
