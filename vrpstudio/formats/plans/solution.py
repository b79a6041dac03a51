"""VRPLIB's `.sol` files: a line of customer numbers for each route, then the cost.

Where vehicles or depots differ, a route's number is its vehicle's, counting through the fleet.
A depot's number among the customers', usually 0, is a reload.
"""

import re
from collections import defaultdict
from itertools import accumulate, chain, repeat

from vrpstudio.formats.layouts import ROUTE_LINE
from vrpstudio.formats.layouts.keywords import numbered_lines
from vrpstudio.formats.limits import MOST_PLACES, MOST_PLAN_ROWS
from vrpstudio.formats.plans.matching import Listed, Matcher
from vrpstudio.formats.reports.routes_csv import DECIMALS
from vrpstudio.formats.text.cells import number_text, quoted
from vrpstudio.model import InputError, Itinerary, Plan, Problem, Route, VehicleType

_REMARK = re.compile(r"(?!route)[a-z]", re.IGNORECASE)  # the cost, or the time taken
_COST = re.compile(r"cost\s*[:=]?\s*(\d{1,15}(?:\.\d{0,20})?)\s*", re.IGNORECASE)
_WHOLE = re.compile(r"0|[1-9][0-9]{0,11}")


def solution_file(plan: Plan) -> bytes:
    number, lines = _node_numbers(plan.problem), []
    for at, route in enumerate(_in_fleet_order(plan), 1):
        calls = route.itinerary.calls if route else ()
        lines.append(" ".join([f"Route #{at}:", *(number[id] for id in calls)]))
    return "\n".join([*lines, f"Cost {number_text(round(plan.value, DECIMALS))}\n"]).encode()


def read_solution(matcher: Matcher) -> list[Itinerary]:
    source, problem = matcher.source, matcher.problem
    vehicles = numbered_vehicles(problem)
    places = {number: problem.place(id) for id, number in _node_numbers(problem).items()}
    itineraries, visits = list[Itinerary](), 0
    for line in numbered_lines(source, "routes"):
        where, route = f"line {line.number}", ROUTE_LINE.fullmatch(line.text)
        if not route:
            if cost := _COST.fullmatch(line.text):
                matcher.stated_cost = cost[1]
            if _REMARK.match(line.text):
                continue
            raise line.error(f"{quoted(line.text)} is not like 'Route #1: 4 2 7': correct it")
        numbers = route[2].split(maxsplit=MOST_PLAN_ROWS)
        visits += len(numbers)
        source.check_size(visits, MOST_PLAN_ROWS, "visits")
        for number in (number for number in numbers if number not in places):
            matcher.note(where, f"customer {quoted(number)}")
        calls = [(Listed(where, number), places[number]) for number in numbers if number in places]
        if not (itinerary := matcher.calling_at(calls)).stops:
            continue
        vehicle_type = vehicles.get(int(route[1]))
        if vehicles and not vehicle_type:
            matcher.note(where, f"vehicle number {route[1]}")
        vehicle, depot = vehicle_type.key if vehicle_type else (None, None)
        itineraries.append(
            itinerary._replace(vehicle=vehicle, depot=depot, number=len(itineraries) + 1)
        )
    return itineraries


def numbered_vehicles(problem: Problem, form: str = "A .sol file") -> dict[int, VehicleType]:
    """Each vehicle by its number, or nothing if all are alike and the numbers mean nothing."""
    if problem.horizon and len(problem.horizon) > 1:
        raise InputError(f"{form} cannot say which day a route is on: use a routes CSV or JSON.")
    vehicle_types = problem.vehicle_types
    if len(vehicle_types) < 2:
        return {}
    counts = [MOST_PLACES if p.vehicle.count is None else p.vehicle.count for p in vehicle_types]
    firsts = list(accumulate(counts, initial=1))
    ids = [vehicle.id for vehicle in problem.fleet]
    # Rows whose ids are numbers already claim a numbering, which ours must not contradict.
    own_numbers = len(ids) > 1 and all(map(_WHOLE.fullmatch, ids))
    if firsts[-1] > MOST_PLACES or (own_numbers and list(map(int, ids)) != firsts[:-1]):
        raise InputError(
            f"{form} cannot say which depot or vehicle a route has in this fleet: use a routes CSV."
        )
    each = chain.from_iterable(map(repeat, vehicle_types, counts))
    return dict(enumerate(each, 1))


def _in_fleet_order(plan: Plan) -> list[Route | None]:
    """Each numbered vehicle's route, or None if it stays at its depot."""
    if not (vehicles := numbered_vehicles(plan.problem)):
        return list(plan.routes)
    waiting = defaultdict[VehicleType, list[Route]](list)
    for route in reversed(plan.routes):
        waiting[route.vehicle_type].append(route)
    routes = [waiting[each].pop() if waiting[each] else None for each in vehicles.values()]
    if any(waiting.values()):
        raise InputError("A .sol file cannot hold more routes than vehicles: use a routes CSV.")
    return routes


def _node_numbers(problem: Problem) -> dict[str, str]:
    """Each place's number in a `.sol` file, which counts nodes from 0.

    Ids that count from 0 or 1 say which node they are. Otherwise the first depot is 0, and the
    stops and then the other depots are counted in their order.
    """
    if all(_WHOLE.fullmatch(id) for id in problem.index):
        first = min(map(int, problem.index), default=0)
        if first <= 1:
            return {id: str(int(id) - first) for id in problem.index}
    nodes = (*problem.depots[:1], *problem.stops, *problem.depots[1:])
    return {place.id: str(n) for n, place in enumerate(nodes, 0 if problem.depots else 1)}
