"""The fleet, matrices, junctions and their depots as rows that their readers take back."""

from collections.abc import Callable, Iterator

from vrpstudio.formats.saving.stops_csv import (
    Rows,
    carried_cells,
    detail_columns,
    vehicle_cells,
)
from vrpstudio.formats.text.cells import as_text, number_text
from vrpstudio.model import Depot, Problem, Vehicle
from vrpstudio.model.fields import specs_of
from vrpstudio.model.travel import Floats, Sites
from vrpstudio.travel import Network

DEPOT_DETAILS = tuple(specs_of(Depot))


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
    cells = vehicle_cells(problem, vehicle)
    return {"id": as_text(vehicle.id), **cells, "count": cells["count"] or "unlimited"}
