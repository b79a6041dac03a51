"""A plan row by row, as every export lists it.

In a street job there is a row for every street driven, whether it is served or only passed along.
"""

from collections.abc import Iterator
from typing import NamedTuple

from vrpstudio.formats.text.cells import as_text, number_text
from vrpstudio.model import Place, Plan, Problem, Route, Stop, Street, Visit
from vrpstudio.travel import Network, driven

DEPOT, STOP, DEADHEAD, UNSERVED = "depot", "stop", "deadhead", "unserved"


def shown_id(place: Place) -> str:
    """A street job's depot goes by the label of its junction."""
    return place.site if place.site and place.id == Network.depot(place.site).id else place.id


def junction_headers(problem: Problem) -> list[str]:
    if not problem.has_streets:
        return []
    axes = {"planar": ("x", "y"), "geographic": ("lat", "lon"), "none": ()}[problem.coordinates]
    return ["from", "to", *(f"{end}_{axis}" for end in ("from", "to") for axis in axes)]


def junction_cells(problem: Problem, place: Place, turned: bool = False) -> list[str]:
    """The cells under `junction_headers`. A depot's junction is both of its ends."""
    if not isinstance(network := problem.travel, Network):
        return []
    ends = (place.start, place.end) if isinstance(place, Street) else (place.site or place.id,) * 2
    ends = ends[::-1] if turned else ends
    points = [network.junctions[end] for end in ends] if network.has_coordinates else []
    order = -1 if network.geographic else 1
    return [*map(as_text, ends), *(number_text(at) for point in points for at in point[::order])]


class ReportRow(NamedTuple):
    """One row. An unserved stop has no visit."""

    kind: str
    place: Place
    visit: Visit | None
    note: str = ""
    turned: bool = False
    number: int | None = None
    """Among the stops that its route serves, from 1."""


def route_entries(problem: Problem, route: Route) -> list[ReportRow]:
    return list(_street_entries(problem, route) if problem.has_streets else _entries(route))


def unserved_entries(plan: Plan) -> list[ReportRow]:
    return [ReportRow(UNSERVED, left.stop, None, left.reason) for left in plan.unserved]


def carried(problem: Problem, place: Place) -> list[tuple[str, str]]:
    """The place's filled cells in the input's other columns, each with its header."""
    cells = zip(problem.extra_columns, place.extra, strict=False)
    return [(header, cell) for header, cell in cells if cell]


def _entries(route: Route) -> Iterator[ReportRow]:
    """A stop's broken rules are on its own row, and those of the whole route on the first."""
    broken: dict[str | None, list[str]] = {}
    for violation in route.broken:
        broken.setdefault(violation.stop.id if violation.stop else None, []).append(violation.text)
    for at, visit in enumerate(route.visits):
        if isinstance(place := visit.place, Stop):
            yield ReportRow(STOP, place, visit, "; ".join(broken.get(place.id, ())), number=at)
        else:
            yield ReportRow(DEPOT, place, visit, "" if at else "; ".join(broken.get(None, ())))


def _street_entries(problem: Problem, route: Route) -> Iterator[ReportRow]:
    """Each row's leg is its own street, so the way between two served streets is spelled out."""
    entries = _entries(route)
    yield next(entries)
    distance, load = 0.0, route.load
    for (street, turned), served in driven(problem, route):
        if served:
            entry = next(entries)
            assert entry.visit
            distance, load = entry.visit.distance, entry.visit.load
            yield entry._replace(visit=entry.visit._replace(leg=street.length), turned=turned)
        else:
            distance += street.length
            visit = Visit(street, street.length, distance, load, None)
            yield ReportRow(DEADHEAD, street, visit, turned=turned)
    for home in entries:
        yield home._replace(visit=home.visit and home.visit._replace(leg=0.0))
