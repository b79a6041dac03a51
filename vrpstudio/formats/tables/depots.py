"""A table of depots, one to a row, with their opening hours."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from vrpstudio.formats.depots import as_depot, with_tips_apart
from vrpstudio.formats.headers.address_columns import with_whole_addresses
from vrpstudio.formats.headers.claims import claim_of
from vrpstudio.formats.headers.columns import Roles, assign_roles, count_fields
from vrpstudio.formats.headers.contents import with_split_coordinates
from vrpstudio.formats.headers.names import own_headers
from vrpstudio.formats.tables.fleet_roles import NO_CHOICE, chosen_columns
from vrpstudio.formats.tables.kinds import RowKind, kind_named
from vrpstudio.formats.tables.place_rows import (
    check_axes,
    has_clock_times,
    note_origins,
    read_ids,
    read_places,
)
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.times import WINDOW
from vrpstudio.formats.text.vocabulary import split_header, terms_of, vocabulary
from vrpstudio.model import Depot, InputError, Place, Problem
from vrpstudio.model.notices import Notice, Topic

FIELDS = ("id", "name", "address", "x", "y", "lat", "lon", "window", *WINDOW)
DEPOT_FIELDS = (*FIELDS, "kind", "service")
"""All that a column can be chosen for. The last two are for tips."""


def count_depot_fields(cells: Sequence[str]) -> int:
    return count_fields([_as_for_stops(cell[:80]) for cell in cells], {})


def depot_roles(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    """Each field's column. `chosen` gives headers by field, and a blank one leaves it unread.

    Coordinates that share a cell get the two columns after the table's last.
    """
    return _roles(with_split_coordinates(table), chosen).column


def add_depots(
    problem: Problem,
    table: Table,
    need_coordinates: bool,
    by_address: bool = False,
    chosen: Mapping[str, str] = NO_CHOICE,
) -> Problem:
    """The problem with the table's depots first. One that the problem has already is updated."""
    table = with_split_coordinates(table)
    roles = _roles(table, chosen)
    if not roles.column.keys() & {"id", "name", "address", "x", "lat"}:
        raise table.source.error(
            f"no depots were found under {table.header_list}. It needs a header row with "
            "id, and lat and lon or x and y"
        )
    if by_address:
        table, roles, _ = with_whole_addresses(table, roles)
    reloads, at_junctions = _reloads(table, roles), problem.has_streets
    ids, roles = _ids(table, roles, reloads, at_junctions)
    if roles.axes and not at_junctions:
        check_axes(problem, table, roles, "depots")
    if carried := table.columns_besides(roles.column.values()):
        names = ", ".join(table.header(at) for at in carried)
        table.warn(f"Carried to the export, but with no bearing on the plan: {names}.")
    numbers = NumberReader(table, tuple(roles.column.values()))
    headers = [table.headers[at] for at in carried]
    extra_columns = tuple(dict.fromkeys((*problem.extra_columns, *headers)))
    listed: list[Depot] = []
    places = read_places(numbers, roles, ids, carried, False)
    for row, place, reload in zip(table.rows, places, reloads, strict=True):
        read = as_depot(place, table.warn, reload)
        try:
            base = _known_place(problem, read, table)
        except InputError as error:
            raise table.error(str(error).removesuffix("."), row, roles.column.get("id")) from None
        cells = dict(zip(extra_columns, base.extra, strict=False))
        cells |= dict(zip(headers, read.extra, strict=True))
        depot = _merged(base, read, tuple(cells.get(header, "") for header in extra_columns))
        if need_coordinates and not depot.has_position and not (by_address and depot.address):
            raise table.error("the depot has no coordinates: give lat and lon, or x and y", row)
        listed.append(depot)
        if read.x is not None:
            table.source.place_rows[depot.id] = f"row {row.number} of {table.source.name}"
    updated = {(depot.id, depot.reload and at_junctions) for depot in listed}
    others = (d for d in problem.depots if (d.id, d.reload and at_junctions) not in updated)
    every = with_tips_apart([*listed, *others])
    depots = {depot.id: depot for depot in every}
    note_origins(table, roles, [depot.id for depot in every[: len(listed)]])
    stops = tuple(stop for stop in problem.stops if stop.id not in depots)
    for stop in problem.stops:
        if stop.id in depots and any(stop.demand):
            table.warn(Notice(Topic.DEPOT_HAS_NEEDS, place=stop.label, needs="demand"))
    return replace(
        problem,
        depots=tuple(depots.values()),
        stops=stops,
        extra_columns=extra_columns,
        depot_columns=own_headers(table, roles.column),
        clock_times=problem.clock_times or has_clock_times(table, roles),
    )


def _as_for_stops(header: str) -> str:
    """ "Depot ID" as "id", "Depot" as "name" and "Junction" as "id"."""
    words, unit = terms_of(split_header(header).words), split_header(header).unit
    if words == ("junction",):
        return "id"
    rest = [word for word in words if word not in vocabulary().depot]
    return header if len(rest) == len(words) else f"{' '.join(rest) or 'name'} {unit}".strip()


def _roles(table: Table, chosen: Mapping[str, str]) -> Roles:
    picked = chosen_columns(table, chosen, DEPOT_FIELDS)
    places = {field: f"#{picked[field] + 1}" if field in picked else "" for field in chosen}
    renamed = replace(table, headers=tuple(map(_as_for_stops, table.headers)))
    roles = assign_roles(renamed, {"kind": "", "demand": ""} | places)
    column = {field: at for field, at in roles.column.items() if field in FIELDS} | picked
    for at in table.columns_besides(picked.values()) if "kind" not in chosen else ():
        claim = claim_of(renamed.headers[at])
        if claim and claim.field == "kind" and RowKind.RELOAD in map(kind_named, table.cells(at)):
            column["kind"] = at
    if "kind" in column and "service" in roles.column:
        column["service"] = roles.column["service"]
    return replace(roles, column=column)


def _reloads(table: Table, roles: Roles) -> list[bool]:
    at = roles.column.get("kind")
    return [at is not None and kind_named(row.cells[at]) is RowKind.RELOAD for row in table.rows]


def _ids(
    table: Table, roles: Roles, reloads: Sequence[bool], junctions: bool
) -> tuple[list[str], Roles]:
    if junctions and len(set(reloads)) > 1:  # a tip may be at a depot's junction
        ids = {}
        for kind in (False, True):
            rows = [row for row, reload in zip(table.rows, reloads, strict=True) if reload == kind]
            ids[kind] = iter(_ids(replace(table, rows=rows), roles, (), junctions)[0])
        return [next(ids[reload]) for reload in reloads], roles
    if "id" in roles.column:
        return read_ids(table, Roles(roles.column))
    if "name" in roles.column:
        return read_ids(table, Roles({"id": roles.column["name"]}))[0], roles
    if junctions:
        raise table.source.error("no column says where each depot is: head one 'junction'")
    return [f"depot {number}" for number in range(1, len(table.rows) + 1)], roles


def _known_place(problem: Problem, read: Depot, table: Table) -> Place:
    """The place that a row describes: a junction, a place in the file, or a new one."""
    if network := problem.network:
        depot = network.depot(read.id)
        network.locate([depot])  # refuses a junction that no street meets
        known = (d for d in problem.depots if (d.site, d.reload) == (depot.site, read.reload))
        return next(known, depot)
    named = [place for place in problem.places if read.id == read.name == place.name]
    same = problem.place(read.id) if read.id in problem.index else next(iter(named), None)
    if same is None:
        return read
    if isinstance(same, Depot) or (read.x, read.y) == (same.x, same.y):
        return same
    if read.x is None and not any(getattr(same, "demand", ())):
        return same
    id = f"depot {read.id}"
    if id in problem.index:
        raise InputError(f"a stop has the id {quoted(read.id)} too: give the depot its own.")
    table.warn(f"A stop has the id {quoted(read.id)} too, so that depot's id is {quoted(id)}.")
    return replace(read, id=id)


def _merged(base: Place, read: Depot, extra: tuple[str, ...]) -> Depot:
    placed = base if read.x is None or base.site else read
    hours = read if read.has_window else base
    role = base if isinstance(base, Depot) and not read.reload else read
    return Depot(
        base.id,
        placed.x,
        placed.y,
        name=read.name or base.name,
        address=read.address or base.address,
        window_start=hours.window_start,
        window_end=hours.window_end,
        reload=role.reload,
        service=role.service,
        home_of=role.home_of,
        site=base.site,
        extra=extra if any(extra) else (),
    )
