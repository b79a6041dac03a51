"""The routes CSV: one row for each visit, in driving order, and unserved stops last.

In a street job there is a row for every street driven, whether it is served or only passed along.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vrpstudio.formats.cells import as_text, number_text
from vrpstudio.formats.junctions import junction_cells, junction_headers, shown_id
from vrpstudio.formats.stops_csv import (
    carried_cells,
    carried_headers,
    coordinate_columns,
    demand_columns,
    detail_columns,
    load_headers,
)
from vrpstudio.formats.table import csv_bytes
from vrpstudio.model import Place, Plan, Problem, Route, Stop, Visit
from vrpstudio.model.words import clock
from vrpstudio.travel import driven

KEY_HEADERS = ("route", "vehicle", "sequence", "kind", "id")
TIME_HEADERS = ("arrival", "wait", "start", "departure")
DEADHEAD = "deadhead"
DECIMALS = 6  # of distances and times: enough that the legs still add up to the total


class Entry(NamedTuple):
    """One row. An unserved stop has no visit."""

    kind: str
    place: Place
    visit: Visit | None
    note: str = ""
    turned: bool = False


def routes_csv(plan: Plan) -> bytes:
    problem = plan.problem
    coordinates, demands = coordinate_columns(problem), demand_columns(problem)
    details = {f: c for f, c in detail_columns(problem).items() if any(map(c, problem.places))}
    figures = [*load_headers(problem, "load"), "leg_distance", "distance"]
    figures += TIME_HEADERS if problem.has_clock else ()
    where = [*junction_headers(problem), *coordinates]
    headers = [*KEY_HEADERS, "name", *where, *demands, *figures, "note", *details]

    def row(keys: Sequence[str], entry: Entry) -> list[str]:
        place, passing = entry.place, entry.kind == DEADHEAD
        done = _figures(problem, entry.visit) if entry.visit else []
        return [
            *map(as_text, (*keys, entry.kind, shown_id(place), place.name)),
            *junction_cells(problem, place, entry.turned),
            *(cell(place) for cell in coordinates.values()),
            *("" if passing else cell(place) for cell in demands.values()),
            *done,
            *[""] * (len(figures) - len(done)),
            as_text(entry.note),
            *("" if passing else cell(place) for cell in details.values()),
            *carried_cells(problem, place),
        ]

    rows = [[*headers, *carried_headers(problem, headers)]]
    for route in plan.routes:
        entries = _street_entries(problem, route) if problem.has_streets else _entries(route)
        for sequence, entry in enumerate(entries):
            rows.append(row((str(route.number), route.vehicle.id, str(sequence)), entry))
    for left in plan.unserved:
        rows.append(row(("", "", ""), Entry("unserved", left.stop, None, left.reason)))
    return csv_bytes(rows)


def _entries(route: Route) -> Iterator[Entry]:
    for sequence, visit in enumerate(route.visits):
        kind = "stop" if isinstance(visit.place, Stop) else "depot"
        yield Entry(kind, visit.place, visit, _note(route, sequence))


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


def _figures(problem: Problem, visit: Visit) -> list[str]:
    cells = [*map(number_text, visit.load), _rounded(visit.leg), _rounded(visit.distance)]
    if (timing := visit.timing) and math.isfinite(timing.departure):
        on_clock = problem.clock_times or problem.travel.geographic
        time = clock if on_clock else _rounded
        wait = _rounded(round(timing.wait, 1) if on_clock else timing.wait)
        cells += [time(timing.arrival), wait, time(timing.start), time(timing.departure)]
    return cells


def _rounded(value: float) -> str:
    """Blank where there is no way, which the route's note says."""
    return number_text(round(value, DECIMALS)) if math.isfinite(value) else ""


def _note(route: Route, sequence: int) -> str:
    """A stop's broken rules are on its own row, and those of the whole route on the first."""
    stop = route.stops[sequence - 1] if 0 < sequence <= len(route.stops) else None
    if sequence and not stop:
        return ""
    return "; ".join(breach.text for breach in route.broken if breach.stop == stop)
