"""The cells of a table of stops, depots or junctions, read as places."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from vrpstudio.formats.cells import NO_LIMIT, from_text, is_clock, parse_flag, parse_time, quoted
from vrpstudio.formats.columns import GEOGRAPHIC, PLANAR, Roles
from vrpstudio.formats.numbers import NumberReader
from vrpstudio.formats.table import Table
from vrpstudio.formats.units import minutes_in_unit
from vrpstudio.formats.vocabulary import vocabulary
from vrpstudio.model import Stop, place_flaws
from vrpstudio.model.validation import Flaw
from vrpstudio.model.words import MINUTES_A_DAY

WINDOW = ("window_start", "window_end")
ANY_TIME = NO_LIMIT | {"-", "any", "any time", "anytime", "all day"}
_UNTIL = re.compile(r"\s*(?:[-–—]|\bto\b|\buntil\b)\s*", re.IGNORECASE)
_WITH_UNIT = re.compile(r"([\d.,]+)\s*([a-z]+)\.?", re.IGNORECASE)


def read_ids(table: Table, roles: Roles) -> tuple[list[str], Roles]:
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


def read_places(
    numbers: NumberReader,
    roles: Roles,
    ids: Sequence[str],
    extra: Sequence[int],
    need_coordinates: bool,
) -> list[Stop]:
    """Every row as a stop, depots too."""
    table, places = numbers.table, []
    fields = _fields(numbers, roles, need_coordinates)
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
        return roles.column.get(flaw.field, roles.column.get("window"))
    return next(
        roles.column[field]
        for field, amount in zip(roles.demands, place.demand, strict=True)
        if any(place_flaws(Stop(place.id, demand=(amount,)), False))
    )


def _fields(numbers: NumberReader, roles: Roles, need_coordinates: bool) -> dict[str, list[Any]]:
    """A value for every row, under each field of `Stop` that the table has. None is a blank."""
    table, column = numbers.table, roles.column
    fields: dict[str, list[Any]] = {}
    for name, axis in zip(PLANAR, roles.axes, strict=False):
        fields[name] = numbers.read(column[axis], axis, small=roles.axes == GEOGRAPHIC)
        if need_coordinates and None in fields[name]:
            row = table.rows[fields[name].index(None)]
            raise table.error(f"{axis} is blank: fill it in, or delete the row", row, column[axis])
    if demands := [numbers.read(column[field], field) for field in roles.demands]:
        fields["demand"] = [tuple(a or 0.0 for a in each) for each in zip(*demands, strict=True)]
    for field, at in column.items():
        if field in ("name", "address"):
            fields[field] = [from_text(cell) for cell in table.cells(at)]
        elif field in (*WINDOW, "service"):
            fields[field] = read_times(numbers, at, field)
        elif field == "window":
            fields |= _windows(numbers, at)
        elif field == "profit":
            fields[field] = numbers.read(at, field)
        elif field == "optional":
            flags = numbers.read(at, field, lambda cell, _: parse_flag(cell))
            fields[field] = [bool(flag) for flag in flags]
        elif field == "skills":
            fields[field] = [read_skills(cell) for cell in table.cells(at)]
    return fields


def read_times(numbers: NumberReader, column: int, field: str) -> list[float | None]:
    """Minutes, from clock times, from "10 min", or from numbers in the header's unit."""
    unit = minutes_in_unit(numbers.table.headers[column])
    return numbers.read(column, field, partial(_minutes, field=field, unit=unit))


def read_skills(cell: str) -> frozenset[str]:
    return frozenset(filter(None, map(str.strip, re.split("[,;|]", from_text(cell)))))


def has_clock_times(table: Table, roles: Roles) -> bool:
    """Whether any window is written as a time of day."""
    columns = [roles.column[field] for field in ("window", *WINDOW) if field in roles.column]
    cells = {cell for column in columns for cell in table.cells(column)}
    return any(is_clock(part) for cell in cells for part in _UNTIL.split(cell))


def _minutes(cell: str, decimal: str | None, field: str, unit: float) -> float:
    is_end = field.endswith("_end")
    if cell.casefold() in ANY_TIME:
        return math.inf if is_end or field == "max_duration" else 0.0
    if is_clock(cell):
        return parse_time(cell) or (MINUTES_A_DAY if is_end else 0.0)  # "until midnight"
    spelled = _WITH_UNIT.fullmatch(cell)
    if spelled and vocabulary().units.get(spelled[2].lower()) in ("hours", "minutes", "seconds"):
        return parse_time(spelled[1], decimal) * minutes_in_unit(f"({spelled[2]})")
    return parse_time(cell, decimal) * unit


def _windows(numbers: NumberReader, column: int) -> dict[str, list[float | None]]:
    """Both ends of cells such as "8:00-12:00" and "9 to 5pm"."""
    unit = minutes_in_unit(numbers.table.headers[column])

    def parse(field: str, cell: str, decimal: str | None) -> float:
        ends = ["", ""] if cell.casefold() in ANY_TIME else _UNTIL.split(cell)
        if len(ends) != len(WINDOW):
            raise ValueError(f"{quoted(cell)} is not one span of time, such as 8:00-12:00")
        return _minutes(_on_one_clock(*ends)[WINDOW.index(field)], decimal, field, unit)

    return {field: numbers.read(column, "window", partial(parse, field)) for field in WINDOW}


def _on_one_clock(start: str, end: str) -> tuple[str, str]:
    """In "1-5pm" and "8-12:30" the start is an hour, and in the first it is after noon."""
    if is_clock(start) and end.isdecimal():
        end += ":00"
    if is_clock(end) and start.isdecimal():
        start += ":00"
    borrows = re.search(r"p\.?\s?m\.?$", end, re.I) and re.fullmatch(r"(?:[1-9]|1[01]):\d\d", start)
    later = borrows and parse_time(f"{start} pm") < parse_time(end)
    return f"{start} pm" if later else start, end
