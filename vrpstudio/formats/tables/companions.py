"""What the tables that go with a problem's file have in common: opening, headers, chosen rows."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from vrpstudio.formats.headers.columns import header_list
from vrpstudio.formats.options import Companion
from vrpstudio.formats.tables.sheets import best_sheet, filled_sheets
from vrpstudio.formats.text.cells import from_text, quoted, readings
from vrpstudio.formats.text.dates import split_date
from vrpstudio.formats.text.source import FileError, Source
from vrpstudio.formats.text.table import Recognise, Row, Sheet, Table, row_list, table_in
from vrpstudio.formats.text.vocabulary import phrase, vocabulary
from vrpstudio.formats.text.workbook import Workbook, load, sheet_of_text
from vrpstudio.model import InputError
from vrpstudio.model.notices import Notice

"""Rows that are already parsed, or the file that holds them."""


@contextmanager
def opened(
    given: Companion,
    kind: str,
    parse: Callable[[Source], Sheet],
    warnings: list[str],
    recognise: Recognise = lambda _: 0,
) -> Iterator[Sheet]:
    """Its rows. What is assumed while they are read joins `warnings`, under the file's name."""
    if isinstance(given, Sheet):
        sheet = replace(given, source=given.source.afresh())
    else:
        sheet = _read(Path(given), kind, parse, recognise)
    yield sheet
    name = sheet.source.name
    warnings += (t if name in t else Notice.of(t).about(name) for t in sheet.source.warnings)


def _read(path: Path, kind: str, parse: Callable[[Source], Sheet], recognise: Recognise) -> Sheet:
    try:
        content = load(path)
    except InputError as error:
        raise FileError(str(error)) from None
    if not isinstance(content, Workbook):
        return parse(content)
    name = best_sheet(content, kind, recognise)
    sheet = content.sheet(name)
    sheet.source.warnings.extend(content.source.warnings)
    if others := [other for other in filled_sheets(content) if other != name]:
        sheet.source.warnings.append(
            f"This sheet was read, and not {', '.join(map(quoted, others))}."
        )
    return sheet


@contextmanager
def opened_table(
    given: Companion, kind: str, recognise: Recognise, where: Mapping[str, str], warnings: list[str]
) -> Iterator[Table]:
    """Its table, with the rows that `where` chooses if it has those columns."""
    with opened(
        given, kind, lambda text: sheet_of_text(text, recognise), warnings, recognise
    ) as sheet:
        table = table_in(sheet, recognise)
        if not table.rows:
            raise table.source.error("there are no rows under the header: add some")
        *rows, last = table.rows
        label = phrase(next(filter(None, last.cells), ""))
        if (
            kind != "fleet" and len(rows) > 1 and label in vocabulary().total
        ):  # a fleet has its own test
            table.warn(f"Passed over as totals: {row_list([last])}.")
            table = replace(table, rows=rows)
        headers = set(map(phrase, table.headers))
        try:
            yield rows_where(table, {h: v for h, v in where.items() if phrase(h) in headers})
        except InputError as error:  # a bad cell here is none of the stops' own
            raise FileError(str(table.source.named(error))) from None


def rows_where(
    table: Table, where: Mapping[str, str], shared: Callable[[Row], bool] = lambda _: False
) -> Table:
    """The rows that have all these values. A `shared` row is also kept where it is blank."""
    for header, wanted in where.items():
        column = next((c for c, h in enumerate(table.headers) if phrase(h) == phrase(header)), None)
        if column is None:
            text = f"there is no column {quoted(header)} to choose rows by"
            raise table.source.error(f"{text}: use one of {header_list(table)}")
        values = dict.fromkeys(table.cells(column))
        chosen = {cell for cell in values if _same_value(from_text(cell), wanted)}
        if not chosen:
            known = ", ".join(map(quoted, [*values][:10])) + ", …" * (len(values) > 10)
            text = f"no row has {quoted(wanted)} under {quoted(table.headers[column])}"
            raise table.source.error(f"{text}: choose from {known}")
        rows = [
            row
            for row in table.rows
            if row.cells[column] in chosen or (not row.cells[column] and shared(row))
        ]
        table = replace(table, rows=rows)
    return table


def _same_value(cell: str, wanted: str) -> bool:
    """A spreadsheet may have saved 3 as 3.0, but 007 is a code and not 7."""
    if wanted.strip().casefold() in (cell.casefold(), split_date(cell)[0] or cell.casefold()):
        return True
    return bool(readings(cell)) and cell.removesuffix(".0") == wanted.strip().removesuffix(".0")
