"""What a workbook's reader does not tell: hidden rows, failed formulas, and merges in ODS."""

import re
from collections.abc import Iterator, Mapping

from vrpstudio.formats.text.extents import ODS_TAG, ods_repeats, sheets_among

Range = tuple[tuple[int, int], tuple[int, int]]
"""The first and the last cell, each as a row and a column from 0."""

_RECALCULATE = "open the workbook in a spreadsheet, recalculate it and save it."
ERRORS = "Some cells hold errors, such as #N/A, and were read as blank."
HIDDEN = "Some rows are hidden or filtered out, and were read too."
NO_RESULT = f"Some formulas have no saved result, and were read as blank: {_RECALCULATE}"
ZERO_RESULT = f"Its formulas all give 0, as if they were never calculated: {_RECALCULATE}"

_FORMULA_END = rb"(?:</f>|<f [^<>]*+(?<=/)>)"
_IN_XLSX = {
    ERRORS: rb' t="e"',
    # An empty value is a result where the cell's type is text.
    NO_RESULT: rb'<f(?<!t="str"><f)\b[^<>]*+>(?:[^<]*+</f>)?(?:<v ?/>|<v></v>)?</c>|</f></c>',
    HIDDEN: rb'<row [^<>]*hidden="(?:1|true)"',
}
_IN_ODS = {
    ERRORS: rb'calcext:value-type="error"',
    NO_RESULT: rb"<table:table-cell(?=[^<>]*table:formula=)(?![^<>]*value)[^<>]*+(?:(?<=/)>|></)",
    HIDDEN: rb'<table:table-row [^<>]*table:visibility="(?:collapse|filter)"',
}
_ZERO = re.compile(_FORMULA_END + rb"<v>0</v>")
_NOT_ZERO = re.compile(_FORMULA_END + rb"<v>(?!0?<)")
_AWAITS_CALCULATION = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_ROWS_SPANNED = re.compile(rb"""number-rows-spanned=["'](\d{1,9})""")
# A ROW record ([MS-XLS] 2.4.221) whose flags have fDyZero, the bit 0x20.
_HIDDEN_IN_XLS = re.compile(
    rb"\x08\x02\x10\x00.{8}\0\0..[\x20-\x3f\x60-\x7f\xa0-\xbf\xe0-\xff]\x01", re.DOTALL
)
# A FORMULA record (2.4.127): its length, its result, and the length of its expression.
_FORMULA_IN_XLS = re.compile(rb"\x06\0([\x17-\xff])\0(?=.{6}(.{8}).{6}(.)\0)", re.DOTALL)
_PLACEHOLDERS = {bytes(8): ZERO_RESULT, b"\x03\0\0\0\0\0\xff\xff": NO_RESULT}
_FORMULA_HEAD = 22  # bytes before the expression


def doubts_in_archive(parts: Mapping[str, bytes]) -> Iterator[str]:
    is_ods = "content.xml" in parts
    sheets = [parts["content.xml"]] if is_ods else sheets_among(parts)
    for text, pattern in (_IN_ODS if is_ods else _IN_XLSX).items():
        if any(re.search(pattern, xml) for xml in sheets):
            yield text
    # Programs that cannot calculate store 0 for every formula, and ask the spreadsheet to.
    if _AWAITS_CALCULATION.search(parts.get("xl/workbook.xml", b"")) and any(
        _ZERO.search(xml) and not _NOT_ZERO.search(xml) for xml in sheets
    ):
        yield ZERO_RESULT


def doubts_in_legacy(data: bytes) -> Iterator[str]:
    if _HIDDEN_IN_XLS.search(data):
        yield HIDDEN
    formulas = (match.groups() for match in _FORMULA_IN_XLS.finditer(data))
    results = [result for size, result, rest in formulas if ord(size) == _FORMULA_HEAD + ord(rest)]
    # Nothing marks them as uncalculated, but that several all give 0, or all nothing.
    if len(results) > 1 and len(set(results)) == 1 and results[0] in _PLACEHOLDERS:
        yield _PLACEHOLDERS[results[0]]


def ods_merges(xml: bytes) -> list[list[Range]]:
    """For each sheet in turn, the cells that are merged down several rows."""
    sheets: list[list[Range]] = []
    row = next_row = column = 0
    for tag in ODS_TAG.finditer(xml) if b"number-rows-spanned" in xml else ():
        attributes = tag[2] or b""
        if tag[1] == b"table":
            sheets.append([])
            next_row = 0
        elif tag[1] == b"table-row":
            row, next_row, column = next_row, next_row + ods_repeats(attributes), 0
        elif tag[1]:
            if sheets and (span := _ROWS_SPANNED.search(attributes)) and int(span[1]) > 1:
                sheets[-1].append(((row, column), (row + int(span[1]) - 1, column)))
            column += ods_repeats(attributes)
    return sheets
