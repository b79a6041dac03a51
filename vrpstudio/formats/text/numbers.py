"""Columns of numbers. Whether "1.200" is twelve hundred is decided by the rest of its column."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from vrpstudio.formats.text.cells import (
    BLANKS,
    COMMA,
    POINT,
    from_text,
    half_width,
    number_text,
    parse_degrees,
    parse_limit,
    parse_number,
    quoted,
    readings,
    without_unit,
)
from vrpstudio.formats.text.table import BadCell, Table
from vrpstudio.formats.text.units import KM_IN, kind_of_unit
from vrpstudio.formats.text.vocabulary import phrase, split_header, vocabulary

_PLAIN_LINES = re.compile(r"(?:(?:-?[0-9]{1,15}+(?:\.[0-9]++)?+)?+\n)*+")
_THREE_DECIMALS = re.compile(r"\.\d{3}\n")
_OTHER_DECIMALS = re.compile(r"\.(?:\d\d?|\d{4,})\n")

Value = TypeVar("Value")
Parse = Callable[[str, str | None], Value]


@dataclass(frozen=True)
class NumberReader:
    table: Table
    columns: tuple[int, ...]
    """Every column of numbers that will be read: their spelling is evidence for each other."""
    faults: list[BadCell] | None = None
    """Where bad cells are gathered, and read as blank. Without it, the first one is raised."""

    def refuse(self, fault: BadCell) -> None:
        if self.faults is None:
            raise fault from None
        self.faults.append(fault)

    def read(
        self, column: int, field: str, parse: Parse[float] = parse_number, small: bool = False
    ) -> list[float | None]:
        """The column's values, None where blank. `small` values have no thousands."""
        cells = self.table.cells(column)
        plain = parse in (parse_number, parse_limit, parse_degrees)
        if plain and _are_plain(cells, small):
            return [float(cell.replace(COMMA, POINT)) if cell else None for cell in cells]
        return self.read_as(column, field, parse, small, with_units=plain and not small)

    def read_as(
        self,
        column: int,
        field: str,
        parse: Parse[Value],
        small: bool = False,
        with_units: bool = False,
    ) -> list[Value | None]:
        """As `read`, for values of any type."""
        cells = self.table.cells(column)
        texts = {cell: half_width(from_text(cell)) for cell in dict.fromkeys(cells) if cell}
        flaws: dict[str, str] = {}
        if with_units:
            texts, flaws = self._without_units(column, texts)
        doubtful = dict.fromkeys(text for text in texts.values() if _is_doubtful(text))
        decimal = None
        if doubtful and not small:
            decimal = self._decimal_mark(column, texts.values(), next(iter(doubtful)))
        values: dict[str, Value] = {}
        for cell, text in texts.items():
            try:
                mark = (COMMA if COMMA in text else POINT) if small else decimal
                values[cell] = parse(text, mark)
            except ValueError as error:
                remedy = "correct the cell"
                if text in doubtful:
                    remedy = "write it with no thousands mark, or with a fourth decimal"
                flaws[cell] = f"{error}: {remedy}"
        for row, cell in zip(self.table.rows, cells, strict=True) if flaws else ():
            if cell in flaws:
                self.refuse(self.table.error(f"{field} {flaws[cell]}", row, column))
        return [values.get(cell) for cell in cells]

    def _without_units(
        self, column: int, texts: dict[str, str]
    ) -> tuple[dict[str, str], dict[str, str]]:
        """Each cell's number, and what is wrong with those whose unit is not the column's."""
        split = {cell: without_unit(text) for cell, text in texts.items() if text not in BLANKS}
        units = {unit: phrase(unit).removesuffix("s") or unit for _, unit in split.values()}
        own = split_header(self.table.headers[column]).unit.removesuffix("s")
        converted = own if kind_of_unit(self.table.headers[column]) in KM_IN else None
        units = {unit: name for unit, name in units.items() if _is_unit(unit) or name == converted}
        counts = Counter(units[unit] for _, unit in split.values() if unit in units)
        usual = own or next((name for name, _ in counts.most_common(1)), "")
        numbers, flaws = {}, {}
        for cell, (number, unit) in split.items():
            if units.get(unit, usual) != usual:
                flaws[cell] = f"{quoted(cell)} is not in the column's unit, {usual}: convert it"
            else:
                numbers[cell] = number if unit in units else texts[cell]
        return numbers, flaws

    def _decimal_mark(self, column: int, cells: Iterable[str], doubtful: str) -> str | None:
        if own := decimal_marks(cells):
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
            f"In column {self.table.header(column)}, {quoted(doubtful)} could be read "
            f"two ways, and was taken as {number_text(parse_number(doubtful, mark))}."
        )
        return mark

    @cached_property
    def _marks_anywhere(self) -> set[str]:
        return decimal_marks(cell for at in self.columns for cell in self.table.cells(at)[:1000])


def _are_plain(cells: Sequence[str], small: bool) -> bool:
    """Whether `float` reads them all rightly, as it does most columns, and many times faster."""
    lines = "\n".join(cells) + "\n"
    if POINT not in lines:
        lines = lines.replace(COMMA, POINT)
    if lines.count("\n") != len(cells) or not _PLAIN_LINES.fullmatch(lines):
        return False
    return small or not _THREE_DECIMALS.search(lines) or bool(_OTHER_DECIMALS.search(lines))


def _is_unit(text: str) -> bool:
    """Not miles, which only a header can have converted."""
    known, word = vocabulary(), phrase(text)
    counted = len(word) > 1 and not {word, f"{word}s"}.isdisjoint(known.fields["demand"])
    return known.units.get(word) == "amount" or word == "km" or counted or (bool(text) and not word)


def _is_doubtful(cell: str) -> bool:
    return cell[-4:-3] in (POINT, COMMA) and len(set(readings(cell).values())) > 1


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks shown by cells that can be read only one way."""
    return {mark for cell in set(cells) if len(marks := readings(cell)) == 1 for mark in marks}
