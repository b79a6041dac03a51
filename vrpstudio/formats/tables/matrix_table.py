"""Rows of distances or durations: a square, a triangle, or a list of from, to and value."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vrpstudio.formats.headers.claims import fields_under
from vrpstudio.formats.headers.contents import all_differ, mostly
from vrpstudio.formats.limits import MOST_MATRIX_PLACES
from vrpstudio.formats.tables.matrix_cells import NO_NUMBER, LegReader, PackedRows, trimmed
from vrpstudio.formats.text.cells import (
    COMMA,
    from_text,
    is_clock,
    quoted,
    readings,
)
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import HEAD_LETTERS, SPACE, Row, Sheet, split_sheet
from vrpstudio.formats.text.units import KM_IN, kind_of_unit, km_in_unit, minutes_in_unit
from vrpstudio.model.travel import Floats


class MatrixCells(NamedTuple):
    labels: list[str] | None
    """Of the rows and the columns alike. None where they go by the order of the places."""
    values: Floats
    """From each row to each column; NaN where nothing is given, infinite where there is no way."""
    in_km: bool = False
    """Whether a header named the unit of the distances."""


class _Body(NamedTuple):
    """The rows of a square or a triangle, whose values are read one row at a time."""

    rows: Sequence[Row]
    widths: list[int]
    """How many values each row has."""
    reader: LegReader

    def steps_by(self, step: int) -> bool:
        """Whether each row is one longer (1) or one shorter (-1) than the last."""
        return all(below - above == step for above, below in pairwise(self.widths))


def matrix_sheet(source: Source) -> Sheet:
    """A triangle's rows differ in width, so the separator is the first that most lines hold."""
    if "\0" in source.text:
        raise source.error("it is damaged, with zero bytes among its text: save it again")
    lines = [line for line in source.text[:HEAD_LETTERS].splitlines()[:50] if line.strip()]
    head = "".join(lines)
    usual = (
        mark
        for mark in "\t;|,"
        # Decimal commas come one to a cell; any more, and commas separate the cells.
        if 2 * sum(mark in line for line in lines) >= len(lines)
        and head.count(COMMA) <= head.count(mark) + 2 * len(lines)
    )
    separator = next(usual, SPACE)
    for line in lines:  # the widest is likely to be here, and may save splitting all the others
        cells = line.split(separator.strip() or None)
        if '"' not in line and sum(map(bool, cells)) > MOST_MATRIX_PLACES + 1:
            raise source.too_large(MOST_MATRIX_PLACES, "places")
    sheet = split_sheet(source, separator, PackedRows)
    return replace(sheet, source=replace(source, text=""))  # which would double the memory


def read_legs(sheet: Sheet, kind: str, known: Collection[str], size: int) -> MatrixCells:
    """`kind` is "distance" or "duration". `known` holds, in lower case, all that places go by.

    Labels may be numbers, so it takes `known` and the number of places to tell them from values.
    """
    rows = sheet.rows if isinstance(sheet.rows, PackedRows) else list(map(trimmed, sheet.rows))
    rows = rows[next((at for at, row in enumerate(rows) if not _is_title(row, known)), -1) :]
    if not rows:
        raise sheet.source.error("every row is empty: choose a file that has rows in it")
    column = fields_under(rows[0].cells[:20], "legs")
    ends = [rows[0].cells[column[end]].casefold() for end in ("from", "to") if end in column]
    if len(ends) == 2 and not all(end in known for end in ends):  # places may be Start and End
        value = _value_column(sheet, rows[0], column, kind)
        header = rows[0].cells[value]
        unit = minutes_in_unit(header) if kind == "duration" else km_in_unit(header)
        legs = _listed(sheet, rows[1:], (column["from"], column["to"], value), kind, unit)
        return legs._replace(in_km=kind == "distance" and kind_of_unit(header) in KM_IN)
    headed_three = len(rows) == 4 and all(cell.casefold() in known for cell in rows[0].cells)
    if len(rows) > 3 and all(len(row.cells) == 3 for row in rows) and not headed_three:
        titled = _is_text(rows[0].cells[2])
        return _listed(sheet, rows[titled:], (0, 1, 2), kind, 1)
    sheet.source.check_size(max(len(rows), len(rows[0].cells)) - 1, MOST_MATRIX_PLACES, "places")
    return _tabulated(sheet, rows, kind, known, size)


def _is_text(cell: str) -> bool:
    return cell.casefold() not in NO_NUMBER and not readings(cell) and not is_clock(cell)


def _is_title(row: Row, known: Collection[str]) -> bool:
    return len(row.cells) == 1 and _is_text(row.cells[0]) and row.cells[0].casefold() not in known


def _value_column(sheet: Sheet, header: Row, column: dict[str, int], kind: str) -> int:
    rest = [at for at in range(len(header.cells)) if at not in column.values()]
    value = column.get(kind, column.get("value", rest[0] if len(rest) == 1 else None))
    if value is None:
        text = f"no column gives the {kind}: head one '{kind}' or 'value'"
        raise sheet.source.error(text, f"row {header.number}")
    return value


def _listed(
    sheet: Sheet, rows: Sequence[Row], columns: tuple[int, int, int], kind: str, unit: float
) -> MatrixCells:
    def entry(row: Row) -> list[str]:
        return [row.cells[at] if at < len(row.cells) else "" for at in columns]

    labels = list(dict.fromkeys(cell for row in rows for cell in entry(row)[:2]))
    sheet.source.check_size(len(labels), MOST_MATRIX_PLACES, "places")
    index, values = {label: at for at, label in enumerate(labels)}, _blank(len(labels))
    numbers = LegReader(sheet, kind, (entry(row)[2] for row in rows[:10_000]))
    for row in rows:
        origin, destination, cell = entry(row)
        value = numbers.one(cell, row, columns[2]) * (unit if readings(cell) else 1)
        leg = index[origin], index[destination]
        if not math.isnan(values[leg]) and values[leg] != value:
            text = f"an earlier row has another {kind} from {origin} to {destination}: keep one"
            raise sheet.source.error(text, f"row {row.number}")
        values[leg] = value
    return MatrixCells([from_text(label) for label in labels], values)


def _tabulated(
    sheet: Sheet, rows: Sequence[Row], kind: str, known: Collection[str], size: int
) -> MatrixCells:
    header = rows[0] if len(rows) > 1 and _is_header(rows, known, size) else None
    rows = rows[header is not None :]
    firsts, widths = zip(*((row.cells[0], len(row.cells)) for row in rows), strict=True)
    widest = max(widths)
    sheet.source.check_size(widest - 1, MOST_MATRIX_PLACES, "places")
    labelled = all(firsts) and (
        mostly(_is_text, firsts)
        or (widest > len(rows) >= size if header is None else _are_labels(firsts, header))
    )
    sample = (cell for row in rows[:30] for cell in row.cells[labelled:])
    body = _Body(rows, [n - labelled for n in widths], LegReader(sheet, kind, sample, labelled))
    if header is None and not labelled:
        return MatrixCells(None, _unlabelled(sheet, body))
    origins = _labels(sheet, firsts, "first column") if labelled else None
    destinations = origins or []
    if header is not None:
        cells = header.cells
        corner = not cells[0] or len(cells) > len(rows) or (labelled and cells[0] not in firsts)
        destinations = _labels(sheet, cells[corner:], f"row {header.number}")
    return _labelled(sheet, body, origins or destinations, destinations)


def _is_header(rows: Sequence[Row], known: Collection[str], size: int) -> bool:
    corner, *rest = (from_text(cell).casefold() for cell in rows[0].cells)
    if not rest or mostly(_is_text, rest):
        return bool(rest)
    if not all_differ(rest):
        return False
    recognised = sum(cell in known for cell in rest)
    if readings(corner) or corner in known:
        return len(rows) > size and recognised + (corner in known) >= size
    counting = any(rest == [str(n + first) for n in range(len(rest))] for first in (0, 1))
    # A blank corner may also be the first cell of a blank diagonal, in a matrix with no labels.
    return 2 * recognised > len(rest) or (len(rows) > size and (counting or recognised >= size))


def _are_labels(firsts: Sequence[str], header: Row) -> bool:
    return all_differ(firsts) and len(set(firsts) - set(header.cells)) <= (not header.cells[0])


def _labels(sheet: Sheet, cells: Sequence[str], where: str) -> list[str]:
    seen = set()
    for cell in cells:
        if cell in seen:
            raise sheet.source.error(f"{quoted(cell)} is there twice: rename or delete one", where)
        seen.add(cell)
    return [from_text(cell) for cell in cells]


def _labelled(
    sheet: Sheet, body: _Body, origins: list[str], destinations: list[str]
) -> MatrixCells:
    spelled = {label.casefold(): label for label in origins} | {label: label for label in origins}
    destinations = [spelled.get(to, spelled.get(to.casefold(), to)) for to in destinations]
    labels = list(dict.fromkeys(origins + destinations))
    index, values = {label: at for at, label in enumerate(labels)}, _blank(len(labels))
    columns = np.array([index[label] for label in destinations], np.intp)
    upper = len(body.rows) > 1 and body.steps_by(-1) and body.widths[-1] <= 1
    for at, row in enumerate(body.rows):
        cells = body.reader.of(row)
        if len(cells) > len(columns) or at >= len(origins):
            text = f"there are more values than the {len(columns):,} places named: label them all"
            raise sheet.source.error(text, f"row {row.number}")
        start = len(columns) - len(cells) if upper else 0
        values[index[origins[at]], columns[start : start + len(cells)]] = cells
    return MatrixCells(labels, values)


def _unlabelled(sheet: Sheet, body: _Body) -> Floats:
    """A triangle is taken to have its diagonal if zeros lie along it."""
    rows, widths, read = body.rows, body.widths, body.reader.of
    lower = widths[0] == 1 and body.steps_by(1)
    upper = not lower and widths[-1] == 1 and body.steps_by(-1)
    bare = (lower or upper) and any(0 < read(row)[-1 if lower else 0] < math.inf for row in rows)
    indented = widths[-1] == len(rows) + 1 and not np.isfinite(read(rows[-1])[:-1]).any()
    size = len(rows) + int(bare or indented)
    values = _blank(size)
    for at, row in enumerate(rows):
        cells = read(row)
        if len(cells) > size:
            text = f"it has {len(cells):,} values, but there are {size:,} rows: make them agree"
            raise sheet.source.error(text, f"row {row.number}")
        start = size - len(cells) if upper else 0
        values[at + (lower and bare), start : start + len(cells)] = cells
    return values


def _blank(size: int) -> Floats:
    return np.full((size, size), np.nan)
