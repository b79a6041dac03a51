"""Blocks of cells as spreadsheets put them on the clipboard: tab-separated, quoted if need be."""

import re
from collections.abc import Iterable, Sequence

from vrpstudio.formats.limits import MOST_CELLS, MOST_PLACES
from vrpstudio.formats.text.cells import as_text
from vrpstudio.formats.text.sizes import has_more_rows
from vrpstudio.gui.editor.columns import Column, Row
from vrpstudio.model import InputError

Block = list[list[str]]

# Spreadsheets quote only some cells, so in `"Big" Shop` the quotes are text; `csv` drops them.
CELL = re.compile(r'(?:"((?:[^"]++|"")*+)"|([^\t\n]*))(\t|\n|\Z)')
NEEDS_QUOTES = re.compile(r'[\t\n\r]|^"')


def copied(rows: Iterable[Row], columns: Sequence[Column], headers: bool = False) -> str:
    lines = [[as_text(column.header) for column in columns]] if headers else []
    lines += [[_guarded(row, column) for column in columns] for row in rows]
    return "\n".join("\t".join(map(_quoted, cells)) for cells in lines)


def block_of(text: str) -> Block:
    """The cells of `text`. Blank lines at its end are no part of it."""
    if has_more_rows(text, "\t", MOST_PLACES + 1) or text.count("\t") > MOST_CELLS:
        raise InputError(
            f"It is past the limit of {MOST_PLACES:,} rows or {MOST_CELLS:,} cells: copy less."
        )
    block: Block = [[]]
    for match in CELL.finditer(text.replace("\r\n", "\n").replace("\r", "\n")):
        quoted, plain, end = match.groups()
        block[-1].append(plain if quoted is None else quoted.replace('""', '"'))
        if not end:
            break
        if end == "\n":
            block.append([])
    while len(block) > 1 and is_blank(block[-1]):
        block.pop()
    return block


def is_blank(cells: Iterable[str]) -> bool:
    return not any(cell.strip() for cell in cells)


def _guarded(row: Row, column: Column) -> str:
    text = column.exact_text(row)
    return as_text(text) if column.kind.is_text else text


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if NEEDS_QUOTES.search(cell) else cell
