"""What the pointer is on, and what the hover card says of it."""

from collections import Counter
from collections.abc import Iterator
from html import escape
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from vrpstudio.gui.map.crowds import HALO, RADIUS, crowds_in
from vrpstudio.gui.map.frame import Frame, Indices
from vrpstudio.gui.map.legs import TripStart
from vrpstudio.gui.map.numbering import badges_in
from vrpstudio.gui.map.picture import TAG, Picture
from vrpstudio.gui.map.places import trouble_spots
from vrpstudio.gui.widgets.cards import halt_card, place_card, route_card
from vrpstudio.model import Place
from vrpstudio.model.roster import route_phrase
from vrpstudio.model.travel import Floats
from vrpstudio.model.units import stop_noun
from vrpstudio.model.words import abridged, counted

PLACE_REACH, ROUTE_REACH = 9, 5
"""How many pixels away the pointer may be from what it points at."""
MOST_NAMED, MOST_ROUTES = 3, 5  # on a cluster's card


class Target(NamedTuple):
    """A place by index, a route by number, or a cluster."""

    place: int | None = None
    route: int | None = None
    sharing: tuple[int, ...] = ()
    """The other places on the same spot."""
    street: int | None = None
    """By index into the network's streets, as it may be no place."""
    trip: TripStart | None = None
    """The one whose tag it is on."""
    cluster: tuple[int, ...] = ()
    """The places that are drawn as one mark."""

    @property
    def reload(self) -> str | None:
        return self.trip.reload if self.trip else None

    def place_in(self, picture: Picture) -> Place | None:
        if self.street is not None and picture.chart.streets:
            return picture.chart.streets.streets[self.street]
        return None if self.place is None else picture.chart.problem.places[self.place]


NOTHING = Target()


def target_at(picture: Picture, frame: Frame, pixel: Floats) -> Target:
    """Of places on one spot, a selected one comes first, and then a depot, as it is on top."""
    chart, crowds = picture.chart, crowds_in(picture, frame)
    for _, places, _ in (badge for badge in badges_in(picture, frame) if badge.covers(pixel)):
        if chart.streets:
            return Target(street=chart.streets.index[chart.problem.stops[places[0]].id])
        return Target(int(places[0]), sharing=tuple(places[1:].tolist()))
    near = places_near(picture, frame, pixel)
    near = near[~crowds.gathered[near]]
    for start, spot in picture.trip_tags(frame) if chart.streets or not len(near) else ():
        if abs(spot - pixel).max() <= TAG / 2:
            return Target(route=start.route, trip=start)
    for at in np.flatnonzero(np.hypot(*(crowds.pixels - pixel).T) <= RADIUS + HALO):
        return Target(cluster=tuple(crowds.clusters[at].places.tolist()))
    if chart.streets and not len(near := near[near >= chart.first_depot]):
        return Target(street=street_near(picture, frame, pixel, PLACE_REACH))
    if not len(near):
        leg = picture.course.leg_near(pixel, frame, ROUTE_REACH, picture.shown_legs)
        return Target(route=None if leg is None else int(picture.legs.routes[leg]))
    depots = near[near >= chart.first_depot]
    top = depots[0] if len(depots) else near[0]
    spot = near[(chart.points[near] == chart.points[top]).all(axis=1)]
    place = int(next(iter(np.intersect1d(spot, picture.chosen)), top))
    return Target(place, sharing=tuple(spot[spot != place].tolist()))


def places_near(picture: Picture, frame: Frame, pixel: Floats) -> Indices:
    """Those within reach that are not hidden, nearest first."""
    near = picture.chart.near(frame.to_chart(pixel), PLACE_REACH / frame.scale)
    return near[picture.shown_places[near]]


def street_near(picture: Picture, frame: Frame, pixel: Floats, reach: float) -> int | None:
    """The nearest within `reach` pixels, but for those that hidden routes serve."""
    if (streets := picture.chart.streets) is None:
        return None
    stops = picture.chart.problem.stops
    hidden = streets.find(stops[at].id for at in np.flatnonzero(~picture.shown_places).tolist())
    return streets.near(frame.to_chart(pixel), reach / frame.scale, but=hidden)


def describe(picture: Picture, target: Target) -> str:
    """The text of the hover card. Empty for no target."""
    problem, plan, colours = picture.chart.problem, picture.legs.plan, picture.colours
    if target.cluster:
        return _cluster_card(picture, np.array(target.cluster))
    if place := target.place_in(picture):
        sharing = [problem.places[at] for at in target.sharing]
        return place_card(problem, plan, place, colours, sharing)
    routes = (route for route in (plan.routes if plan else ()) if route.number == target.route)
    if (route := next(routes, None)) is None:
        return ""
    if target.trip and target.trip.number <= len(route.trips):
        return halt_card(problem, route, route.trips[target.trip.number - 1][0], colours)
    return route_card(problem, route, colours)


def _cluster_card(picture: Picture, places: Indices) -> str:
    problem, colours = picture.chart.problem, picture.colours
    names = list(dict.fromkeys(problem.stops[at].name or problem.stops[at].id for at in places))
    rows = "".join(
        f'<div><span style="color: {colour.name()}">●</span> {escape(text)}</div>'
        for colour, text in _shares(picture, places)
    )
    return (
        f"<b>{counted(len(places), stop_noun(problem))}</b>"
        f"<div>{escape(abridged(names, MOST_NAMED))}</div>{rows}"
        f'<div style="color: {colours.muted.name()}">Click to zoom in</div>'
    )


def _shares(picture: Picture, places: Indices) -> Iterator[tuple[QColor, str]]:
    """How many of some stops each route has, and how many are in each kind of trouble."""
    problem, legs, colours = picture.chart.problem, picture.legs, picture.colours
    counts = Counter(legs.route_of[places].tolist())
    routes = [route for route in (legs.plan.routes if legs.plan else ()) if route.number in counts]
    routes.sort(key=lambda route: -counts[route.number])
    for route in routes[:MOST_ROUTES]:
        text = f"{counts[route.number]:,} on {route_phrase(problem, route)}"
        yield colours.of_route(route.number), text
    if others := routes[MOST_ROUTES:]:
        count = sum(counts[route.number] for route in others)
        yield colours.muted, f"{count:,} on {counted(len(others), 'other route')}"
    for colour, fate, among in (
        (colours.muted, "skipped or excluded", legs.skipped),
        (colours.danger, "not served", legs.unserved),
        (colours.danger, "where a rule is broken", trouble_spots(picture)),
    ):
        if count := int(np.isin(places, among).sum()):
            yield colour, f"{count:,} {fate}"
