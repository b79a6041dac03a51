"""A plan as arrays."""

from dataclasses import dataclass
from itertools import chain
from operator import attrgetter

import numpy as np

from vrpstudio.gui.canvas.frame import Flags, Indices
from vrpstudio.model import Plan, Problem
from vrpstudio.model.travel import Floats


@dataclass(frozen=True, eq=False)
class Legs:
    """Every leg of a plan in driving order. Places are indices into `Problem.places`."""

    plan: Plan | None
    origins: Indices
    destinations: Indices
    routes: Indices
    """The number of each leg's route."""
    at_depot: Flags
    broken: Flags
    """Whether each leg's route breaks a rule."""
    route_of: Indices
    """For each place, its route's number; 0 for depots and for stops on no route."""
    unserved: Indices

    def touching(self, place: int) -> Flags:
        return (self.origins == place) | (self.destinations == place)

    def route_near(self, points: Floats, point: Floats, reach: float) -> int | None:
        """The number of the route that passes closest to `point`, if within `reach`."""
        sides = points[:, 0] - point[0]
        first, last = sides[self.origins], sides[self.destinations]
        close = (np.minimum(first, last) <= reach) & (np.maximum(first, last) >= -reach)
        starts = points[self.origins[close]] - point
        along = points[self.destinations[close]] - point - starts
        share = -(starts * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300)
        gaps = np.hypot(*(starts + share.clip(0, 1)[:, None] * along).T)
        return int(self.routes[close][gaps.argmin()]) if (gaps <= reach).any() else None


def legs_of(problem: Problem, plan: Plan | None) -> Legs:
    routes = plan.routes if plan else ()
    paths = [route.places for route in routes]
    ids = map(attrgetter("id"), chain.from_iterable(paths))
    visits = np.fromiter(map(problem.index.__getitem__, ids), np.intp)
    owners = np.repeat(np.arange(len(routes)), np.array([len(path) for path in paths], np.intp))
    driven = owners[:-1] == owners[1:]
    origins, destinations, owners = visits[:-1][driven], visits[1:][driven], owners[1:][driven]
    numbers = np.array([route.number for route in routes], np.intp)[owners]
    stops = len(problem.stops)
    route_of = np.zeros(len(problem.places), np.intp)
    route_of[destinations] = numbers
    route_of[stops:] = 0
    return Legs(
        plan=plan,
        origins=origins,
        destinations=destinations,
        routes=numbers,
        at_depot=np.maximum(origins, destinations) >= stops,
        broken=np.array([bool(route.broken) for route in routes], bool)[owners],
        route_of=route_of,
        unserved=np.flatnonzero(route_of[: stops if plan else 0] == 0),
    )
