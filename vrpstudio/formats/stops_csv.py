"""A problem written as a table of stops, which reads back as the same problem."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

from vrpstudio.formats.atomic import write_whole
from vrpstudio.formats.cells import as_text, number_text, time_text
from vrpstudio.formats.columns import claim_of
from vrpstudio.formats.table import csv_bytes
from vrpstudio.model import InputError, Objective, Place, Problem, Stop, Vehicle
from vrpstudio.travel import Globe, Plane, Rounding

Column = Callable[[Place], str]


def write_problem(problem: Problem, path: Path | str) -> None:
    """Raises InputError if it cannot be written, or if a table would lose part of the problem."""
    path = Path(path)
    if path.suffix.lower() not in (".csv", ".txt"):
        raise InputError(f"{path.name}: stops are saved as CSV, so end the name with .csv.")
    if lost := _beyond_a_table(problem):
        raise InputError(f"{path.name} was not saved: {lost}.")
    places = (*problem.depots, *problem.stops)
    details, settings = detail_columns(problem), _settings(problem)
    # An empty column keeps its field from being guessed, next time, from a carried one.
    claimed = {claim.field for header in problem.extra_columns if (claim := claim_of(header))}
    columns: dict[str, Column] = {
        "id": lambda place: as_text(place.id),
        "name": lambda place: as_text(place.name),
        "kind": lambda place: "stop" if isinstance(place, Stop) else "depot",
        **coordinate_columns(problem),
        **demand_columns(problem),
        **{f: cell for f, cell in details.items() if f in claimed or any(map(cell, places))},
    }
    settings = {field: text for field, text in settings.items() if text or field in claimed}
    rows = [
        [
            *(cell(place) for cell in columns.values()),
            *(text if place is places[0] else "" for text in settings.values()),
            *carried_cells(problem, place),
        ]
        for place in places
    ]
    headers = [*columns, *settings]
    write_whole(path, csv_bytes([[*headers, *carried_headers(problem, headers)], *rows]))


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
        on_clock = problem.clock_times or problem.travel.geographic
        return "" if value == default else time_text(value, on_clock)

    return {
        "address": lambda place: as_text(place.address),
        "service": _for_stops(lambda stop: _unless(stop.service, 0)),
        "window_start": lambda place: time(place.window_start, 0),
        "window_end": lambda place: time(place.window_end, math.inf),
        "profit": _for_stops(lambda stop: _unless(stop.profit, 0)),
        "optional": _for_stops(lambda stop: "yes" if stop.optional else ""),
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


def _unless(value: float | None, default: float | None) -> str:
    return "" if value is None or value == default else number_text(value)


def _settings(problem: Problem) -> dict[str, str]:
    vehicle, travel = problem.fleet[0], problem.travel
    assert isinstance(travel, Plane | Globe)
    capacities = [*map(number_text, vehicle.capacity), *[""] * len(problem.loads)]
    return {
        **dict(zip(load_headers(problem, "capacity"), capacities, strict=False)),
        "vehicles": _unless(vehicle.count, None),
        "max_distance": _unless(vehicle.max_distance, math.inf),
        "max_duration": _unless(vehicle.max_duration, math.inf),
        "open_routes": "yes" if vehicle.open_route else "",
        "speed": _unless(travel.speed, Globe.speed) if isinstance(travel, Globe) else "",
        "rounding": "" if travel.rounding == Rounding.EXACT else travel.rounding,
        "objective": "" if problem.objective == Objective.COST else problem.objective,
    }


def _beyond_a_table(problem: Problem) -> str | None:
    """Why a table would not read back as this problem, if it would not."""
    travel = problem.travel
    if type(travel) not in (Plane, Globe) or getattr(travel, "scale", 1) != 1:
        return (
            "a table of stops cannot hold this problem's own distances. Export the routes instead"
        )
    if not problem.places:
        return "there is nothing in it yet. Add a stop or a depot"
    unplaced = [place for place in problem.places if place.x is None or place.y is None]
    if unplaced and coordinate_columns(problem):
        return f"{unplaced[0].label} has no coordinates. Fill them in, or delete it"
    held = ("id", "count", "capacity", "max_distance", "max_duration", "open_route")
    plain = {field: getattr(Vehicle(), field) for field in held}
    if [replace(vehicle, **plain) for vehicle in problem.fleet] != [Vehicle()]:
        return "a table of stops holds only one kind of vehicle, without shifts, costs or skills"
    if problem.fleet[0].count == 0:
        return "the fleet has no vehicles. Give it one or more"
    return None
