"""What follows the pointer, drawn over the layers."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPen

from vrpstudio.gui.dragging import Drag
from vrpstudio.gui.map.crowds import HALO, RADIUS, crowds_in
from vrpstudio.gui.map.frame import Frame
from vrpstudio.gui.map.painting import Symbol, by_colour, draw_lines, polygon_of
from vrpstudio.gui.map.picture import Picture
from vrpstudio.gui.map.places import DEPOT_SIZE, depot_shape, depot_symbol, draw_links, ring
from vrpstudio.gui.map.routes import CROWD, FEW, RoutePen
from vrpstudio.gui.map.shapes import Shape
from vrpstudio.gui.map.streets import Brush
from vrpstudio.gui.map.targets import Target
from vrpstudio.gui.widgets.theme import translucent
from vrpstudio.model import Depot
from vrpstudio.model.travel import Floats


def draw_hover(painter: QPainter, picture: Picture, frame: Frame, target: Target) -> None:
    legs, points, colours = picture.legs, picture.chart.points, picture.colours
    if target.street is not None and picture.chart.streets:
        brush, veil = Brush(painter, picture.chart.streets, frame), translucent(colours.text, 60)
        brush.stroke(np.array([target.street]), veil, brush.width + 7)
    elif target.cluster:
        spots = crowds_in(picture, frame).holding(np.array(target.cluster[:1]))
        ring(2 * (RADIUS + HALO) + 2, colours.text).stamp(painter, spots)
    elif target.place is not None:
        dot = 17 if picture.chart.worth is None else 24
        dot = 24 if target.place in picture.numbered else dot
        size = dot if target.place < picture.chart.first_depot else DEPOT_SIZE + 9
        ring(size, colours.text).stamp(painter, frame.to_pixels(points[[target.place]]))
        draw_links(painter, picture, frame, (target.place, *target.sharing))
    elif target.route is not None and not target.trip:
        pen = RoutePen(painter, picture, frame)
        for colour, group in by_colour(legs.routes, legs.routes == target.route, colours):
            pen.stroke(group & pen.seen, colour, 3.2 if (group & pen.seen).sum() <= CROWD else 0)


def draw_lifted(painter: QPainter, picture: Picture, frame: Frame, pixel: Floats) -> None:
    """The place being dragged, at `pixel`, with its legs stretched to it."""
    legs, colours, place = picture.legs, picture.colours, picture.lifted
    if place is None:
        return
    attached = legs.touching(place) & picture.shown_legs
    width = 2 if attached.sum() <= FEW / 10 else 0
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, bool(attached.sum() <= FEW))
    for colour, group in by_colour(legs.routes, attached, colours):
        origins, destinations = legs.origins[group], legs.destinations[group]
        others = frame.to_pixels(picture.chart.points[origins + destinations - place])
        lines = np.hstack([others, np.broadcast_to(pixel, others.shape)])
        style = Qt.PenStyle.SolidLine if legs.roads is None else Qt.PenStyle.DashLine
        draw_lines(painter, lines, colour, width, style)
    symbol = Symbol(Shape.DOT, 13, colours.accent, colours.surface)
    if isinstance(depot := picture.chart.problem.places[place], Depot):
        symbol = depot_symbol(colours, shape=depot_shape(depot))
    symbol.stamp(painter, pixel[None])


def draw_drag(painter: QPainter, picture: Picture, frame: Frame, drag: Drag) -> None:
    """The stops stay where they are, ringed. The legs that the drop would add are dashed."""
    colours, chart, plan = picture.colours, picture.chart, picture.legs.plan
    index = chart.problem.index
    if drag.drop and not chart.streets:
        draw_hover(painter, picture, frame, Target(route=drag.drop.route))
    if drag.trial and plan:
        numbers = {route.number for route in drag.trial.changed}
        old = [route for route in plan.routes if route.number in numbers]
        kept = {(r.number, a.id, b.id) for r in old for a, b in pairwise(r.places)}
        for route in (each for each in drag.trial.changed if each.number not in picture.hidden):
            pairs = [(a.id, b.id) for a, b in pairwise(route.places)]
            new = [(index[a], index[b]) for a, b in pairs if (route.number, a, b) not in kept]
            lines = frame.to_lines(chart.points[np.array(new, np.intp).ravel()])
            lines = lines[frame.crosses(lines)]
            colour = colours.of_route(route.number)
            draw_lines(painter, lines, colours.surface, 5)
            draw_lines(painter, lines, colour, 2.6, Qt.PenStyle.DashLine)
    spots = frame.to_pixels(chart.points[[index[id] for id in drag.ids]])
    ring(20, colours.accent).stamp(painter, spots[frame.holds(spots)])


def draw_lasso(painter: QPainter, picture: Picture, loop: Sequence[Floats]) -> None:
    painter.setPen(QPen(picture.colours.accent, 1.4, Qt.PenStyle.DashLine))
    painter.setBrush(translucent(picture.colours.accent, 36))
    painter.drawPolygon(polygon_of(loop), Qt.FillRule.WindingFill)
