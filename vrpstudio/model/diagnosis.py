"""Why a stop is left out of a plan, with the figures and what would help."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from vrpstudio.model.arrays import Indices
from vrpstudio.model.entities import Stop, VehicleType
from vrpstudio.model.insertion import Check, Gaps, relaxation
from vrpstudio.model.plan import Cause, FleetUse, Route, Unserved
from vrpstudio.model.presolve import Presolve
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.simulation import evaluate_route, exceeds
from vrpstudio.model.units import load_text
from vrpstudio.model.violations import Constraint, Violation
from vrpstudio.model.words import amount, counted, quantity, quoted

MOST_TRIALS = 2_000_000  # of a stop in a gap, so that judging a huge plan stays quick
MOST_FOR_ONE = 100  # stops that it is worth trying to put on one more route
MOST_TYPES = 8  # of vehicle, to try for that route
MISS = np.dtype(
    [("rank", float), ("route", int), ("constraint", int), ("needs", float), ("allowed", float)]
)


def explain(problem: Problem, routes: Sequence[Route], left: Sequence[int]) -> tuple[Unserved, ...]:
    """A reason for each of the stops at indices `left`, which are on none of `routes`."""
    found = dict(problem.once(Presolve).unservable) if left else {}
    rest = [at for at in left if at not in found]
    if not problem.vehicle_types:
        text = "not planned yet: add a depot and a vehicle, then solve"
        found |= {at: Unserved(problem.stops[at], Cause.NOT_PLANNED, text) for at in rest}
    elif rest:
        diagnosis = _Diagnosis(problem, routes, np.array(rest))
        found |= {at: diagnosis.reason(row, at) for row, at in enumerate(rest)}
    return tuple(found[at] for at in left)


class BestInsertions:
    """For each of the stops at `indices`, how it could join a plan with nothing else changed."""

    def __init__(self, problem: Problem, routes: Sequence[Route], indices: Indices) -> None:
        self._indices, every = indices, np.arange(len(indices))
        self.cost = np.full(len(indices), np.inf)
        """Of a feasible insertion, and the least for a stop with a prize; infinite if none."""
        self.miss = np.zeros(len(indices), MISS)
        """The route that comes nearest to taking it; 0 if none could even carry it."""
        self.locked = np.zeros(len(indices), int)
        """The number of a route that could take it but for a lock, or 0."""
        prized = problem.objective == Objective.COST
        self._prized = np.array([prized and problem.stops[at].optional for at in indices], bool)
        for vehicle_type in FleetUse(routes).spare_types(problem):
            self._try(Gaps(problem, vehicle_type), every)
        hosts, trials = [Gaps(problem, r) for r in routes if relaxation(r)], np.zeros_like(every)
        for gaps in hosts:
            trials[self._candidates(gaps, every)] += len(gaps.route.stops) if gaps.route else 0
        sample = np.flatnonzero(trials)[:: trials.sum() // MOST_TRIALS + 1]
        for gaps in hosts:
            self._try(gaps, sample)
        self.untried = trials > 0
        """Whether the plan was too large to try it on the routes. An even sample was tried."""
        self.untried[sample] = False
        self.most_fit = 2 * np.isfinite(self.cost[sample]).sum() > len(sample)
        """Of that sample."""

    def _candidates(self, gaps: Gaps, rows: Indices) -> Indices:
        """Those still worth trying that the vehicle can carry."""
        rows = rows[self._prized[rows] | np.isinf(self.cost[rows])]
        checks = gaps.carrying(self._indices[rows]) if rows.size else ()
        return rows[~np.any([check.fails for check in checks], axis=0)] if rows.size else rows

    def _try(self, gaps: Gaps, rows: Indices) -> None:
        if not (rows := self._candidates(gaps, rows)).size:
            return
        insertions, route = gaps.filled_with(self._indices[rows]), gaps.route
        feasible = insertions.faults == 0
        if route and gaps.locked:
            self.locked[rows[feasible[: gaps.locked].any(axis=(0, 1))]] = route.number
            feasible[: gaps.locked] = False
        least = np.where(feasible, insertions.cost, np.inf).min(axis=(0, 1))
        self.cost[rows] = np.minimum(self.cost[rows], least)
        if route and not route.broken and np.isinf(least).any():
            self._note_misses(route, rows, insertions.checks)

    def _note_misses(self, route: Route, rows: Indices, checks: Sequence[Check]) -> None:
        """A miss is nearer the later its constraint comes, and the less it fails by."""
        fails = np.array([check.fails for check in checks]).reshape(len(checks), -1, len(rows))
        first = fails.argmax(axis=0)
        needs, allowed = (
            np.choose(first, [figure.reshape(first.shape) for figure in figures])
            for figures in zip(*((check.needs, check.allowed) for check in checks), strict=True)
        )
        kinds = np.array([check.constraint.value for check in checks])[first]
        rank = kinds + 1 / (2 + np.maximum(needs - allowed, 0.0))
        best = rank.argmax(axis=0), np.arange(len(rows))
        figures = (
            rank[best],
            np.full(len(rows), route.number),
            kinds[best],
            needs[best],
            allowed[best],
        )
        nearer = rank[best] > self.miss["rank"][rows]
        self.miss[rows[nearer]] = np.rec.fromarrays(figures, MISS)[nearer]


class _Diagnosis:
    """Stops that some plan might serve, but this one does not. A `row` counts among them."""

    def __init__(self, problem: Problem, routes: Sequence[Route], indices: Indices) -> None:
        self._problem, self._indices = problem, indices
        self._routes = {route.number: route for route in routes}
        self._best = BestInsertions(problem, routes, indices)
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
        if alone := self._problem.once(Presolve).dependent.get(at):
            return alone._replace(
                reason=f"fits on no route; on a trip of its own it {alone.reason}"
            )
        return self._fleet_full(row, stop) if required else self._crowded_out(row, stop)

    def _not_worth_adding(self, stop: Stop, cost: float) -> Unserved | None:
        objective = self._problem.objective
        if objective == Objective.WAITING:
            text = "is optional, and least waiting counts no profit: make it required"
            return Unserved(stop, Cause.NOT_WORTH, text, "optional")
        if objective == Objective.PROFIT:
            text = "has no profit: give it one"
            return None if stop.profit else Unserved(stop, Cause.NOT_WORTH, text, "profit")
        if exceeds(stop.profit, cost):
            return None
        text = (
            f"would add {amount(cost)} to the cost, for a profit of {amount(stop.profit)}: "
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
        text = f"the fleet is full ({self._no_room(row, stop)}): {remedy}"
        return Unserved(stop, Cause.FLEET_FULL, text, "count", vehicle)

    def _locked_out(self, row: int, stop: Stop, required: bool) -> Unserved:
        number = int(self._best.locked[row])
        if self._routes[number].locks.whole:
            text = f"would fit on route {number}, but that is locked: unlock it, or add a vehicle"
        else:
            text = f"fits only on the part of route {number} that is locked as already driven"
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
        _, number, kind, needs, allowed = self._best.miss[row].item()
        if not number:
            return None
        vehicle_type = self._routes[number].vehicle_type
        return Violation(self._problem, vehicle_type, Constraint(kind), needs, allowed, stop=stop)

    def _no_room(self, row: int, stop: Stop) -> str:
        """What keeps a stop off the routes as they stand."""
        if self._best.untried[row]:
            return "the routes are at their limits of time or distance"
        if miss := self._miss(row, stop):
            return miss.of_route(self._best.miss[row]["route"])
        if stop.requirements not in self._room:
            self._room[stop.requirements] = self._room_for(stop)
        rooms, faults = self._room[stop.requirements]
        which = f"route with {quoted(stop.skills)}" if stop.skills else "route"
        if not all(stop.is_compatible(v) for v in self._problem.fleet if stop.skills <= v.skills):
            which = "route that may take it"
        for dimension, room in enumerate(rooms):
            if stop.amount(dimension) > room:
                needs = load_text(self._problem, stop.amount(dimension), dimension)
                return f"it needs {needs}, and no {which} has more than {quantity(room)} to spare"
        return f"every {which} {faults}"

    def _room_for(self, stop: Stop) -> tuple[list[float], str]:
        """Among compatible routes: the most room in each load, and why they take no more."""
        problem, loads, faults = self._problem, self._problem.whole_loads, set()
        most = np.zeros(len(problem.loads), np.int64)
        for route in (r for r in self._routes.values() if stop.is_compatible(r.vehicle)):
            aboard = loads.demand[[problem.index[each.id] for each in route.stops]].sum(axis=0)
            most = np.maximum(most, loads.capacity(route.vehicle) - aboard)
            if route.broken:
                faults.add("already breaks a rule, and has no place for it")
            elif len(route.stops) == route.vehicle.max_stops:
                faults.add(f"is at its limit of {counted(len(route.stops), 'stop')}")
            else:
                faults.add("has too little room")
        return (most / loads.scale).tolist(), " or ".join(sorted(faults))

    @cached_property
    def _rows(self) -> list[str | None]:
        return self._problem.once(Presolve).rows_for(self._indices)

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
    total = loads.demand[list(left)].sum(axis=0)
    able = [
        each
        for each in problem.vehicle_types
        if problem.arrays.compatible(each.vehicle)[list(left)].all()
        and (total <= loads.capacity(each.vehicle)).all()
    ]
    for vehicle_type in sorted(able, key=lambda each: each.vehicle.fixed_cost)[:MOST_TYPES]:
        nearest = _nearest_first(problem, vehicle_type, left)
        urgent = sorted(nearest, key=lambda at: problem.stops[at].window_end)
        if not all(evaluate_route(problem, vehicle_type, o).broken for o in (nearest, urgent)):
            return vehicle_type.vehicle.id
    return None


def _fewest_more(problem: Problem) -> int:
    """A number of extra vehicles below which no plan has room for the required loads."""
    if problem.fleet_size is None:
        return 0
    required, fewest = problem.required.copy(), 0
    required[list(problem.once(Presolve).unservable)] = False
    for demand, fleet in zip(
        problem.whole_loads.demand[required].T, problem.capacities, strict=True
    ):
        unable_to_share = int((2 * demand > max(fleet.largest, 1)).sum())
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
