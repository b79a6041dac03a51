"""A Problem as the solvers' arrays, and their routes as the Problem's."""

import numpy as np

from vrpsolvers.instance import (
    REQUIRED,
    STOP,
    VEHICLE,
    Distances,
    Instance,
    Records,
    Visits,
    routes_of,
    visits_of,
)
from vrpstudio.model import Itinerary, Plan, Problem, Rule, unservable
from vrpstudio.model.plan import FleetUse
from vrpstudio.model.travel import Sites
from vrpstudio.solving.assignments import FixedAssignments
from vrpstudio.solving.distances import (
    compact_order,
    has_short_cuts,
    measure,
    needs_points,
    neighbours,
)
from vrpstudio.solving.terms import Terms


def needs_rules(problem: Problem, fixed: bool) -> bool:
    """Whether there is more to it than delivery by one kind of vehicle with one capacity."""
    return fixed or not problem.rules <= {Rule.CAPACITY, Rule.FLEET_SIZE}


class Encoding:
    """Stops that no plan can serve, and frozen routes, are left out of the arrays.

    The vehicle types are the held routes' own, then those that can leave their depot.
    """

    def __init__(
        self,
        problem: Problem,
        as_points: bool = False,
        fixed: FixedAssignments | None = None,
        only_tied: bool = False,
    ) -> None:
        self.problem, self.fixed = problem, fixed or FixedAssignments(problem)
        self.as_points = as_points or needs_points(problem.travel, len(problem.places))
        self.vehicle_types = self.fixed.vehicle_types + [
            vehicle_type
            for vehicle_type in problem.vehicle_types
            if vehicle_type.vehicle.count != 0
            and vehicle_type.earliest <= vehicle_type.start.window_end
        ]
        apart = {left.stop.id for left in unservable(problem)}
        apart.update(id for route in self.fixed.frozen for id in route.stops)
        apart.update(problem.index if only_tied else ())
        apart.difference_update(*map(self.fixed.tied, self.fixed.held))
        order = compact_order(problem.sites[: len(problem.stops)])
        self.indices = [at for at in order if problem.stops[at].id not in apart]
        self.ids = [problem.stops[at].id for at in self.indices]

    @property
    def is_empty(self) -> bool:
        return not self.indices or not any(self._counts())

    def instance(self, uneven: Plan | None = None) -> Instance:
        """With `uneven`, the aim is also to share out that plan's work among its vehicles."""
        sites, ends = self._places()
        stops, vehicles = self._stops(ends), self._vehicles(ends, len(sites), uneven)
        if not needs_rules(self.problem, self.fixed.any):
            distances, rules = measure(self.problem.travel, sites, self.as_points).legs, None
        else:
            terms = Terms(
                self.problem, self.indices, self.vehicle_types, sites, self.as_points, self.fixed
            )
            distances, rules = terms.distances, terms.rules(stops, vehicles, uneven)
        stops["remoteness"] = _remoteness(stops, vehicles, distances)
        near, travel = neighbours(stops, distances, rules), self.problem.travel
        return Instance(stops, vehicles, distances, near, rules, has_short_cuts(travel, sites))

    def encode(self, plan: Plan) -> Visits:
        """Stops that are not in the arrays are passed over, and so are second visits."""
        numbers = {id: number for number, id in enumerate(self.ids)}
        kinds = {each.key: at for at, each in enumerate(self.vehicle_types)}
        own = {route.number: at for at, route in enumerate(self.fixed.held)}
        routes, turned = [], np.zeros(len(self.ids), bool)
        for route in plan.routes:
            for stop, backwards in zip(route.stops, route.turned, strict=False):
                if stop.id in numbers:
                    turned[numbers[stop.id]] = backwards
            if stops := [numbers.pop(stop.id) for stop in route.stops if stop.id in numbers]:
                shared = kinds.get(route.type_key, len(self.vehicle_types) - 1)
                routes.append((own.get(route.number, shared), stops))
        routes.sort(key=lambda route: route[0] >= len(own))
        visits = visits_of(routes, len(self.ids))
        visits["turned"] = turned[visits["stop"]]
        return visits

    def decode(self, visits: Visits) -> list[Itinerary]:
        turned = set(visits["stop"][visits["turned"] != 0].tolist())
        held = self.fixed.held
        return self.fixed.restored(
            Itinerary(
                tuple(self.ids[stop] for stop in stops),
                *self.vehicle_types[vehicle].key,
                number=held[vehicle].number if vehicle < len(held) else None,
                turned=frozenset(self.ids[stop] for stop in turned.intersection(stops)),
            )
            for vehicle, stops in routes_of(visits)
        )

    def _places(self) -> tuple[Sites, np.ndarray]:
        """The solvers' places; and for each stop, then each depot, its entry and its exit."""
        problem = self.problem
        sites = problem.sites[[*self.indices, *range(len(problem.stops), len(problem.places))]]
        if not problem.has_streets:
            return sites, np.arange(len(sites)).repeat(2).reshape(-1, 2)
        junctions, ends = np.unique(sites, return_inverse=True)
        return np.stack([junctions, junctions], axis=1), ends.reshape(-1, 2)

    def _stops(self, ends: np.ndarray) -> Records:
        stops = np.zeros(len(self.indices), STOP)
        stops["demand"] = self.problem.whole_loads.demand[self.indices, 0]
        stops["prize"], stops["listed"] = REQUIRED, self.indices
        stops["entry"], stops["exit"] = ends[: len(stops)].T
        if self.problem.has_streets:
            stops["two_way"] = ~self.problem.arrays.one_way[self.indices]
        return stops

    def _counts(self, uneven: Plan | None = None) -> list[int]:
        """Sharing work out adds no vehicle, which would only lower the mean."""
        counts, stops = [1] * len(self.fixed.held), len(self.indices)
        used = FleetUse(uneven.routes if uneven else ())
        for each in self.vehicle_types[len(counts) :]:
            taken = self.fixed.taken
            spare = used[each.key] - taken[each.key] if uneven else taken.spare(each)
            counts.append(int(min(max(spare, 0), stops)))
        return counts

    def _vehicles(self, ends: np.ndarray, nowhere: int, uneven: Plan | None) -> Records:
        problem, count = self.problem, len(self.indices)
        places = {depot.id: ends[count + at, 0] for at, depot in enumerate(problem.depots)}
        vehicles = np.zeros(len(self.vehicle_types), VEHICLE)
        vehicles["count"] = self._counts(uneven)
        for row, (vehicle, start, end) in zip(vehicles, self.vehicle_types, strict=True):
            row["capacity"] = problem.whole_loads.capacity(vehicle)[0]
            row["start"], row["end"] = places[start.id], places[end.id] if end else nowhere
        return vehicles


def _remoteness(stops: Records, vehicles: Records, distances: Distances) -> np.ndarray:
    from vrpsolvers.legs import legs_between  # imports numba

    trips = [
        legs_between(distances, start, stops["entry"]) + legs_between(distances, stops["exit"], end)
        for start, end in set(vehicles[["start", "end"]].tolist())
    ]
    return np.min(trips, axis=0)
