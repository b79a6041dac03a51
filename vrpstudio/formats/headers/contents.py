"""What a column may be, going by its cells."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from statistics import median

from vrpstudio.formats.headers.claims import (
    TEXT_FIELDS,
    Claim,
    Fit,
    base_field,
    carried_spec,
    claim_of,
    header_terms,
    is_vague_amount,
)
from vrpstudio.formats.text.cells import (
    BLANKS,
    NO,
    YES,
    is_clock,
    parse_flag,
    quoted,
    readings,
    without_unit,
)
from vrpstudio.formats.text.priorities import parse_priority
from vrpstudio.formats.text.table import Row, Table
from vrpstudio.formats.text.times import ANY_TIME, parse_duration, split_date
from vrpstudio.formats.text.vocabulary import phrase, vocabulary
from vrpstudio.model import Stop
from vrpstudio.model.fields import FieldType, specs_of

SAMPLE = 500  # rows
MOST_DAYS = 2  # of one plan, which may run past midnight
WIDEST_REGION = 25  # degrees: numbers that range further are not taken for one region's places
_FINE = re.compile(r"[-+]?\d{1,3}[.,]\d{3,}")
_DEGREES = r"([-+]?\d{1,3}\.\d+)"
_PAIR = re.compile(rf"[(\[]?\s*{_DEGREES}\s*[,; ]\s*{_DEGREES}\s*[)\]]?")
_POINT = re.compile(r"point\s*\(\s*(\S+)\s+(\S+)\s*\)", re.IGNORECASE)
_ONLINE = re.compile(r"[^\s@]+@\S+|https?:\S+|www\.\S+|\d+(?:\.\d+){3}")  # "Email address"
_MONEY = re.compile(r"[€$£¥].*|.*[€$£¥]|.*\d[.,]\d\d")
_ROUND_TIME = re.compile(r"\d\d?(?:[:.h](?:\d[05]|[25]9)(?::(?:00|59)(?:\.\d+)?)?)?(?:[^\d:.].*)?")
_SPAN = re.compile(r"\d\D*(?:[-–—~〜～]|to|until|bis| [aà] )|[-–—]\s*\d")


def sample(table: Table, column: int) -> list[str]:
    """Some filled cells from all over the column."""
    rows = table.rows[:: len(table.rows) // SAMPLE + 1]
    cells = [row.cells[column] for row in rows if row.cells[column] not in BLANKS]
    return cells or [cell for cell in table.cells(column) if cell not in BLANKS][:SAMPLE]


def mostly(test: Callable[[str], object], cells: Collection[str]) -> bool:
    return 2 * sum(map(bool, map(test, cells))) > len(cells)


def is_amount(cell: str) -> bool:
    return bool(readings(without_unit(cell)[0]))


def is_time(cell: str) -> bool:
    """Whether it is, or begins with, a time of day."""
    return is_clock(re.split(r"[-–~]", split_date(cell)[1])[0])


def is_money(cell: str) -> bool:
    return bool(_MONEY.fullmatch(cell))


def may_be_money(table: Table, column: int) -> bool:
    """ "Total amount", over such cells as 26.20."""
    return is_vague_amount(table.headers[column]) and mostly(is_money, sample(table, column))


def are_timestamps(cells: Sequence[str]) -> bool:
    """Dates with such times as 10:17:42, which a machine records and nobody agrees on."""
    times = [time for day, time in map(split_date, cells) if day and time]
    return mostly(lambda time: time.count(":") == 2 and not _ROUND_TIME.fullmatch(time), times)


def look_like_seconds(minutes: Sequence[float]) -> bool:
    """Whether stops this long would be most of a working day, and none is short."""
    given = [value for value in minutes if value]
    return bool(given) and (median(given) >= 300 or (min(given) >= 60 and max(given) >= 600))


def is_degrees(cell: str) -> bool:
    return bool(_FINE.fullmatch(cell))


def all_differ(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def bears_out(claim: Claim, table: Table, column: int) -> bool:
    """Whether the cells are what a header that merely resembles the field's name suggests."""
    field, known = base_field(claim.field), vocabulary()
    if field == "kind":
        return marks_kinds(table.cells(column))
    cells, terms = sample(table, column), set(header_terms(table.headers[column]))
    spec = carried_spec(claim.field)
    if field == "service" and cells and not _may_be_durations(cells):
        return False
    if claim.is_own_name and not (spec and cells):
        return True
    if not cells:
        return False
    if claim.misspelt:
        meant = Claim(Fit.PADDED, 1, claim.field)
        return bears_out(meant, table, column) and mostly(_test_of(field), cells)
    if spec and not field.startswith("window"):
        return spec.is_text or 2 * sum(map(_FITS[spec.type], cells)) >= len(cells)
    if terms <= known.order:
        return (field == "demand") == (mostly(is_amount, cells) and not are_serial(cells))
    if terms <= known.town:
        return len(cells) > 1 and all_differ(table.cells(column))
    if field == "window":
        timed = claim.fit != Fit.LOOSE or mostly(is_time, cells)
        return timed and any(_SPAN.search(split_date(cell)[1].casefold()) for cell in cells)
    if field.startswith("window_") and all(d and not t for d, t in map(split_date, cells)):
        return False
    if claim.fit == Fit.LOOSE:
        return _bears_out_loosely(claim._replace(field=field), cells, terms)
    if field in TEXT_FIELDS:
        return True
    return any(letter.isdigit() for cell in cells for letter in cell)


def _parsed_by(parse: Callable[[str], object]) -> Callable[[str], bool]:
    def fits(cell: str) -> bool:
        try:
            parse(cell)
        except ValueError:
            return False
        return True

    return fits


_FITS: dict[FieldType, Callable[[str], bool]] = {
    FieldType.LOADS: is_amount,
    FieldType.NUMBER: is_amount,
    FieldType.FLAG: _parsed_by(parse_flag),
    FieldType.PRIORITY: _parsed_by(parse_priority),
    FieldType.DURATION: _parsed_by(parse_duration),
    FieldType.TIME: lambda cell: is_time(cell) or bool(readings(cell)),
    FieldType.WINDOWS: lambda cell: bool(_SPAN.search(cell.casefold())),
}
"""For the fields whose names people also give to columns of their own remarks."""


def _may_be_durations(cells: Sequence[str]) -> bool:
    """Under "service", people also write the kind of job."""
    given = [cell for cell in cells if cell.casefold() not in ANY_TIME]
    return not mostly(lambda cell: not _is_duration(cell), given)


def _is_duration(cell: str) -> bool:
    """Or a number that is at fault in some other way, for which its row is to be refused."""
    return bool(readings(cell)) or _FITS[FieldType.DURATION](cell)


def _test_of(field: str) -> Callable[[str], object]:
    """What a cell must pass for a misspelt header to be believed."""
    if spec := specs_of(Stop).get(field):
        if spec.type in _FITS:
            return _FITS[spec.type]
        return lambda cell: not readings(cell) and cell.casefold() not in YES | NO
    return _SPAN.search if field == "window" else is_amount


def _bears_out_loosely(claim: Claim, cells: Sequence[str], terms: Collection[str]) -> bool:
    if claim.field in ("lat", "lon"):
        return mostly(is_degrees, cells)
    if claim.field == "demand" and claim.rank <= 2:  # a "quantity" may be 2, 1 and 3
        return mostly(is_amount, cells)
    if claim.field == "demand":
        return mostly(is_amount, cells) and not are_serial(cells)
    if claim.field == "id":
        return all_differ(cells)
    if claim.field in ("name", "address"):
        if mostly(_ONLINE.fullmatch, cells):
            return False
        return not mostly(readings, cells) and 2 * len(set(cells)) > len(cells)
    if any(_SPAN.search(split_date(cell)[1]) for cell in cells if not split_date(cell)[0]):
        return False
    if claim.field == "service":
        return claim.rank == 1 or not mostly(readings, cells)
    days = {split_date(cell)[0] for cell in cells} - {""}
    # With no word for a time, "Last contact" and "Valid until" are as likely as "Deliver before".
    unlikely = claim.rank > 1 and days and (len(days) > MOST_DAYS or "last" in terms)
    if unlikely or are_timestamps(cells):
        return False
    return mostly(is_time, cells) or (claim.rank == 1 and mostly(is_amount, cells))


def marks_kinds(cells: Sequence[str]) -> bool:
    values = {cell.casefold() for cell in set(cells)}
    if values <= YES | NO:
        return len(values) > 1 and bool(values & YES)
    known = vocabulary()
    words = set(map(phrase, values)) if len(values) <= SAMPLE else set()
    return bool(words & known.pickup or (len(values) > 1 and words & (known.depot | known.reload)))


def are_serial(cells: Sequence[str]) -> bool:
    """Whole numbers, all different, that count up or are long and of one length."""
    if len(cells) < 2 or not all_differ(cells) or not all(c.isdecimal() for c in cells):
        return False
    if min(map(len, cells)) >= 5:
        return len(set(map(len, cells))) == 1
    numbers = [float(cell) for cell in cells]
    return len(cells) > 2 and max(numbers) - min(numbers) == len(cells) - 1


def degree_columns(table: Table, free: Sequence[int]) -> dict[str, int]:
    """Two neighbours that hold degrees. Latitude is the first, unless it cannot be."""
    reach = {}
    for at in free:
        cells = sample(table, at)
        values = [abs(float(c.replace(",", "."))) for c in cells if _FINE.fullmatch(c)]
        close = 2 * len(values) > len(cells) > 1 and max(values) - min(values) < WIDEST_REGION
        if close and max(values) <= 180:
            reach[at] = max(values)
    for at in reach:
        if at + 1 in reach and min(reach[at], reach[at + 1]) <= 90:
            return {"lat": at, "lon": at + 1} if reach[at] <= 90 else {"lon": at, "lat": at + 1}
    return {}


def name_column(table: Table, free: Sequence[int]) -> int | None:
    """The first column of text that differs from row to row."""
    for at in free:
        cells = sample(table, at)
        if cells and all_differ(cells) and not mostly(lambda c: is_amount(c) or is_time(c), cells):
            return at
    return None


def with_split_coordinates(table: Table) -> Table:
    """With columns lat and lon, if its only coordinates are "52.5, 13.4" or "POINT (13.4 52.5)"."""
    named = {claim.field for header in table.headers if (claim := claim_of(header))}
    if named >= {"lat", "lon"} or named >= {"x", "y"}:
        return table
    for at, header in enumerate(table.headers):
        cells = sample(table, at)
        pattern = next((p for p in (_PAIR, _POINT) if mostly(p.fullmatch, cells)), None)
        if pattern is None:
            continue
        lon = vocabulary().fields["lon"]
        lon_first = pattern is _POINT or any(term in lon for term in header_terms(header)[:1])
        axes = ("lon", "lat") if lon_first else ("lat", "lon")
        table.warn(f"Column {quoted(header)} was read as {axes[0]}, then {axes[1]}.")
        rows = [Row(r.number, [*r.cells, *_halves(pattern, r.cells[at])]) for r in table.rows]
        split_from = dict.fromkeys((len(table.headers), len(table.headers) + 1), at)
        return replace(table, headers=(*table.headers, *axes), rows=rows, split_from=split_from)
    return table


def _halves(pattern: re.Pattern[str], cell: str) -> Sequence[str]:
    """A cell that is no pair is kept whole, so that its refusal can quote it."""
    match = pattern.fullmatch(cell)
    return match.groups() if match else (cell, cell)
