"""What a planner can do to routes by hand. Each move takes itineraries and returns new ones.

A move may break any rule, which `evaluate` then reports. Only a lock refuses it, with `Locked`.
"""

from collections.abc import Collection, Sequence
from itertools import count

from vrpstudio.model.errors import InputError
from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.plan import Itinerary

Routes = tuple[Itinerary, ...]


class Locked(InputError):
    """A lock is in the way of a move."""


def numbered(routes: Routes, number: int) -> Itinerary:
    return next(route for route in routes if route.number == number)


def driven_count(route: Itinerary) -> int:
    """How many of its first stops are already driven."""
    marked = (at + 1 for at, id in enumerate(route.stops) if id in route.locks.driven)
    return max(marked, default=0)


def take_off(routes: Routes, ids: Collection[str]) -> Routes:
    """A route left with no stops is dropped."""
    leaving = frozenset(ids)
    shortened = (_without(route, leaving) for route in routes)
    return tuple(route for route in shortened if route.stops)


def insert(routes: Routes, ids: Sequence[str], number: int, gap: int) -> Routes:
    """Put stops on a route, after the first `gap` of the stops that it has now."""
    target, moving = numbered(routes, number), frozenset(ids)
    before, after = (
        [id for id in part if id not in moving] for part in (target.stops[:gap], target.stops[gap:])
    )
    changed = _with_stops(target, (*before, *ids, *after))
    others = (changed if route is target else _without(route, moving) for route in routes)
    return tuple(route for route in others if route.stops)


def start_route(routes: Routes, ids: Sequence[str], vehicle_type: VehicleType) -> Routes:
    """The new route comes last, and has the lowest number that was free."""
    taken = {route.number for route in routes}
    number = next(number for number in count(1) if number not in taken)
    new = Itinerary(tuple(ids), vehicle_type.vehicle.id, vehicle_type.start.id, number)
    return (*take_off(routes, ids), new)


def shift(routes: Routes, ids: Collection[str], later: bool) -> Routes:
    """Move stops one place along their routes, as far as there is a place to go."""

    def shifted(route: Itinerary) -> Itinerary:
        stops = list(route.stops[::-1] if later else route.stops)
        for at in range(1, len(stops)):
            if stops[at] in ids and stops[at - 1] not in ids:
                stops[at - 1], stops[at] = stops[at], stops[at - 1]
        return _with_stops(route, stops[::-1] if later else stops)

    return tuple(map(shifted, routes))


def reverse(routes: Routes, numbers: Collection[int]) -> Routes:
    """Drive routes the other way round, from wherever they have already got to."""

    def backwards(route: Itinerary) -> Itinerary:
        done = driven_count(route)
        return _with_stops(route, route.stops[:done] + route.stops[done:][::-1])

    return tuple(backwards(route) if route.number in numbers else route for route in routes)


def change_vehicle(routes: Routes, number: int, vehicle_type: VehicleType) -> Routes:
    vehicle, depot = vehicle_type.vehicle.id, vehicle_type.start.id
    return tuple(_driven_by(r, vehicle, depot) if r.number == number else r for r in routes)


def swap_vehicles(routes: Routes, one: int, other: int) -> Routes:
    partners = {one: numbered(routes, other), other: numbered(routes, one)}
    return tuple(
        _driven_by(route, partner.vehicle, partner.depot)
        if (partner := partners.get(route.number or 0))
        else route
        for route in routes
    )


def _without(route: Itinerary, ids: frozenset[str]) -> Itinerary:
    if ids.isdisjoint(route.stops):
        return route
    return _with_stops(route, [id for id in route.stops if id not in ids])


def _with_stops(route: Itinerary, stops: Sequence[str]) -> Itinerary:
    """Every change to a route's stops passes here, which is what makes the locks hold."""
    if (stops := tuple(stops)) == route.stops:
        return route
    name, done = f"Route {route.number}", driven_count(route)
    if route.locks.whole:
        raise Locked(f"{name} is locked. Unlock it to change it.")
    if stops[:done] != route.stops[:done]:
        raise Locked(f"{name} is already driven as far as its stop {done}. Unlock that part first.")
    if held := route.locks.pinned.intersection(route.stops).difference(stops):
        raise Locked(f"'{min(held)}' is locked to the vehicle of {name.lower()}. Unlock it first.")
    # A lock on a stop that had left the route must not wake up when the stop comes back.
    locks = route.locks._replace(
        driven=frozenset(stops[:done]), pinned=route.locks.pinned.intersection(route.stops)
    )
    return route._replace(stops=stops, turned=None, locks=locks)


def _driven_by(route: Itinerary, vehicle: str | None, depot: str | None) -> Itinerary:
    if (vehicle, depot) == (route.vehicle, route.depot):
        return route
    if route.locks.whole or driven_count(route) or route.locks.pinned.intersection(route.stops):
        raise Locked(f"Route {route.number} has locks that keep it on its vehicle. Unlock it.")
    return route._replace(vehicle=vehicle, depot=depot, turned=None)
