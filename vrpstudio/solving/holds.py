"""What a search must leave of an earlier plan: its locks, and what the way of re-planning keeps."""

from collections import Counter
from collections.abc import Iterable, Sequence

from vrpstudio.model import Itinerary, Plan, Problem, Route
from vrpstudio.model.routes import drive
from vrpstudio.solving.settings import Replan

ANY_ORDER = {"capacity", "skills", "max_stops"}  # breaches that no other order of stops can mend


def has_holds(earlier: Sequence[Itinerary], replan: str) -> bool:
    return any(route.locks.is_set or replan != Replan.FREE for route in earlier)


class Holds:
    """Sorts the earlier routes into frozen ones, held ones and the rest.

    A frozen route is kept out of the search. A held route has a vehicle to itself, so that stops
    can be tied to it. A lock holds even where it breaks a rule; the plan then shows the breach.
    """

    def __init__(
        self, problem: Problem, earlier: Plan | None = None, replan: str = Replan.FREE
    ) -> None:
        self.problem, self.replan = problem, replan
        self.frozen: list[Itinerary] = []
        self.held: list[Route] = []
        self.taken = Counter[tuple[str, str]]()
        """Vehicles by id and depot."""
        self.loyalty = 0.0
        """What moving a stop that is not tied to another route must gain."""
        if earlier is None or not has_holds(earlier.itineraries, replan):
            return
        for route in sorted(earlier.routes, key=lambda route: not route.locks.is_set):
            self._sort(route)
        if replan == Replan.MINIMAL:
            self.loyalty = earlier.value / max(earlier.served, 1)

    @property
    def any(self) -> bool:
        return bool(self.taken)

    def tied(self, route: Route) -> list[str]:
        """The stops that must stay on the route, in its order."""
        ids = [stop.id for stop in route.stops]
        if route.locks.whole or self.replan == Replan.KEEP:
            return ids
        return [*route.driven, *(id for id in ids[len(route.driven) :] if id in route.locks.pinned)]

    def restored(self, routes: Iterable[Itinerary]) -> list[Itinerary]:
        """A search's routes with the frozen ones, and with any tied stop that it could not fit."""
        routes = list(routes)
        found = {route.number: at for at, route in enumerate(routes)}
        for route in self.held:
            at, tied = found.get(route.number), self.tied(route)
            if at is None:
                routes += [route.itinerary._replace(stops=tuple(tied))] if tied else []
            elif set(tied) <= set(routes[at].stops):
                routes[at] = routes[at]._replace(locks=route.locks)
            else:
                routes[at] = route.itinerary._replace(stops=tuple(tied))
        return routes + self.frozen

    def _sort(self, route: Route) -> None:
        key, tied = (route.vehicle.id, route.depot.id), self.tied(route)
        is_spare = route.vehicle.count is None or self.taken[key] < route.vehicle.count
        if not tied and not (self.replan == Replan.MINIMAL and is_spare):
            return
        self.taken[key] += 1
        if (
            route.locks.whole
            or self._breaches(route, route.driven)
            or self._breaches(route, tied) & ANY_ORDER
        ):
            # On a lawful route, the other stops may be short cuts that the tied ones need.
            kept = tuple(tied) if route.broken else route.itinerary.stops
            self.frozen.append(route.itinerary._replace(stops=kept))
        else:
            self.held.append(route)

    def _breaches(self, route: Route, ids: Sequence[str]) -> set[str]:
        if not ids:
            return set()
        indices = [self.problem.index[id] for id in ids]
        turned = route.itinerary.turned
        ways = None if turned is None else [id in turned for id in ids]
        return {each.field for each in drive(self.problem, route.posting, indices, 0, ways).broken}
