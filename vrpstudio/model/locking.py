"""Setting and lifting the locks that neither the solver nor a move may break."""

from collections.abc import Collection
from enum import StrEnum

from vrpstudio.model.moves import Routes, driven_count
from vrpstudio.model.plan import NO_LOCKS, Itinerary, Route
from vrpstudio.model.words import counted


class Lock(StrEnum):
    """What keeps a stop where it is."""

    DRIVEN = "Already driven"
    ROUTE = "Locked route"
    VEHICLE = "Locked to its vehicle"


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
        had = driven_count(route)
        done = max(had, places[-1] + 1) if on else min(had, places[0])
        return route._replace(locks=route.locks._replace(driven=frozenset(route.stops[:done])))

    return tuple(map(marked, routes))


def unlock_all(routes: Routes) -> Routes:
    return tuple(route._replace(locks=NO_LOCKS) for route in routes)


def locked_parts(routes: Routes) -> Routes:
    """What is left of a plan when it is solved from scratch."""
    parts = (route._replace(stops=locked_stops(route)) for route in routes)
    return tuple(part for part in parts if part.stops)


def locked_stops(route: Itinerary) -> tuple[str, ...]:
    """Those that must stay on the route, in its order."""
    done, locks = driven_count(route), route.locks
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
    return held | dict.fromkeys(route.driven, Lock.DRIVEN)


def lock_note(route: Route, noun: str = "stop") -> str:
    """ "2 stops already driven, 1 stop locked to the vehicle". Empty if nothing is locked."""
    holds = list(locks_on(route).values())
    parts = ["whole route locked"] if route.locks.whole else []
    for hold, words in (Lock.DRIVEN, "already driven"), (Lock.VEHICLE, "locked to the vehicle"):
        if hold in holds:
            parts.append(f"{counted(holds.count(hold), noun)} {words}")
    return ", ".join(parts)
