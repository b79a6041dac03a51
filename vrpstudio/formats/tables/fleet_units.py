"""The units of a fleet's columns, where no header ends with one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from vrpstudio.formats.headers.contents import sample
from vrpstudio.formats.tables.fleet_roles import SHIFT
from vrpstudio.formats.text.cells import readings
from vrpstudio.formats.text.table import Row, Table
from vrpstudio.formats.text.units import kind_of_unit
from vrpstudio.formats.text.vocabulary import vocabulary, words_of
from vrpstudio.model import Problem, Vehicle
from vrpstudio.model.fields import Unit, specs_of
from vrpstudio.model.words import clock

LONG_TIMES = ("max_duration", "overtime_after", "break_after")
_KINDS: dict[Unit | None, tuple[str, ...]] = {
    Unit.TIME: ("hours", "minutes", "seconds"),
    Unit.PER_HOUR: ("hours", "minutes", "seconds"),
    Unit.LENGTH: ("miles", "kilometres"),
    Unit.PER_LENGTH: ("miles", "kilometres"),
}
_HOURS = re.compile(r"([01]?\d|2[0-4])(?:[.,](0|5|25|75|00|15|30|45))?")
_MINUTES = {"5": 30, "25": 15, "75": 45, "15": 15, "30": 30, "45": 45}
_DASH = re.compile(r"( ?[-–] ?)")


def with_units(problem: Problem, table: Table, column: Mapping[str, int]) -> Table:
    """ "Max hours per day" is in hours. On a real day, so is a shift or a limit of 8."""
    headers, specs = list(table.headers), specs_of(Vehicle)
    is_real = problem.clock_times or problem.travel.geographic
    for field in column.keys() & specs.keys():
        at, kinds = column[field], _KINDS.get(specs[field].unit, ())
        named = [kind for kind in _units_in(headers[at]) if kind in kinds]
        if named and not kind_of_unit(headers[at]):
            headers[at] += f" ({named[0]})"
        elif is_real and field in LONG_TIMES and headers[at] != field and _are_hours(table, [at]):
            headers[at] += " (hours)"
    table = replace(table, headers=tuple(headers))
    shift = [column[field] for field in ("shift", *SHIFT) if field in column]
    by_numbers = not problem.clock_times and any(place.has_window for place in problem.places)
    if not is_real or by_numbers or not _are_hours(table, shift):
        return table
    return replace(table, rows=[_on_the_clock(row, shift) for row in table.rows])


def _units_in(header: str) -> list[str]:
    """One letter is too little to go by, unless it ends the header."""
    units, words = vocabulary().units, (word for word in words_of(header) if len(word) > 1)
    return [*filter(None, (kind_of_unit(header), *map(units.get, words)))]


def _are_hours(table: Table, columns: Sequence[int]) -> bool:
    """Whether their bare numbers are too small to be minutes. If so, it is said."""
    parts = (part for at in columns for cell in sample(table, at) for part in _DASH.split(cell))
    numbers = [part for part in parts if readings(part)]
    if any(_units_in(table.headers[at]) for at in columns):
        return False
    # Up to one, they may be Excel's parts of a day.
    if not all(map(_HOURS.fullmatch, numbers)) or all(_minutes(n) <= 60 for n in numbers):
        return False
    names = " and ".join(map(table.header, columns))
    table.doubt(f"The numbers under {names} were read as hours, not minutes.")
    return True


def _minutes(hours: str) -> int:
    """Both "8.5" and "8.30" are half past eight."""
    whole, _, part = hours.replace(",", ".").partition(".")
    return int(whole) * 60 + _MINUTES.get(part, 0)


def _on_the_clock(row: Row, columns: Sequence[int]) -> Row:
    cells = list(row.cells)
    for at in columns:
        parts = _DASH.split(cells[at])
        cells[at] = "".join(clock(_minutes(p)) if _HOURS.fullmatch(p) else p for p in parts)
    return Row(row.number, cells)
