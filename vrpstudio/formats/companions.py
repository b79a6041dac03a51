"""What the tables that go with a problem's file have in common: opening, headers, chosen rows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path

from vrpstudio.formats.cells import from_text, quoted, readings
from vrpstudio.formats.columns import header_list
from vrpstudio.formats.source import Source, read_source
from vrpstudio.formats.table import Recognise, Row, Sheet, Table, read_sheet, table_in
from vrpstudio.formats.vocabulary import phrase, split_header, vocabulary

Companion = Sheet | str | PathLike[str]
"""Rows that are already parsed, or the text file that holds them."""


@contextmanager
def opened(
    given: Companion, parse: Callable[[Source], Sheet], warnings: list[str]
) -> Iterator[Sheet]:
    """Its rows. What is assumed while they are read joins `warnings`, under the file's name."""
    if isinstance(given, Sheet):
        sheet = replace(given, source=replace(given.source, warnings=[*given.source.warnings]))
    else:
        sheet = parse(read_source(Path(given)))
    yield sheet
    name = sheet.source.name
    warnings += (text if name in text else f"{name}: {text}" for text in sheet.source.warnings)


@contextmanager
def opened_table(
    given: Companion, recognise: Recognise, where: Mapping[str, str], warnings: list[str]
) -> Iterator[Table]:
    """Its table, with the rows that `where` chooses if it has those columns."""
    with opened(given, lambda source: read_sheet(source, recognise), warnings) as sheet:
        table = table_in(sheet, recognise)
        if not table.rows:
            raise table.source.error("there are no rows under the header: add some")
        headers = set(map(phrase, table.headers))
        yield rows_where(table, {h: value for h, value in where.items() if phrase(h) in headers})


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


def fields_under(headers: Sequence[str], kind: str) -> dict[str, int]:
    """The best column for each field of a `kind` of table that the vocabulary lists."""
    known = vocabulary().tables[kind]
    claims = sorted(
        (phrases.index(text), at, field)
        for at, header in enumerate(headers)
        for text in {phrase(header[:80]), " ".join(split_header(header[:80]).words)}
        for field, phrases in known.items()
        if text in phrases
    )
    columns: dict[str, int] = {}
    for _, at, field in claims:
        if at not in columns.values():
            columns.setdefault(field, at)
    return columns


def _same_value(cell: str, wanted: str) -> bool:
    """A spreadsheet may have saved 3 as 3.0, but 007 is a code and not 7."""
    if cell.casefold() == wanted.strip().casefold():
        return True
    return bool(readings(cell)) and cell.removesuffix(".0") == wanted.strip().removesuffix(".0")
