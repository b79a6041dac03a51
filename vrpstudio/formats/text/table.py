"""Text to a table: finds the separator and the header, and keeps each row's number."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest
from typing import NamedTuple

from vrpstudio.formats.limits import (
    MOST_CELL_LETTERS,
    MOST_COLUMNS,
    MOST_PLACES,
    MOST_UNPACKED_BYTES,
    MOST_VALUES,
)
from vrpstudio.formats.text.cells import from_text, is_clock, quoted, readings
from vrpstudio.formats.text.sizes import has_more_rows, has_too_many_values, lines_of
from vrpstudio.formats.text.source import FileError, Source
from vrpstudio.formats.text.vocabulary import phrase, vocabulary
from vrpstudio.model.notices import Advice, Notice, Topic
from vrpstudio.model.words import abridged

SPACE = " "
SEPARATORS = (",", ";", "\t", "|", SPACE)
HEAD_ROWS = 50  # the header is looked for among this many rows that are not blank
HEAD_LETTERS = 200_000
_TOO_LONG = f"a cell is longer than the limit of {MOST_CELL_LETTERS:,} characters"
_HEADER_UNITS = ("", "hh mm", "hh mm ss")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)

Recognise = Callable[[Sequence[str]], int]
"""How many of a row's cells are headers that the caller knows."""


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it."""
    cells: list[str]


class BadCell(FileError):
    """A fault in one row, which can be corrected or left out while the others are read."""

    def __init__(
        self, error: FileError, reason: str, source: Source, row: int, column: int | None
    ) -> None:
        super().__init__(*error.parts)
        self.reason, self.source, self.row, self.column = reason, source, row, column


class BadRows(FileError):
    """Every bad cell of a table. The message is that of the first."""

    def __init__(self, faults: Sequence[BadCell]) -> None:
        self.faults = sorted(faults, key=lambda fault: fault.row)
        others = [Row(n, []) for n in dict.fromkeys(fault.row for fault in self.faults)][1:]
        super().__init__(*self.faults[0].parts, f" See also {row_list(others)}." * bool(others))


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
    ways_out: Mapping[int, Advice] = field(default_factory=dict)
    """By column, how to do without it: advice for any error there."""
    split_from: Mapping[int, int] = field(default_factory=dict)
    """For each column that the file lacks, the one whose cells it was cut from."""

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    def header(self, column: int) -> str:
        """As a message shows it."""
        return quoted(self.headers[column])

    @property
    def header_list(self) -> str:
        return first_few(self.headers, 20)

    def find(self, header: str) -> int:
        """The column that a user means, however they spell its case and accents."""
        for at, text in enumerate(self.headers):
            if text == header.strip() or phrase(text) == phrase(header) != "":
                return at
        text = f"there is no column {quoted(header)}: choose from {self.header_list}"
        raise self.source.error(text)

    def columns_besides(self, used: Collection[int]) -> list[int]:
        return [at for at in range(len(self.headers)) if at not in used]

    def passing_over(self, rows: Sequence[Row], what: str = "totals") -> "Table":
        """The table without those rows, of which it warns."""
        if not rows:
            return self
        self.warn(f"Passed over as {what}: {row_list(rows)}.")
        numbers = {row.number for row in rows}
        return replace(self, rows=[row for row in self.rows if row.number not in numbers])

    def twin_error(self, column: int) -> FileError:
        text = f"two columns are headed {self.header(column)}: rename or delete one"
        return self.source.error(text)

    def error(
        self,
        text: str,
        row: Row,
        column: int | None = None,
        hint: str = "",
        advice: Advice | None = None,
    ) -> BadCell:
        """`hint` and `advice` are for the file, and of no use in the import dialog."""
        shown = None if column is None else self.split_from.get(column, column)
        under = "" if shown is None else f", column {self.header(shown)}"
        source, number = self.source, row.number
        if self.joined and (column or 0) >= self.joined.first and row.number in self.joined.rows:
            source, row = self.joined.table.source, self.joined.rows[row.number]
        if column is not None:
            advice = advice or self.ways_out.get(column)
        error = source.error(text + hint, f"row {row.number}{under}", advice)
        return BadCell(error, text, self.source, number, column)

    def separator_of(self, column: int) -> str:
        """Of the file that the column came from."""
        origin = self.joined.table if self.joined and column >= self.joined.first else self
        return origin.separator

    def warn(self, text: str) -> None:
        self.source.warnings.append(text)

    def doubt(self, text: str) -> None:
        self.source.doubt(text)

    def amended(
        self, corrections: Mapping[tuple[int, int], str], left_out: Collection[int]
    ) -> "Table":
        """A copy with warnings of its own, other text in some cells, and some rows left out."""
        table, numbers = replace(self, source=self.source.afresh()), {n for n, _ in corrections}
        if not (corrections or left_out):
            return table

        def mended(row: Row) -> Row:
            cells = (corrections.get((row.number, at), cell) for at, cell in enumerate(row.cells))
            return Row(row.number, list(cells)) if row.number in numbers else row

        rows = [mended(row) for row in self.rows if row.number not in left_out]
        if corrected := [row for row in rows if row.number in numbers]:
            table.warn(f"Corrected here, but not in the file: {row_list(corrected)}.")
        if gone := [row for row in self.rows if row.number in left_out]:
            table.warn(Notice(Topic.LEFT_OUT, rows=row_list(gone)))
        return replace(table, rows=rows)


def read_table(source: Source, recognise: Recognise, most_rows: int = MOST_PLACES) -> Table:
    return table_in(read_sheet(source, recognise, most_rows), recognise, most_rows)


def read_sheet(source: Source, recognise: Recognise, most_rows: int = MOST_PLACES) -> Sheet:
    """Split at the separator that gives the best header."""

    def check_rows(separators: str) -> None:
        if has_more_rows(source.text, separators, most_rows + HEAD_ROWS):
            raise source.too_large(most_rows, "rows")

    check_rows("".join(SEPARATORS))  # first, as finding the header of a wide table is slow
    check_rows(separator := _find_separator(source.text[:HEAD_LETTERS], recognise))
    return split_sheet(source, separator)


def split_sheet(
    source: Source, separator: str, kept: Callable[[Iterable[Row]], Sequence[Row]] = list
) -> Sheet:
    """Split at `separator`, unless the file declares its own."""
    declared = _DECLARED.match(source.text)  # Excel hides this line, so it is not counted
    text = source.text[declared.end() :] if declared else source.text
    separator = declared[1] if declared else separator
    if has_too_many_values(text, separator):
        raise source.too_large(MOST_VALUES, "cells")
    return Sheet(source, kept(_rows(source, text, separator)), separator)


def check_shape(source: Source, rows: int, columns: int, most_rows: int = MOST_PLACES) -> None:
    source.check_size(rows, most_rows, "rows")
    source.check_size(columns, MOST_COLUMNS, "columns", "delete some")
    source.check_size(rows * columns, MOST_VALUES, "cells", "delete some columns")


def check_lengths(source: Source, rows: Iterable[Row]) -> None:
    """For cells that have not come through the `csv` module, which has the same limit.

    A text that the file holds once, such as a folder's name or a merged cell, may be in every row.
    """
    letters = 0
    for number, cells in rows:
        if max(map(len, cells)) > MOST_CELL_LETTERS:
            raise source.error(f"{_TOO_LONG}: shorten it", f"row {number}")
        letters += sum(map(len, cells))
    noun = "characters, counting each repeat"
    source.check_size(letters, MOST_UNPACKED_BYTES, noun, "shorten the text that its rows share")


def table_in(sheet: Sheet, recognise: Recognise, most_rows: int = MOST_PLACES) -> Table:
    source, rows, separator = sheet.source, sheet.rows, sheet.separator
    if not rows:
        raise source.error("every row is empty: choose a file that has rows in it")
    top, header, body = _headed(rows, recognise)
    check_shape(source, len(body), len(header.cells), most_rows)
    if above := [row for row in rows[:top] if _is_more_than_a_title(row)]:
        source.warnings.append(f"Passed over above the header: {row_list(above)}.")
    body = [row for row in body if row.cells != header.cells]  # repeated on each printed page
    # Under a header that names nothing, the caller has a better message than ragged rows.
    if recognise(header.cells) or any(len(row.cells) == len(header.cells) > 2 for row in body):
        _check_widths(source, header, body, separator)
    return _squared(source, header, body, separator)


def _is_more_than_a_title(row: Row) -> bool:
    return sum(map(bool, row.cells)) > 2 and not row.cells[0].lower().startswith("# days: ")


def row_list(rows: Sequence[Row]) -> str:
    """ "row 4", or "rows 4, 7, 9, 12, 13 and 20 more"."""
    return f"row{'s' * (len(rows) > 1)} {abridged([str(row.number) for row in rows], 5)}"


def first_few(cells: Sequence[str], most: int) -> str:
    return ", ".join(map(quoted, cells[:most])) + ", …" * (len(cells) > most)


def csv_bytes(rows: Iterable[Sequence[str]], separator: str = ",") -> bytes:
    """With the byte-order mark by which Excel knows UTF-8."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def _split(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    if separator == SPACE:
        lines = (line.replace("\t", SPACE).strip() + "\n" for line in lines_of(text))
        return csv.reader(lines, delimiter=SPACE, skipinitialspace=True, strict=strict)
    if '"' in text and '" ' in text:  # the strict reader refuses padding after a closing quote
        cell = rf'((?:^|{re.escape(separator)}) *"(?:[^"]++|"")*+") *'
        text = re.sub(cell, r"\1", text, flags=re.MULTILINE)
    return csv.reader(lines_of(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(source: Source, text: str, separator: str, strict: bool = True) -> Iterator[Row]:
    number = 0
    text = text.replace("\u00a0", SPACE) if separator != SPACE else text
    try:
        for number, record in enumerate(_split(text, separator, strict), 1):
            cells = list(map(str.strip, record))
            if any(cells):
                yield Row(number, cells)
    except csv.Error as error:
        if strict:
            long = f"{_TOO_LONG}, or " if "field limit" in str(error) else ""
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
    best = merits.index(max(merits))
    if not (merits[best][0] and _is_like_the_rest(rows[best], rows)):
        return best
    # A word such as "Y" or "Store" among the data names no field, where no header is known.
    filled = max(2, sum(map(bool, rows[best].cells)))
    worded = (at for at, row in enumerate(rows[:best]) if not any(map(readings, row.cells)))
    return next((at for at in worded if sum(map(bool, rows[at].cells)) >= filled), best)


def _is_like_the_rest(row: Row, rows: Sequence[Row]) -> bool:
    """Whether many rows below share a cell with it, or a neighbour has digits where it does."""

    def digits(cells: Sequence[str]) -> list[bool]:
        return [any(map(str.isdigit, cell[:40])) for cell in cells[:MOST_COLUMNS]]

    others = [other for other in rows if other.cells != row.cells]
    below = [other.cells for other in others if other.number > row.number]
    shared = sum(any(a == b != "" for a, b in zip(row.cells, c, strict=False)) for c in below)
    near = (digits(other.cells) for other in others if abs(other.number - row.number) == 1)
    return 3 * shared > len(below) or (any(own := digits(row.cells)) and own in near)


def _headed(rows: Sequence[Row], recognise: Recognise) -> tuple[int, Row, Sequence[Row]]:
    """How many rows are titles, the header, and the body. A header has two lines, one or none."""
    top = _find_header(rows[:HEAD_ROWS], recognise)
    header = rows[top]
    merit = recognise(header.cells)
    if merit < 2 and sum(map(bool, map(readings, header.cells))) >= 2:
        widths = Counter(len(row.cells) for row in rows[:HEAD_ROWS])
        top = next(at for at, row in enumerate(rows) if any(map(readings, row.cells)))
        return top, Row(0, [""] * max(widths)), rows[top:]
    for first in (top, top - 1):
        pair = rows[first : first + 2] if first >= 0 else ()
        if len(pair) == 2 and (stacked := _stacked(*pair)):
            units = {*_HEADER_UNITS, *vocabulary().units}
            only_units = units.issuperset(map(phrase, pair[1].cells))
            if recognise(stacked.cells) > merit or (only_units and first == top):
                return first, stacked, rows[first + 2 :]
    underlined = top + 1 < len(rows) and not any(map(phrase, rows[top + 1].cells))
    return top, header, rows[top + 1 + underlined :]


def _stacked(upper: Row, lower: Row) -> Row | None:
    """Two lines as one header. "Window" over "From" and "To" is written once, for both."""
    cells = [*upper.cells, *lower.cells]
    if lower.number != upper.number + 1 or any(readings(c) or is_clock(c) for c in cells):
        return None
    if sum(map(bool, upper.cells[1:])) == 0 or not any(map(phrase, lower.cells)):
        return None
    group, headers = "", []
    for above, below in zip_longest(upper.cells, lower.cells, fillvalue=""):
        group = above or (group if below else "")
        headers.append(below if group == below else f"{group} {below}".strip())
        group = group if below and below != group else ""
    return Row(lower.number, headers)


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
    body = [
        row if len(row.cells) == width else Row(row.number, (row.cells + [""] * width)[:width])
        for row in body
    ]
    kept = [at for at in range(width) if header.cells[at] or any(row.cells[at] for row in body)]
    headers = tuple(" ".join(from_text(header.cells[at]).split()) or f"#{at + 1}" for at in kept)
    if len(kept) < width:
        body = [Row(row.number, [row.cells[at] for at in kept]) for row in body]
    return Table(source, headers, body, separator)
