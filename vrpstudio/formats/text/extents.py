"""How large a workbook is, found before its reader sets aside room for every cell."""

import io
import re
import sys
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path

from vrpstudio.formats.limits import (
    MOST_BYTES,
    MOST_CELLS,
    MOST_CLAIMED_CELLS,
    MOST_UNPACKED_BYTES,
    MOST_WORKBOOK_PARTS,
)
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.sizes import PIECE, ZIP_FAULTS, has_more_parts
from vrpstudio.formats.text.source import FileError, Source
from vrpstudio.formats.text.table import HEAD_ROWS
from vrpstudio.system.children import ChildDied, in_child

_DIMENSION = re.compile(rb"<(?:\w+:)?dimension\s+ref=[\"'][A-Z]+\d+:([A-Z]{1,9})(\d{1,12})")
_FILLED = re.compile(rb"""\sr=["']([A-Za-z]{1,9}+)(\d{1,12}+)["'][^<>]*+(?<!/)>(?!</)""")
_FILLED_ROW = re.compile(rb"</(?<=[^>]</)(?:v|t></is)></c>(?:<c [^<>]*/>)*+</row>")
_UNLABELLED = re.compile(rb"[<:]c(?:>|\s(?!r=)(?![^<>]*\sr=))")
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)\b([^<>]*+)>")
_LABEL = re.compile(rb"""\sr=["']([A-Za-z]{0,9})(\d{1,12})""")
_TEXT_COUNT = re.compile(rb"""uniqueCount=["'](\d{1,20})""")
_TEXT_START = re.compile(rb"<(?:\w+:)?si\b")
_SHARED = re.compile(rb"""t=["']s["'][^<>]*+>\s*+<(?:\w+:)?v>(\d{1,9})""")
_ODS_SPACES = re.compile(rb"""text:c=["'](\d{1,18})""")
ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^<>]*+)?>|\Z")
_REPEATED = re.compile(rb"number-(?:rows|columns)-repeated=[\"'](\d{1,18})")
SMALLER = "delete the empty rows and columns, or copy the table to a new workbook"
CELL_BYTES = 40  # the reader's 32 for each cell, and some to spare


def checked_parts(source: Source, data: bytes, most_rows: int | None = None) -> dict[str, bytes]:
    """The archive unpacked, unless it is too large or is no workbook."""
    parts = _unpacked(source, data)
    if "content.xml" in parts:
        rows, columns, letters = _ods_extent(parts["content.xml"])
        _check(source, "fills", rows, columns, MOST_CELLS)
        _check_unpacked(source, letters)
    sheets = sheets_among(parts)
    if most_rows and len(sheets) == 1 and _has_more_rows(sheets[0], most_rows + HEAD_ROWS):
        raise source.too_large(most_rows, "rows")
    cells = sum(_cells_in(source, xml) for xml in sheets)
    source.check_size(cells, MOST_CELLS, "cells in all its sheets", SMALLER)
    for name, xml in parts.items():
        if name.lower().endswith("sharedstrings.xml"):
            _check_shared_text(source, xml, sheets)
    return parts


def sheets_among(parts: Mapping[str, bytes]) -> list[bytes]:
    return [xml for xml in parts.values() if b"sheetData" in xml]


def kml_within(source: Source, data: bytes) -> bytes | None:
    """The main document, if the archive is a KMZ: its first KML file nearest the root."""
    if not re.search(rb"\.(?:kml|KML)", data):  # an archive does not compress its names
        return None
    with _archive(source, data) as archive:
        parts = [part for part in archive.infolist() if part.filename.lower().endswith(".kml")]
        if not parts or _is_workbook(archive):
            return None
        main = min(parts, key=lambda part: part.filename.count("/"))
        _check_unpacked(source, main.file_size, MOST_BYTES)
        if len(parts) > 1:
            source.doubt(f"Of its {len(parts):,} KML files, {quoted(main.filename)} was read.")
        return _contents(archive, main)


def _is_workbook(archive: zipfile.ZipFile) -> bool:
    return any(n.lower().endswith(("workbook.xml", "content.xml")) for n in archive.namelist())


def _unpacked(source: Source, data: bytes) -> dict[str, bytes]:
    with _archive(source, data) as archive:
        _check_unpacked(source, sum(part.file_size for part in archive.infolist()))
        if "xl/workbook.bin" in archive.namelist():
            raise source.error("it is a binary workbook: save it as XLSX")
        if not _is_workbook(archive):
            raise source.error("it is a zip archive, and no workbook: unpack it first")
        return {part.filename: _contents(archive, part) for part in archive.infolist()}


@contextmanager
def _archive(source: Source, data: bytes) -> Iterator[zipfile.ZipFile]:
    if has_more_parts(io.BytesIO(data), MOST_WORKBOOK_PARTS):
        raise source.too_large(MOST_WORKBOOK_PARTS, "parts", "copy the table to a new workbook")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except FileError:
        raise
    except ZIP_FAULTS:
        raise source.error(
            "the workbook or archive is damaged or cut short: save it again"
        ) from None


def _contents(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    """The workbook's reader unpacks a part to its end, so it must be no longer than it claims."""
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    part.file_size += 1
    with archive.open(part) as file:
        contents = file.read(part.file_size)
    if len(contents) == part.file_size:
        raise zipfile.BadZipFile
    return contents


def _check_unpacked(source: Source, size: int, most: int | None = None) -> None:
    if size > (most := most or MOST_UNPACKED_BYTES):
        raise source.error(f"it unpacks to more than the limit of {most // 1000**2} MB: split it")


def _has_more_rows(xml: bytes, most: int) -> bool:
    """Only rows that end in a value count."""
    return next(islice(_FILLED_ROW.finditer(xml), most, None), None) is not None


def _cells_in(source: Source, xml: bytes) -> int:
    """Of the rectangle from A1 to the furthest value."""
    if claim := _DIMENSION.search(xml, 0, 10_000):
        _check(source, "claims", int(claim[2]), _column(claim[1]), MOST_CLAIMED_CELLS)
    rows = columns = 0
    for start in reversed(range(0, len(xml), PIECE)):  # the last rows are the likeliest to tell
        if found := _FILLED.findall(xml, start, start + PIECE + 1000):
            letters, numbers = zip(*found, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *map(_column, set(letters)))
            _check(source, "fills", rows, columns, MOST_CELLS)
    if _UNLABELLED.search(xml):
        rows, columns = _counted_extent(xml)
        _check(source, "fills", rows, columns, MOST_CELLS)
    return rows * columns


def _counted_extent(xml: bytes) -> tuple[int, int]:
    """A cell that does not say where it is comes after the one before."""
    rows = columns = row = column = 0
    for tag in _ROW_OR_CELL.finditer(xml):
        label = _LABEL.search(tag[2])
        if tag[1] == b"row":
            row, column = int(label[2]) if label else row + 1, 0
            continue
        column = _column(label[1]) if label else column + 1
        if not tag[2].endswith(b"/"):
            rows, columns = max(rows, int(label[2]) if label else row), max(columns, column)
            if rows * columns > MOST_CELLS:
                break
    return rows, columns


def _check_shared_text(source: Source, xml: bytes, sheets: list[bytes]) -> None:
    """A text is stored once, but is copied into every cell that shows it."""
    claim = _TEXT_COUNT.search(xml, 0, 10_000)
    texts = max(int(claim[1]) if claim else 0, xml.count(b"si>") // 2)
    source.check_size(texts, MOST_CELLS, "cells", SMALLER)
    lengths = list(map(len, _TEXT_START.split(xml)[1:]))
    cells = sum(sheet.count(b"v>") for sheet in sheets) // 2
    if max(lengths, default=0) * cells > MOST_UNPACKED_BYTES:
        uses = Counter(chain.from_iterable(map(_SHARED.findall, sheets)))
        size = sum(lengths[int(at)] * n for at, n in uses.items() if int(at) < len(lengths))
        _check_unpacked(source, size)


def _check(source: Source, verb: str, rows: int, columns: int, limit: int) -> None:
    if rows * columns > limit:
        raise source.error(
            f"a sheet {verb} {rows:,} rows by {columns:,} columns, which is more than the limit "
            f"of {limit:,} cells: {SMALLER}"
        )


def _column(letters: bytes) -> int:
    """ "A" is 1 and "AA" is 27."""
    return sum((code - ord("A") + 1) * 26**at for at, code in enumerate(letters.upper()[::-1]))


def ods_repeats(attributes: bytes) -> int:
    return int(repeated[1]) if (repeated := _REPEATED.search(attributes)) else 1


def _ods_extent(xml: bytes) -> tuple[int, int, int]:
    """The filled rows of all sheets together, which are loaded at once, and the widest row.

    Also the length of all text, with its repeats spelt out.
    """
    rows = columns = row = column = letters = copies = end = 0
    height = 1
    for tag in ODS_TAG.finditer(xml):
        if copies:
            spaces = sum(map(int, _ODS_SPACES.findall(xml, end, tag.start())))
            letters += copies * (tag.start() - end + spaces)
        attributes, copies, end = tag[2] or b"", 0, tag.end()
        times = ods_repeats(attributes)
        if tag[1] == b"table":
            row = rows
        elif tag[1] == b"table-row":
            row, column, height = row + times, 0, times
        elif tag[1]:
            column += times
            if b"value" in attributes or b"formula" in attributes:
                rows, columns, copies = row, max(columns, column), height * times
                letters += copies * len(attributes) * (b"string-value" in attributes)
                if rows * columns > MOST_CELLS:
                    break
    return rows, columns, letters


def check_legacy(source: Source, data: bytes) -> None:
    """XLS is tried in a child with little memory, since a false size would end the process."""
    try:
        cells = in_child(_count_cells, data)
    except (ChildDied, MemoryError):
        text = f"it is damaged, or claims more than the limit of {MOST_CELLS:,} cells"
        raise source.error(f"{text}: save it again as XLSX or CSV") from None
    source.check_size(cells, MOST_CELLS, "cells", SMALLER)


def _count_cells(data: bytes) -> int:
    from python_calamine import CalamineWorkbook

    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):  # a lower cap is already in force
            pages = int(Path("/proc/self/statm").read_text().split()[0])
            cap = pages * resource.getpagesize() + CELL_BYTES * MOST_CELLS + 10 * len(data)
            resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = (book.get_sheet_by_name(name, load_merged_cells=True) for name in book.sheet_names)
        return sum(sheet.height * sheet.width for sheet in sheets)
    except Exception:  # the real reading will meet the same fault, and put it in words
        return 0
