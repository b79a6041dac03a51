"""Columns of a stops table that describe the whole problem, such as `capacity` and `vehicles`.

Each holds one value, on the depot's row or repeated on every row, and acts as its option does.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from vrpstudio.formats.headers.columns import Roles
from vrpstudio.formats.options import OPTIONS, ReadOptions
from vrpstudio.formats.text.cells import parse_flag, parse_limit, quoted, readings
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.times import read_duration
from vrpstudio.formats.text.units import different_units, km_in_unit, length_of_unit
from vrpstudio.model import InputError, Problem

SETTINGS = [name for name, option in OPTIONS.items() if option.in_column and name != "capacity"]


def without_varying(table: Table, roles: Roles, is_depot: Sequence[bool]) -> Roles:
    """Drop the roles of columns that say something about single stops, not about the fleet."""
    column = dict(roles.column)
    for field in filter(_is_setting, roles.column):
        cells = table.cells(column[field])
        values = {tuple(readings(cell).values())[:1] or cell.casefold() for cell in cells if cell}
        at_depots = [cell for cell, marked in zip(cells, is_depot, strict=True) if marked]
        if len(values) > 1 or (values and not any(at_depots or cells[:1]) and not all(cells[1:])):
            table.warn(
                f"Column {table.header(column.pop(field))} differs from row to row, so "
                f"it is not used. To set the fleet's {field}, give one value, on the depot's row."
            )
    return replace(roles, column=column)


def read_fleet_columns(numbers: NumberReader, roles: Roles, given: ReadOptions) -> ReadOptions:
    """What the table's columns say, leaving unread what the user's own options replace."""
    settings = {
        field: _setting(numbers, roles.column[field], field)
        for field in SETTINGS
        if field in roles.column and getattr(given, field) is None
    }
    capacity = list(given.capacity or ())
    for demand in (roles.demands or ["demand"])[len(capacity) :]:
        capacity.append(_capacity(numbers, roles, demand))
    while capacity and capacity[-1] is None:
        capacity.pop()
    limits = tuple(math.inf if limit is None else limit for limit in capacity)
    return ReadOptions(capacity=None if given.capacity == limits else limits, **settings)


def with_range_converted(problem: Problem, source: Source, given: ReadOptions) -> Problem:
    """Put a `max_distance` column in the unit of the distances, once that is known."""
    header = dict(problem.columns).get("max_distance")
    if header is None or given.max_distance is not None:
        return problem
    unit = length_of_unit(header, problem, source.warnings.append)
    fleet = tuple(replace(v, max_distance=v.max_distance * unit) for v in problem.fleet)
    return replace(problem, fleet=fleet)


def _is_setting(field: str) -> bool:
    return field in SETTINGS or field.partition("_")[0] == "capacity"


def _capacity(numbers: NumberReader, roles: Roles, demand: str) -> Any:
    table, column = numbers.table, roles.column.get(demand.replace("demand", "capacity", 1))
    if column is None and [demand] == roles.demands[:1]:
        column = roles.column.get("capacity")
    if column is None:
        return None
    headers = [table.headers[column], table.headers[roles.column.get(demand, column)]]
    if different_units(*headers):
        raise table.source.error(
            f"{quoted(headers[0])} and {quoted(headers[1])} are in different units: "
            "convert one of them, or give --capacity in the demand's unit"
        )
    return _setting(numbers, column, "capacity")


def _setting(numbers: NumberReader, column: int, field: str) -> Any:
    """The column's one value, checked as its option is, or None if it is blank."""
    table, header = numbers.table, numbers.table.headers[column]
    at, cell = next(((at, c) for at, c in enumerate(table.cells(column)) if c), (0, ""))
    if not cell:
        return None

    def parse(text: str, decimal: str | None) -> float:
        if field == "open_routes":
            return parse_flag(text)
        return parse_limit(text, decimal) * (km_in_unit(header) if field == "speed" else 1)

    value: Any = cell
    if field == "max_duration":
        value = read_duration(numbers, column, field, math.inf)[at]
    elif field not in ("rounding", "objective"):
        value = numbers.read(column, field, parse)[at]
    if field == "vehicles" and value == math.inf:
        return None
    try:
        ReadOptions(**{field: value})
    except InputError as error:
        raise table.error(str(error).removesuffix("."), table.rows[at], column) from None
    return value
