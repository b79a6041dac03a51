"""VRPLIB's `.sol` files: a line of customer numbers for each route, then the cost.

Where vehicles or depots differ, a route's number is its vehicle's, counting through the fleet.
"""

import re
from collections import defaultdict
from itertools import accumulate, chain, repeat

from vrpstudio.formats.layouts import ROUTE_LINE
from vrpstudio.formats.layouts.keywords import numbered_lines
from vrpstudio.formats.limits import MOST_PLACES, MOST_PLAN_ROWS
from vrpstudio.formats.plans.routes_reading import Stranger
from vrpstudio.formats.reports.routes_csv import DECIMALS
from vrpstudio.formats.text.cells import number_text, quoted
from vrpstudio.formats.text.source import Source
from vrpstudio.model import InputError, Itinerary, Plan, Problem, Route, VehicleType

_REMARK = re.compile(r"(?!route)[a-z]", re.IGNORECASE)  # the cost, or the time taken
_WHOLE = re.compile(r"0|[1-9][0-9]{0,11}")


def solution_file(plan: Plan) -> bytes:
    number = _customer_numbers(plan.problem)
    lines = [
        " ".join([f"Route #{at}:", *(number[stop.id] for stop in (route.stops if route else ()))])
        for at, route in enumerate(_in_fleet_order(plan), 1)
    ]
    return "\n".join([*lines, f"Cost {number_text(round(plan.value, DECIMALS))}\n"]).encode()


def read_solution(source: Source, problem: Problem) -> tuple[list[Itinerary], list[Stranger]]:
    vehicles = numbered_vehicles(problem)
    ids = {number: id for id, number in _customer_numbers(problem).items()}
    itineraries, strangers, visits = list[Itinerary](), list[Stranger](), 0
    for line in numbered_lines(source, "routes"):
        where, route = f"line {line.number}", ROUTE_LINE.fullmatch(line.text)
        if not route:
            if _REMARK.match(line.text):
                continue
            raise line.error(f"{quoted(line.text)} is not like 'Route #1: 4 2 7': correct it")
        numbers = route[2].split(maxsplit=MOST_PLAN_ROWS)
        visits += len(numbers)
        source.check_size(visits, MOST_PLAN_ROWS, "visits")
        strangers += [Stranger(where, f"customer {quoted(n)}") for n in numbers if n not in ids]
        if not (stops := tuple(ids[number] for number in numbers if number in ids)):
            continue
        vehicle_type = vehicles.get(int(route[1]))
        if vehicles and not vehicle_type:
            strangers.append(Stranger(where, f"vehicle number {route[1]}"))
        vehicle, depot = vehicle_type.key if vehicle_type else (None, None)
        itineraries.append(Itinerary(stops, vehicle, depot, len(itineraries) + 1))
    return itineraries, strangers


def numbered_vehicles(problem: Problem) -> dict[int, VehicleType]:
    """Each vehicle by its number, or nothing if all are alike and the numbers mean nothing."""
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
            "A .sol file cannot say which depot or vehicle a route has in this fleet: "
            "use a routes CSV."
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


def _customer_numbers(problem: Problem) -> dict[str, str]:
    """Each stop's number in a `.sol` file, which counts nodes from 0.

    Ids that count from 0 or 1 say which node they are. Other stops are counted in their order.
    """
    if all(_WHOLE.fullmatch(id) for id in problem.index):
        first = min(map(int, problem.index), default=0)
        if first <= 1:
            return {stop.id: str(int(stop.id) - first) for stop in problem.stops}
    return {stop.id: str(number) for number, stop in enumerate(problem.stops, 1)}
