"""Edits on the map: what they ask of the document, and what follows the pointer meanwhile."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QMenu

from vrpstudio.gui.document import Document, Selection
from vrpstudio.gui.dragging import Drag, Drop
from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.controls import Spot
from vrpstudio.gui.map.frame import Frame
from vrpstudio.gui.map.painting import Shape, Symbol, by_colour, draw_lines, polygon_of
from vrpstudio.gui.map.picture import PLACE_REACH, Picture, Target
from vrpstudio.gui.map.places import DEPOT_SIZE, depot_shape, depot_symbol, draw_links, ring
from vrpstudio.gui.map.routes import CROWD, FEW, RoutePen
from vrpstudio.gui.map.streets import Brush
from vrpstudio.gui.proposals import remove_reload
from vrpstudio.gui.widgets.labels import depot_noun, menu_text
from vrpstudio.gui.widgets.theme import icon, translucent
from vrpstudio.model import Depot, Place, Problem, Stop, Vehicle
from vrpstudio.model.edits.edit import Edit
from vrpstudio.model.edits.places import (
    add_depot,
    add_stop,
    delete_places,
    make_depot,
    make_tip,
    move_place,
)
from vrpstudio.model.travel import Floats
from vrpstudio.model.words import counted

LEG_REACH = 14
"""How many pixels from a leg a stop may be dropped."""
MOST_VEHICLES = 30  # in a menu; the table has the others


class MapEdits:
    """Each edit is one undoable step, or is refused with the reason."""

    def __init__(self, document: Document) -> None:
        self._document, self._requests = document, document.requests

    def may_position(self, chart: Chart) -> bool:
        """Whether places can be moved and added on this chart; if not, says why."""
        if chart.streets:
            self._requests.refused.emit(
                "Streets and their depots are not moved or added on the map. "
                "Change them in the Streets and Depots tabs."
            )
        elif chart.is_fixed:
            self._requests.refused.emit(
                "Distances here come from a matrix, so stops and depots cannot be moved or added "
                "on the map. Change the matrix and open the file again."
            )
        return not chart.is_fixed

    def select(self, picture: Picture, target: Target, toggle: bool = False) -> None:
        """Choose the target alone or, with `toggle`, add it to the selection or take it out."""
        if target.reload:
            self._document.select_reload(target.reload)
            return
        kept = self._document.selection if toggle else Selection()
        self._document.select(kept.toggled(picture.place_of(target), target.route))

    def move(self, place: Place, spot: Spot) -> None:
        if spot != (place.x, place.y):
            with self._requests.refusing():
                self._document.apply(move_place, place.id, *spot)

    def add(
        self, chart: Chart, addition: Callable[[Problem, float, float], Edit], spot: Spot
    ) -> None:
        if self.may_position(chart):
            with self._requests.refusing():
                self._document.select_places(self._document.apply(addition, *spot).added)

    def delete_selected(self) -> None:
        if after := self._document.selection.reload:
            remove_reload(self._document, after)
        elif ids := self._document.selection.places:
            with self._requests.refusing():
                self._document.apply(delete_places, sorted(ids))

    def give_home(self, chart: Chart, vehicle: Vehicle, spot: Spot) -> None:
        if self.may_position(chart):
            with self._requests.refusing():
                housed = {vehicle.id: replace(vehicle, x=spot[0], y=spot[1])}
                self._document.store(f"give vehicle {vehicle.id} a home", housed)

    def offer(self, menu: QMenu, picture: Picture, target: Target, spot: Spot) -> None:
        """Fill a context menu with what can be done to a target, or at an empty spot."""
        chart, place = picture.chart, picture.place_of(target)
        chosen = self._document.selection
        is_chosen = place.id in chosen.places if place else target.route in (None, *chosen.routes)
        if target.reload or not is_chosen:
            self.select(picture, target)
        if place or target.route:
            self._requests.moves.emit(menu)
        if place:
            self._offer_for_place(menu, chart, place)
        elif not chart.streets:
            self._offer_for_spot(menu, chart, spot)

    def _offer_for_spot(self, menu: QMenu, chart: Chart, spot: Spot) -> None:
        for picture, what, addition in (
            ("pin", "a stop", add_stop),
            ("depot", "a depot", add_depot),
            ("reload", "a place to tip or reload", _add_tip),
        ):
            add = partial(self.add, chart, addition, spot)
            menu.addAction(icon(picture), f"Add {what} here", add)
        homes = menu.addMenu("Make this the home of")
        for vehicle in chart.problem.fleet[:MOST_VEHICLES]:
            homes.addAction(menu_text(vehicle.id), partial(self.give_home, chart, vehicle, spot))

    def _offer_for_place(self, menu: QMenu, chart: Chart, place: Place) -> None:
        count = len(self._document.selection.places)
        if isinstance(place, Stop) and count == 1:
            as_depot, as_tip = (partial(self._recast, to, place) for to in (make_depot, make_tip))
            if chart.streets:
                menu.addAction(icon("reload"), "Refill where this starts", as_tip)
            else:
                menu.addAction(icon("depot"), "Make this a depot", as_depot)
                menu.addAction(icon("reload"), "Make this a place to tip or reload", as_tip)
        several = counted(count, "street" if chart.streets else "place")
        noun = depot_noun(place) if isinstance(place, Depot) else type(place).__name__.lower()
        what = f"this {noun}" if count == 1 else several
        menu.addAction(icon("delete"), f"Delete {what}", self.delete_selected)

    def _recast(self, change: Callable[[Problem, str], Edit], place: Place) -> None:
        with self._requests.refusing():
            self._document.apply(change, place.id)


def _add_tip(problem: Problem, x: float, y: float) -> Edit:
    depot = add_depot(problem, x, y)
    return replace(make_tip(depot.problem, *depot.added), added=depot.added)


def drop_on_map(picture: Picture, frame: Frame, pixel: Floats, ids: Sequence[str]) -> Drop | None:
    """On a leg, into that leg. On a stop, into its place if on the same route, or else the best.

    With no `ids` a reload is being dragged, which goes after the stop.
    """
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
            if ids and ids[0] not in stops:
                return Drop(route.number)
            at = stops.index(place.id)
            behind = not ids or at > stops.index(ids[0])
            return Drop.after(route, route.calls[: route.calls.index(route.services[at]) + behind])
    if chart.streets or not len(legs.routes):
        return None
    if (leg := picture.course.leg_near(pixel, frame, LEG_REACH)) is None:
        return None
    number = int(legs.routes[leg])
    route = next(route for route in plan.routes if route.number == number)
    return Drop.after(route, route.calls[: leg - int((legs.routes == number).argmax()) + 1])


def lassoed(picture: Picture, frame: Frame, loop: Sequence[Floats]) -> frozenset[str]:
    """The ids of the stops inside a loop of pixels. A street counts by its middle."""
    outline, stops = polygon_of(loop), picture.chart.problem.stops
    pixels = frame.to_pixels(picture.chart.points[: len(stops)])
    boxed = ((pixels >= np.min(loop, axis=0)) & (pixels <= np.max(loop, axis=0))).all(axis=1)
    return frozenset(
        stops[at].id
        for at in np.flatnonzero(boxed).tolist()
        if outline.containsPoint(QPointF(*pixels[at]), Qt.FillRule.WindingFill)
    )


def draw_hover(painter: QPainter, picture: Picture, frame: Frame, target: Target) -> None:
    legs, points, colours = picture.legs, picture.chart.points, picture.colours
    if target.street is not None and picture.chart.streets:
        brush, veil = Brush(painter, picture.chart.streets, frame), translucent(colours.text, 60)
        brush.stroke(np.array([target.street]), veil, brush.width + 7)
    elif target.place is not None:
        dot = 17 if picture.chart.worth is None else 24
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
    attached = legs.touching(place)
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
        for route in drag.trial.changed:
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
