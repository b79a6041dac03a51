"""A routes CSV read back as itineraries, whoever wrote or edited it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vrpstudio.formats.limits import MOST_PLAN_ROWS
from vrpstudio.formats.reports.entries import DEADHEAD, shown_id
from vrpstudio.formats.reports.routes_csv import KEY_HEADERS
from vrpstudio.formats.text.cells import from_text, quoted
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import Row, Table, read_table
from vrpstudio.formats.text.vocabulary import phrase
from vrpstudio.model import Depot, Itinerary, Place, Problem, Stop

Call = tuple[Row, Place]


class Stranger(NamedTuple):
    """Something that a plan names and the problem lacks."""

    where: str
    what: str


def read_routes_csv(source: Source, problem: Problem) -> tuple[list[Itinerary], list[Stranger]]:
    """Only `route` and `id` are needed. Stops follow `sequence` if there is one, else the rows."""
    table = read_table(source, _count_keys, most_rows=MOST_PLAN_ROWS)
    headers = [phrase(header) for header in table.headers]
    column = {key: headers.index(key) for key in (*KEY_HEADERS, "from", "to") if key in headers}
    if missing := [key for key in ("route", "id") if key not in column]:
        raise source.error(
            f"there is no column '{missing[0]}': choose a routes CSV, with the columns route "
            "and id, or a .sol file"
        )
    routes = _rows_by_route(table, column)
    numbered = all(label.isdecimal() and len(label) < 10 and label[0] != "0" for label in routes)
    reader = _RouteReader(problem, table, column)
    itineraries = [
        reader.itinerary(rows, int(label) if numbered else None) for label, rows in routes.items()
    ]
    return [itinerary for itinerary in itineraries if itinerary.stops], reader.strangers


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


@dataclass
class _RouteReader:
    problem: Problem
    table: Table
    column: dict[str, int]
    strangers: list[Stranger] = field(default_factory=list)

    def itinerary(self, rows: Sequence[Row], number: int | None) -> Itinerary:
        calls = list(self._calls(rows))
        served = [(row, place) for row, place in calls if isinstance(place, Stop)]
        if not served:
            return Itinerary(())
        for row, place in calls[1:-1]:
            if isinstance(place, Depot):
                self._note(row, f"a call at depot {quoted(shown_id(place))} in mid-route")
        start, end = (p if isinstance(p, Depot) else None for _, p in (calls[0], calls[-1]))
        vehicle, depot = self._vehicle_type(rows[0], start, end)
        stops = tuple(place.id for _, place in served)
        turned = self._turned(served) if self.problem.has_streets else None
        return Itinerary(stops, vehicle, depot, number, turned)

    def _cell(self, row: Row, key: str) -> str:
        return from_text(row.cells[self.column[key]]) if key in self.column else ""

    def _note(self, row: Row, what: str) -> None:
        self.strangers.append(Stranger(f"row {row.number}", what))

    def _calls(self, rows: Sequence[Row]) -> Iterator[Call]:
        """The rows that name a place. The way between streets is worked out afresh."""
        problem = self.problem
        depots = {shown_id(depot): depot for depot in problem.depots}
        for row in rows:
            id, kind = self._cell(row, "id"), self._cell(row, "kind").casefold()
            place = problem.place(id) if id in problem.index else None
            if kind == "depot" and not isinstance(place, Depot):
                place = depots.get(id)
            if kind == DEADHEAD:
                continue
            if place:
                yield row, place
            else:
                noun = "required street" if problem.has_streets else "stop"
                self._note(row, f"{'depot' if kind == 'depot' else noun} {quoted(id)}")

    def _vehicle_type(
        self, row: Row, start: Depot | None, end: Depot | None
    ) -> tuple[str | None, str | None]:
        """The ids of the route's vehicle and depot. A fleet of one row answers to any name."""
        fleet, vehicle = [known.id for known in self.problem.fleet], self._cell(row, "vehicle")
        if vehicle not in fleet:
            vehicle = vehicle.removesuffix(".0")  # as a data frame saves a column with blanks
        chosen = vehicle if len(fleet) > 1 else ""
        fitting = [
            vehicle_type
            for vehicle_type in self.problem.vehicle_types
            if chosen in ("", vehicle_type.vehicle.id)
            and start in (None, vehicle_type.start)
            and (end is None or vehicle_type.end in (None, end))
        ]
        if not fitting:
            ends = (("starts", start), ("ends", end)) if chosen in ("", *fleet) else ()
            how = " and ".join(f"{verb} at {quoted(shown_id(at))}" for verb, at in ends if at)
            which = f"vehicle {quoted(chosen)}" if chosen else "a vehicle"
            self._note(row, f"{which} that {how}" if how else which)
            return vehicle or None, start.id if start else None
        first = fitting[0]
        if len(fitting) > 1:
            self.table.warn(
                f"The route at row {row.number} does not say which vehicle or depot it has, so it "
                f"was given {quoted(first.vehicle.id)} at {quoted(shown_id(first.start))}."
            )
        if len(self.problem.vehicle_types) == 1:
            return vehicle or None, start.id if start else None
        return first.key

    def _turned(self, served: Sequence[Call]) -> frozenset[str] | None:
        """None, which leaves the directions to the evaluator, unless every row gives one."""
        turned, complete = set(), True
        for row, street in served:
            start, end = self._cell(row, "from"), self._cell(row, "to")
            if (start, end) == street.junctions():
                continue
            if (end, start) == street.junctions():
                turned.add(street.id)
                continue
            complete = False
            if start or end:
                self._note(row, f"street {quoted(street.id)} from {quoted(start)} to {quoted(end)}")
        return frozenset(turned) if complete else None
