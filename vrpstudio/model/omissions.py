"""What one field lacks of another, or one row of another.

A problem may be in such a state while it is edited or saved, but it cannot be solved.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import zip_longest

import numpy as np

from vrpstudio.model.days import calendars
from vrpstudio.model.entities import Depot, Place, Stop
from vrpstudio.model.fields import Flaw
from vrpstudio.model.horizon import SHORT, Horizon, Naming, days_in
from vrpstudio.model.problem import Problem
from vrpstudio.model.units import time_of_day, time_span
from vrpstudio.model.vehicle import Vehicle
from vrpstudio.model.words import abridged, quantity

MOST_TOGETHER = 1_000  # rows of one visit, which are each measured against the rest

Omission = tuple[Place | Vehicle, Flaw]


def omissions(problem: Problem) -> Iterator[Omission]:
    yield from _of_pairs(problem)
    yield from _of_visits(problem)
    depots = {depot.id: depot for depot in problem.depots}
    for vehicle in problem.fleet:
        yield from ((vehicle, flaw) for flaw in _of_vehicle(problem, vehicle, depots))
    yield from _of_tips(problem)
    if problem.horizon:
        yield from _of_days(problem, problem.horizon)


def _of_days(problem: Problem, horizon: Horizon) -> Iterator[Omission]:
    for row in list[Stop | Vehicle]((*problem.stops, *problem.fleet)):
        for day in (day for day in days_in(row.days) if not horizon.understands(day)):
            kind = "only numbered" if horizon.naming is Naming.NUMBER else "weekdays with no dates"
            remedy = f"plan {'weekdays' if day in SHORT else 'dates'}, or name the day as they do"
            yield row, Flaw("days", f"it names {day}, but the days planned are {kind}", remedy)
    own = calendars(problem)
    for pickup, delivery in problem.pairs.items():
        if own[pickup] != own[delivery]:
            fault = f"the two rows of pair '{problem.stops[pickup].pair}' differ in their days"
            yield problem.stops[delivery], Flaw("days", fault, "make them the same, or clear one's")


def _of_pairs(problem: Problem) -> Iterator[Omission]:
    for label, rows in problem.labelled("pair").items():
        first, *others = ends = [problem.stops[at] for at in rows]
        name = f"pair '{label}'"
        if not others:
            lacks = "delivery" if any(first.pickup) else "pickup"
            remedy = f"give its {lacks} the same label, or clear this one"
            yield first, Flaw("pair", f"{name} has no {lacks}", remedy)
        elif len(others) > 1:
            fault = f"{name} is on {len(ends)} rows ({abridged([s.id for s in ends], 4)})"
            yield ends[2], Flaw("pair", fault, "give each pickup and its delivery their own label")
        else:
            pickup, delivery = ends[::-1] if any(ends[1].pickup) else ends
            amounts = zip_longest(pickup.pickup, delivery.demand, fillvalue=0.0)
            if any(delivery.pickup) or any(pickup.demand):
                fault = f"{name} needs one row with only a pickup, and one with only a demand"
                wrong = pickup if any(pickup.demand) else delivery
                yield wrong, Flaw("pair", fault, "put any other goods on a row of their own")
            elif differing := next((each for each in amounts if each[0] != each[1]), None):
                fault = "{} picks up {}, but delivers {}".format(name, *map(quantity, differing))
                yield delivery, Flaw("demand", fault, "make the two the same")


def _of_visits(problem: Problem) -> Iterator[Omission]:
    for label, rows in problem.labelled("together").items():
        first, *others = (problem.stops[at] for at in rows)
        name = f"together '{label}'"
        if others and problem.has_streets:
            fault = f"{name} is on several streets, which no one visit can serve"
            yield others[0], Flaw("together", fault, "clear it, or name a vehicle for them")
        elif len(rows) > MOST_TOGETHER:
            fault = f"{name} is on more than the limit of {MOST_TOGETHER:,} rows"
            yield others[-1], Flaw("together", fault, "give each visit its own label")
        elif others and problem.is_located:
            sites = problem.sites[rows]
            apart = problem.travel.distances(sites[:, None], sites[None]).max(axis=1) > 0
            if apart.any() and all(
                stop.has_position or problem.matrix for stop in (first, *others)
            ):
                far = int(problem.travel.distances(sites[:1], sites[1:]).argmax())
                fault = f"{name} is also on {first.label}, which is somewhere else"
                yield others[far], Flaw("together", fault, "give them one position, or two labels")


def _of_vehicle(problem: Problem, vehicle: Vehicle, depots: Mapping[str, Depot]) -> Iterator[Flaw]:
    by_clock = vehicle.break_start > 0 or vehicle.break_end < math.inf
    rest, shift = vehicle.break_duration, vehicle.shift_end - vehicle.shift_start
    if not rest and (by_clock or vehicle.break_after < math.inf):
        yield Flaw("break_duration", "the break has no length", "give one, such as 30 minutes")
    elif rest and vehicle.break_end == math.inf and by_clock:
        yield Flaw("break_end", "the break has no latest start", "give one, such as 13:30")
    elif rest and not by_clock and vehicle.break_after == math.inf:
        remedy = "give break_start and break_end, or break_after"
        yield Flaw("break_duration", "nothing says when the break is due", remedy)
    elif rest and rest >= min(shift, vehicle.max_duration):
        day = time_span(problem, min(shift, vehicle.max_duration))
        fault = f"a break of {time_span(problem, rest)} leaves nothing of a shift of {day}"
        yield Flaw("break_duration", fault, "shorten the break, or lengthen the shift")
    if vehicle.overtime_cost and vehicle.overtime_after == math.inf:
        yield Flaw("overtime_after", "overtime has a cost, but no start", "give one, such as 8h")
    for name in ("depot", "end_depot"):
        depot = depots.get(getattr(vehicle, name))
        if depot and depot.reload:
            yield Flaw(name, f"{name} '{depot.id}' is only for reloading", "name a depot")
        elif depot and depot.home_of not in ("", vehicle.id):
            fault = f"{name} '{depot.id}' is the home of vehicle '{depot.home_of}'"
            yield Flaw(name, fault, "name a depot, or give this vehicle a home too")
    if vehicle.depot is None and problem.depots and not problem.bases:
        yield Flaw("depot", "there is no depot to start from", "add one, or give it a home")


def _of_tips(problem: Problem) -> Iterator[Omission]:
    types = problem.vehicle_types
    if not (problem.tips and types and problem.is_located):
        return
    starts = problem.sites[[problem.index[each.start.id] for each in types]]
    for tip in problem.tips:
        site = problem.sites[[problem.index[tip.id]]]
        there, back = problem.travel.durations(starts, site), problem.travel.durations(site, starts)
        if np.isinf(there + back).all():
            fault = "no way leads from a depot to this place of reloading and back"
            yield tip, Flaw("x", fault, "move it to a road that joins the others, or delete it")
            continue
        speeds = [each.vehicle.speed_factor for each in types]
        soonest = min(there / speeds + [each.earliest for each in types])
        if soonest > tip.window_end:
            closes, reached = (time_of_day(problem, time) for time in (tip.window_end, soonest))
            fault = f"it closes at {closes}, but no vehicle can reach it before {reached}"
            yield tip, Flaw("window_end", fault, "keep it open longer, or delete it")
