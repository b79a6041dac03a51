"""Why a stop is left out of a plan, with the numbers and a remedy."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from vrpstudio.model.foresight import foresight
from vrpstudio.model.obstacles import figures
from vrpstudio.model.openings import Openings
from vrpstudio.model.places import Stop
from vrpstudio.model.plan import Cause, Route, Unserved
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.reach import Limit
from vrpstudio.model.routes import load_text, time_span
from vrpstudio.model.schedule import exceeds
from vrpstudio.model.shortage import fewest_more, one_more
from vrpstudio.model.words import amount, counted, quantity, quoted

NOT_PLANNED = "not planned yet: solve again"
BUDGETS = {Limit.DISTANCE.value: "max_distance", Limit.DURATION.value: "max_duration"}


def explain(problem: Problem, routes: Sequence[Route], left: Sequence[int]) -> tuple[Unserved, ...]:
    """A reason for each of the stops at indices `left`, which are on none of `routes`."""
    if not left:
        return ()
    hopeless = foresight(problem).hopeless
    rest = [at for at in left if at not in hopeless]
    if not problem.vehicle_types:
        text = "not planned yet: add a depot and a vehicle, then solve"
        found = {at: Unserved(problem.stops[at], Cause.NOT_PLANNED, text) for at in rest}
    else:
        found = _Leftovers(problem, routes, rest).reasons() if rest else {}
    return tuple(hopeless.get(at) or found[at] for at in left)


class _Leftovers:
    """Stops that some plan might serve, but this one does not. A `row` counts among them."""

    def __init__(self, problem: Problem, routes: Sequence[Route], indices: list[int]) -> None:
        self._problem, self._routes, self._indices = problem, routes, indices
        openings = Openings(problem, routes, np.array(indices))
        self._costs, self._untried = openings.cost.tolist(), openings.untried.tolist()
        self._misses, self._locked = openings.miss, openings.locked.tolist()
        self._most_fit = openings.most_fit
        self._spare: dict[frozenset[str], tuple[list[float], str]] = {}

    def reasons(self) -> dict[int, Unserved]:
        return {at: self._reason(row, at) for row, at in enumerate(self._indices)}

    def _reason(self, row: int, at: int) -> Unserved:
        stop = self._problem.stops[at]
        required = self._problem.is_required(stop)
        may_fit = self._untried[row] and self._most_fit
        if may_fit and not required:
            text = "was not chosen: solve for longer, or raise its profit"
            return Unserved(stop, Cause.NOT_WORTH, text, "profit")
        if self._costs[row] < math.inf or may_fit:
            skipped = None if required else self._not_worth_adding(stop, self._costs[row])
            return skipped or Unserved(stop, Cause.NOT_PLANNED, NOT_PLANNED)
        if self._locked[row]:
            return self._locked_out(row, stop, required)
        if alone := foresight(self._problem).dependent.get(at):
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

    def _locked_out(self, row: int, stop: Stop, required: bool) -> Unserved:
        number = self._locked[row]
        if self._numbered[number].locks.whole:
            text = f"would fit on route {number}, but that is locked: unlock it, or add a vehicle"
        else:
            text = f"fits only on the part of route {number} that is locked as already driven"
            text += ": add a vehicle"
        cause = Cause.FLEET_FULL if required else Cause.NOT_WORTH
        return Unserved(stop, cause, text, "count", self._rows[row])

    def _crowded_out(self, row: int, stop: Stop) -> Unserved:
        text = f"is left out, with its profit of {amount(stop.profit)} ({self._no_room(row, stop)})"
        _, number, limit, _, _ = self._misses[row].item()
        if limit in BUDGETS:
            vehicle = self._numbered[number].vehicle.id
            text += ": raise the limit, or add a vehicle"
            return Unserved(stop, Cause.NOT_WORTH, text, BUDGETS[limit], vehicle)
        return Unserved(stop, Cause.NOT_WORTH, f"{text}: add a vehicle", "count", self._rows[row])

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

    def _no_room(self, row: int, stop: Stop) -> str:
        """What keeps a stop off the routes as they stand."""
        problem = self._problem
        _, number, value, needs, allowed = self._misses[row].item()
        if self._untried[row]:
            return "the routes are at their limits of time or distance"
        if not number:
            return self._no_candidate(stop)
        limit, route = Limit(value), f"route {number}"
        if limit == Limit.WAY:
            return "no route with room has a way there and on"
        if limit == Limit.FINISH:
            return f"{route} would run {time_span(problem, needs - allowed)} late with it"
        needed, most = figures(problem, limit, needs, allowed)
        if limit == Limit.WINDOW:
            return f"{route} would arrive at {needed}, but the window closes at {most}"
        verb = "drive" if limit == Limit.DISTANCE else "take"
        return f"{route} would {verb} {needed} with it, but its limit is {most}"

    def _no_candidate(self, stop: Stop) -> str:
        """Why no route was even worth trying."""
        if stop.skills not in self._spare:
            self._spare[stop.skills] = _spare(self._problem, self._routes, stop.skills)
        rooms, faults = self._spare[stop.skills]
        which = f"route with {quoted(stop.skills)}" if stop.skills else "route"
        for dimension, room in enumerate(rooms):
            if stop.amount(dimension) > room:
                needs = load_text(self._problem, stop.amount(dimension), dimension)
                return f"it needs {needs}, and no {which} has more than {quantity(room)} to spare"
        return f"every {which} {faults}"

    @cached_property
    def _numbered(self) -> dict[int, Route]:
        return {route.number: route for route in self._routes}

    @cached_property
    def _rows(self) -> list[str | None]:
        return foresight(self._problem).rows_for(np.array(self._indices))

    @cached_property
    def _shortage(self) -> tuple[str | None, int]:
        """The row of which one more would do, if any; and the fewest more vehicles that could."""
        problem = self._problem
        left = [at for at in self._indices if problem.is_required(problem.stops[at])]
        return one_more(problem, left), fewest_more(problem)


def _spare(
    problem: Problem, routes: Sequence[Route], skills: frozenset[str]
) -> tuple[list[float], str]:
    """Among routes with these skills: the most room in each load, and why they take no more."""
    loads, faults = problem.whole_loads, set()
    most = np.zeros(len(problem.loads), np.int64)
    for route in routes:
        if skills <= route.vehicle.skills:
            aboard = loads.demand[[problem.index[stop.id] for stop in route.stops]].sum(axis=0)
            most = np.maximum(most, loads.capacity(route.vehicle) - aboard)
            if route.broken:
                faults.add("already breaks a rule, and has no place for it")
            elif len(route.stops) == route.vehicle.max_stops:
                faults.add(f"is at its limit of {counted(len(route.stops), 'stop')}")
            else:
                faults.add("has too little room")
    return (most / loads.scale).tolist(), " or ".join(sorted(faults))
