"""A table of stops and depots, one to a row, read as a problem."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from vrpstudio.formats.cells import (
    NO,
    YES,
    from_text,
    is_clock,
    parse_flag,
    parse_time,
    quoted,
)
from vrpstudio.formats.columns import (
    GEOGRAPHIC,
    PLANAR,
    Roles,
    assign_roles,
    count_fields,
    header_list,
    mention_passed_over,
)
from vrpstudio.formats.depots import with_depots
from vrpstudio.formats.fleet_columns import minutes_in_unit, read_fleet_columns, without_varying
from vrpstudio.formats.numbers import NumberReader
from vrpstudio.formats.options import ReadOptions, apply_options
from vrpstudio.formats.source import Source
from vrpstudio.formats.table import Row, Table, read_table, row_list
from vrpstudio.formats.vocabulary import phrase, vocabulary
from vrpstudio.model import Problem, Stop, place_flaws
from vrpstudio.model.validation import Flaw
from vrpstudio.travel import Globe, Plane

WINDOW = ("window_start", "window_end")
TEXT_FIELDS = ("id", "name", "kind", "address", "optional", "skills")


def read_stops_table(source: Source, options: ReadOptions) -> Problem:
    table = read_table(source, partial(count_fields, chosen=options.column))
    return problem_from_table(table, options)


def problem_from_table(table: Table, options: ReadOptions) -> Problem:
    roles = assign_roles(table, options.column)
    _check_it_lists_stops(table, roles)
    table = _without_totals(table, roles)
    if not table.rows:
        raise table.source.error("there are no rows under the header: add a row for each stop")
    ids, roles = _ids(table, roles)
    is_depot = _depot_marks(table, roles)
    numeric = (at for field, at in roles.column.items() if field not in TEXT_FIELDS)
    numbers = NumberReader(table, tuple(numeric))
    mention_passed_over(table, roles)
    roles = without_varying(table, roles, is_depot)
    extra = _carried_columns(table, roles)
    places = _places(numbers, roles, ids, extra)
    _mention_doubts(table, roles, places, is_depot)
    windows = (table.cells(roles.column[field]) for field in WINDOW if field in roles.column)
    problem = Problem(
        depots=(),
        stops=tuple(places),
        travel=Globe() if roles.axes == GEOGRAPHIC else Plane(),
        loads=tuple(field.partition("_")[2] for field in roles.demands) or ("",),
        clock_times=roles.axes == GEOGRAPHIC or any(any(map(is_clock, c)) for c in windows),
        extra_columns=tuple(table.headers[at] for at in extra),
        columns=tuple(
            (field, table.headers[roles.column[field]])
            for field in sorted(roles.column, key=roles.column.__getitem__)
        ),
    )
    depots = [place for place, marked in zip(places, is_depot, strict=True) if marked]
    return apply_options(with_depots(problem, depots), read_fleet_columns(numbers, roles, options))


def _check_it_lists_stops(table: Table, roles: Roles) -> None:
    if {"route", "sequence", "leg_distance"} <= set(table.headers):
        raise table.source.error("it holds routes: open the file of stops that they were made for")
    if not roles.axes and (len(roles.column) < 2 or not roles.column.keys() & set(TEXT_FIELDS)):
        raise table.source.error(
            f"no stops were found under {header_list(table)}. It needs a header row with "
            "lat and lon, or x and y (--column FIELD=HEADER names others), or must be in the "
            "VRPLIB or OR-Library layout"
        )


def _without_totals(table: Table, roles: Roles) -> Table:
    """A business may be called Total, so a row with coordinates is kept unless it is a sum."""
    labels = vocabulary().total
    axes = [roles.column[axis] for axis in roles.axes]

    def is_total(row: Row) -> bool:
        last, placed = row is table.rows[-1], any(row.cells[at] for at in axes)
        if not last and (placed or not axes):
            return False
        label = phrase(next(cell for cell in row.cells if cell))
        if placed or not axes:
            return label in labels and (not axes or _sums_the_rest(table, axes[0]))
        return label.partition(" ")[0] in labels or any(phrase(c) in labels for c in row.cells)

    totals = [row for row in table.rows if is_total(row)]
    if not totals:
        return table
    table.warn(f"Passed over as totals: {row_list(totals)}.")
    numbers = {row.number for row in totals}
    return replace(table, rows=[row for row in table.rows if row.number not in numbers])


def _sums_the_rest(table: Table, column: int) -> bool:
    *rest, last = NumberReader(table, (column,)).read(column, "coordinate", small=True)
    total = math.fsum(value or 0 for value in rest)
    return len(rest) > 2 and math.isclose(total, last or 0, rel_tol=1e-4)


def _ids(table: Table, roles: Roles) -> tuple[list[str], Roles]:
    """Each row's id. A guessed column that cannot serve gives way to numbering."""
    numbered = [str(number) for number in range(1, len(table.rows) + 1)]
    if (column := roles.column.get("id")) is None:
        return numbered, roles
    seen: dict[str, int] = {}
    for row in table.rows:
        id = from_text(row.cells[column])
        if id and id not in seen:
            seen[id] = row.number
            continue
        fault = f"id {quoted(id)} is also in row {seen[id]}" if id else "the id is blank"
        if "id" not in roles.guessed:
            raise table.error(f"{fault}: give each row its own", row, column)
        table.warn(
            f"Column {quoted(table.headers[column])} cannot give the ids (row {row.number}: "
            f"{fault}), so the rows are numbered from 1."
        )
        return numbered, replace(roles, column={f: c for f, c in roles.column.items() if f != "id"})
    return list(seen), roles


def _depot_marks(table: Table, roles: Roles) -> list[bool]:
    if (column := roles.column.get("kind")) is None:
        return [False] * len(table.rows)
    known, cells = vocabulary(), [cell.casefold() for cell in table.cells(column)]
    if set(cells) <= YES | NO:
        return [cell in YES for cell in cells]
    for row, cell in zip(table.rows, cells, strict=True):
        if cell and cell not in known.depot and cell not in known.stop:
            if "kind" in roles.guessed:
                break
            text = f"kind {quoted(row.cells[column])} is not known: write depot or stop"
            raise table.error(text, row, column)
    return [cell in known.depot for cell in cells]


def _carried_columns(table: Table, roles: Roles) -> list[int]:
    """The columns that no field holds. A "type" that says more than depot or stop is one."""
    used, known = set(roles.column.values()), vocabulary()
    if (kind := roles.column.get("kind")) is not None:
        plain = known.depot | known.stop | YES | NO
        used -= {kind} if {cell.casefold() for cell in table.cells(kind)} - plain else set()
    return [at for at in range(len(table.headers)) if at not in used]


def _places(
    numbers: NumberReader, roles: Roles, ids: Sequence[str], extra: Sequence[int]
) -> list[Stop]:
    """Every row as a stop, depots too."""
    table, places = numbers.table, []
    fields = _fields(numbers, roles)
    for at, row in enumerate(table.rows):
        given = {
            field: value for field, values in fields.items() if (value := values[at]) is not None
        }
        place = Stop(ids[at], **given, extra=tuple(from_text(row.cells[c]) for c in extra))
        for flaw in place_flaws(place, roles.axes == GEOGRAPHIC):
            text = flaw.text.replace("?", "? If so, exchange their headers")
            raise table.error(text, row, _column_at_fault(roles, place, flaw))
        places.append(place)
    return places


def _column_at_fault(roles: Roles, place: Stop, flaw: Flaw) -> int | None:
    if flaw.field != "demand":
        return roles.column.get(flaw.field)
    return next(
        roles.column[field]
        for field, amount in zip(roles.demands, place.demand, strict=True)
        if any(place_flaws(Stop(place.id, demand=(amount,)), False))
    )


def _fields(numbers: NumberReader, roles: Roles) -> dict[str, list[Any]]:
    """A value for every row, under each field of `Stop` that the table has. None is a blank."""
    table, column = numbers.table, roles.column
    fields: dict[str, list[Any]] = {}
    for name, axis in zip(PLANAR, roles.axes, strict=False):
        fields[name] = numbers.read(column[axis], axis, small=roles.axes == GEOGRAPHIC)
        if None in fields[name]:
            row = table.rows[fields[name].index(None)]
            raise table.error(f"{axis} is blank: fill it in, or delete the row", row, column[axis])
    if demands := [numbers.read(column[field], field) for field in roles.demands]:
        fields["demand"] = [tuple(a or 0.0 for a in each) for each in zip(*demands, strict=True)]
    for field, at in column.items():
        if field in ("name", "address"):
            fields[field] = [from_text(cell) for cell in table.cells(at)]
        elif field in (*WINDOW, "service"):
            fields[field] = _times(numbers, at, field)
        elif field == "profit":
            fields[field] = numbers.read(at, field)
        elif field == "optional":
            flags = numbers.read(at, field, lambda cell, _: parse_flag(cell))
            fields[field] = [bool(flag) for flag in flags]
        elif field == "skills":
            fields[field] = [_skills(cell) for cell in table.cells(at)]
    return fields


def _times(numbers: NumberReader, column: int, field: str) -> list[float | None]:
    unit = minutes_in_unit(numbers.table.headers[column])

    def parse(cell: str, decimal: str | None) -> float:
        return parse_time(cell, decimal) * (1 if is_clock(cell) else unit)

    return numbers.read(column, field, parse)


def _skills(cell: str) -> frozenset[str]:
    return frozenset(filter(None, map(str.strip, re.split("[,;|]", from_text(cell)))))


def _mention_doubts(
    table: Table, roles: Roles, places: Sequence[Stop], is_depot: Sequence[bool]
) -> None:
    if roles.axes == PLANAR and _look_like_degrees(places):
        x, y = (table.headers[roles.column[axis]] for axis in PLANAR)
        table.warn(
            f"{quoted(x)} and {quoted(y)} look like degrees, but are taken as points in a plane. "
            "For kilometres, head them lon and lat, or name them with --column."
        )
    # Where no depot is marked, a first row without demand gets a warning of its own.
    exempt = is_depot if any(is_depot) else [True, *is_depot[1:]]
    demands = [roles.column[field] for field in roles.demands]
    rows = [row for row, skip in zip(table.rows, exempt, strict=True) if not skip]
    if demands and (blank := [row for row in rows if not any(row.cells[at] for at in demands)]):
        table.warn(f"The demand is blank, and taken as 0, in {row_list(blank)}.")
    ends = [place.window_end for place in places if place.window_end < math.inf]
    if roles.axes == GEOGRAPHIC and ends and max(ends) <= 24:
        table.warn(
            "Every window closes by 00:24, because plain numbers are minutes from midnight. "
            "If hours were meant, write them as 8:00."
        )


def _look_like_degrees(places: Sequence[Stop]) -> bool:
    """Finely given points, close together, far from the origin, and within the globe's range."""
    xs, ys = [place.x or 0.0 for place in places], [place.y or 0.0 for place in places]
    nearer, farther = sorted(max(map(abs, axis)) for axis in (xs, ys))
    spread = max(max(axis) - min(axis) for axis in (xs, ys))
    fine = sum(round(value, 2) != value for value in xs + ys) > len(places)
    return fine and nearer <= 90 and farther <= 180 and spread < min(20, farther / 2)
