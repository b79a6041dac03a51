"""The routes CSV: one row for each visit, in driving order, and unserved stops last."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vrpstudio.formats.cells import as_text, from_text, number_text, quoted
from vrpstudio.formats.limits import MOST_PLACES
from vrpstudio.formats.numbers import NumberReader
from vrpstudio.formats.source import Source
from vrpstudio.formats.stops_csv import (
    carried_cells,
    carried_headers,
    coordinate_columns,
    demand_columns,
    detail_columns,
    load_headers,
)
from vrpstudio.formats.table import Row, Table, csv_bytes, read_table
from vrpstudio.formats.vocabulary import phrase
from vrpstudio.model import Depot, Itinerary, Place, Plan, Problem, Route, Stop, Visit
from vrpstudio.model.words import clock

KEY_HEADERS = ("route", "vehicle", "sequence", "kind", "id")
TIME_HEADERS = ("arrival", "wait", "start", "departure")
DECIMALS = 6  # of distances and times: enough that the legs still add up to the total


class Stranger(NamedTuple):
    """Something that a plan names and the problem lacks."""

    where: str
    what: str


def routes_csv(plan: Plan) -> bytes:
    problem = plan.problem
    place_columns = {**coordinate_columns(problem), **demand_columns(problem)}
    details = {f: c for f, c in detail_columns(problem).items() if any(map(c, problem.places))}
    figures = [*load_headers(problem, "load"), "leg_distance", "distance"]
    figures += TIME_HEADERS if problem.has_clock else ()
    headers = [*KEY_HEADERS, "name", *place_columns, *figures, "note", *details]

    def row(keys: Sequence[str], place: Place, figures: Sequence[str], note: str) -> list[str]:
        return [
            *map(as_text, (*keys, place.id, place.name)),
            *(cell(place) for cell in place_columns.values()),
            *figures,
            as_text(note),
            *(cell(place) for cell in details.values()),
            *carried_cells(problem, place),
        ]

    rows = [[*headers, *carried_headers(problem, headers)]]
    for route in plan.routes:
        for sequence, visit in enumerate(route.visits):
            kind = "stop" if isinstance(visit.place, Stop) else "depot"
            keys = (str(route.number), route.vehicle.id, str(sequence), kind)
            rows.append(row(keys, visit.place, _figures(problem, visit), _note(route, sequence)))
    for left in plan.unserved:
        rows.append(row(("", "", "", "unserved"), left.stop, [""] * len(figures), left.reason))
    return csv_bytes(rows)


def _figures(problem: Problem, visit: Visit) -> list[str]:
    cells = [*map(number_text, visit.load), _rounded(visit.leg), _rounded(visit.distance)]
    if timing := visit.timing:
        on_clock = problem.clock_times or problem.travel.geographic
        time = clock if on_clock else _rounded
        wait = _rounded(round(timing.wait, 1) if on_clock else timing.wait)
        cells += [time(timing.arrival), wait, time(timing.start), time(timing.departure)]
    return cells


def _rounded(value: float) -> str:
    return number_text(round(value, DECIMALS))


def _note(route: Route, sequence: int) -> str:
    """A stop's broken rules are on its own row, and those of the whole route on the first."""
    stop = route.stops[sequence - 1] if 0 < sequence <= len(route.stops) else None
    if sequence and not stop:
        return ""
    return "; ".join(breach.text for breach in route.broken if breach.stop == stop)


def read_routes_csv(source: Source, problem: Problem) -> tuple[list[Itinerary], list[Stranger]]:
    """Only `route` and `id` are needed. Stops follow `sequence` if there is one, else the rows."""
    table = read_table(source, _count_keys, most_rows=3 * MOST_PLACES)
    headers = [phrase(header) for header in table.headers]
    column = {key: headers.index(key) for key in KEY_HEADERS if key in headers}
    if missing := [key for key in ("route", "id") if key not in column]:
        raise source.error(
            f"there is no column '{missing[0]}': choose a routes CSV, with the columns route "
            "and id, or a .sol file"
        )
    routes = _rows_by_route(table, column)
    numbered = all(label.isdecimal() and len(label) < 10 and label[0] != "0" for label in routes)
    itineraries, strangers = [], list[Stranger]()
    for label, rows in routes.items():
        places = list(_known_places(problem, rows, column, strangers))
        stops = tuple(place.id for place in places if isinstance(place, Stop))
        depot = next((place.id for place in places if isinstance(place, Depot)), None)
        vehicle = from_text(rows[0].cells[column["vehicle"]]) if "vehicle" in column else ""
        if all(known.id != vehicle for known in problem.fleet):
            vehicle = vehicle.removesuffix(".0")  # as a data frame saves a column with blanks
        if stops:
            number = int(label) if numbered else None
            itineraries.append(Itinerary(stops, vehicle or None, depot, number))
    return itineraries, strangers


def _count_keys(cells: Sequence[str]) -> int:
    return len({phrase(cell) for cell in cells}.intersection(KEY_HEADERS))


def _rows_by_route(table: Table, column: dict[str, int]) -> dict[str, list[Row]]:
    order: list[float | None] = [row.number for row in table.rows]
    if (sequence := column.get("sequence")) is not None:
        order = NumberReader(table, (sequence,)).read(sequence, "sequence")
    routes: dict[str, list[tuple[float, Row]]] = {}
    for position, row in zip(order, table.rows, strict=True):
        if label := row.cells[column["route"]].removesuffix(".0"):
            if position is None:
                text = "the sequence is blank: give the stop's place in its route"
                raise table.error(text, row, sequence)
            routes.setdefault(label, []).append((position, row))
        elif "kind" in column and row.cells[column["kind"]].casefold() == "stop":
            text = "the route is blank: fill it in, or make the row's kind 'unserved'"
            raise table.error(text, row, column["route"])
    return {label: [row for _, row in sorted(visits)] for label, visits in routes.items()}


def _known_places(
    problem: Problem, rows: Sequence[Row], column: dict[str, int], strangers: list[Stranger]
) -> Iterator[Place]:
    for row in rows:
        id = from_text(row.cells[column["id"]])
        was_depot = "kind" in column and row.cells[column["kind"]].casefold() == "depot"
        place = problem.place(id) if id in problem.index else None
        if place and not (was_depot and isinstance(place, Stop)):
            yield place
        else:
            what = f"{'depot' if was_depot else 'stop'} {quoted(id)}"
            strangers.append(Stranger(f"row {row.number}", what))
