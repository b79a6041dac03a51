"""The cells of a table of stops, depots or junctions, read as places."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, islice, pairwise, repeat
from typing import Any

from vrpstudio.formats.headers.address_columns import lacks_position
from vrpstudio.formats.headers.claims import CLOSED, TEXT_FIELDS, TICKS, base_field, carried_spec
from vrpstudio.formats.headers.columns import GEOGRAPHIC, PLANAR, Roles, load_field
from vrpstudio.formats.tables.fields import read_fields
from vrpstudio.formats.tables.timetables import read_timetables, without_dates
from vrpstudio.formats.text.cells import BLANKS, from_text, parse_degrees, parse_number, quoted
from vrpstudio.formats.text.nights import read_overnight
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.priorities import priority_text
from vrpstudio.formats.text.table import BadCell, Row, Table
from vrpstudio.formats.text.times import WINDOW, on_a_clock, read_windows
from vrpstudio.formats.text.vocabulary import words_of
from vrpstudio.model import Horizon, Place, Problem, Stop, Travel, flaws_of
from vrpstudio.model.fields import NORMAL, PRIORITIES, Flaw, Window
from vrpstudio.model.notices import Advice, Remedy
from vrpstudio.travel import Globe

AMOUNTS = ("demand", "pickup")


def read_ids(
    table: Table, roles: Roles, faults: list[BadCell] | None = None
) -> tuple[list[str], Roles]:
    """Each row's id. A guessed column that cannot serve gives way to numbering.

    Bad ids are added to `faults`, or else the first is raised.
    """
    numbered = [str(number) for number in range(1, len(table.rows) + 1)]
    if (column := roles.column.get("id")) is None:
        return numbered, roles
    ids, seen = list(map(from_text, table.cells(column))), dict[str, int]()
    for row, id in zip(table.rows, ids, strict=True):
        if id and id not in seen:
            seen[id] = row.number
            continue
        fault = f"id {quoted(id)} is also in row {seen[id]}" if id else "the id is blank"
        if "id" not in roles.guessed:
            error = table.error(f"{fault}: give each row its own", row, column)
            if faults is None:
                raise error
            faults.append(error)
            continue
        table.warn(
            f"Column {table.header(column)} cannot give the ids (row {row.number}: "
            f"{fault}), so the rows are numbered from 1."
        )
        return numbered, replace(roles, column={f: c for f, c in roles.column.items() if f != "id"})
    return ids, roles


def read_places(
    numbers: NumberReader,
    roles: Roles,
    ids: Sequence[str],
    extra: Sequence[int],
    need_coordinates: bool,
    by_address: bool = False,
    horizon: Horizon | None = None,
) -> list[Stop]:
    """Every row as a stop, depots too. `by_address` lets an address stand in for degrees."""
    table, places = numbers.table, []
    timetables = read_timetables(numbers, roles.column, horizon) if horizon else []
    if horizon:
        numbers = replace(numbers, table=without_dates(table, roles.column))
    fields = _fields(numbers, roles, need_coordinates, by_address)
    geographic, refused = roles.axes == GEOGRAPHIC, {fault.row for fault in numbers.faults or ()}
    suspect = not (all(ids) and _are_sound(fields, geographic))
    if extra:
        carried = (map(from_text, table.cells(at)) for at in extra)
        fields["extra"] = list(zip(*carried, strict=True))
    for row, id, *values in zip(table.rows, ids, *fields.values(), strict=True):
        place = Stop(id, **{f: v for f, v in zip(fields, values, strict=False) if v is not None})
        for flaw in flaws_of(place, geographic) if suspect and row.number not in refused else ():
            hint = " If so, exchange their headers" * bool(flaw.suspicion)
            column = _column_at_fault(roles, row, place, flaw)
            numbers.refuse(table.error(flaw.text, row, column, hint))
        places.append(place)
    for at, timetable in enumerate(timetables):
        places[at] = replace(places[at], **timetable) if timetable else places[at]
    return places


def with_ways_out(table: Table, roles: Roles) -> Table:
    """A column that only looks like one of these fields must not keep its file from being read."""
    ways_out = {
        at: Advice(Remedy.LEAVE_UNREAD, header=table.header(at), choice=f"{field}=")
        for field, at in roles.column.items()
        if carried_spec(field)
    }
    return replace(table, ways_out=ways_out)


def read_columns(table: Table, roles: Roles) -> set[int]:
    """Those that the export gives from their fields, and so need not carry."""
    read = set(roles.column.values())
    plain = {"", *(priority_text(level) for level in PRIORITIES.values() if level != NORMAL)}
    for field, at in roles.column.items():
        if carried_spec(field) and table.headers[at] != field:
            read.discard(at)
        elif field == "priority" and not plain.issuperset(table.cells(at)):
            read.discard(at)  # to keep its own words or numbers
    return read


def note_origins(table: Table, roles: Roles, ids: Sequence[str]) -> None:
    """Let a flaw that shows only in the whole problem be traced to its cell. An id is a row's."""

    def origin(place: Place, flaw: Flaw) -> BadCell | None:
        if not (row := rows().get(place.id)):
            return None
        return table.error(flaw.text, row, _column_at_fault(roles, row, place, flaw))

    rows = cache(lambda: dict(zip(ids, table.rows, strict=True)))
    table.source.origins.append(origin)


def check_axes(problem: Problem, table: Table, roles: Roles, noun: str) -> None:
    geographic = problem.travel.geographic
    if geographic != (roles.axes == GEOGRAPHIC) and any(p.x is not None for p in problem.places):
        axes = "lat and lon" if geographic else "x and y"
        raise table.source.error(f"the stops have {axes}, but the {noun} do not: give them {axes}")


def problem_with(
    table: Table,
    roles: Roles,
    stops: Iterable[Stop],
    travel: Travel,
    extra: Sequence[int],
    horizon: Horizon | None = None,
) -> Problem:
    """The table's problem, as yet with no depots or fleet."""
    fields = sorted(roles.column, key=roles.column.__getitem__)
    return Problem(
        depots=(),
        stops=tuple(stops),
        travel=travel,
        loads=tuple(roles.loads) or ("",),
        clock_times=isinstance(travel, Globe) or has_clock_times(table, roles),
        extra_columns=tuple(table.headers[at] for at in extra),
        columns=tuple((field, table.headers[roles.column[field]]) for field in fields),
        horizon=horizon,
    )


def _are_sound(fields: dict[str, list[Any]], geographic: bool) -> bool:
    """Whether no row has a flaw. Limits are ranges, so the extremes speak for all the rows."""
    if "further_windows" in fields or _has_backward_window(fields):
        return False
    for field in fields.keys() - TEXT_FIELDS:
        values = fields[field]
        given = {a for each in values for a in each} if field in AMOUNTS else set(values) - {None}
        given -= {math.inf} if field == "window_end" else set()
        for value in (min(given), max(given)) if given else ():
            if any(flaws_of(Stop("extreme", **{field: value}), geographic)):
                return False
    return True


def _column_at_fault(roles: Roles, row: Row, place: Place, flaw: Flaw) -> int | None:
    field, column = flaw.field, roles.column
    if field in AMOUNTS:
        filled = [column[f] for f in (*roles.demands, *roles.pickups) if row.cells[column[f]]]
        own = [at for f, at in column.items() if at in filled and f.startswith(field)] or filled
        negative = [at for at in own if row.cells[at].startswith(("-", "−"))]
        return next(iter(negative or own), None)
    if field in (*WINDOW, "further_windows"):
        given = [ends for ends in roles.windows if any(row.cells[at] for at in ends.values())]
        number, field = (0, field) if field in WINDOW else _first_bad_window(place.windows)
        ends = given[min(number, len(given) - 1)] if given else {}
        return ends.get(field, next(iter(ends.values()), None))
    if field == "days":
        return next(
            (column[f] for f in (field, CLOSED, *TICKS, "window", *WINDOW) if f in column), None
        )
    if field in PLANAR and roles.axes:
        field = roles.axes[PLANAR.index(field)]
    return column.get(field, column.get("address") if field in PLANAR else None)


def _first_bad_window(windows: Sequence[Window]) -> tuple[int, str]:
    """Its index, and the end at fault."""
    for at, ((_, closed), (opens, closes)) in enumerate(pairwise(windows), 1):
        if not closed <= opens <= closes:
            return at, WINDOW[closes < opens]
    return 1, WINDOW[1]


def _has_only_address(row: Row, roles: Roles) -> bool:
    at = roles.column.get("address")
    has_address = at is not None and row.cells[at] not in BLANKS
    return has_address and roles.axes == GEOGRAPHIC and lacks_position(row, roles)


def _fields(
    numbers: NumberReader, roles: Roles, need_coordinates: bool, by_address: bool
) -> dict[str, list[Any]]:
    """A value for every row, under each field of `Stop` that the table has. None is a blank."""
    table, column = numbers.table, roles.column
    fields: dict[str, list[Any]] = {}
    for name, axis in zip(PLANAR, roles.axes, strict=False):
        parse = parse_degrees if axis in GEOGRAPHIC else parse_number
        fields[name] = numbers.read(column[axis], axis, parse, small=axis in GEOGRAPHIC)
        if _counts_backwards(table.headers[column[axis]], axis, fields[name]):
            table.warn(f"As {table.header(column[axis])} says, its degrees are negative.")
            fields[name] = [value and -value for value in fields[name]]
        for row, value in zip(table.rows, fields[name], strict=True):
            if need_coordinates and value is None and row.cells[column[axis]] in BLANKS:
                text, at = f"{axis} is blank: fill it in", column[axis]
                if not _has_only_address(row, roles):
                    numbers.refuse(table.error(f"{text}, or delete the row", row, at))
                elif not by_address:
                    numbers.refuse(table.error(text, row, at, advice=Advice(Remedy.LOOK_UP_ROW)))
    fields |= read_fields(numbers, column, Stop, roles.on_globe)
    for word, given in zip(AMOUNTS, (roles.demands, roles.pickups), strict=True):
        if given:
            fields[word] = _amounts(numbers, roles, word)
    if "name" in column:
        fields["name"] = [from_text(cell) for cell in table.cells(column["name"])]
    if _window_columns(roles) - {column.get(end) for end in WINDOW}:
        fields = _with_windows(numbers, roles, fields)
    if _has_backward_window(fields) and (roles.on_globe or has_clock_times(table, roles)):
        fields = _with_nights(table, fields)
    return fields


def _amounts(numbers: NumberReader, roles: Roles, word: str) -> list[tuple[float, ...]]:
    """One for each kind of load. A row that collects nothing has no pickups at all."""
    none = [None] * len(numbers.table.rows)
    named = (load_field(word, load) for load in roles.loads)
    read = (numbers.read(roles.column[f], f) if f in roles.column else none for f in named)
    amounts = [tuple(amount or 0.0 for amount in row) for row in zip(*read, strict=True)]
    return amounts if word == "demand" else [row if any(row) else () for row in amounts]


def _with_windows(
    numbers: NumberReader, roles: Roles, fields: dict[str, list[Any]]
) -> dict[str, list[Any]]:
    """A row's windows are those that it fills in, under whichever headers."""
    times = {roles.column[f]: fields.pop(f) for f in list(fields) if base_field(f) in WINDOW}
    rows: list[list[Window]] = [[] for _ in numbers.table.rows]
    for ends in roles.windows:
        if "window" in ends:
            read = read_windows(numbers, ends["window"], roles.on_globe)
            for windows, spans in zip(rows, read, strict=True):
                windows += spans or ()
            continue
        starts, closes = (times[ends[end]] if end in ends else repeat(None) for end in WINDOW)
        for windows, start, end in zip(rows, starts, closes, strict=False):
            if (window := (start or 0.0, math.inf if end is None else end)) != (0, math.inf):
                windows.append(window)
    return _with_rows_windows(fields, rows)


def _has_backward_window(fields: dict[str, list[Any]]) -> bool:
    firsts = zip(*(fields.get(field, ()) for field in WINDOW), strict=False)
    windows = chain(firsts, *fields.get("further_windows", ()))
    return any(end is not None and end < (start or 0) for start, end in windows)


def _with_nights(table: Table, fields: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """A release is taken as a window with no end, so that it stays in the same night."""
    further = fields.get("further_windows", repeat(()))
    given = [
        [(start or 0.0, math.inf if end is None else end), *more]
        for start, end, more in zip(*(fields[field] for field in WINDOW), further, strict=False)
    ]
    releases = [(release or 0.0, math.inf) for release in fields.get("release", ())]
    rows = [row for row, windows in zip(table.rows, given, strict=True) for _ in windows]
    spans = [*chain.from_iterable(given), *releases]
    moved = iter(read_overnight(table, [*rows, *table.rows[: len(releases)]], spans))
    read = [list(islice(moved, len(windows))) for windows in given]
    if releases:
        fields["release"] = [start for start, _ in moved]
    in_order = [old if new == old else sorted(new) for old, new in zip(given, read, strict=True)]
    return _with_rows_windows(fields, in_order)


def _with_rows_windows(
    fields: dict[str, list[Any]], rows: Sequence[Sequence[Window]]
) -> dict[str, list[Any]]:
    for at, end in enumerate(WINDOW):
        fields[end] = [windows[0][at] if windows else None for windows in rows]
    if any(windows[1:] for windows in rows):
        fields["further_windows"] = [tuple(windows[1:]) for windows in rows]
    return fields


def _counts_backwards(header: str, axis: str, values: Sequence[float | None]) -> bool:
    """Whether it is "Longitude (W)" or "Latitude south", with no signs of its own."""
    sides = {"lat": {"s", "south"}, "lon": {"w", "west"}}.get(axis, set())
    words = set(words_of(header))
    one_side = words & sides and not words & {"n", "north", "e", "east"}
    return bool(one_side) and all((value or 0) >= 0 for value in values)


def _window_columns(roles: Roles) -> set[int]:
    return {at for ends in roles.windows for at in ends.values()}


def has_clock_times(table: Table, roles: Roles) -> bool:
    """Whether any window or release is written as a time of day."""
    release = [roles.column["release"]] if "release" in roles.column else []
    return on_a_clock(table, [*_window_columns(roles), *release])
