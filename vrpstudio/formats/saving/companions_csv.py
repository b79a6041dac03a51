"""The fleet, matrices, junctions and their depots as rows that their readers take back."""

import math
from collections.abc import Callable, Iterator

from vrpstudio.formats.saving.stops_csv import (
    Rows,
    carried_cells,
    detail_columns,
    load_headers,
    unless,
)
from vrpstudio.formats.text.cells import as_text, number_text, time_text
from vrpstudio.model import Problem, Vehicle
from vrpstudio.model.travel import Floats, Sites
from vrpstudio.travel import Network

DEPOT_DETAILS = ("address", "window_start", "window_end")


def fleet_rows(problem: Problem) -> Rows:
    rows = [_vehicle_cells(problem, vehicle) for vehicle in problem.fleet]
    headers = [h for h in rows[0] if h == "depot" or any(row[h] for row in rows)]
    return [headers, *([row[header] for header in headers] for row in rows)]


def matrix_rows(problem: Problem, legs: Callable[[Sites, Sites], Floats]) -> Iterator[list[str]]:
    ids, sites = [as_text(place.id) for place in problem.places], problem.sites
    yield ["", *ids]
    for at, id in enumerate(ids):
        yield [id, *map(number_text, legs(sites[at : at + 1], sites).tolist())]


def junction_rows(network: Network) -> Rows:
    return [
        ["id", *(("lon", "lat") if network.geographic else ("x", "y"))],
        *([as_text(label), *map(number_text, at)] for label, at in network.junctions.items()),
    ]


def junction_depot_rows(problem: Problem) -> Rows:
    details = detail_columns(problem)
    noted = any(any(depot.extra) for depot in problem.depots)
    return [
        ["junction", "name", *DEPOT_DETAILS, *map(as_text, problem.extra_columns * noted)],
        *(
            [
                *(as_text(depot.site or depot.id), as_text(depot.name)),
                *(details[field](depot) for field in DEPOT_DETAILS),
                *carried_cells(problem, depot) * noted,
            ]
            for depot in problem.depots
        ),
    ]


def _vehicle_cells(problem: Problem, vehicle: Vehicle) -> dict[str, str]:
    """A cell is blank where it has its default."""

    def time(value: float, default: float) -> str:
        return "" if value == default else time_text(value, problem.clock_times)

    capacities = [*map(number_text, vehicle.capacity), *[""] * len(problem.loads)]
    return {
        "id": as_text(vehicle.id),
        "count": "unlimited" if vehicle.count is None else str(vehicle.count),
        **dict(zip(load_headers(problem, "capacity"), capacities, strict=False)),
        "depot": as_text(vehicle.depot or ""),
        "end_depot": as_text(vehicle.end_depot or ""),
        "open_route": "yes" if vehicle.open_route else "",
        "shift_start": time(vehicle.shift_start, 0),
        "shift_end": time(vehicle.shift_end, math.inf),
        "max_distance": unless(vehicle.max_distance, math.inf),
        "max_duration": unless(vehicle.max_duration, math.inf),
        "max_stops": unless(vehicle.max_stops, None),
        "fixed_cost": unless(vehicle.fixed_cost, 0),
        "distance_cost": unless(vehicle.distance_cost, 1),
        "skills": as_text(", ".join(sorted(vehicle.skills))),
    }
