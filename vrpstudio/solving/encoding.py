"""A Problem as the solvers' arrays, and their routes as the Problem's."""

from collections.abc import Iterable

import numpy as np

from vrpsolvers.instance import REQUIRED, STOP, VEHICLE, Instance, Visits, routes_of, visits_of
from vrpstudio.model import Itinerary, Problem, foresee
from vrpstudio.solving.distances import compact_order, measure, needs_points


class Encoding:
    """Stops that no plan can serve are left out of the arrays."""

    def __init__(self, problem: Problem, as_points: bool = False) -> None:
        hopeless = {left.stop.id for left in foresee(problem)}
        self.problem = problem
        self.as_points = as_points or needs_points(problem.travel, len(problem.places))
        self.postings = [posting for posting in problem.postings if posting.vehicle.count != 0]
        order = compact_order(problem.sites[: len(problem.stops)])
        self.indices = [at for at in order if problem.stops[at].id not in hopeless]
        self.ids = [problem.stops[at].id for at in self.indices]

    @property
    def is_empty(self) -> bool:
        return not self.indices or not self.postings

    def instance(self) -> Instance:
        from vrpsolvers.legs import legs_between  # imports numba

        problem, count = self.problem, len(self.indices)
        sites = problem.sites[[*self.indices, *range(len(problem.stops), len(problem.places))]]
        distances, near, _ = measure(problem.travel, sites, count, self.as_points)
        vehicles = self._vehicles()
        stops, numbers = np.zeros(count, STOP), np.arange(count)
        stops["demand"] = problem.whole_loads.demand[self.indices, 0]
        stops["forfeit"] = REQUIRED
        stops["remoteness"] = legs_between(distances, vehicles["start"][0], numbers)
        stops["remoteness"] += legs_between(distances, numbers, vehicles["end"][0])
        return Instance(stops, vehicles, distances, near)

    def encode(self, itineraries: Iterable[Itinerary]) -> Visits:
        """Unknown stops are passed over, and so are second visits."""
        numbers = {id: number for number, id in enumerate(self.ids)}
        routes = [
            (0, stops)
            for itinerary in itineraries
            if (stops := [numbers.pop(id) for id in itinerary.stops if id in numbers])
        ]
        return visits_of(routes, len(self.ids))

    def decode(self, visits: Visits) -> list[Itinerary]:
        return [
            Itinerary(
                tuple(self.ids[stop] for stop in stops),
                self.postings[vehicle].vehicle.id,
                self.postings[vehicle].start.id,
            )
            for vehicle, stops in routes_of(visits)
        ]

    def _vehicles(self) -> np.ndarray:
        problem, count = self.problem, len(self.indices)
        shift = count - len(problem.stops)  # from a depot's index in the problem to its number
        vehicles = np.zeros(len(self.postings), VEHICLE)
        for row, (vehicle, start, end) in zip(vehicles, self.postings, strict=True):
            row["capacity"] = problem.whole_loads.capacity(vehicle)[0]
            row["count"] = count if vehicle.count is None else min(vehicle.count, count)
            row["start"] = problem.index[start.id] + shift
            row["end"] = problem.index[(end or start).id] + shift
        return vehicles
