"""A plan row by row, as every export lists it.

In a street job there is a row for every street driven, whether it is served or only passed along.
"""

from collections.abc import Iterator
from typing import NamedTuple

from vrpstudio.model import Place, Plan, Problem, Route, Stop, Visit
from vrpstudio.travel import driven

DEPOT, STOP, DEADHEAD, UNSERVED = "depot", "stop", "deadhead", "unserved"


class Entry(NamedTuple):
    """One row. An unserved stop has no visit."""

    kind: str
    place: Place
    visit: Visit | None
    note: str = ""
    turned: bool = False
    number: int | None = None
    """Among the stops that its route serves, from 1."""


def route_entries(problem: Problem, route: Route) -> list[Entry]:
    return list(_street_entries(problem, route) if problem.has_streets else _entries(route))


def unserved_entries(plan: Plan) -> list[Entry]:
    return [Entry(UNSERVED, left.stop, None, left.reason) for left in plan.unserved]


def carried(problem: Problem, place: Place) -> list[tuple[str, str]]:
    """The place's filled cells in the input's other columns, each with its header."""
    cells = zip(problem.extra_columns, place.extra, strict=False)
    return [(header, cell) for header, cell in cells if cell]


def _entries(route: Route) -> Iterator[Entry]:
    """A stop's broken rules are on its own row, and those of the whole route on the first."""
    broken: dict[str | None, list[str]] = {}
    for breach in route.broken:
        broken.setdefault(breach.stop.id if breach.stop else None, []).append(breach.text)
    for at, visit in enumerate(route.visits):
        if isinstance(place := visit.place, Stop):
            yield Entry(STOP, place, visit, "; ".join(broken.get(place.id, ())), number=at)
        else:
            yield Entry(DEPOT, place, visit, "" if at else "; ".join(broken.get(None, ())))


def _street_entries(problem: Problem, route: Route) -> Iterator[Entry]:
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
            yield Entry(DEADHEAD, street, visit, turned=turned)
    for home in entries:
        yield home._replace(visit=home.visit and home.visit._replace(leg=0.0))
