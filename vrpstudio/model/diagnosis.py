"""Why a stop is left out of a plan, with the figures and what would help."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from vrpstudio.model.arrays import Indices
from vrpstudio.model.best_insertions import best_insertions
from vrpstudio.model.entities import Stop, VehicleType
from vrpstudio.model.fields import Rule
from vrpstudio.model.insertion import INTRICATE
from vrpstudio.model.placements import tidied
from vrpstudio.model.plan import Cause, Route, Unserved
from vrpstudio.model.presolve import Presolve
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.roster import route_phrase
from vrpstudio.model.schedule import exceeds
from vrpstudio.model.simulation import evaluate_route
from vrpstudio.model.units import load_text, time_span
from vrpstudio.model.violations import Constraint, Violation
from vrpstudio.model.visits import Visits
from vrpstudio.model.words import amount, counted, quantity, quoted

MOST_FOR_ONE = 100  # stops that it is worth trying to put on one more route
MOST_TYPES = 8  # of vehicle, to try for that route


def explain(
    problem: Problem, routes: Sequence[Route], left: Sequence[int], hasty: bool = False
) -> tuple[Unserved, ...]:
    """A reason for each of the stops at indices `left`, which are on none of `routes`."""
    found = dict(problem.once(Presolve).unservable) if left else {}
    rest = [at for at in left if at not in found]
    hasty = hasty or problem.is_stand_in
    if not problem.vehicle_types or (hasty and problem.rules & INTRICATE):
        text = "not planned yet" + ": add a depot and a vehicle, then solve" * (not hasty)
        found |= {at: Unserved(problem.stops[at], Cause.NOT_PLANNED, text) for at in rest}
    elif rest:
        diagnosis = _Diagnosis(problem, routes, np.array(rest))
        found |= {at: diagnosis.reason(row, at) for row, at in enumerate(rest)}
    return tuple(found[at] for at in left)


class _Diagnosis:
    """Stops that some plan might serve, but this one does not. A `row` counts among them."""

    def __init__(self, problem: Problem, routes: Sequence[Route], indices: Indices) -> None:
        self._problem, self._indices = problem, indices
        self._routes = {route.number: route for route in routes}
        self._best = best_insertions(problem, routes, indices)
        self._room: dict[object, tuple[list[float], str]] = {}

    def reason(self, row: int, at: int) -> Unserved:
        stop, best = self._problem.stops[at], self._best
        required, may_fit = self._problem.is_required(stop), best.untried[row] and best.most_fit
        if may_fit and not required:
            text = "was not chosen: solve for longer, or raise its profit"
            return Unserved(stop, Cause.NOT_WORTH, text, "profit")
        if best.cost[row] < math.inf or may_fit:
            skipped = None if required else self._not_worth_adding(stop, float(best.cost[row]))
            return skipped or Unserved(stop, Cause.NOT_PLANNED, "not planned yet: solve again")
        if best.locked[row]:
            return self._locked_out(row, stop, required)
        presolve = self._problem.once(Presolve)
        alone = presolve.dependent.get(at)
        if row < MOST_FOR_ONE and self._problem.rules & INTRICATE:
            alone = alone or presolve.alone(self._problem.once(Visits).request(at), at)
        if alone:
            return alone._replace(
                reason=f"fits on no route; on a trip of its own it {alone.reason}"
            )
        return self._fleet_full(row, stop) if required else self._crowded_out(row, stop)

    def _not_worth_adding(self, stop: Stop, cost: float) -> Unserved | None:
        objective = self._problem.objective
        rows = self._problem.once(Visits).request(self._problem.index[stop.id]).rows
        profit = math.fsum(self._problem.stops[at].profit for at in rows)
        if self._problem.required[list(rows)].any():
            return None
        if objective == Objective.PROFIT:
            text = "has no profit: give it one"
            return None if profit else Unserved(stop, Cause.NOT_WORTH, text, "profit")
        if exceeds(profit, cost):
            return None
        added = f"{amount(cost)} to the cost"
        if objective != Objective.COST:
            spent = "work" if objective == Objective.TIME else "waiting"
            added = f"{time_span(self._problem, cost)} of {spent}"
        text = (
            f"would add {added}, for a profit of {amount(profit)}: "
            "raise its profit, or make it required"
        )
        return Unserved(stop, Cause.NOT_WORTH, text, "profit")

    def _fleet_full(self, row: int, stop: Stop) -> Unserved:
        enough, fewest = self._shortage
        vehicle = enough or self._rows[row]
        kind = f"vehicle like {quoted([vehicle or ''])}" if self._problem.fleet[1:] else "vehicle"
        if enough:
            remedy = f"one more {kind} would do"
        elif fewest > 1:
            remedy = f"add at least {counted(fewest, 'vehicle')}"
        else:
            remedy = f"another {kind} could serve it"
        if Rule.PRIORITIES in self._problem.rules and stop.priority > self._first_priority:
            remedy += ", or give it a higher priority"
        text = f"the fleet is full ({self._no_room(row, stop)}): {remedy}"
        return Unserved(stop, Cause.FLEET_FULL, text, "count", vehicle)

    def _locked_out(self, row: int, stop: Stop, required: bool) -> Unserved:
        number = int(self._best.locked[row])
        route = self._named(number)
        if self._routes[number].locks.whole:
            text = (
                f"would fit on {_route_of(route)}, but that is locked: unlock it, or add a vehicle"
            )
        else:
            text = f"fits only on the part of {_route_of(route)} that is locked as already driven"
            text += ": add a vehicle"
        cause = Cause.FLEET_FULL if required else Cause.NOT_WORTH
        return Unserved(stop, cause, text, "count", self._rows[row])

    def _crowded_out(self, row: int, stop: Stop) -> Unserved:
        text = f"is left out, with its profit of {amount(stop.profit)} ({self._no_room(row, stop)})"
        miss = self._miss(row, stop)
        if miss and miss.constraint in (Constraint.DISTANCE, Constraint.DURATION):
            text += ": raise the limit, or add a vehicle"
            return Unserved(stop, Cause.NOT_WORTH, text, miss.field, miss.vehicle_type.vehicle.id)
        return Unserved(stop, Cause.NOT_WORTH, f"{text}: add a vehicle", "count", self._rows[row])

    def _miss(self, row: int, stop: Stop) -> Violation | None:
        if exact := self._best.exact_miss.get(row):
            return exact[1]
        _, number, kind, needs, allowed = self._best.miss[row].item()
        if not number:
            return None
        vehicle_type = self._routes[number].vehicle_type
        return Violation(self._problem, vehicle_type, Constraint(kind), needs, allowed, stop=stop)

    def _named(self, number: int) -> str:
        return route_phrase(self._problem, self._routes[number])

    def _no_room(self, row: int, stop: Stop) -> str:
        """What keeps a stop off the routes as they stand."""
        if exact := self._best.exact_miss.get(row):
            number, broken = exact
            its_own = broken.stop is stop or broken.constraint is not Constraint.WINDOW
            return (broken.of_route if its_own else broken.on_route)(self._named(number))
        if self._best.untried[row]:
            limits = "limits" if self._problem.rules & INTRICATE else "limits of time or distance"
            return f"the routes are at their {limits}"
        if miss := self._miss(row, stop):
            return miss.of_route(self._named(self._best.miss[row]["route"]))
        if (kind := (stop.requirements, any(stop.pickup))) not in self._room:
            self._room[kind] = self._room_for(stop)
        rooms, faults = self._room[kind]
        which = f"route with {quoted(stop.skills)}" if stop.skills else "route"
        if not all(stop.is_compatible(v) for v in self._problem.fleet if stop.skills <= v.skills):
            which = "route that may take it"
        for dimension, room in enumerate(rooms):
            if (most := max(stop.amount(dimension), stop.collected(dimension))) > room:
                needs = load_text(self._problem, most, dimension)
                return f"it needs {needs}, and no {which} has more than {quantity(room)} to spare"
        return f"every {which} {faults}"

    def _room_for(self, stop: Stop) -> tuple[list[float], str]:
        """Among compatible routes: the most room in each load, and why they take no more."""
        problem, loads, faults = self._problem, self._problem.whole_loads, set()
        most = np.zeros(len(problem.loads), np.int64)
        for route in (r for r in self._routes.values() if stop.is_compatible(r.vehicle)):
            goods = problem.depot_loads.pickup if any(stop.pickup) else problem.depot_loads.demand
            aboard = goods[[problem.index[each.id] for each in route.stops]].sum(axis=0)
            aboard *= route.vehicle.most_trips == 1
            most = np.maximum(most, loads.capacity(route.vehicle) - aboard)
            if route.broken:
                faults.add("already breaks a rule, and has no place for it")
            elif len(route.stops) == route.vehicle.max_stops:
                faults.add(f"is at its limit of {counted(len(route.stops), 'stop')}")
            else:
                faults.add("has too little room")
        return (most / loads.scale).tolist(), " or ".join(sorted(faults))

    @cached_property
    def _first_priority(self) -> float:
        served = (stop.priority for route in self._routes.values() for stop in route.stops)
        return min(served, default=math.inf)

    @cached_property
    def _rows(self) -> list[str | None]:
        problem, presolve = self._problem, self._problem.once(Presolve)
        rows = presolve.rows_for(self._indices)
        for row, at in enumerate(self._indices[:MOST_FOR_ONE].tolist()):
            if problem.rules & INTRICATE:
                rows[row] = presolve.row_for(problem.once(Visits).request(at)) or rows[row]
        return rows

    @cached_property
    def _shortage(self) -> tuple[str | None, int]:
        """The row of which one more would do, if any; and the fewest more vehicles that could."""
        left = self._indices[self._problem.required[self._indices]].tolist()
        return _one_more(self._problem, left), _fewest_more(self._problem)


def _one_more(problem: Problem, left: Sequence[int]) -> str | None:
    """The id of a fleet row of which one more is shown, by a feasible route, to serve all these."""
    if len(left) > MOST_FOR_ONE:
        return None
    loads = problem.whole_loads
    total = problem.depot_loads.demand[list(left)].sum(axis=0)
    able = [
        each
        for each in problem.vehicle_types
        if problem.arrays.compatible(each.vehicle)[list(left)].all()
        and (total <= loads.capacity(each.vehicle)).all()
    ]
    for vehicle_type in sorted(able, key=lambda each: each.vehicle.fixed_cost)[:MOST_TYPES]:
        nearest = _nearest_first(problem, vehicle_type, left)
        urgent = sorted(nearest, key=lambda at: problem.stops[at].window_end)
        orders = (_by_request(problem, vehicle_type, order) for order in (nearest, urgent))
        if not all(evaluate_route(problem, vehicle_type, order).broken for order in orders):
            return vehicle_type.vehicle.id
    return None


def _by_request(problem: Problem, vehicle_type: VehicleType, order: Sequence[int]) -> list[int]:
    requests = dict.fromkeys(map(problem.once(Visits).request, order))
    return tidied(problem, vehicle_type, [at for request in requests for at in request.rows])


def _fewest_more(problem: Problem) -> int:
    """A number of extra vehicles below which no plan has room for the required loads."""
    if problem.fleet_size is None:
        return 0
    required, fewest = problem.required.copy(), 0
    required[list(problem.once(Presolve).unservable)] = False
    for demand, fleet in zip(
        problem.depot_loads.demand[required].T, problem.capacities, strict=True
    ):
        unable_to_share = int((2 * demand > max(fleet.daily, 1)).sum())
        beyond = fleet.routes_for(max(int(demand.sum()) - fleet.total, 0)) or 0
        fewest = max(fewest, beyond, unable_to_share - problem.fleet_size)
    return fewest


def _nearest_first(
    problem: Problem, vehicle_type: VehicleType, indices: Sequence[int]
) -> list[int]:
    order, left = [problem.index[vehicle_type.start.id]], list(indices)
    while left:
        legs = problem.travel.distances(problem.sites[order[-1:]], problem.sites[left])
        order.append(left.pop(int(legs.argmin())))
    return order[1:]


def _route_of(phrase: str) -> str:
    """ "route 3", or "the route of Anna"."""
    return phrase if phrase.startswith("route ") else f"the route of {phrase}"
