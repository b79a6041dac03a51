"""Some routes of a plan as a plan of their own, for a file that only their drivers get."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from vrpstudio.model import InputError, Plan, Problem, Route
from vrpstudio.model.history import History, Log
from vrpstudio.model.objective import objective_value
from vrpstudio.model.words import abridged


def chosen_routes(plan: Plan, numbers: Collection[int] | None) -> tuple[Route, ...]:
    """None chooses all. Raises InputError for a number that no route has, or had today."""
    if numbers is None:
        return plan.routes
    known = sorted({route.number for route in plan.routes})
    if unknown := sorted(set(numbers).difference(known, routeless(plan))):
        others = abridged(list(map(str, known)), 20) or "none"
        raise InputError(f"The plan has no route {unknown[0]}. It has {others}.")
    return tuple(route for route in plan.routes if route.number in numbers)


def routeless(plan: Plan) -> list[int]:
    """On a day under way, the numbers of the drivers who had a route and have none now."""
    history = plan.problem.history
    earlier = {each.number for each in history.orders} if history else set()
    earlier |= {log.number for log in history.logs if log.halted} if history else set()
    return sorted(earlier.difference(route.number for route in plan.routes))


def excerpt(plan: Plan, numbers: Collection[int] | None) -> Plan:
    """As if those routes were all there is. Remarks and warnings go, as they may name anyone."""
    return plan if numbers is None else _only(plan, chosen_routes(plan, numbers))


def day_excerpt(plan: Plan, day: int) -> Plan:
    """Likewise for one day. It still knows which day it is."""
    return _only(plan, tuple(route for route in plan.routes if route.day == day))


def _only(plan: Plan, routes: tuple[Route, ...]) -> Plan:
    problem = _visited_by(routes, plan.problem)
    return Plan(
        problem=problem,
        routes=routes,
        unserved=(),
        value=objective_value(problem, routes, ()),
        distance=math.fsum(route.distance for route in routes),
        seconds=plan.seconds,
    )


def _visited_by(routes: Sequence[Route], whole: Problem) -> Problem:
    """Other depots go too, since one may be another driver's home."""
    ids = {place.id for route in routes for place in route.places}
    types = (whole.vehicle_type_of.get(route.type_key) for route in routes)
    ids |= {each.end.id for each in types if each and each.end}  # not reached if off the road
    history = whole.history and _own_history(whole.history, {r.number for r in routes}, ids)
    depots = tuple(depot for depot in whole.depots if depot.id in ids)
    part = replace(
        whole, depots=depots, warnings=(), history=history, balance=0.0, tidy=False, even_days=False
    )
    if whole.has_streets:
        part = part.with_rows(
            replace(street, required=False) if street.required and street.id not in ids else street
            for street in whole.streets
        )
    else:
        part = part.with_rows(stop for stop in whole.stops if stop.id in ids)
    # The routes were driven under the whole's rules, which decide their times and their columns.
    vars(part).update(used_fields=whole.used_fields, rules=whole.rules)
    return part


def _own_history(history: History, numbers: set[int], ids: set[str]) -> History:
    """What a driver once loaded or was told may be another driver's stop by now."""

    def own(log: Log) -> Log:
        events = (e._replace(loaded=e.loaded and e.loaded & ids) for e in log.events)
        return replace(log, events=tuple(events))

    orders = (each for each in history.orders if each.number in numbers)
    return History(
        history.now,
        tuple(own(log) for log in history.logs if log.number in numbers),
        tuple(each._replace(calls=tuple(id for id in each.calls if id in ids)) for each in orders),
        {id: start for id, start in history.promises.items() if id in ids},
        history.errands & ids,
    )
