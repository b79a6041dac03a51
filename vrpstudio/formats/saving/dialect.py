"""Rows as CSV, with the separator and the decimal mark that the user chose."""

from collections.abc import Iterable, Sequence

from vrpstudio.formats.text.cells import COMMA, POINT, number_text, time_text
from vrpstudio.formats.text.table import csv_bytes


class _Number(str):
    """A cell whose point is a decimal mark, as that of an id such as "1.2" is not."""


def number_cell(value: float) -> str:
    return _Number(number_text(value))


def time_cell(value: float, on_clock: bool) -> str:
    return _Number(time_text(value, on_clock))


def table_bytes(rows: Iterable[Sequence[str]], separator: str, decimal: str) -> bytes:
    def marked(cell: str) -> str:
        if not isinstance(cell, _Number):
            return cell
        # A fourth decimal keeps "1,234" from being read as a thousand and more.
        return (cell + "0" * (cell[-4:-3] == POINT)).replace(POINT, decimal)

    if (separator, decimal) != (COMMA, POINT):
        rows = (list(map(marked, row)) for row in rows)
    return csv_bytes(rows, separator)
