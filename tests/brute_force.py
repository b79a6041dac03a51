"""The best plan of a tiny problem, by trying every route, with arithmetic of its own.

It shares no code with the solvers or the evaluator, and is quick up to seven stops.
"""

import math
from collections import defaultdict
from functools import cache
from operator import le
from typing import NamedTuple

from vrpstudio.model import Itinerary, Objective, evaluate

SLACK = 1e-7


class Trip(NamedTuple):
    """The start of a route. In each figure, less is better."""

    distance: float
    clock: float
    busy: float
    """Time spent driving and serving."""
    hurry: float
    """The latest time it could have left the depot, negated."""
    waits: float
    visits: tuple[tuple[int, bool], ...]
    """Each stop's index, and whether it is turned."""


def optimum(problem):
    """(required stops left out, the objective's value), with the fewest left out first."""
    (missing, value, _), _ = _solve(problem)
    return missing, -value if problem.objective == Objective.PROFIT else value


def best_plan(problem):
    """A plan that reaches `optimum`, and is the shortest of those that do."""
    return evaluate(problem, _solve(problem)[1])


def standing(plan):
    """Under least time or waiting, the profits that are forgone count too."""
    left = [each.stop for each in plan.unserved]
    forgone = sum(s.profit for s in left if s.optional) * (
        plan.problem.objective in ("time", "waiting")
    )
    return sum(map(plan.problem.is_required, left)), plan.value + forgone


def agrees(plan, best):
    missing, value = standing(plan)
    return missing == best[0] and math.isclose(value, best[1], rel_tol=1e-6, abs_tol=1e-6)


def best_routes(problem, vehicle_type):
    """For each set of stops that one vehicle can serve: (value, distance, itinerary)."""
    best, vehicle = {}, vehicle_type.vehicle
    for group, trip, duration in _feasible_trips(problem, vehicle_type):
        value = {
            Objective.COST: vehicle.fixed_cost
            + vehicle.distance_cost * trip.distance
            + vehicle.time_cost * duration / 60,
            Objective.WAITING: trip.waits,
            Objective.TIME: duration,
            Objective.PROFIT: -math.fsum(problem.stops[at].profit for at in group),
        }[problem.objective]
        if group not in best or (value, trip.distance) < best[group][:2]:
            ids = tuple(problem.stops[at].id for at, _ in trip.visits)
            turned = frozenset(problem.stops[at].id for at, way in trip.visits if way)
            itinerary = Itinerary(ids, vehicle.id, vehicle_type.start.id, turned=turned)
            best[group] = value, trip.distance, itinerary
    return best


def _solve(problem):
    count = len(problem.stops)
    slots = []
    for vehicle_type in problem.vehicle_types:
        available = (
            count if vehicle_type.vehicle.count is None else min(count, vehicle_type.vehicle.count)
        )
        slots += [best_routes(problem, vehicle_type)] * available

    @cache
    def best(slot, left):
        if slot == len(slots):
            out = [problem.stops[at] for at in left]
            forgone = sum(s.profit for s in out if s.optional and problem.objective != "profit")
            return (sum(map(problem.is_required, out)), forgone, 0.0), ()
        choices = [best(slot + 1, left)]
        for group, (value, distance, itinerary) in slots[slot].items():
            if group <= left:
                (missing, rest, further), others = best(slot + 1, left - group)
                score = missing, round(rest + value, 9), further + distance
                choices.append((score, (itinerary, *others)))
        return min(choices, key=lambda choice: choice[0])

    return best(0, frozenset(range(count)))


def _feasible_trips(problem, vehicle_type):
    """Whole routes, but for those that another with the same stops beats in every way."""
    vehicle, legs = vehicle_type.vehicle, _legs(problem)
    leave_by = (
        vehicle_type.earliest if problem.objective == "waiting" else vehicle_type.start.window_end
    )
    if vehicle_type.earliest > vehicle_type.start.window_end:
        return
    depot = problem.index[vehicle_type.start.id], False
    trips = {(frozenset(), depot): [Trip(0.0, vehicle_type.earliest, 0.0, -leave_by, 0.0, ())]}
    while trips := _extended(problem, vehicle_type, legs, trips):
        for (group, here), rivals in trips.items():
            far, long = (
                legs[here, (problem.index[vehicle_type.end.id], False)]
                if vehicle_type.end
                else (0, 0)
            )
            for trip in rivals if far < math.inf else ():
                duration = max(trip.busy, trip.clock + trip.hurry) + long
                if (
                    trip.distance + far <= vehicle.max_distance + SLACK
                    and trip.clock + long <= vehicle_type.latest + SLACK
                    and duration <= vehicle.max_duration + SLACK
                ):
                    yield group, trip._replace(distance=trip.distance + far), duration


def _extended(problem, vehicle_type, legs, trips):
    longer, pace = defaultdict(list), problem.network.pace if problem.network else 0
    for (group, here), rivals in trips.items():
        for at, stop in enumerate(problem.stops):
            if at in group or not _carries(problem, vehicle_type.vehicle, group | {at}):
                continue
            length = stop.length if problem.has_streets else 0.0
            work = stop.service + length * pace
            for way in (False, True) if problem.has_streets and not stop.one_way else (False,):
                far, long = legs[here, (at, way)]
                for trip in rivals if far < math.inf else ():
                    start = max(trip.clock + long, stop.window_start)
                    if start <= stop.window_end + SLACK:
                        extended = Trip(
                            trip.distance + far + length,
                            start + work,
                            trip.busy + long + work,
                            max(trip.hurry, trip.busy + long - stop.window_end),
                            trip.waits + start - vehicle_type.earliest,
                            (*trip.visits, (at, way)),
                        )
                        _admit(longer[group | {at}, (at, way)], extended)
    return longer


def _admit(rivals, trip):
    if not any(all(map(le, rival[:5], trip[:5])) for rival in rivals):
        rivals[:] = [rival for rival in rivals if not all(map(le, trip[:5], rival[:5]))] + [trip]


def _carries(problem, vehicle, group):
    stops = [problem.stops[at] for at in group]
    return (
        len(stops) <= (vehicle.max_stops or math.inf)
        and all(stop.skills <= vehicle.skills for stop in stops)
        and all(vehicle.id in (stop.allowed_vehicles or [vehicle.id]) for stop in stops)
        and all(
            round(sum(stop.amount(d) for stop in stops), 9) <= vehicle.limit(d)
            for d in range(len(problem.loads))
        )
    )


def _legs(problem):
    """(distance, duration) between any two of (index of a place, whether it is turned)."""
    sites = {(at, False): problem.sites[[at]] for at in range(len(problem.places))}
    if problem.has_streets:
        sites |= {(at, True): site[:, ::-1] for (at, _), site in sites.items()}
    travel = problem.travel
    return {
        (a, b): (travel.distances(origin, to).item(), travel.durations(origin, to).item())
        for a, origin in sites.items()
        for b, to in sites.items()
    }
