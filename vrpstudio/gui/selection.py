"""What the planner has chosen, on the map or in a list."""

from dataclasses import dataclass

from vrpstudio.model import Place, Plan


@dataclass(frozen=True)
class Selection:
    """Chosen stops, depots and streets by id, or chosen routes by number.

    A street that is not required is no stop, so its id is not in `Problem.index`.
    The numbers are those of `Document.plan`.
    """

    places: frozenset[str] = frozenset()
    routes: frozenset[int] = frozenset()
    reload: str | None = None
    """The id of the stop that a chosen reload follows."""

    def route_numbers(self, plan: Plan | None) -> frozenset[int]:
        """Those of the chosen routes, and of the routes of the chosen stops or reload."""
        ids = self.places if self.reload is None else {self.reload}
        if plan and ids and plan.problem.horizon:
            calling = (route for id in ids for route in plan.routes_of.get(id, ()))
            own = (r for r in calling if self.reload in (None, *dict(r.itinerary.reloads)))
            return self.routes | {route.number for route in own}
        route_of = plan.route_of if plan and ids else {}
        return self.routes | {route_of[id].number for id in ids if id in route_of}

    def toggled(self, place: Place | None, route: int | None) -> "Selection":
        """With a place, or else a route, added or taken out."""
        if place:
            return Selection(places=self.places ^ {place.id})
        return self if route is None else Selection(routes=self.routes ^ {route})


def reload_after(plan: Plan | None, id: str | None) -> str | None:
    """The id of the place where a stop's vehicle goes next, if that is to reload."""
    if plan and id and plan.problem.horizon:
        places = (dict(route.itinerary.reloads).get(id) for route in plan.routes_of.get(id, ()))
        return next(filter(None, places), None)
    route = plan.route_of.get(id or "") if plan else None
    return dict(route.itinerary.reloads).get(id or "") if route else None
