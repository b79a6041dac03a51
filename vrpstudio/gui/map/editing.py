"""Edits on the map, and what they ask of the document."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QMenu

from vrpstudio.gui.document import Document
from vrpstudio.gui.dragging import Drop
from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.controls import Spot
from vrpstudio.gui.map.frame import Frame
from vrpstudio.gui.map.painting import polygon_of
from vrpstudio.gui.map.picture import Picture
from vrpstudio.gui.map.targets import Target, places_near, street_near
from vrpstudio.gui.proposals import remove_reload
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.showing import offer_showing
from vrpstudio.gui.widgets.labels import depot_noun, menu_text
from vrpstudio.gui.widgets.theme import icon
from vrpstudio.model import Depot, Place, Problem, Stop, Vehicle
from vrpstudio.model.edits.edit import Edit
from vrpstudio.model.edits.places import (
    add_depot,
    add_depot_near,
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
        """Whether places can be put anywhere on this chart; if not, says why."""
        if chart.streets:
            self._requests.refused.emit(
                "Streets are not moved or added on the map: change them in the Streets tab. "
                "To move a depot, add another and delete this one."
            )
        elif chart.is_fixed:
            self._requests.refused.emit(
                "Distances here come from a matrix, so places cannot be moved on the map, "
                "nor stops added. Change the matrix and open the file again."
            )
        return not chart.is_fixed

    def select(self, picture: Picture, target: Target, toggle: bool = False) -> None:
        """Choose the target alone or, with `toggle`, add it to the selection or take it out."""
        kept = self._document.selection if toggle else Selection()
        if target.reload:
            self._document.select_reload(target.reload)
        elif target.cluster:
            stops = picture.chart.problem.stops
            self._document.select_places(kept.places | {stops[at].id for at in target.cluster})
        else:
            self._document.select(kept.toggled(target.place_in(picture), target.route))

    def move(self, place: Place, spot: Spot) -> None:
        if spot != (place.x, place.y):
            with self._requests.refusing():
                self._document.apply(move_place, place.id, *spot)

    def add_stop(self, chart: Chart, spot: Spot) -> None:
        if self.may_position(chart):
            self._add(add_stop, *spot)

    def add_depot(self, chart: Chart, spot: Spot) -> None:
        self._add(with_depot, chart, spot)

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
        chart, place = picture.chart, target.place_in(picture)
        chosen = self._document.selection
        is_chosen = place.id in chosen.places if place else target.route in (None, *chosen.routes)
        if target.reload or target.cluster or not is_chosen:
            self.select(picture, target)
        if place or target.route or target.cluster:
            self._requests.moves.emit(menu)
        if place or target.cluster:
            self._offer_for_place(menu, chart, place or chart.problem.stops[target.cluster[0]])
        elif not chart.streets:
            self._offer_for_spot(menu, chart, spot)
        if chart.streets and not isinstance(place, Depot):
            menu.addAction(icon("depot"), "Add a depot here", partial(self.add_depot, chart, spot))
        menu.addSeparator()
        offer_showing(menu, self._document)

    def _add(self, addition: Callable[..., Edit], *where: object) -> None:
        with self._requests.refusing():
            self._document.select_places(self._document.apply(addition, *where).added)

    def _offer_for_spot(self, menu: QMenu, chart: Chart, spot: Spot) -> None:
        for picture, what, add in (
            ("pin", "a stop", self.add_stop),
            ("depot", "a depot", self.add_depot),
            ("reload", "a place to tip or reload", partial(self._add, _with_tip)),
        ):
            menu.addAction(icon(picture), f"Add {what} here", partial(add, chart, spot))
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


def with_depot(problem: Problem, chart: Chart, spot: Spot) -> Edit:
    """Only the chart knows where the sites of a schematic are."""
    if chart.schematic is None:
        return add_depot(problem, *spot)
    return add_depot_near(
        problem, *spot, {site: at.tolist() for site, at in chart.schematic.items()}
    )


def _with_tip(problem: Problem, chart: Chart, spot: Spot) -> Edit:
    depot = with_depot(problem, chart, spot)
    return replace(make_tip(depot.problem, *depot.added), added=depot.added, notice=depot.notice)


def drop_on_map(picture: Picture, frame: Frame, pixel: Floats, ids: Sequence[str]) -> Drop | None:
    """On a leg, into that leg. On a stop, into its place if on the same route, or else the best.

    With no `ids` a reload is being dragged, which goes after the stop.
    """
    chart, legs = picture.chart, picture.legs
    if (plan := legs.plan) is None:
        return None
    if chart.streets:
        street = street_near(picture, frame, pixel, LEG_REACH)
        under = [] if street is None else [chart.streets.streets[street]]
    else:
        under = [chart.problem.places[at] for at in places_near(picture, frame, pixel)]
    for place in under:
        if place.id in ids:
            return None
        if (route := plan.route_of.get(place.id)) and route.number not in picture.hidden:
            stops = [stop.id for stop in route.stops]
            if ids and ids[0] not in stops:
                return Drop(route.number)
            at = stops.index(place.id)
            behind = not ids or at > stops.index(ids[0])
            return Drop.after(route, route.calls[: route.calls.index(route.services[at]) + behind])
    if chart.streets or not len(legs.routes):
        return None
    if (leg := picture.course.leg_near(pixel, frame, LEG_REACH, picture.shown_legs)) is None:
        return None
    number = int(legs.routes[leg])
    route = next(route for route in plan.routes if route.number == number)
    return Drop.after(route, route.calls[: leg - int((legs.routes == number).argmax()) + 1])


def lassoed(picture: Picture, frame: Frame, loop: Sequence[Floats]) -> frozenset[str]:
    """The ids of the stops inside a loop of pixels. A street counts by its middle."""
    outline, stops = polygon_of(loop), picture.chart.problem.stops
    pixels = picture.pixels(frame)[: len(stops)]
    boxed = ((pixels >= np.min(loop, axis=0)) & (pixels <= np.max(loop, axis=0))).all(axis=1)
    return frozenset(
        stops[at].id
        for at in np.flatnonzero(boxed).tolist()
        if outline.containsPoint(QPointF(*pixels[at]), Qt.FillRule.WindingFill)
    )
