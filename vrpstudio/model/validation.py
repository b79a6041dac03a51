"""Whether a problem makes sense. The readers and the editor refuse the same values."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from vrpstudio.model.errors import InputError
from vrpstudio.model.fleet import Vehicle
from vrpstudio.model.places import Place, Stop, Street
from vrpstudio.model.problem import Objective, Problem

LARGEST = 1e12  # of any number: sums and squares of such numbers keep their precision
MOST_VEHICLE_TYPES = 10_000  # rows of the fleet, counted once for each depot that they start from


class Flaw(NamedTuple):
    """A field that holds an impossible value, and a phrase that says why and what to do."""

    field: str
    text: str


def validate(problem: Problem) -> None:
    """Raise InputError unless the problem can be solved and its plans judged."""
    if Flaw not in problem.memo:
        _check_values(problem)
        problem.memo[Flaw] = ()
    _ = problem.sites  # travel names any place that it cannot get to


def _check_values(problem: Problem) -> None:
    if not problem.depots:
        raise InputError("There is no depot: mark one row as the depot, or add one.")
    if not problem.fleet:
        raise InputError("There is no vehicle: add one to the fleet.")
    check_fleet_size(problem)
    streets = problem.network.streets if problem.network else ()
    named = ("street", streets), ("stop or depot", problem.places), ("vehicle", problem.fleet)
    for noun, items in named:
        for id, times in Counter(item.id for item in items).most_common(1):
            if times > 1:
                raise InputError(f"More than one {noun} has the id '{id}': give each its own.")
    for place in (*problem.places, *(street for street in streets if not street.required)):
        for flaw in place_flaws(place, problem.travel.geographic):
            raise InputError(f"{type(place).__name__} {place.label}: {flaw.text}.")
    for stop in problem.stops:
        if len(stop.demand) > len(problem.loads):
            raise InputError(f"Stop {stop.label} has more demands than the problem names loads.")
    for vehicle in problem.fleet:
        for flaw in vehicle_flaws(vehicle, {depot.id for depot in problem.depots}):
            raise InputError(f"Vehicle {vehicle.id}: {flaw.text}.")
    if any(isinstance(stop, Street) != problem.has_streets for stop in problem.stops):
        raise InputError("Streets need a network of streets, and it can have no other stops.")
    if not 0 <= problem.balance <= 1:
        raise InputError(f"The balance is {problem.balance:g}: give a share from 0 to 1.")
    if needs_fleet_size(problem):
        raise InputError(
            "Least waiting needs a limit on vehicles, or every stop would get its own: "
            "say how many vehicles there are (--vehicles, or the fleet's count)."
        )


def check_fleet_size(problem: Problem) -> None:
    if sum(1 if row.depot else len(problem.depots) for row in problem.fleet) > MOST_VEHICLE_TYPES:
        raise InputError(
            f"The fleet has more than the limit of {MOST_VEHICLE_TYPES:,} rows, counting each once for "
            "every depot it starts from: use fewer depots, or one row for vehicles that are alike."
        )


def needs_fleet_size(problem: Problem) -> bool:
    """Whether the objective makes no sense until the number of vehicles is given."""
    return problem.objective == Objective.WAITING and any(v.count is None for v in problem.fleet)


def place_flaws(place: Place, geographic: bool) -> Iterator[Flaw]:
    if not isinstance(place.id, str) or not place.id.strip():
        yield Flaw("id", "the id must be text, and not blank")
    axes = (("lon", 180.0), ("lat", 90.0)) if geographic else (("x", LARGEST), ("y", LARGEST))
    for (field, most), value in zip(axes, (place.x, place.y), strict=True):
        if value is not None and not abs(value) <= most:
            hint = "; are latitude and longitude swapped?" if field == "lat" else ""
            yield Flaw(field, f"{field} {value:g} is not between {-most:g} and {most:g}{hint}")
    yield from _span_flaws("window", place.window_start, place.window_end)
    if isinstance(place, Stop):
        for demand in place.demand:
            yield from _amount_flaws("demand", demand)
        yield from _amount_flaws("service", place.service)
        yield from _amount_flaws("profit", place.profit)
    if isinstance(place, Street):
        yield from _amount_flaws("length", place.length)
        for field, header in (("start", "from"), ("end", "to")):
            if not isinstance(label := getattr(place, field), str) or not label.strip():
                yield Flaw(field, f"'{header}' must name a junction, as text")


def vehicle_flaws(vehicle: Vehicle, depots: set[str]) -> Iterator[Flaw]:
    if not isinstance(vehicle.id, str) or not vehicle.id.strip():
        yield Flaw("id", "the id must be text, and not blank")
    for field, least in (("count", 0), ("max_stops", 1)):
        value = getattr(vehicle, field)
        if value is not None and not (least <= value <= LARGEST and value == int(value)):
            yield Flaw(field, f"{field} {value:g} must be a whole number, {least} or more")
    for capacity in vehicle.capacity:
        yield from _amount_flaws("capacity", capacity, limit=True)
    for field in ("max_distance", "max_duration"):
        yield from _amount_flaws(field, getattr(vehicle, field), limit=True)
    for field in ("fixed_cost", "distance_cost"):
        yield from _amount_flaws(field, getattr(vehicle, field))
    yield from _span_flaws("shift", vehicle.shift_start, vehicle.shift_end)
    for field in ("depot", "end_depot"):
        if (id := getattr(vehicle, field)) is not None and id not in depots:
            yield Flaw(field, f"{field} '{id}' is not a depot: use {' or '.join(sorted(depots))}")


def _amount_flaws(field: str, value: float, limit: bool = False) -> Iterator[Flaw]:
    if value < 0:
        yield Flaw(field, f"{field} {value:g} is negative: use 0 or more")
    elif not (value <= LARGEST or (limit and value == math.inf)):
        yield Flaw(field, f"{field} {value:g} is not a number up to {LARGEST:g}")


def _span_flaws(span: str, start: float, end: float) -> Iterator[Flaw]:
    yield from _amount_flaws(f"{span}_start", start)
    yield from _amount_flaws(f"{span}_end", end, limit=True)
    if end < start:
        yield Flaw(f"{span}_end", f"the {span} ends before it starts: correct one of its times")
