"""How large a zipped workbook is, found before its reader sets aside room for every cell."""

import io
import re
import zipfile
import zlib

from vrpstudio.formats.limits import MOST_CELLS, MOST_CLAIMED_CELLS, MOST_UNPACKED_BYTES
from vrpstudio.formats.text.source import Source

_DIMENSION = re.compile(rb"<(?:\w+:)?dimension\s+ref=[\"'][A-Z]+\d+:([A-Z]{1,9})(\d{1,12})")
_FILLED = re.compile(rb"""\sr=["']([A-Za-z]{1,9}+)(\d{1,12}+)["'][^<>]*+(?<!/)>(?!</)""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^<>]*+)?>")
_REPEATED = re.compile(rb"number-(?:rows|columns)-repeated=[\"'](\d{1,18})")
_MENTIONS = (
    (rb' t="e"', "Some cells hold errors, such as #N/A, and were read as blank."),
    (
        rb"</f>(?:<v ?/>|<v></v>)?</c>",
        "Some formulas have no saved result, and were read as blank.",
    ),
    (
        rb'<row [^<>]*hidden="(?:1|true)"',
        "Some rows are hidden or filtered out, and were read too.",
    ),
)
SMALLER = "delete the empty rows and columns, or copy the table to a new workbook"


def check_archive(source: Source, data: bytes) -> None:
    """Refuse what is too large or is no workbook, and warn of cells that are not as they look."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
                limit = MOST_UNPACKED_BYTES // 1000**2
                raise source.error(f"it unpacks to more than the limit of {limit} MB: split it")
            names = archive.namelist()
            if "xl/workbook.bin" in names:
                raise source.error("it is a binary workbook: save it as XLSX")
            if not any(name.lower().endswith(("workbook.xml", "content.xml")) for name in names):
                raise source.error("it is a zip archive, and no workbook: unpack it first")
            for part in archive.infolist():
                # Reading a part also proves that it is no larger than it claims.
                _check_part(source, part.filename, archive.read(part))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError):
        raise source.error("the workbook is damaged or cut short: save it again") from None


def _check_part(source: Source, name: str, xml: bytes) -> None:
    if name == "content.xml":
        _check(source, "fills", *_ods_extent(xml), MOST_CELLS)
    elif b"sheetData" in xml:
        if claim := _DIMENSION.search(xml, 0, 10_000):
            _check(source, "claims", int(claim[2]), _column(claim[1]), MOST_CLAIMED_CELLS)
        rows, letters = 0, set()
        for cell in _FILLED.finditer(xml):
            letters.add(cell[1])
            if (row := int(cell[2])) > rows:
                rows = row
        _check(source, "fills", rows, max(map(_column, letters), default=0), MOST_CELLS)
        for pattern, text in _MENTIONS:
            if text not in source.warnings and re.search(pattern, xml):
                source.doubt(text)


def _check(source: Source, verb: str, rows: int, columns: int, limit: int) -> None:
    if rows * columns > limit:
        raise source.error(
            f"a sheet {verb} {rows:,} rows by {columns:,} columns, which is more than the limit "
            f"of {limit:,} cells: {SMALLER}"
        )


def _column(letters: bytes) -> int:
    """ "A" is 1 and "AA" is 27."""
    return sum((code - ord("A") + 1) * 26**at for at, code in enumerate(letters.upper()[::-1]))


def _ods_extent(xml: bytes) -> tuple[int, int]:
    """The filled rows of all sheets together, which are loaded at once, and the widest row."""
    rows = columns = row = column = 0
    for tag in _ODS_TAG.finditer(xml):
        attributes = tag[2] or b""
        times = int(repeated[1]) if (repeated := _REPEATED.search(attributes)) else 1
        if tag[1] == b"table":
            row = rows
        elif tag[1] == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value" in attributes or b"formula" in attributes:
                rows, columns = row, max(columns, column)
    return rows, columns
