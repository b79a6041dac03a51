"""The fleet: from a table with one kind to a row, or from columns of the stops' table.

Such a column holds one value, on the depot's row or on every row, and acts as its option does.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from vrpstudio.formats.depots import with_addresses_on_globe
from vrpstudio.formats.headers.claims import POSITION, fields_under
from vrpstudio.formats.headers.columns import Roles, load_field
from vrpstudio.formats.headers.names import own_headers
from vrpstudio.formats.options import OPTIONS, ReadOptions, as_count
from vrpstudio.formats.tables.fields import read_fields
from vrpstudio.formats.tables.fleet_roles import NO_CHOICE, fleet_roles, load_headers, of_load
from vrpstudio.formats.tables.homes import read_homes, rows_with_homes
from vrpstudio.formats.tables.place_rows import read_ids
from vrpstudio.formats.text.cells import parse_flag, parse_limit, quoted, readings
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import Row, Table
from vrpstudio.formats.text.times import on_a_clock, read_duration
from vrpstudio.formats.text.units import different_units, km_in_unit, length_of_unit
from vrpstudio.formats.text.vocabulary import phrase, vocabulary, words_of
from vrpstudio.model import Depot, InputError, Problem, Vehicle
from vrpstudio.model.fields import FieldType, specs_of
from vrpstudio.model.notices import Advice, Notice, Remedy, Topic
from vrpstudio.model.omissions import omissions
from vrpstudio.model.validation import flaws_of, known_ids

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
    return len(fields_under(cells, "fleet")) + any("capacity" in words_of(c[:80]) for c in cells)


def all_have_homes(table: Table, chosen: Mapping[str, str] = NO_CHOICE) -> bool:
    table = _only_vehicles(table)
    return len(rows_with_homes(table, fleet_roles(table, chosen, {}))) == len(table.rows)


def with_fleet(
    problem: Problem, table: Table, by_address: bool = False, chosen: Mapping[str, str] = NO_CHOICE
) -> Problem:
    """The problem with the table's vehicles in place of its own. See `fleet_roles` for `chosen`."""
    table = _only_vehicles(table)
    column = fleet_roles(table, chosen, load_headers(problem))
    capacities = _take_capacities(problem, table, column)
    if not capacities and column.keys() <= {"depot"}:
        raise table.source.error(
            f"no vehicles were found under {table.header_list}. It needs a header row with "
            "id, count or capacity"
        )
    homes, parts = read_homes(problem, table, column, by_address)
    used = {*column.values(), *capacities.values(), *parts}
    _mention_doubts(problem, table, used, "depot" in column or len(homes) == len(table.rows))
    numeric = [at for f, at in column.items() if f not in ("id", "depot", "end_depot", *POSITION)]
    numbers = NumberReader(table, (*numeric, *capacities.values()))
    values = read_fields(numbers, column, Vehicle, problem.travel.geographic, problem)
    values["id"] = read_ids(table, Roles(column))[0]
    values["capacity"] = _capacities(numbers, capacities)
    fleet, ids = [], known_ids(problem)
    depot_named = _depot_finder([depot for depot in problem.depots if not depot.reload])
    for at, row in enumerate(table.rows):
        given = {field: cells[at] for field, cells in values.items() if cells[at] is not None}
        vehicle = _vehicle(given | homes.get(row.number, {}), depot_named)
        for flaw in flaws_of(vehicle, ids=ids):
            raise table.error(flaw.text, row, column.get(flaw.field, _negative(row, capacities)))
        fleet.append(vehicle)
    problem = with_addresses_on_globe(problem) if homes and "lat" in column else problem
    on_clock = problem.clock_times or on_a_clock(table, [column[f] for f in TIMES if f in column])
    named = {id for vehicle in fleet for id in (vehicle.depot, vehicle.end_depot)}
    owners = {"", *(vehicle.id for vehicle in fleet if vehicle.has_home)}
    depots = tuple(d for d in problem.depots if d.home_of in owners or d.id in named)
    problem = replace(problem, fleet=tuple(fleet), depots=depots, clock_times=on_clock)
    _check_whole(problem, table, column)
    column |= {load_field("capacity", problem.loads[load]): at for load, at in capacities.items()}
    return replace(problem, fleet_columns=own_headers(table, column))


def _check_whole(problem: Problem, table: Table, column: Mapping[str, int]) -> None:
    """Refuse half a break, say. A column that is missing is stood for by one of its group."""
    rows, specs = dict(zip(problem.fleet, table.rows, strict=True)), specs_of(Vehicle)
    for vehicle, flaw in omissions(problem):
        if isinstance(vehicle, Vehicle):
            group = specs[flaw.field].group
            kin = (at for f, at in column.items() if f in specs and specs[f].group == group)
            at = column.get(flaw.field, next(kin, None))
            lacking = f". Add a column {flaw.field}" + ", or rename this one" * (at is not None)
            raise table.error(flaw.text, rows[vehicle], at, lacking * (flaw.field not in column))


def _only_vehicles(table: Table) -> Table:
    """Any row would pass for a vehicle, even one of totals or a line drawn under the rest."""
    labels = {"", *vocabulary().total}
    others = [r for r in table.rows if next(filter(None, map(phrase, r.cells)), "") in labels]
    if len(others) == len(table.rows):
        return table
    return table.passing_over(others, "totals or decoration")


def _take_capacities(problem: Problem, table: Table, column: dict[str, int]) -> dict[int, int]:
    """Move each load's capacity out of `column`, and give its column by the load's index."""
    found = {}
    for load, (name, header) in enumerate(load_headers(problem).items()):
        if (at := column.pop(load_field("capacity", name), None)) is None:
            continue
        if different_units(table.headers[at], header):
            raise table.source.error(
                f"{table.header(at)} and the stops' {quoted(header)} are in "
                "different units: convert one of them"
            )
        found[load] = at
    return found


def _capacities(numbers: NumberReader, columns: dict[int, int]) -> list[tuple[float, ...]]:
    read = {load: numbers.read(at, "capacity", parse_limit) for load, at in columns.items()}
    capacities = []
    for row in range(len(numbers.table.rows)):
        given = {load: limit for load in read if (limit := read[load][row]) is not None}
        loads = range(max(given, default=-1) + 1)
        capacities.append(tuple(given.get(load, math.inf) for load in loads))
    return capacities


def _negative(row: Row, capacities: dict[int, int]) -> int | None:
    return next((at for at in capacities.values() if row.cells[at].startswith("-")), None)


def _depot_finder(depots: Sequence[Depot]) -> Callable[[str], str | None]:
    """For the depot that a cell means: by its id, or else its junction, or else its name."""
    exact, renamed, alike = (defaultdict[str, set[str]](set) for _ in range(3))
    for depot in depots:
        exact[depot.id].add(depot.id)
        for text in {depot.id.removeprefix("depot "), depot.site} - {""}:
            renamed[text].add(depot.id)
        for text in {phrase(depot.id), phrase(depot.name)} - {""}:
            alike[text].add(depot.id)

    def find(text: str) -> str | None:
        found = exact[text], renamed[text], alike[phrase(text)]
        return next((min(ids) for ids in found if len(ids) == 1), None)

    return find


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


def _mention_doubts(problem: Problem, table: Table, used: set[int], based: bool) -> None:
    unread = [h for at, h in enumerate(table.headers) if at not in used and any(table.cells(at))]
    if unread:
        table.warn(
            f"Not used, because no field of a vehicle or load of a stop is called so: "
            f"{', '.join(map(quoted, unread))}."
        )
    if len(problem.bases) > 1 and not based:
        table.warn(Notice(Topic.FLEET_AT_EVERY_DEPOT))
    if problem.fleet != (Vehicle(),):
        table.warn("These vehicles and their limits replace those that the problem's file gives.")
