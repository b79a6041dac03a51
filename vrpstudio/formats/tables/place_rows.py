"""The cells of a table of stops, depots or junctions, read as places."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from vrpstudio.formats.headers.address_columns import lacks_position
from vrpstudio.formats.headers.claims import TEXT_FIELDS
from vrpstudio.formats.headers.columns import GEOGRAPHIC, PLANAR, Roles
from vrpstudio.formats.tables.fields import read_fields
from vrpstudio.formats.text.cells import BLANKS, from_text, parse_degrees, parse_number, quoted
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import BadCell, Row, Table
from vrpstudio.formats.text.times import WINDOW, on_a_clock, read_windows
from vrpstudio.formats.text.vocabulary import words_of
from vrpstudio.model import Problem, Stop, Travel, flaws_of
from vrpstudio.model.fields import Flaw, specs_of
from vrpstudio.travel import Globe

LOOK_IT_UP = "have its address looked up on a map, with --roads AREA.osm.pbf"


def read_ids(
    table: Table, roles: Roles, faults: list[BadCell] | None = None
) -> tuple[list[str], Roles]:
    """Each row's id. A guessed column that cannot serve gives way to numbering.

    Bad ids are added to `faults`, or else the first is raised.
    """
    numbered = [str(number) for number in range(1, len(table.rows) + 1)]
    if (column := roles.column.get("id")) is None:
        return numbered, roles
    ids, seen = list(map(from_text, table.cells(column))), dict[str, int]()
    for row, id in zip(table.rows, ids, strict=True):
        if id and id not in seen:
            seen[id] = row.number
            continue
        fault = f"id {quoted(id)} is also in row {seen[id]}" if id else "the id is blank"
        if "id" not in roles.guessed:
            error = table.error(f"{fault}: give each row its own", row, column)
            if faults is None:
                raise error
            faults.append(error)
            continue
        table.warn(
            f"Column {table.header(column)} cannot give the ids (row {row.number}: "
            f"{fault}), so the rows are numbered from 1."
        )
        return numbered, replace(roles, column={f: c for f, c in roles.column.items() if f != "id"})
    return ids, roles


def read_places(
    numbers: NumberReader,
    roles: Roles,
    ids: Sequence[str],
    extra: Sequence[int],
    need_coordinates: bool,
    by_address: bool = False,
) -> list[Stop]:
    """Every row as a stop, depots too. `by_address` lets an address stand in for degrees."""
    table, places = numbers.table, []
    fields = _fields(numbers, roles, need_coordinates, by_address)
    geographic, refused = roles.axes == GEOGRAPHIC, {fault.row for fault in numbers.faults or ()}
    suspect = not (all(ids) and _are_sound(fields, geographic))
    if extra:
        carried = (map(from_text, table.cells(at)) for at in extra)
        fields["extra"] = list(zip(*carried, strict=True))
    for row, id, *values in zip(table.rows, ids, *fields.values(), strict=True):
        place = Stop(id, **{f: v for f, v in zip(fields, values, strict=False) if v is not None})
        for flaw in flaws_of(place, geographic) if suspect and row.number not in refused else ():
            advice = " If so, exchange their headers" * bool(flaw.suspicion)
            column = _column_at_fault(roles, place, flaw)
            numbers.refuse(table.error(flaw.text, row, column, advice))
        places.append(place)
    return places


def read_columns(table: Table, roles: Roles) -> set[int]:
    """Those that the export gives from their fields, and so need not carry."""
    read = set(roles.column.values())
    for name, spec in specs_of(Stop).items():
        at = roles.column.get(name)
        if spec.was_carried and at is not None and table.headers[at] != name:
            table.warn(f"Column {table.header(at)} was taken as {name}.")
            read.remove(at)
    return read


def problem_with(
    table: Table, roles: Roles, stops: Iterable[Stop], travel: Travel, extra: Sequence[int]
) -> Problem:
    """The table's problem, as yet with no depots or fleet."""
    fields = sorted(roles.column, key=roles.column.__getitem__)
    return Problem(
        depots=(),
        stops=tuple(stops),
        travel=travel,
        loads=tuple(field.partition("_")[2] for field in roles.demands) or ("",),
        clock_times=isinstance(travel, Globe) or has_clock_times(table, roles),
        extra_columns=tuple(table.headers[at] for at in extra),
        columns=tuple((field, table.headers[roles.column[field]]) for field in fields),
    )


def _are_sound(fields: dict[str, list[Any]], geographic: bool) -> bool:
    """Whether no row has a flaw. Limits are ranges, so the extremes speak for all the rows."""
    starts, ends = (fields.get(field, ()) for field in WINDOW)
    windows = zip(starts, ends, strict=False)
    if any(end is not None and end < (start or 0) for start, end in windows):
        return False
    for field in fields.keys() - TEXT_FIELDS:
        values = fields[field]
        given = {a for each in values for a in each} if field == "demand" else set(values) - {None}
        given -= {math.inf} if field == "window_end" else set()
        for value in (min(given), max(given)) if given else ():
            if any(flaws_of(Stop("extreme", **{field: value}), geographic)):
                return False
    return True


def _column_at_fault(roles: Roles, place: Stop, flaw: Flaw) -> int | None:
    if flaw.field != "demand":
        return roles.column.get(flaw.field, roles.column.get("window"))
    return next(
        roles.column[field]
        for field, amount in zip(roles.demands, place.demand, strict=True)
        if any(flaws_of(Stop(place.id, demand=(amount,)), False))
    )


def _has_only_address(row: Row, roles: Roles) -> bool:
    at = roles.column.get("address")
    has_address = at is not None and row.cells[at] not in BLANKS
    return has_address and roles.axes == GEOGRAPHIC and lacks_position(row, roles)


def _fields(
    numbers: NumberReader, roles: Roles, need_coordinates: bool, by_address: bool
) -> dict[str, list[Any]]:
    """A value for every row, under each field of `Stop` that the table has. None is a blank."""
    table, column = numbers.table, roles.column
    fields: dict[str, list[Any]] = {}
    for name, axis in zip(PLANAR, roles.axes, strict=False):
        parse = parse_degrees if axis in GEOGRAPHIC else parse_number
        fields[name] = numbers.read(column[axis], axis, parse, small=axis in GEOGRAPHIC)
        if _counts_backwards(table.headers[column[axis]], axis, fields[name]):
            table.warn(f"As {table.header(column[axis])} says, its degrees are negative.")
            fields[name] = [value and -value for value in fields[name]]
        for row, value in zip(table.rows, fields[name], strict=True):
            if need_coordinates and value is None and row.cells[column[axis]] in BLANKS:
                addressed = _has_only_address(row, roles)
                remedy = LOOK_IT_UP if addressed else "delete the row"
                text = f"{axis} is blank: fill it in, or {remedy}"
                if not (addressed and by_address):
                    numbers.refuse(table.error(text, row, column[axis]))
    fields |= read_fields(numbers, column, Stop, roles.axes == GEOGRAPHIC)
    if demands := [numbers.read(column[field], field) for field in roles.demands]:
        fields["demand"] = [tuple(a or 0.0 for a in each) for each in zip(*demands, strict=True)]
    if "name" in column:
        fields["name"] = [from_text(cell) for cell in table.cells(column["name"])]
    if "window" in column:
        fields |= read_windows(numbers, column["window"])
    return fields


def _counts_backwards(header: str, axis: str, values: Sequence[float | None]) -> bool:
    """Whether it is "Longitude (W)" or "Latitude south", with no signs of its own."""
    sides = {"lat": {"s", "south"}, "lon": {"w", "west"}}.get(axis, set())
    words = set(words_of(header))
    one_side = words & sides and not words & {"n", "north", "e", "east"}
    return bool(one_side) and all((value or 0) >= 0 for value in values)


def has_clock_times(table: Table, roles: Roles) -> bool:
    """Whether any window is written as a time of day."""
    columns = [roles.column[field] for field in ("window", *WINDOW) if field in roles.column]
    return on_a_clock(table, columns)
