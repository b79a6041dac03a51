"""A problem's stops or streets as the rows of a table, and the columns that exports share."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from vrpstudio.formats.headers.claims import claim_of
from vrpstudio.formats.text.cells import as_text, number_text, time_text
from vrpstudio.model import Objective, Place, Problem, Stop, Street, Vehicle
from vrpstudio.model.units import on_clock
from vrpstudio.travel import Globe, Plane, Roads, Rounding

Column = Callable[[Place], str]
Rows = list[list[str]]

STREET_HEADERS = ("id", "name", "from", "to", "length", "required", "one_way")


def stop_rows(problem: Problem) -> Rows:
    """The header, the depots and the stops. Settings are on the first row under the header."""
    places, claimed = (*problem.depots, *problem.stops), _claimed(problem)
    columns: dict[str, Column] = {
        "id": lambda place: as_text(place.id),
        "name": lambda place: as_text(place.name),
        "kind": lambda place: "stop" if isinstance(place, Stop) else "depot",
        **coordinate_columns(problem),
        **_needed_columns(problem, places),
    }
    settings = {f: text for f, text in _settings(problem).items() if text or f in claimed}
    rows = [
        [
            *(cell(place) for cell in columns.values()),
            *(text if place is places[0] else "" for text in settings.values()),
            *carried_cells(problem, place),
        ]
        for place in places
    ]
    headers = [*columns, *settings]
    return [[*headers, *carried_headers(problem, headers)], *rows]


def street_rows(problem: Problem, streets: Sequence[Street]) -> Rows:
    columns = _needed_columns(problem, streets)
    rows = [
        [
            *map(as_text, (street.id, street.name, street.start, street.end)),
            number_text(street.length),
            *("yes" if flag else "no" for flag in (street.required, street.one_way)),
            *(cell(street) for cell in columns.values()),
            *carried_cells(problem, street),
        ]
        for street in streets
    ]
    headers = [*STREET_HEADERS, *columns]
    return [[*headers, *carried_headers(problem, headers)], *rows]


def holds_fleet(problem: Problem) -> bool:
    """Whether columns of the stops' table can say all there is to say about the vehicles."""
    held = ("count", "capacity", "max_distance", "max_duration", "open_route")
    plain = {field: getattr(Vehicle(), field) for field in held}
    rest = [replace(vehicle, **plain) for vehicle in problem.fleet]
    return rest == [Vehicle()] and problem.fleet[0].count != 0


def holds_travel(problem: Problem) -> bool:
    """Whether the coordinates give the distances, as they do when a table is read."""
    return (
        type(problem.travel) in (Plane, Globe, Roads) and getattr(problem.travel, "scale", 1) == 1
    )


def load_headers(problem: Problem, word: str) -> list[str]:
    """ "demand" and "demand_volume", say."""
    return [f"{word}_{name}" if name else word for name in problem.loads]


def coordinate_columns(problem: Problem) -> dict[str, Column]:
    def axis(name: str) -> Column:
        return lambda place: "" if (at := getattr(place, name)) is None else number_text(at)

    if all(place.x is None for place in problem.places):
        return {}
    if problem.travel.geographic:
        return {"lat": axis("y"), "lon": axis("x")}
    return {"x": axis("x"), "y": axis("y")}


def demand_columns(problem: Problem) -> dict[str, Column]:
    def demand(dimension: int) -> Column:
        return _for_stops(lambda stop: number_text(stop.amount(dimension)))

    return {header: demand(at) for at, header in enumerate(load_headers(problem, "demand"))}


def detail_columns(problem: Problem) -> dict[str, Column]:
    """The fields that many problems do without. A cell is blank where it has its default."""

    def time(value: float, default: float) -> str:
        return "" if value == default else time_text(value, on_clock(problem))

    return {
        "address": lambda place: as_text(place.address),
        "service": _for_stops(lambda stop: unless(stop.service, 0)),
        "window_start": lambda place: time(place.window_start, 0),
        "window_end": lambda place: time(place.window_end, math.inf),
        "profit": _for_stops(lambda stop: unless(stop.profit, 0)),
        "optional": _for_stops(lambda stop: "yes" if stop.optional else ""),
        "excluded": _for_stops(lambda stop: "yes" if stop.excluded else ""),
        "skills": _for_stops(lambda stop: as_text(", ".join(sorted(stop.skills)))),
    }


def carried_headers(problem: Problem, taken: Collection[str]) -> list[str]:
    """The input's other headers, marked where one of ours has the same name."""
    ours = {header.casefold() for header in taken}
    return [
        as_text(f"{header} (input)" if header.casefold() in ours else header)
        for header in problem.extra_columns
    ]


def carried_cells(problem: Problem, place: Place) -> list[str]:
    return [*map(as_text, place.extra), *[""] * (len(problem.extra_columns) - len(place.extra))]


def _for_stops(cell: Callable[[Stop], str]) -> Column:
    return lambda place: cell(place) if isinstance(place, Stop) else ""


def unless(value: float | None, default: float | None) -> str:
    """The number, or a blank if it is the default."""
    return "" if value is None or value == default else number_text(value)


def _claimed(problem: Problem) -> set[str]:
    """Fields that need a column even if it is empty, lest a carried one be taken for them."""
    fields = {claim.field for header in problem.extra_columns if (claim := claim_of(header))}
    return fields | ({"window_start"} if "window" in fields else set())


def _needed_columns(problem: Problem, places: Sequence[Place]) -> dict[str, Column]:
    claimed, details = _claimed(problem), detail_columns(problem)
    used = {f: cell for f, cell in details.items() if f in claimed or any(map(cell, places))}
    loaded = any(isinstance(place, Stop) and place.demand for place in places)
    needed = loaded or problem.loads != ("",) or "demand" in claimed
    return (demand_columns(problem) if needed else {}) | used


def _settings(problem: Problem) -> dict[str, str]:
    vehicle = problem.fleet[0] if holds_fleet(problem) else Vehicle()
    travel = problem.travel if holds_travel(problem) else None
    rounding = travel.rounding if isinstance(travel, Plane | Globe) else Rounding.EXACT
    capacities = [*map(number_text, vehicle.capacity), *[""] * len(problem.loads)]
    return {
        **dict(zip(load_headers(problem, "capacity"), capacities, strict=False)),
        "vehicles": unless(vehicle.count, None),
        "max_distance": unless(vehicle.max_distance, math.inf),
        "max_duration": unless(vehicle.max_duration, math.inf),
        "open_routes": "yes" if vehicle.open_route else "",
        "speed": unless(travel.speed, Globe.speed) if isinstance(travel, Globe) else "",
        "rounding": "" if rounding == Rounding.EXACT else rounding,
        "objective": "" if problem.objective == Objective.COST else problem.objective,
        "balance": unless(problem.balance, 0),
    }
