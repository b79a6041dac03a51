"""A matrix's cells: kept in little memory, and read as numbers a row at a time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from vrpstudio.formats.text.cells import COMMA, POINT, parse_number, quoted
from vrpstudio.formats.text.numbers import decimal_marks
from vrpstudio.formats.text.table import Row, Sheet
from vrpstudio.formats.text.times import parse_duration
from vrpstudio.model.fields import LARGEST
from vrpstudio.model.travel import Floats

NO_WAY = frozenset(
    {"-", "--", "–", "—", "x", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none"}
    | {"inf", "+inf", "infinity", "∞", "unreachable", "no route"}
)
"""What a cell may hold, in any case, for a leg that cannot be driven."""
NO_NUMBER = NO_WAY | {""}
_JOINT = "\0"  # which no text holds


def trimmed(row: Row) -> Row:
    cells, end = row.cells, len(row.cells)
    while end and not cells[end - 1]:
        end -= 1
    return row if end == len(cells) else Row(row.number, cells[:end])


class PackedRows(Sequence[Row]):
    """Trimmed rows, each kept as one string: a string for each cell takes ten times the room."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self._lines = [(number, _JOINT.join(cells).rstrip(_JOINT)) for number, cells in rows]

    def __len__(self) -> int:
        return len(self._lines)

    def __iter__(self) -> Iterator[Row]:
        return (Row(number, line.split(_JOINT)) for number, line in self._lines)

    def __getitem__(self, at: int | slice) -> Any:
        if isinstance(at, int):
            number, line = self._lines[at]
            return Row(number, line.split(_JOINT))
        part = PackedRows()
        part._lines = self._lines[at]
        return part


class LegReader:
    """Reads cells with the decimal mark that a sample of them shows.

    A blank is NaN, and a leg that cannot be driven is infinite. Values start at column `first`.
    """

    def __init__(self, sheet: Sheet, kind: str, sample: Iterable[str], first: int = 0) -> None:
        self._source, self._kind, self._first = sheet.source, kind, first
        marks = decimal_marks(sample)
        self._decimal = marks.pop() if len(marks) == 1 else None
        if self._decimal is None and sheet.separator != ";" and COMMA not in marks:
            self._decimal = POINT

    def of(self, row: Row) -> Floats:
        cells = row.cells[self._first :]
        values = self._plain(cells)
        for at in np.flatnonzero(~((values >= 0) & (values <= LARGEST))).tolist():
            values[at] = self.one(cells[at], row, at + self._first)
        return values

    def _plain(self, cells: list[str]) -> Floats:
        """What `float` reads rightly, many times faster than `one`, and NaN for the rest."""
        if self._decimal == POINT or POINT not in "".join(cells):
            if self._decimal == COMMA:
                cells = [cell.replace(COMMA, POINT) for cell in cells]
            with suppress(ValueError):
                return np.array(cells, float)
            with suppress(ValueError):
                return np.array(["nan" if c.casefold() in NO_NUMBER else c for c in cells], float)
        return np.full(len(cells), np.nan)

    def one(self, cell: str, row: Row, column: int) -> float:
        if cell.casefold() in NO_NUMBER:
            return math.inf if cell else math.nan
        try:
            parse = parse_duration if self._kind == "duration" else parse_number
            value = parse(cell, self._decimal)
            if not 0 <= value <= LARGEST:
                raise ValueError(f"{quoted(cell)} is {'negative' if value < 0 else 'too large'}")
        except ValueError as error:
            text = f"{self._kind} {error}: correct the cell, or write NA if there is no way"
            raise self._source.error(text, f"row {row.number}, column {column + 1}") from None
        return value
