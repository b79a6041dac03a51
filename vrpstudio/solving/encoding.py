"""A Problem as the solvers' arrays, and their routes as the Problem's."""

from functools import cached_property
from itertools import chain

import numpy as np

from vrpsolvers.instance import (
    REQUIRED,
    STOP,
    VEHICLE,
    VISIT,
    Distances,
    Instance,
    Records,
    Visits,
    Week,
    routes_of,
    visits_of,
)
from vrpstudio.model import Itinerary, Plan, Problem, Rule, Vehicle, unservable
from vrpstudio.model.placements import last_tips
from vrpstudio.model.plan import ActivityKind, FleetUse, Route
from vrpstudio.model.travel import Sites
from vrpstudio.model.visits import Rows
from vrpstudio.model.visits import Visits as SharedVisits
from vrpstudio.solving.assignments import FixedAssignments
from vrpstudio.solving.calendars import week_of
from vrpstudio.solving.distances import (
    compact_order,
    has_short_cuts,
    measure,
    needs_points,
    neighbours,
)
from vrpstudio.solving.terms import Terms
from vrpstudio.solving.unrolling import Unrolled

LONG_TOUR = 150  # stops; annealing alone finds the best order of fewer


def needs_rules(problem: Problem, fixed: bool) -> bool:
    """Whether there is more to it than delivery by one kind of vehicle with one capacity."""
    if problem.matrix and problem.matrix.has_impassable_legs:
        return True  # plain delivery would sooner drive such a leg than leave a stop out
    return fixed or not problem.rules <= {Rule.CAPACITY, Rule.FLEET_SIZE, Rule.TIDY}


def is_large(problem: Problem) -> bool:
    """Whether its legs are measured as they are needed. A stop's visits share one place."""
    places = (problem.week if isinstance(problem, Unrolled) else problem).places
    return needs_points(problem.travel, len(places))


def is_one_tour(problem: Problem) -> bool:
    """Of plain delivery: whether it is worth compiling the kernel for one long tour."""
    need, room = problem.included_demand[:, 0].sum(), problem.capacities[0].largest
    return bool(not is_large(problem) and len(problem.included) >= LONG_TOUR and need <= room)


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
        self.as_points = as_points or is_large(problem)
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
        for at, other in problem.partners.items():
            apart.update([problem.stops[at].id] if problem.stops[other].id in apart else ())
        order = compact_order(problem.sites[: len(problem.stops)])
        kept = [at for at in order if problem.stops[at].id not in apart]
        of_row = self._together(apart)
        self.visits = list(dict.fromkeys(of_row.get(at, (at,)) for at in kept))
        """The rows that each of the solvers' stops stands for."""
        self.indices = [rows[0] for rows in self.visits]
        self.ids = [problem.stops[at].id for at in self.indices]

    @property
    def is_empty(self) -> bool:
        return not self.indices or not any(self._counts())

    def instance(self, uneven: Plan | None = None) -> Instance:
        """With `uneven`, the aim is also to share out that plan's work among its vehicles."""
        sites, ends = self._places
        stops, vehicles = self._stops(ends), self._vehicles(ends, len(sites), uneven)
        week, days = Week(), None
        if isinstance(self.problem, Unrolled):
            week = week_of(self.problem, self.visits, self.vehicle_types, vehicles)
            days = len(week.shares)
        if not needs_rules(self.problem, self.fixed.any):
            travel = self.problem.travel_for(self.problem.fleet[0])
            far = measure(travel, sites, self.as_points)
            distances, rules = far.legs, None
        else:
            terms = Terms(
                self.problem, self.visits, self.vehicle_types, sites, self.as_points, self.fixed
            )
            far = terms.far
            distances, rules = terms.distances, terms.rules(stops, vehicles, uneven, week)
        stops["remoteness"] = _remoteness(stops, vehicles, distances)
        near, travel = neighbours(stops, distances, rules), self.problem.travel
        short_cuts, one_tour = (
            has_short_cuts(travel, sites),
            not rules and is_one_tour(self.problem),
        )
        scales = float(far.scale), float(self.problem.whole_loads.scale[0])
        return Instance(
            stops, vehicles, distances, near, rules, short_cuts, one_tour, days, *scales
        )

    def encode(self, plan: Plan) -> Visits:
        """Stops that are not in the arrays are passed over, and so are second visits."""
        problem, waiting = self.problem, set(range(len(self.visits)))
        numbers = {at: number for number, rows in enumerate(self.visits) for at in rows}
        kinds = {each.key: at for at, each in enumerate(self.vehicle_types)}
        own = {route.number: at for at, route in enumerate(self.fixed.held)}
        routes, marks = [], np.zeros(len(self.visits), VISIT)
        for route in plan.routes:
            stops = list[int]()
            for call in route.calls:
                at = problem.index[call.place.id]
                if call.kind is ActivityKind.RELOAD and stops:
                    marks["reload"][stops[-1]] = self._reload_place(route, at)
                elif (number := numbers.get(at, -1)) in waiting:
                    waiting.remove(number)
                    stops.append(number)
                    marks["turned"][number] = call.turned
            if stops:
                shared = kinds.get(route.type_key, len(self.vehicle_types) - 1)
                routes.append((own.get(route.number, shared), stops))
        routes.sort(key=lambda route: route[0] >= len(own))
        visits = visits_of(routes, len(self.visits))
        visits[["turned", "reload"]] = marks[["turned", "reload"]][visits["stop"]]
        return visits

    def decode(self, visits: Visits) -> list[Itinerary]:
        ids, held = self._ids_by_visit, self.fixed.held
        turned = set(visits["stop"][visits["turned"] != 0].tolist())
        reloads = dict(visits[["stop", "reload"]][visits["reload"] != 0].tolist())
        depots = {self._first_depot + at: depot.id for at, depot in enumerate(self.problem.depots)}
        return self.fixed.restored(
            Itinerary(
                tuple(chain.from_iterable(map(ids.__getitem__, stops))),
                *self.vehicle_types[vehicle].key,
                number=held[vehicle].number if vehicle < len(held) else None,
                turned=frozenset(ids[stop][0] for stop in turned.intersection(stops)),
                reloads=tuple((ids[s][-1], depots[reloads[s]]) for s in stops if s in reloads),
                day=self._day_of(self.vehicle_types[vehicle].vehicle),
            )
            for vehicle, stops in routes_of(visits)
        )

    def _day_of(self, vehicle: Vehicle) -> int:
        return self.problem.shifts[vehicle.id].day if isinstance(self.problem, Unrolled) else 1

    def _together(self, apart: set[str]) -> dict[int, Rows]:
        """Rows share no visit across routes that they are tied to, nor once they are driven."""
        problem, fixed = self.problem, self.fixed
        if not fixed.any or Rule.TOGETHER not in problem.rules:
            return problem.once(SharedVisits).of_row
        tied = {id: route.number for route in fixed.held for id in fixed.tied(route)}
        alone = apart.union(*(route.driven for route in fixed.held))
        keys: dict[int, object] = {problem.index[id]: id for id in alone}
        for rows in problem.labelled("together").values():
            free = {at: tied.get(problem.stops[at].id) for at in rows if at not in keys}
            usual = next(filter(None, free.values()), None)
            keys |= {at: number or usual for at, number in free.items()}
        return SharedVisits(problem, keys).of_row

    def _reload_place(self, route: Route, at: int) -> int:
        """The nearest that is allowed, if the plan's is not."""
        problem = self.problem
        if not problem.tips:
            (base,) = problem.reload_places(route.vehicle_type)
            at = problem.index[base.id] if Rule.TRIPS in problem.rules else -1
        elif problem.places[at] not in problem.tips:
            at = last_tips(problem, route.vehicle_type._replace(end=None), at)[0]
        return self._first_depot + at - len(problem.stops) if at >= 0 else 0

    @cached_property
    def _ids_by_visit(self) -> list[list[str]]:
        return [[self.problem.stops[at].id for at in rows] for rows in self.visits]

    @cached_property
    def _first_depot(self) -> int:
        return len(self._places[0]) - len(self.problem.depots)

    @cached_property
    def _places(self) -> tuple[Sites, np.ndarray]:
        """The solvers' places; and for each stop, then each depot, its entry and its exit."""
        problem = self.problem
        sites = problem.sites[[*self.indices, *range(len(problem.stops), len(problem.places))]]
        ends = np.arange(len(sites)).repeat(2).reshape(-1, 2)
        count = len(self.indices)
        if isinstance(problem, Unrolled) and not problem.has_streets:
            rows = [problem.visits[at].row for at in self.indices]
            _, firsts, of_visits = np.unique(rows, return_index=True, return_inverse=True)
            places = np.concatenate([of_visits, ends[count:, 0] - count + len(firsts)])
            return np.concatenate([sites[firsts], sites[count:]]), places.repeat(2).reshape(-1, 2)
        if not problem.has_streets:
            return sites, ends
        junctions, of_streets = np.unique(sites[:count], return_inverse=True)
        ends = np.concatenate([of_streets.reshape(-1, 2), ends[count:] - count + len(junctions)])
        return np.concatenate([np.stack([junctions, junctions], axis=1), sites[count:]]), ends

    def _stops(self, ends: np.ndarray) -> Records:
        stops = np.zeros(len(self.indices), STOP)
        demand = self.problem.whole_loads.demand[:, 0].tolist()
        stops["demand"] = [sum(map(demand.__getitem__, rows)) for rows in self.visits]
        stops["prize"], stops["listed"] = REQUIRED, self.indices
        stops["entry"], stops["exit"] = ends[: len(stops)].T
        stops["two_way"] = self.problem.arrays.two_way[self.indices]
        return stops

    def _counts(self, uneven: Plan | None = None) -> list[int]:
        """Sharing work adds no vehicle to an unlimited fleet: that would only lower the mean."""
        counts, stops = [1] * len(self.fixed.held), len(self.indices)
        used = FleetUse(uneven.routes if uneven else ())
        is_shared = uneven and Rule.EVEN_DAYS not in self.problem.rules
        for each in self.vehicle_types[len(counts) :]:
            taken = self.fixed.taken
            is_capped = is_shared and not self.problem.is_limited(each.vehicle)
            spare = used[each.key] - taken[each.key] if is_capped else taken.spare(each)
            counts.append(int(min(max(spare, 0), stops)))
        return counts

    def _vehicles(self, ends: np.ndarray, nowhere: int, uneven: Plan | None) -> Records:
        problem, count = self.problem, len(self.indices)
        places = {depot.id: ends[count + at, 0] for at, depot in enumerate(problem.depots)}
        vehicles = np.zeros(len(self.vehicle_types), VEHICLE)
        vehicles["count"], ways = self._counts(uneven), problem.roads or problem.network
        for row, vehicle_type in zip(vehicles, self.vehicle_types, strict=True):
            vehicle, start, end = vehicle_type
            row["layer"] = problem.road_users.index(vehicle.road_user(ways.user)) if ways else 0
            row["base"] = places[problem.reload_places(vehicle_type)[0].id]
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
