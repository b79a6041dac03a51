"""Moves and locks on routes. Each takes itineraries and returns new ones.

A move may break any rule, which `evaluate` then reports. Only a lock refuses it, with `Locked`.
"""

from collections.abc import Collection, Container, Sequence
from enum import StrEnum

from vrpstudio.model.entities import VehicleType
from vrpstudio.model.errors import InputError
from vrpstudio.model.plan import NO_LOCKS, Itinerary, Route
from vrpstudio.model.problem import Problem
from vrpstudio.model.roster import route_name
from vrpstudio.model.words import counted

Routes = tuple[Itinerary, ...]


class Locked(InputError):
    """A lock is in the way of a move."""

    def text(self, problem: Problem) -> str:
        """With any route called as the planner knows it."""
        return str(self)


class RouteLocked(Locked):
    def __init__(self, route: Itinerary, predicate: str) -> None:
        super().__init__(f"Route {route.number} {predicate}")
        self._route, self._predicate = route, predicate

    def text(self, problem: Problem) -> str:
        return f"{route_name(problem, self._route)} {self._predicate}"


def numbered(routes: Routes, number: int) -> Itinerary:
    return next(route for route in routes if route.number == number)


def take_off(routes: Routes, ids: Collection[str]) -> Routes:
    """A route left with no stops is dropped."""
    leaving = frozenset(ids)
    shortened = (_without(route, leaving) for route in routes)
    return tuple(route for route in shortened if route.stops)


def insert(
    routes: Routes, ids: Sequence[str], number: int, gap: int, after_reload: bool = False
) -> Routes:
    """Put stops on a route, after the first `gap` of the stops that it has now.

    Where it reloads there, they end the earlier trip, or start the later one.
    """
    target = numbered(routes, number)
    at = target.calls.index(target.stops[gap - 1]) + 1 if gap else 0
    at += after_reload and bool(gap) and target.stops[gap - 1] in dict(target.reloads)
    before, after = (
        [id for id in part if id not in ids] for part in (target.calls[:at], target.calls[at:])
    )
    return rewrite(routes, number, (*before, *ids, *after))


def rewrite(
    routes: Routes, number: int, calls: Sequence[str], places: Container[str] = ()
) -> Routes:
    """Give a route these calls, of which `places` are reloads. Its new stops leave other routes."""
    target = numbered(routes, number)
    changed = _with_calls(target, calls, places)
    moving = frozenset(changed.stops).difference(target.stops)
    others = (changed if route is target else _without(route, moving) for route in routes)
    return tuple(route for route in others if route.stops)


def set_reload(routes: Routes, after: str, place: str | None) -> Routes:
    """Reload there after that stop, in place of any reload that follows it. None is nowhere."""
    route = next(route for route in routes if after in route.stops)
    reloads = {**dict(route.reloads), after: place}
    calls = [call for id in route.stops for call in (id, reloads.get(id)) if call is not None]
    return rewrite(routes, route.number or 0, calls, [place] if place else ())


def move_reload(routes: Routes, after: str, to_after: str, place: str | None = None) -> Routes:
    """Move the reload that follows one stop to follow another, perhaps at another place."""
    old = next(at for route in routes for stop, at in route.reloads if stop == after)
    return set_reload(set_reload(routes, after, None), to_after, place or old)


def start_route(
    routes: Routes, ids: Sequence[str], vehicle_type: VehicleType, number: int
) -> Routes:
    """The new route comes last."""
    return (*take_off(routes, ids), Itinerary(tuple(ids), *vehicle_type.key, number))


def shift(routes: Routes, ids: Collection[str], later: bool) -> Routes:
    """Move stops one place along their routes, as far as there is a place to go."""

    def shifted(route: Itinerary) -> Itinerary:
        stops = list(route.calls[::-1] if later else route.calls)
        for at in range(1, len(stops)):
            if stops[at] in ids and stops[at - 1] not in ids:
                stops[at - 1], stops[at] = stops[at], stops[at - 1]
        return _with_calls(route, stops[::-1] if later else stops)

    return tuple(map(shifted, routes))


def reverse(routes: Routes, numbers: Collection[int]) -> Routes:
    """Drive routes the other way round, from wherever they have already got to."""

    def backwards(route: Itinerary) -> Itinerary:
        calls, done = route.calls, _driven_calls(route)
        end = calls.index(route.stops[-1]) + 1  # a last tip stays last
        return _with_calls(route, calls[:done] + calls[done:end][::-1] + calls[end:])

    return tuple(backwards(route) if route.number in numbers else route for route in routes)


def change_vehicle(routes: Routes, number: int, vehicle_type: VehicleType, to: int) -> Routes:
    """A number belongs to its vehicle, so the route's changes `to` the new one's."""
    heir = Itinerary((), *vehicle_type.key, to)
    return tuple(_driven_by(route, heir) if route.number == number else route for route in routes)


def swap_vehicles(routes: Routes, one: int, other: int) -> Routes:
    """Each vehicle takes its number along."""
    partners = {one: numbered(routes, other), other: numbered(routes, one)}
    return tuple(_driven_by(route, partners.get(route.number or 0, route)) for route in routes)


def _without(route: Itinerary, ids: frozenset[str]) -> Itinerary:
    if ids.isdisjoint(route.stops):
        return route
    return _with_calls(route, [id for id in route.calls if id not in ids])


def _driven_calls(route: Itinerary) -> int:
    return route.calls.index(route.stops[done - 1]) + 1 if (done := route.driven_count) else 0


def _with_calls(route: Itinerary, calls: Sequence[str], places: Container[str] = ()) -> Itinerary:
    """Every change to a route's calls passes here, which is what makes the locks hold."""
    changed = route.calling_at(calls, places)
    if (stops := changed.stops) == route.stops and changed.reloads == route.reloads:
        return route
    done = route.driven_count
    if route.locks.whole:
        raise RouteLocked(route, "is locked. Unlock it to change it.")
    if changed.calls[: _driven_calls(route)] != route.calls[: _driven_calls(route)]:
        raise RouteLocked(
            route,
            f"is already driven as far as its stop {done}. "
            "Unlock that part, or mark it as not done.",
        )
    if held := route.locks.pinned.intersection(route.stops).difference(stops):
        raise RouteLocked(route, f"has '{min(held)}' locked to the vehicle. Unlock it first.")
    # A lock on a stop that had left the route must not wake up when the stop comes back.
    locks = route.locks._replace(
        driven=frozenset(stops[:done]), pinned=route.locks.pinned.intersection(route.stops)
    )
    return changed._replace(turned=None, locks=locks)


def _driven_by(route: Itinerary, heir: Itinerary) -> Itinerary:
    if heir.type_key == route.type_key:
        return route
    if route.locks.whole or route.driven_count or route.locks.pinned.intersection(route.stops):
        raise RouteLocked(route, "has locks that keep it on its vehicle. Unlock it.")
    return route.based_at(heir.depot)._replace(
        vehicle=heir.vehicle, number=heir.number, turned=None
    )


class Lock(StrEnum):
    """What keeps a stop where it is."""

    DRIVEN = "Already driven"
    FAILED = "Failed"
    NEXT = "Next call"
    ROUTE = "Locked route"
    VEHICLE = "Locked to its vehicle"


_NOTED = {
    Lock.DRIVEN: "already driven",
    Lock.FAILED: "failed",
    Lock.VEHICLE: "locked to the vehicle",
}


def lock_routes(routes: Routes, numbers: Collection[int], on: bool = True) -> Routes:
    return tuple(
        route._replace(locks=route.locks._replace(whole=on)) if route.number in numbers else route
        for route in routes
    )


def pin(routes: Routes, ids: Collection[str], on: bool = True) -> Routes:
    """Lock stops to the vehicles that they are on."""

    def pinned(route: Itinerary) -> Itinerary:
        old, own = route.locks.pinned, frozenset(route.stops).intersection(ids)
        return route._replace(locks=route.locks._replace(pinned=old | own if on else old - own))

    return tuple(map(pinned, routes))


def mark_driven(routes: Routes, ids: Collection[str], on: bool = True) -> Routes:
    """Lock each route up to the last of these stops, or else free it from the first of them."""

    def marked(route: Itinerary) -> Itinerary:
        if not (places := [at for at, id in enumerate(route.stops) if id in ids]):
            return route
        had = route.driven_count
        done = max(had, places[-1] + 1) if on else min(had, places[0])
        return route._replace(locks=route.locks._replace(driven=frozenset(route.stops[:done])))

    return tuple(map(marked, routes))


def unlock_all(routes: Routes) -> Routes:
    return tuple(route._replace(locks=NO_LOCKS) for route in routes)


def locked_parts(routes: Routes) -> Routes:
    """What is left of a plan when it is solved from scratch."""
    parts = (route.keeping(locked_stops(route)) for route in routes)
    return tuple(part for part in parts if part.stops)


def locked_stops(route: Itinerary) -> tuple[str, ...]:
    """Those that must stay on the route, in its order."""
    done, locks = route.driven_count, route.locks
    return tuple(
        id for at, id in enumerate(route.stops) if locks.whole or at < done or id in locks.pinned
    )


def locks_on(route: Route) -> dict[str, Lock]:
    """The strongest lock on each of a route's locked stops, by id."""
    if not route.locks.is_set:
        return {}
    whole, pinned = route.locks.whole, route.locks.pinned
    kind = Lock.ROUTE if whole else Lock.VEHICLE
    held = {stop.id: kind for stop in route.stops if whole or stop.id in pinned}
    held |= {id: Lock.NEXT if id == route.heading else Lock.DRIVEN for id in route.driven}
    return held | dict.fromkeys(route.failed, Lock.FAILED)


def lock_note(route: Route, noun: str = "stop") -> str:
    """ "2 stops already driven, 1 stop locked to the vehicle". Empty if nothing is locked."""
    holds = list(locks_on(route).values())
    parts = ["whole route locked"] if route.locks.whole else []
    for hold, words in _NOTED.items():
        if hold in holds:
            parts.append(f"{counted(holds.count(hold), noun)} {words}")
    return ", ".join(parts)
