"""The fleet: from a table with one kind to a row, or from columns of the stops' table.

Such a column holds one value, on the depot's row or on every row, and acts as its option does.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import compress, repeat
from typing import Any

from vrpstudio.formats.depots import with_addresses_on_globe
from vrpstudio.formats.headers.claims import POSITION, fields_under
from vrpstudio.formats.headers.columns import Roles, load_field
from vrpstudio.formats.headers.contents import mostly, sample, with_split_coordinates
from vrpstudio.formats.headers.day_columns import OF_A_VEHICLE
from vrpstudio.formats.headers.fleet_terms import meaning_of
from vrpstudio.formats.headers.names import own_headers
from vrpstudio.formats.options import OPTIONS, ReadOptions, as_count
from vrpstudio.formats.tables.capacities import read_capacities
from vrpstudio.formats.tables.fields import read_fields
from vrpstudio.formats.tables.fleet_notices import mention_columns
from vrpstudio.formats.tables.fleet_roles import (
    NO_CHOICE,
    SHIFT,
    are_flags,
    depot_finder,
    fleet_roles,
    is_position,
    load_headers,
    of_load,
)
from vrpstudio.formats.tables.fleet_units import with_units
from vrpstudio.formats.tables.homes import read_homes, rows_with_homes
from vrpstudio.formats.tables.road_users import read_road_users
from vrpstudio.formats.tables.shifts import is_overnight, overnight, with_night_windows
from vrpstudio.formats.tables.skills import read_skills, ticked_skills
from vrpstudio.formats.tables.timetables import read_days
from vrpstudio.formats.tables.vehicle_ids import (
    Listed,
    read_vehicle_ids,
    with_allowed_renamed,
    with_own_ids,
)
from vrpstudio.formats.text.cells import NO, YES, parse_flag, parse_limit, quoted, readings
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import HEAD_ROWS, Row, Table, row_list
from vrpstudio.formats.text.times import on_a_clock, read_duration, read_windows
from vrpstudio.formats.text.units import different_units, km_in_unit, length_of_unit
from vrpstudio.formats.text.vocabulary import phrase, vocabulary
from vrpstudio.model import Horizon, InputError, Problem, Vehicle
from vrpstudio.model.fields import FieldType, specs_of
from vrpstudio.model.notices import Advice, Notice, Remedy, Topic
from vrpstudio.model.omissions import omissions
from vrpstudio.model.validation import MOST_VEHICLE_TYPES, flaws_of, known_ids
from vrpstudio.model.vehicle import ROAD_FIELDS

SETTINGS = [name for name, option in OPTIONS.items() if option.in_column and name != "capacity"]
TIMES = [name for name, spec in specs_of(Vehicle).items() if spec.type is FieldType.TIME]
LAST_STOP = frozenset({"none", "open", "last stop", "anywhere"})
WHOLE = [name for name, spec in specs_of(Vehicle).items() if spec.type is FieldType.WHOLE]


def without_varying(table: Table, roles: Roles, is_depot: Sequence[bool]) -> Roles:
    """Drop the roles of columns that say something about single stops, not about the fleet."""
    column = dict(roles.column)
    for field in filter(_is_setting, roles.column):
        cells = table.cells(column[field])
        values = {tuple(readings(cell).values())[:1] or cell.casefold() for cell in cells if cell}
        at_depots = [cell for cell, marked in zip(cells, is_depot, strict=True) if marked]
        if len(values) > 1 or (values and not any(at_depots or cells[:1]) and not all(cells[1:])):
            table.warn(
                f"Column {table.header(column.pop(field))} differs from row to row, so "
                f"it is not used. To set the fleet's {field}, give one value, on the depot's row."
            )
    return replace(roles, column=column)


def read_fleet_columns(numbers: NumberReader, roles: Roles, given: ReadOptions) -> ReadOptions:
    """What the table's columns say, leaving unread what the user's own options replace."""
    settings = {
        field: _setting(numbers, roles.column[field], field)
        for field in SETTINGS
        if field in roles.column and getattr(given, field) is None
    }
    capacity = list(given.capacity or ())
    for load in (roles.loads or [""])[len(capacity) :]:
        capacity.append(_capacity(numbers, roles, load))
    while capacity and capacity[-1] is None:
        capacity.pop()
    limits = tuple(math.inf if limit is None else limit for limit in capacity)
    return ReadOptions(capacity=None if given.capacity == limits else limits, **settings)


def with_range_converted(problem: Problem, source: Source, given: ReadOptions) -> Problem:
    """Put a `max_distance` column in the unit of the distances, once that is known."""
    header = dict(problem.columns).get("max_distance")
    if header is None or given.max_distance is not None:
        return problem
    unit = length_of_unit(header, problem, source.warnings.append)
    fleet = tuple(replace(v, max_distance=v.max_distance * unit) for v in problem.fleet)
    return replace(problem, fleet=fleet)


def _is_setting(field: str) -> bool:
    return field in SETTINGS or field.partition("_")[0] == "capacity"


def _capacity(numbers: NumberReader, roles: Roles, load: str) -> Any:
    table, column = numbers.table, roles.column.get(load_field("capacity", load))
    if column is None and [load] == roles.loads[:1]:
        column = roles.column.get("capacity")
    if column is None:
        return None
    headers = [table.headers[column], table.headers[of_load(roles.column, load, column)]]
    if different_units(*headers):
        raise table.source.error(
            f"{quoted(headers[0])} and {quoted(headers[1])} are in different units: "
            "convert one of them",
            advice=Advice(Remedy.SET_CAPACITY_IN_UNIT),
        )
    return _setting(numbers, column, "capacity")


def _setting(numbers: NumberReader, column: int, field: str) -> Any:
    """The column's one value, checked as its option is, or None if it is blank."""
    table, header = numbers.table, numbers.table.headers[column]
    at, cell = next(((at, c) for at, c in enumerate(table.cells(column)) if c), (0, ""))
    if not cell:
        return None

    def parse(text: str, decimal: str | None) -> float:
        if field == "open_routes":
            return parse_flag(text)
        return parse_limit(text, decimal) * (km_in_unit(header) if field == "speed" else 1)

    value: Any = cell
    if field == "max_duration":
        value = read_duration(numbers, column, field, math.inf)[at]
    elif field not in ("rounding", "objective"):
        value = numbers.read(column, field, parse)[at]
    if field == "vehicles" and value == math.inf:
        return None
    try:
        ReadOptions(**{field: value})
    except InputError as error:
        raise table.error(str(error).removesuffix("."), table.rows[at], column) from None
    return value


def count_fleet_fields(cells: Sequence[str]) -> int:
    """How many fields a row would name, were it the header."""
    listed = fields_under(cells, "fleet")
    meanings = [meaning_of(cell) for at, cell in enumerate(cells) if at not in listed.values()]
    ruled = {next(iter(m.fields()), None) for m in meanings if not m.is_misspelt} - {None}
    return len(listed.keys() | ruled) + any(m.has("capacity") for m in map(meaning_of, cells))


def all_have_homes(table: Table, chosen: Mapping[str, str] = NO_CHOICE) -> bool:
    table = _with_split_homes(_only_vehicles(table))
    return len(rows_with_homes(table, fleet_roles(table, chosen, {}))) == len(table.rows)


def with_fleet(
    problem: Problem,
    table: Table,
    by_address: bool = False,
    chosen: Mapping[str, str] = NO_CHOICE,
    on_roads: bool = False,
) -> Problem:
    """The problem with the table's vehicles in place of its own. See `fleet_roles` for `chosen`."""
    as_given, table = len(table.headers), _with_split_homes(_only_vehicles(table))
    column = fleet_roles(table, chosen, load_headers(problem), problem.depots, problem.horizon)
    if column.keys() <= {"depot"}:
        raise table.source.error(
            f"no vehicles were found under {table.header_list}. It needs a header row with "
            "id, count or capacity"
        )
    homes, parts = read_homes(problem, table, column, by_address)
    ticked = ticked_skills(problem, table, column)
    used = {*column.values(), *parts, *ticked}
    mention_columns(table, column, chosen, used, as_given)
    if len(problem.bases) > 1 and "depot" not in column and len(homes) < len(table.rows):
        table.warn(Notice(Topic.FLEET_AT_EVERY_DEPOT))
    if problem.fleet != (Vehicle(),):
        table.warn("These vehicles and their limits replace those that the problem's file gives.")
    table = with_units(problem, table, column)
    times = [at for field, at in column.items() if field in (*TIMES, "shift")]
    problem = replace(problem, clock_times=problem.clock_times or on_a_clock(table, times))
    listed = _vehicles(problem, table, column, homes, ticked, on_roads or problem.follows_ways)
    on_clock = problem.clock_times or problem.travel.geographic
    nights = [row for row, vehicle in listed if on_clock and is_overnight(vehicle)]
    listed = [(row, overnight(vehicle) if on_clock else vehicle) for row, vehicle in listed]
    _check_rows(problem, table, column, listed)
    listed = with_own_ids(table, column, listed)
    problem = with_addresses_on_globe(problem) if homes and "lat" in column else problem
    problem = with_allowed_renamed(_with_vehicles(problem, listed), table, column, listed)
    if nights:
        table.warn(f"The shift ends on the next day in {row_list(nights)}.")
        problem = with_night_windows(problem, table.warn)
    _check_whole(problem, table, column, [row for row, _ in listed])
    return replace(problem, fleet_columns=own_headers(table, column))


def _with_split_homes(table: Table) -> Table:
    """Coordinates in one cell are a home's, unless their header speaks of the end."""
    ends = [at for at, header in enumerate(table.headers) if meaning_of(header).has("end")]
    pairs = [at for at in range(len(table.headers)) if mostly(is_position, sample(table, at))]
    return with_split_coordinates(table) if pairs and pairs[0] not in ends else table


def _vehicles(
    problem: Problem,
    table: Table,
    column: Mapping[str, int],
    homes: Mapping[int, dict[str, Any]],
    ticked: Mapping[int, str],
    on_roads: bool,
) -> list[Listed]:
    """One for each shift of each row. Their ids may repeat."""
    words = ("id", "depot", "end_depot", *POSITION, *OF_A_VEHICLE)
    numeric = [at for field, at in column.items() if field not in words]
    numbers = NumberReader(table, tuple(numeric))
    plain = {field: at for field, at in column.items() if field not in ROAD_FIELDS}
    is_ticked = "count" in column and are_flags(table.cells(column["count"]))
    on_duty = plain.pop("count") if is_ticked else None
    values = read_fields(numbers, plain, Vehicle, problem.travel.geographic, problem)
    values |= read_road_users(numbers, column, on_roads)
    if on_duty is not None:
        values["off"] = _who_is_off(table, on_duty)
    if problem.horizon:
        values |= _working_days(numbers, column, problem.horizon, values.get("off"))
    values["id"] = read_vehicle_ids(table, column)
    values["capacity"] = read_capacities(numbers, column, load_headers(problem))
    values["skills"] = read_skills(problem, table, values.get("skills"), ticked)
    values["shift"] = read_windows(numbers, column["shift"]) if "shift" in column else []
    _check_count(table, sum(len(spans or [()]) for spans in values["shift"]) or len(table.rows))
    values = {field: cells for field, cells in values.items() if cells}
    listed, depot_named = [], depot_finder(problem.depots)
    for at, row in enumerate(table.rows):
        given = {field: cells[at] for field, cells in values.items() if cells[at] is not None}
        spans = given.pop("shift", ())
        vehicle = _vehicle(given | homes.get(row.number, {}), depot_named)
        shifts = [replace(vehicle, shift_start=start, shift_end=end) for start, end in spans]
        listed += [(row, each) for each in shifts or [vehicle]]
    return listed


def _check_count(table: Table, count: int) -> None:
    remedy = "use one row, with a count, for vehicles that are alike"
    table.source.check_size(count, MOST_VEHICLE_TYPES, "rows or shifts", remedy)


def _working_days(
    numbers: NumberReader, column: Mapping[str, int], horizon: Horizon, off: Sequence[Any] | None
) -> dict[str, list[Any]]:
    """Who has no day ticked is off."""
    table, days = numbers.table, read_days(numbers, column, horizon)
    if idle := [row for row, own in zip(table.rows, days, strict=True) if own is None]:
        table.warn(f"Not available, with no day ticked: {row_list(idle)}.")
    rows = zip(days, off or repeat(None), strict=False)
    return {"days": days, "off": [own is None or is_off for own, is_off in rows]}


def _who_is_off(table: Table, at: int) -> list[bool]:
    """Where the others are ticked, a blank is a no. Where some say no, it is a yes."""
    cells = [cell.casefold() for cell in table.cells(at)]
    blank = not NO.isdisjoint(filter(None, cells))
    is_off = [not (cell in YES if cell else blank) for cell in cells]
    if off := list(compress(table.rows, is_off)):
        table.warn(f"Not available, by column {table.header(at)}: {row_list(off)}.")
    return is_off


def _with_vehicles(problem: Problem, listed: Sequence[Listed]) -> Problem:
    """The homes of the old fleet go with it."""
    fleet = tuple(vehicle for _, vehicle in listed)
    named = {id for vehicle in fleet for id in (vehicle.depot, vehicle.end_depot)}
    owners = {"", *(vehicle.id for vehicle in fleet if vehicle.has_home)}
    depots = tuple(d for d in problem.depots if d.home_of in owners or d.id in named)
    return replace(problem, fleet=fleet, depots=depots)


def _check_rows(
    problem: Problem, table: Table, column: Mapping[str, int], listed: Sequence[Listed]
) -> None:
    ids, capacities = known_ids(problem), [at for f, at in column.items() if "capacity" in f]
    for row, vehicle in listed:
        for flaw in flaws_of(vehicle, ids=ids):
            at, hint = column.get(flaw.field), ""
            if flaw.field == "capacity":
                at = next((at for at in capacities if row.cells[at].startswith("-")), at)
            elif flaw.field in SHIFT:
                at = column.get("shift", at)
                is_reversed = problem.clock_times and vehicle.shift_end < vehicle.shift_start
                hint = ". Write 17:00 for 5 pm, or 29:00 for 5 am on the next day" * is_reversed
            raise table.error(flaw.text, row, at, hint)


def _check_whole(
    problem: Problem, table: Table, column: Mapping[str, int], origins: Sequence[Row]
) -> None:
    """Refuse half a break, say. A column that is missing is stood for by one of its group."""
    rows, specs = dict(zip(problem.fleet, origins, strict=True)), specs_of(Vehicle)
    for vehicle, flaw in omissions(problem):
        if isinstance(vehicle, Vehicle):
            if flaw.field == "days":
                at = next((column[role] for role in OF_A_VEHICLE if role in column), None)
                raise table.error(flaw.text, rows[vehicle], at)
            group = specs[flaw.field].group
            kin = (at for f, at in column.items() if f in specs and specs[f].group == group)
            at = column.get(flaw.field, next(kin, None))
            lacking = f". Add a column {flaw.field}" + ", or rename this one" * (at is not None)
            raise table.error(flaw.text, rows[vehicle], at, lacking * (flaw.field not in column))


def _only_vehicles(table: Table) -> Table:
    """Any row would pass for a vehicle, even one of totals or a line drawn under the rest."""
    _check_count(table, len(table.rows) - HEAD_ROWS)  # some may be totals
    labels = {"", *vocabulary().total}
    others = [r for r in table.rows if next(filter(None, map(phrase, r.cells)), "") in labels]
    if len(others) == len(table.rows):
        return table
    return table.passing_over(others, "totals or decoration")


def _vehicle(given: dict[str, Any], depot_named: Callable[[str], str | None]) -> Vehicle:
    fields: dict[str, Any] = {"count": 1} | given
    for field in fields.keys() & WHOLE:
        fields[field] = as_count(fields[field])
    for field in fields.keys() & {"depot", "end_depot"}:
        fields[field] = depot_named(given[field]) or given[field]
    end = given.get("end_depot", "")
    if phrase(end) in LAST_STOP and not depot_named(end):
        fields |= {"end_depot": None, "open_route": True}
    return Vehicle(**fields)
