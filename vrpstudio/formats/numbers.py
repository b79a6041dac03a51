"""Columns of numbers. Whether "1.200" is twelve hundred is decided by the rest of its column."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from vrpstudio.formats.cells import COMMA, POINT, number_text, parse_number, quoted, readings
from vrpstudio.formats.table import Table

Parse = Callable[[str, str | None], float]


@dataclass(frozen=True)
class NumberReader:
    table: Table
    columns: tuple[int, ...]
    """Every column of numbers that will be read: their spelling is evidence for each other."""

    def read(
        self, column: int, field: str, parse: Parse = parse_number, small: bool = False
    ) -> list[float | None]:
        """The column's values, None where blank. `small` values have no thousands."""
        cells = self.table.cells(column)
        distinct = [cell for cell in dict.fromkeys(cells) if cell]
        values: dict[str, float] = {}
        doubtful = [cell for cell in distinct if _is_doubtful(cell)]
        decimal = self._decimal_mark(column, doubtful[0]) if doubtful and not small else None
        for cell in distinct:
            try:
                values[cell] = parse(
                    cell, (COMMA if COMMA in cell else POINT) if small else decimal
                )
            except ValueError as error:
                remedy = "correct the cell"
                if cell in doubtful:
                    remedy = "write it with no thousands mark, or with a fourth decimal"
                row = self.table.rows[cells.index(cell)]
                raise self.table.error(f"{field} {error}: {remedy}", row, column) from None
        return [values.get(cell) for cell in cells]

    def _decimal_mark(self, column: int, doubtful: str) -> str | None:
        if own := _marks(self.table.cells(column)):
            return own.pop() if len(own) == 1 else None
        separator, others = self.table.separator_of(column), self._marks_anywhere
        if POINT in doubtful and separator == "," and COMMA not in others:
            return POINT
        if len(others) == 1:
            (mark,) = others
        elif not others and POINT in doubtful and separator != ";":
            mark = POINT
        else:
            return None
        self.table.warn(
            f"In column {quoted(self.table.headers[column])}, {quoted(doubtful)} could be read "
            f"two ways, and was taken as {number_text(parse_number(doubtful, mark))}."
        )
        return mark

    @cached_property
    def _marks_anywhere(self) -> set[str]:
        return _marks(cell for column in self.columns for cell in self.table.cells(column)[:1000])


def _is_doubtful(cell: str) -> bool:
    return cell[-4:-3] in (POINT, COMMA) and len(set(readings(cell).values())) > 1


def _marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks shown by cells that can be read only one way."""
    return {mark for cell in set(cells) if len(marks := readings(cell)) == 1 for mark in marks}
