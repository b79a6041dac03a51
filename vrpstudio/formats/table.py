"""Text to a table: finds the separator and the header, and keeps each row's number."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from vrpstudio.formats.cells import from_text, quoted
from vrpstudio.formats.limits import MOST_COLUMNS, MOST_PLACES
from vrpstudio.formats.source import Source
from vrpstudio.model import InputError

SPACE = " "
SEPARATORS = (",", ";", "\t", "|", SPACE)
HEAD_ROWS = 50  # the header is looked for among this many rows that are not blank
HEAD_LETTERS = 200_000
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)

Recognise = Callable[[Sequence[str]], int]
"""How many of a row's cells are headers that the caller knows."""


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it."""
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """Trimmed cells as they come, before any header is looked for. No row is blank."""

    source: Source
    rows: Sequence[Row] = field(repr=False)
    separator: str = ","


class Joined(NamedTuple):
    """Where a table's columns came from, from `first` on."""

    table: "Table"
    first: int
    rows: Mapping[int, Row]
    """The row there for each row here that has one, by number."""


@dataclass(frozen=True)
class Table:
    """Trimmed cells under a header. No row is blank, and each is as wide as the header."""

    source: Source
    headers: tuple[str, ...]
    rows: Sequence[Row] = field(repr=False)
    separator: str = ","
    joined: Joined | None = None

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    def error(self, text: str, row: Row, column: int | None = None) -> InputError:
        under = "" if column is None else f", column {quoted(self.headers[column])}"
        source = self.source
        if self.joined and (column or 0) >= self.joined.first and row.number in self.joined.rows:
            source, row = self.joined.table.source, self.joined.rows[row.number]
        return source.error(text, f"row {row.number}{under}")

    def separator_of(self, column: int) -> str:
        """Of the file that the column came from."""
        return (
            self.joined.table if self.joined and column >= self.joined.first else self
        ).separator

    def warn(self, text: str) -> None:
        self.source.warnings.append(text)


def read_table(source: Source, recognise: Recognise, most_rows: int = MOST_PLACES) -> Table:
    return table_in(read_sheet(source, recognise, most_rows), recognise, most_rows)


def read_sheet(source: Source, recognise: Recognise, most_rows: int = MOST_PLACES) -> Sheet:
    """Split at the separator that gives the best header, up to a row past the limit."""
    separator = _find_separator(source.text[:HEAD_LETTERS], recognise)
    return split_sheet(source, separator, most_rows + HEAD_ROWS + 1)


def split_sheet(source: Source, separator: str, most_rows: int | None = None) -> Sheet:
    """Split at `separator`, unless the file declares its own."""
    declared = _DECLARED.match(source.text)  # Excel hides this line, so it is not counted
    text = source.text[declared.end() :] if declared else source.text
    separator = declared[1] if declared else separator
    return Sheet(source, list(islice(_rows(source, text, separator), most_rows)), separator)


def table_in(sheet: Sheet, recognise: Recognise, most_rows: int = MOST_PLACES) -> Table:
    source, rows, separator = sheet.source, sheet.rows, sheet.separator
    if not rows:
        raise source.error("every row is empty: choose a file that has rows in it")
    top = _find_header(rows[:HEAD_ROWS], recognise)
    header, body = rows[top], rows[top + 1 :]
    if len(body) > most_rows:
        raise source.error(f"it has more than the limit of {most_rows:,} rows: split it")
    if len(header.cells) > MOST_COLUMNS:
        raise source.error(f"it has more than the limit of {MOST_COLUMNS:,} columns: delete some")
    if above := [row for row in rows[:top] if sum(map(bool, row.cells)) > 2]:
        source.warnings.append(f"Passed over above the header: {row_list(above)}.")
    body = [row for row in body if row.cells != header.cells]  # repeated on each printed page
    if recognise(header.cells):  # otherwise the caller has a better message than ragged rows
        _check_widths(source, header, body, separator)
    return _squared(source, header, body, separator)


def row_list(rows: Sequence[Row]) -> str:
    """ "row 4", or "rows 4, 7, 9, 12, 13 and 20 more"."""
    shown = ", ".join(str(row.number) for row in rows[:5])
    more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
    return f"row{'s' * (len(rows) > 1)} {shown}{more}"


def csv_bytes(rows: Iterable[Sequence[str]]) -> bytes:
    """With the byte-order mark by which Excel knows UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def _split(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    if separator == SPACE:
        text = "\n".join(line.replace("\t", SPACE).strip() for line in text.splitlines())
    elif '" ' in text:  # padding after a closing quote, which the strict reader refuses
        cell = rf'((?:^|{re.escape(separator)}) *"(?:[^"]|"")*+") *'
        text = re.sub(cell, r"\1", text, flags=re.MULTILINE)
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(source: Source, text: str, separator: str, strict: bool = True) -> Iterator[Row]:
    number = 0
    try:
        for number, record in enumerate(_split(text, separator, strict), 1):
            cells = [cell.replace("\u00a0", SPACE).strip() for cell in record]
            if any(cells):
                yield Row(number, cells)
    except csv.Error as error:
        if strict:
            long = "a cell is too long, or " if "field limit" in str(error) else ""
            remedy = "close it, or save the file again if it was cut short"
            reason = f'{long}a quotation mark (") is not closed where its cell ends: {remedy}'
            raise source.error(reason, f"row {number + 1}") from None


def _find_separator(head: str, recognise: Recognise) -> str:
    def merit(separator: str) -> tuple[int, int]:
        rows = list(islice(_rows(Source("", head), head, separator, strict=False), HEAD_ROWS))
        if not rows:
            return 0, 0
        header = rows[_find_header(rows, recognise)].cells
        alike = sum(len(row.cells) == len(header) > 1 for row in rows)
        # Spaces split any title into words, so they count only if the rows bear them out.
        if separator == SPACE and alike <= len(rows) / 2:
            return -1, 0
        return recognise(header), alike

    return max(SEPARATORS, key=merit)


def _find_header(rows: Sequence[Row], recognise: Recognise) -> int:
    """The first row that names the most fields, or else the first of the usual width."""
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    merits = [(recognise(row.cells[:MOST_COLUMNS]), len(row.cells) == usual) for row in rows]
    return merits.index(max(merits))


def _check_widths(source: Source, header: Row, body: Sequence[Row], separator: str) -> None:
    width = len(header.cells)
    for row in body:
        # Where spaces separate, a missing cell shifts the rest just as a surplus one does.
        if any(row.cells[width:]) or (separator == SPACE and len(row.cells) < width):
            raise source.error(
                f"it has {len(row.cells)} cells, but the header has {width}: give every column "
                f"a header, and put quotation marks round any cell that contains {separator!r}",
                f"row {row.number}",
            )
    ragged = [row for row in body if len(row.cells) < width]
    if body and ragged == [body[-1]] and source.text[-1:] not in ("", "\n", "\r"):
        raise source.error(
            f"the file ends after {len(ragged[0].cells)} of this row's {width} cells, so it seems "
            "cut short: save it again, or complete the row",
            f"row {ragged[0].number}",
        )


def _squared(source: Source, header: Row, body: Sequence[Row], separator: str) -> Table:
    """Pad short rows, drop empty columns, and name the columns that have no header."""
    width = len(header.cells)
    for row in body:
        row.cells.extend([""] * (width - len(row.cells)))
    kept = [at for at in range(width) if header.cells[at] or any(row.cells[at] for row in body)]
    headers = tuple(" ".join(from_text(header.cells[at]).split()) or f"#{at + 1}" for at in kept)
    rows = [Row(row.number, [row.cells[at] for at in kept]) for row in body]
    return Table(source, headers, rows, separator)
