"""The tables that go with a problem's: finding one among the sheets, opening it, and joining it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from vrpstudio.formats.headers.claims import Fit, claim_of, fields_under, header_terms
from vrpstudio.formats.headers.contents import all_differ
from vrpstudio.formats.headers.fleet_terms import is_roster
from vrpstudio.formats.options import Companion, ReadOptions
from vrpstudio.formats.text.cells import from_text, quoted, readings
from vrpstudio.formats.text.dates import split_date
from vrpstudio.formats.text.source import FileError, Source
from vrpstudio.formats.text.table import (
    HEAD_ROWS,
    Joined,
    Recognise,
    Row,
    Sheet,
    Table,
    first_few,
    row_list,
    table_in,
)
from vrpstudio.formats.text.vocabulary import phrase, vocabulary
from vrpstudio.formats.text.workbook import Workbook, load, sheet_of_text
from vrpstudio.model import InputError
from vrpstudio.model.notices import Advice, Notice, Remedy

# "Distance matrix" and "Time matrix" share a word, and so do "Vehicle depots" and "Depots".
KINDS = ("durations", "distances", "depots", "fleet")
MOST_KEYS = 40  # columns of each table that are tried against each other


def filled_sheets(book: Workbook) -> list[str]:
    """Hidden sheets count only when nothing else is there."""
    for names in (book.visible, book.names):
        if filled := [name for name in names if book.sheet(name).rows]:
            return filled
    raise book.source.error("every sheet is empty: choose a workbook that has rows in it")


def kind_of(book: Workbook, name: str) -> str:
    """ "stops", "join", one of `KINDS`, or nothing."""
    known, sheet, terms = vocabulary(), book.sheet(name), set(header_terms(name))
    header = _header(sheet, lambda cells: len(_fields(cells)) + len(fields_under(cells, "fleet")))
    fields, fleet = _fields(header), fields_under(header, "fleet")
    placed = fields >= {"lat", "lon"} or fields >= {"x", "y"}
    titles = known.tables["sheets"]
    named = [kind for kind in KINDS if terms & titles[kind].keys()]
    named += ["depots"] * bool(terms & known.depot)
    for kind in named:
        if kind == "depots" and "demand" not in fields and fields & {"id", "name", "x", "lat"}:
            return kind
        if kind == "fleet" and fleet and (not placed or terms <= titles[kind].keys()):
            return kind
        if kind in ("distances", "durations") and not placed and _is_matrix(sheet):
            return kind
    has_fleet = any(titles["fleet"].keys() & header_terms(other) for other in book.names)
    if is_roster(name, header) and not has_fleet:
        return "fleet"
    if placed:
        return "stops"
    if "capacity" in fleet and any(known.vehicle & set(header_terms(cell)) for cell in header):
        return "fleet"
    return "join" if "demand" in fields and fields & {"id", "name"} else ""


def best_sheet(book: Workbook, kind: str, recognise: Recognise) -> str:
    """The first sheet of that kind, or else the one with the best header."""
    names = filled_sheets(book)
    if len(names) == 1:
        return names[0]
    kinds = {name: kind_of(book, name) for name in names}
    if kind in kinds.values():
        return next(name for name in names if kinds[name] == kind)
    others = [name for name in names if kinds[name] not in KINDS] or names
    return max(others, key=lambda name: recognise(_header(book.sheet(name), recognise)))


def _header(sheet: Sheet, merit: Recognise) -> Sequence[str]:
    return max((row.cells for row in sheet.rows[:HEAD_ROWS]), key=merit, default=())


def _fields(cells: Sequence[str]) -> set[str]:
    claims = filter(None, map(claim_of, cells))
    return {c.field for c in claims if c.fit != Fit.LOOSE or c.field in ("lat", "lon", "demand")}


def _is_matrix(sheet: Sheet) -> bool:
    """A list of legs, or about as wide as it is long."""
    width = len(sheet.rows[0].cells)
    listed = any({"from", "to"} <= fields_under(r.cells, "legs").keys() for r in sheet.rows[:3])
    return listed or -1 <= len(sheet.rows) - width <= 2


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
    name, guess = sheet.source.name, sheet.source.encoding_warning
    warnings += (t if t is guess else Notice.of(t).about(name) for t in sheet.source.warnings)


def _read(path: Path, kind: str, parse: Callable[[Source], Sheet], recognise: Recognise) -> Sheet:
    try:
        content = load(path)
    except InputError as error:
        raise FileError(*error.parts) from None
    if not isinstance(content, Workbook):
        return parse(content)
    name = best_sheet(content, kind, recognise)
    sheet = content.sheet(name)
    sheet.source.warnings.extend(content.source.warnings)
    if others := [other for other in filled_sheets(content) if other != name]:
        names = ", ".join(map(quoted, others))
        sheet.source.warnings.append(f"This sheet was read, and not {names}.")
    return sheet


@contextmanager
def opened_table(
    options: ReadOptions, option: str, recognise: Recognise, warnings: list[str], kind: str = ""
) -> Iterator[Table]:
    """The option's table, with the rows that `where` chooses if it has those columns.

    `kind` is the sheet to look for in a workbook, where that is not named like the option.
    """
    parse = partial(sheet_of_text, recognise=recognise)
    with opened(getattr(options, option), kind or option, parse, warnings, recognise) as sheet:
        table = table_in(sheet, recognise)
        if not table.rows:
            raise table.source.error("there are no rows under the header: add some")
        label = phrase(next(filter(None, table.rows[-1].cells), ""))
        if option != "fleet" and len(table.rows) > 2 and label in vocabulary().total:
            table = table.passing_over(table.rows[-1:])  # a fleet has its own test
        headers = set(map(phrase, table.headers))
        where = {h: value for h, value in options.where.items() if phrase(h) in headers}
        try:
            yield rows_where(table, where)
        except InputError as error:  # a bad cell here is none of the stops' own
            raise FileError(*table.source.named(error).parts) from None


def rows_where(
    table: Table, where: Mapping[str, str], shared: Callable[[Row], bool] = lambda _: False
) -> Table:
    """The rows that have all these values. A `shared` row is also kept where it is blank."""
    for header, wanted in where.items():
        column = next((c for c, h in enumerate(table.headers) if phrase(h) == phrase(header)), None)
        if column is None:
            text = f"there is no column {quoted(header)} to choose rows by"
            raise table.source.error(f"{text}: use one of {table.header_list}")
        values = dict.fromkeys(table.cells(column))
        chosen = {cell for cell in values if _same_value(from_text(cell), wanted)}
        if not chosen:
            text = f"no row has {quoted(wanted)} under {table.header(column)}"
            raise table.source.error(f"{text}: choose from {first_few([*values], 10)}")
        cells = zip(table.rows, table.cells(column), strict=True)
        rows = [row for row, cell in cells if cell in chosen or (not cell and shared(row))]
        table = replace(table, rows=rows)
    return table


def _same_value(cell: str, wanted: str) -> bool:
    """A spreadsheet may have saved 3 as 3.0, but 007 is a code and not 7."""
    if wanted.strip().casefold() in (cell.casefold(), split_date(cell)[0] or cell.casefold()):
        return True
    return bool(readings(cell)) and cell.removesuffix(".0") == wanted.strip().removesuffix(".0")


def join_tables(table: Table, other: Table, chosen: Mapping[str, str]) -> Table:
    """`table` with the columns that only `other` has. Where both have one, blanks are filled."""
    ours, theirs = _keys(table, other, chosen)
    by_key: dict[str, Row] = {}
    for row in other.rows:
        key = _key(row.cells[theirs])
        if key and by_key.setdefault(key, row) is not row:
            text = f"{quoted(row.cells[theirs])} is also in row {by_key[key].number}"
            raise other.error(f"{text}: keep one", row, theirs, advice=Advice(Remedy.CHOOSE_ROWS))
    partners = {r.number: by_key[k] for r in table.rows if (k := _key(r.cells[ours])) in by_key}
    _mention_unmatched(table, other, partners)
    headers = [phrase(header) for header in table.headers]
    rest = [at for at in range(len(other.headers)) if at != theirs]
    shared = {at: headers.index(h) for at in rest if (h := phrase(other.headers[at])) in headers}
    added = [at for at in rest if at not in shared]
    rows, differing = [], dict[int, list[Row]]()
    for row in table.rows:
        more = partners[row.number].cells if row.number in partners else [""] * len(other.headers)
        cells = [*row.cells, *(more[at] for at in added)]
        for at, own in shared.items():
            cells[own] = cells[own] or more[at]
            if more[at] not in ("", cells[own]):
                differing.setdefault(own, []).append(row)
        rows.append(Row(row.number, cells))
    for own, clashes in differing.items():
        table.warn(
            f"{other.source.name} has another {table.header(own)} for "
            f"{row_list(clashes)} of {table.source.name}, which keeps its own."
        )
    return replace(
        table,
        headers=(*table.headers, *(other.headers[at] for at in added)),
        rows=rows,
        joined=Joined(other, len(table.headers), partners),
    )


def _key(cell: str) -> str:
    return from_text(cell).casefold()


def _keys(table: Table, other: Table, chosen: Mapping[str, str]) -> tuple[int, int]:
    """The pair of columns of ids or names that matches the most rows. Ids win a tie."""
    named = {phrase(chosen[field]) for field in ("id", "name") if chosen.get(field)}

    def candidates(one: Table, two: Table) -> list[int]:
        claims = {at: claim for at, h in enumerate(one.headers) if (claim := claim_of(h))}
        found = [at for at, header in enumerate(one.headers) if phrase(header) in named]
        found += [at for f in ("id", "name") for at, claim in claims.items() if claim.field == f]
        shared = set(map(phrase, two.headers))
        found += [
            at
            for at, h in enumerate(one.headers)
            if phrase(h) in shared and at not in claims and all_differ(one.cells(at))
        ]
        return found + [0] * (phrase(one.headers[0]) == phrase(two.headers[0]))

    def matches(pair: tuple[int, int]) -> int:
        ours, theirs = map(_key, table.cells(pair[0])), map(_key, other.cells(pair[1]))
        return len((set(ours) & set(theirs)) - {""})

    pairs = [(a, b) for a in candidates(table, other) for b in candidates(other, table)]
    best = max(pairs, key=matches, default=None)
    enough = best and 2 * matches(best) >= min(len(table.rows), len(other.rows))
    found = None if enough else _keys_by_contents(table, other)
    if found and matches(found) > 2 * (matches(best) if best else 0):
        ours, theirs = table.header(found[0]), other.header(found[1])
        text = f"Its rows were matched by {theirs}, which has the values of {ours}."
        counts = all(cell.isdecimal() and cell[0] != "0" for cell in other.cells(found[1])[:100])
        (other.doubt if counts else other.warn)(text)  # plain numbers may agree by chance
        return found
    if best is None or not matches(best):
        raise other.source.error(
            f"none of its rows matches one in {table.source.name}: "
            "give both an id or a name column, with the same values"
        )
    return best


def _keys_by_contents(table: Table, other: Table) -> tuple[int, int] | None:
    """The columns that share the most values, if those match most rows of the shorter table."""

    def labels(one: Table) -> dict[int, set[str]]:
        claims = enumerate(map(claim_of, one.headers))
        free = [at for at, c in claims if not c or c.field in ("id", "name", "address")]
        return {at: set(map(_key, one.cells(at))) - {""} for at in free[:MOST_KEYS]}

    ours, theirs = labels(table), labels(other)
    unique = [at for at in theirs if len(theirs[at]) == sum(map(bool, other.cells(at)))]
    shared = {(a, b): len(ours[a] & theirs[b]) for a in ours for b in unique}
    best = max(shared, key=shared.__getitem__, default=None)
    return best if best and 2 * shared[best] > min(len(table.rows), len(other.rows)) else None


def _mention_unmatched(table: Table, other: Table, partners: Mapping[int, Row]) -> None:
    if alone := [row for row in table.rows if row.number not in partners]:
        table.warn(f"{other.source.name} has nothing for {row_list(alone)} of {table.source.name}.")
    used = {row.number for row in partners.values()}
    if spare := [row for row in other.rows if row.number not in used]:
        other.warn(f"Not used, for want of a stop with that id or name: {row_list(spare)}.")
