"""A plan as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from vrpstudio.gui.canvas.frame import Flags, Indices
from vrpstudio.model import Plan, Problem, Stop
from vrpstudio.model.locking import Hold, holds_on
from vrpstudio.model.travel import Floats
from vrpstudio.travel import Network, Roads, driven


class Passes(NamedTuple):
    """Drives along streets, which are indices into `Network.streets`."""

    streets: Indices
    turned: Flags
    routes: Indices


@dataclass(frozen=True, eq=False)
class Legs:
    """Every leg of a plan in driving order. Places are indices into `Problem.places`."""

    plan: Plan | None
    origins: Indices
    destinations: Indices
    routes: Indices
    """The number of each leg's route."""
    at_depot: Flags
    homeward: Flags
    """Whether each leg goes back to the depot that its route left."""
    broken: Flags
    """Whether each leg's route breaks a rule."""
    route_of: Indices
    """For each place, its route's number; 0 for depots and for stops on no route."""
    unserved: Indices
    """The required stops that are on no route."""
    skipped: Indices
    """The others that are on none."""
    roads: list[Floats | None] | None = None
    """With travel on roads, each leg's longitudes and latitudes, or None until they are known."""

    @cached_property
    def awaited(self) -> Flags:
        """Whether each leg's road has yet to be worked out."""
        if self.roads is None:
            return np.zeros(len(self.routes), bool)
        return np.array([road is None for road in self.roads], bool)

    @cached_property
    def last_stops(self) -> Indices:
        """Of the routes that end there, rather than at a depot."""
        if (plan := self.plan) is None:
            return np.zeros(0, np.intp)
        ids = (route.stops[-1].id for route in plan.routes if route.end is None)
        return np.array([plan.problem.index[id] for id in ids], np.intp)

    @cached_property
    def held(self) -> dict[Hold, list[int]]:
        """The locked stops, under each kind of lock that is in use."""
        held: dict[Hold, list[int]] = {}
        if plan := self.plan:
            for id, hold in chain.from_iterable(holds_on(route).items() for route in plan.routes):
                held.setdefault(hold, []).append(plan.problem.index[id])
        return held

    @cached_property
    def served(self) -> Passes:
        return self._passes(
            (street, turned, route.number)
            for route in (self.plan.routes if self.plan else ())
            for street, turned in zip(route.stops, route.turned, strict=False)
        )

    @cached_property
    def deadheads(self) -> Passes:
        if (plan := self.plan) is None:
            return self._passes(())
        return self._passes(
            (*passage, route.number)
            for route in plan.routes
            for passage, served in driven(plan.problem, route)
            if not served
        )

    def touching(self, place: int) -> Flags:
        return (self.origins == place) | (self.destinations == place)

    def _passes(self, drives: Iterable[tuple[Stop, bool, int]]) -> Passes:
        travel = self.plan and self.plan.problem.travel
        index = {
            s.id: at for at, s in enumerate(travel.streets if isinstance(travel, Network) else ())
        }
        rows = [(index[street.id], turned, number) for street, turned, number in drives]
        streets, turned, routes = np.array(rows, np.intp).reshape(-1, 3).T
        return Passes(streets, turned.astype(bool), routes)


def gaps_to(point: Floats, starts: Floats, ends: Floats) -> Floats:
    """How far a point is from each of some lines."""
    starts, along = starts - point, ends - starts
    share = -(starts * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300)
    return np.hypot(*(starts + share.clip(0, 1)[:, None] * along).T)


def legs_of(problem: Problem, plan: Plan | None) -> Legs:
    routes = plan.routes if plan else ()
    paths = [route.places for route in routes]
    ids = map(attrgetter("id"), chain.from_iterable(paths))
    visits = np.fromiter(map(problem.index.__getitem__, ids), np.intp)
    owners = np.repeat(np.arange(len(routes)), np.array([len(path) for path in paths], np.intp))
    driven = owners[:-1] == owners[1:]
    origins, destinations, owners = visits[:-1][driven], visits[1:][driven], owners[1:][driven]
    numbers = np.array([route.number for route in routes], np.intp)[owners]
    homes = np.array([problem.index[route.depot.id] for route in routes], np.intp)
    stops = len(problem.stops)
    route_of = np.zeros(len(problem.places), np.intp)
    route_of[destinations] = numbers
    route_of[stops:] = 0
    left = np.flatnonzero(route_of[: stops if plan else 0] == 0)
    required = np.array([problem.is_required(problem.stops[at]) for at in left.tolist()], bool)
    roads = None
    if isinstance(travel := problem.travel, Roads):
        roads = [line for path in paths for line in travel.known_lines(path)]
    return Legs(
        plan=plan,
        origins=origins,
        destinations=destinations,
        routes=numbers,
        at_depot=np.maximum(origins, destinations) >= stops,
        homeward=destinations == homes[owners],
        broken=np.array([bool(route.broken) for route in routes], bool)[owners],
        route_of=route_of,
        unserved=left[required],
        skipped=left[~required],
        roads=roads,
    )
