import io
import struct
from datetime import datetime, time, timedelta

import pytest
from xlsxwriter import Workbook

from tests.formats.workbooks import altered, ods, xls, xlsx
from vrpstudio.formats.text.markup import ERRORS, HIDDEN, NO_RESULT, ZERO_RESULT

ROWS = [["id", "lat", "lon"], ["A", 50.1, 8], ["B", 50.2, 8], ["C", 50.3, 8]]
CELLS = {(r, c): value for r, row in enumerate(ROWS) for c, value in enumerate(row)}


def book_with(fill, **options):
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True, **options}) as book:
        sheet = book.add_worksheet()
        for at, value in CELLS.items():
            sheet.write(*at, value)
        fill(sheet, lambda code: book.add_format({"num_format": code}))
    return data.getvalue()


def windows(problem):
    return [(stop.window_start, stop.window_end) for stop in problem.stops]


def test_merged_times_belong_to_each_row(read):
    def fill(sheet, style):
        sheet.write_row("D1", ["opens", "closes"])
        sheet.merge_range("D2:D4", time(8), style("hh:mm"))
        sheet.merge_range("E2:E4", timedelta(hours=25), style("[h]:mm"))

    assert windows(read(book_with(fill))) == [(480, 1500)] * 3


def test_a_merged_amount_counts_once_and_is_doubted(read):
    def fill(sheet, style):
        sheet.write("D1", "kg")
        sheet.merge_range("D2:D3", 70, style("0"))
        sheet.write("D4", 5)

    problem = read(book_with(fill))
    assert [stop.amount() for stop in problem.stops] == [70, 0, 5]
    assert problem.warnings[0].doubt
    assert problem.warnings[0].endswith("for the first only: row 2.")


def test_a_merge_in_ods_is_found_past_repeated_rows_and_columns(read):
    book = ods([[*ROWS[0], "day"], [*ROWS[1], "Mon"], ROWS[2], [*ROWS[3], "Tue"]])
    book = altered(
        book, b'"string"><text:p>Mon', b'"string" table:number-rows-spanned="2"><text:p>Mon'
    )
    blank = b'<table:table-cell table:number-columns-repeated="2"/>'
    book = altered(book, b'repeated="1">', b'repeated="1">' + blank)
    above = b'<table:table-row table:number-rows-repeated="3">' + blank + b"</table:table-row>"
    book = altered(book, b'"Stops">', b'"Stops">' + above)
    assert [stop.id for stop in read(book, where={"day": "Mon"}).stops] == ["A", "B"]


def test_a_merge_in_xls_belongs_to_each_row(read):
    cells = CELLS | {(0, 3): "day", (1, 3): "Mon", (3, 3): "Tue"}
    book = xls(cells, records=[(0xE5, struct.pack("<5H", 1, 1, 2, 3, 3))])
    assert [stop.id for stop in read(book, where={"day": "Mon"}).stops] == ["A", "B"]


def xls_row(flags):
    return xls(CELLS, records=[(0x208, struct.pack("<6HI", 2, 0, 3, 255, 0, 0, flags))])


def xls_formulas(*results):
    records = [
        (6, struct.pack("<3Hd6xHBH", row, 3, 0, result, 3, 0x1E, 7))
        for row, result in enumerate(results, 1)
    ]
    return xls(CELLS | {(0, 3): "kg"}, records=records)


def xlsx_formulas(*results):
    def fill(sheet, _):
        sheet.write("D1", "kg")
        for row, result in enumerate(results, 1):
            sheet.write_formula(row, 3, "=3+4", None, result)

    return book_with(fill)


def ods_with(cell):
    return altered(ods(ROWS), b"</table:table-row>", cell + b"</table:table-row>")


@pytest.mark.parametrize(
    ("book", "doubts"),
    [
        (altered(ods(ROWS), b'repeated="1"', b'repeated="1" table:visibility="filter"'), [HIDDEN]),
        (ods_with(b'<table:table-cell table:formula="of:=3+4"/>'), [NO_RESULT]),
        (ods_with(b'<table:table-cell calcext:value-type="error"/>'), [ERRORS]),
        (xls_row(0x120), [HIDDEN]),
        (xls_row(0x100), []),
        (xls_formulas(0, 0, 0), [ZERO_RESULT]),
        (xls_formulas(0, 7, 0), []),
        (xlsx_formulas(0, 0), [ZERO_RESULT]),
        (xlsx_formulas(0, 0.5), []),
        (altered(xlsx_formulas(0, 0), b' fullCalcOnLoad="1"', b""), []),
        (altered(xlsx_formulas(7), b"</f><v>7</v>", b"</f><v/>"), [NO_RESULT]),
        (altered(xlsx_formulas("word"), b"<v>word</v>", b"<v></v>"), []),
        (xlsx(S=ROWS), []),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else " ".join(value)[:25],
)
def test_cells_that_are_not_as_they_look_are_doubted(read, book, doubts):
    known = (ERRORS, HIDDEN, NO_RESULT, ZERO_RESULT)
    assert [text for text in read(book).warnings if text in known and text.doubt] == doubts


@pytest.mark.parametrize("from_1904", [False, True])
def test_both_date_systems_give_the_same_days_and_times(read, from_1904):
    def fill(sheet, style):
        sheet.write_row("D1", ["opens", "closes", "printed"])
        for row, closes in enumerate([0.5, 1, 1.25], 1):
            sheet.write_row(row, 3, [0.25, closes], style("hh:mm"))
            sheet.write(row, 5, datetime(2025, 3, 21), style("yyyy-mm-dd"))

    problem = read(book_with(fill, date_1904=from_1904))
    assert windows(problem) == [(360, 720), (360, 1440), (360, 1800)]
    assert problem.stops[0].extra == ("2025-03-21",)
