"""A table of stops and depots, one to a row, read as a problem."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, count

from vrpstudio.formats.applying import apply_options
from vrpstudio.formats.depots import as_depot, with_depots
from vrpstudio.formats.geography import look_like_degrees
from vrpstudio.formats.headers.address_columns import with_whole_addresses
from vrpstudio.formats.headers.claims import TEXT_FIELDS, axis_named, mentions_depot
from vrpstudio.formats.headers.columns import (
    GEOGRAPHIC,
    PLANAR,
    Roles,
    assign_roles,
    count_fields,
    mention_passed_over,
)
from vrpstudio.formats.headers.contents import with_split_coordinates
from vrpstudio.formats.headers.pair_columns import Side, sides_of
from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.tables.companions import join_tables, opened_table, rows_where
from vrpstudio.formats.tables.depots import add_depots, count_depot_fields
from vrpstudio.formats.tables.fleet import read_fleet_columns, without_varying
from vrpstudio.formats.tables.kinds import RowKind, read_kinds, says_more, with_amounts_collected
from vrpstudio.formats.tables.matrices import with_matrices
from vrpstudio.formats.tables.order_lines import continuations, with_lines_joined
from vrpstudio.formats.tables.pairs import with_pickups
from vrpstudio.formats.tables.place_rows import (
    has_clock_times,
    note_origins,
    problem_with,
    read_columns,
    read_ids,
    read_places,
    with_ways_out,
)
from vrpstudio.formats.tables.statuses import Statuses, statuses_in, with_closed_excluded
from vrpstudio.formats.tables.totals import without_totals
from vrpstudio.formats.text.cells import BLANKS, YES, from_text, quoted
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import BadCell, BadRows, Table, row_list
from vrpstudio.formats.text.vocabulary import phrase, vocabulary
from vrpstudio.model import Depot, Place, Problem, Stop
from vrpstudio.model.notices import Advice, Notice, Remedy, Topic
from vrpstudio.model.words import MINUTES_A_DAY
from vrpstudio.travel import Globe, Plane


def stops_table(table: Table, options: ReadOptions) -> Table:
    """The table with every column that a field could be read from."""
    if options.join is not None:
        recognise, warnings = partial(count_fields, chosen=options.column), table.source.warnings
        with opened_table(options, "join", recognise, warnings) as other:
            table = join_tables(table, other, options.column)
    return with_split_coordinates(table)


def problem_from_table(table: Table, options: ReadOptions) -> Problem:
    """The problem in a `stops_table`, with the depots and matrices that match its rows."""
    warnings = table.source.warnings
    sides = None if options.has_matrix else sides_of(table, options.column)
    roles = assign_roles(_seen_by(table, sides and sides[1]), options.column, options.horizon)
    table = with_ways_out(table, roles)
    _check_it_lists_stops(table, roles, options.has_matrix)
    whole = without_totals(table, roles)
    if not whole.rows:
        raise table.source.error("there are no rows under the header: add a row for each stop")
    heads = {} if sides else continuations(whole, roles)
    table = _chosen_rows(whole, roles, options.where, heads)
    faults: list[BadCell] = []
    parts: list[int] = []
    pickup = None
    if not options.has_matrix:
        table, roles, parts = _with_addresses(table, roles, sides and sides[1])
    if sides:
        table, pickup, more = _with_addresses(table, sides[0].roles, sides[0])
        parts += [*more, *pickup.column.values()]
    roles = _with_id_doubted(table, roles, options.column)
    statuses = statuses_in(table, roles, options.column)
    table, roles = with_lines_joined(table, roles, heads, statuses, parts, faults)
    ids, roles = read_ids(table, roles, faults)
    note_origins(table, roles, ids)
    problem = _problem(table, roles, ids, options, faults, parts, pickup, statuses)
    place_rows = table.source.place_rows
    if options.depots is not None:
        with opened_table(options, "depots", count_depot_fields, warnings) as depots:
            needed = bool(roles.axes) and not options.has_matrix
            problem = add_depots(problem, depots, needed, options.takes_addresses)
            place_rows |= depots.source.place_rows
            table.source.origins[:0] = depots.source.origins
    if not options.has_matrix:
        return problem
    id_in_row, listed = {row.number: id for row, id in zip(table.rows, ids, strict=True)}, set(ids)
    order = [
        *(depot.id for depot in problem.depots if depot.id not in listed),
        *(id_in_row.get(row.number) for row in whole.rows),
    ]
    return with_matrices(problem, options.distances, options.durations, order, options.depot)


def _seen_by(table: Table, side: Side | None) -> Table:
    return replace(table, headers=side.headers) if side else table


def _with_addresses(
    table: Table, roles: Roles, side: Side | None
) -> tuple[Table, Roles, list[int]]:
    joined, roles, parts = with_whole_addresses(_seen_by(table, side), roles)
    return replace(table, rows=joined.rows), roles, parts


def _with_id_doubted(table: Table, roles: Roles, chosen: Mapping[str, str]) -> Roles:
    """Only a column that is chosen, or headed just "id" and not empty, has to give the ids."""
    if (at := roles.column.get("id")) is None or "id" in chosen:
        return roles
    sure = phrase(table.headers[at]) == "id" and any(row.cells[at] for row in table.rows)
    return roles if sure else replace(roles, guessed=roles.guessed | {"id"})


def _chosen_rows(
    table: Table, roles: Roles, where: Mapping[str, str], heads: Mapping[int, int]
) -> Table:
    """A depot serves every day, say, unless its row names one. A continuation follows its order."""
    if heads and where:
        orders = replace(table, rows=[row for row in table.rows if row.number not in heads])
        chosen = {row.number for row in _chosen_rows(orders, roles, where, {}).rows}
        rows = [row for row in table.rows if heads.get(row.number, row.number) in chosen]
        return replace(table, rows=rows)
    if (kind := roles.column.get("kind")) is None or not where:
        return rows_where(table, where)
    marks = vocabulary().depot | vocabulary().reload | YES
    depots = {cell for cell in set(table.cells(kind)) if marks & {cell.casefold(), phrase(cell)}}
    return rows_where(table, where, lambda row: row.cells[kind] in depots)


def _problem(
    table: Table,
    roles: Roles,
    ids: Sequence[str],
    options: ReadOptions,
    faults: list[BadCell],
    also_read: Sequence[int],
    pickup: Roles | None,
    statuses: Statuses,
) -> Problem:
    """`pickup` has the columns of a row's other place, if it holds both of a pair."""
    kinds = read_kinds(table, roles, faults)
    is_depot = [kind.is_depot for kind in kinds]
    numeric = (at for field, at in roles.column.items() if field not in TEXT_FIELDS)
    numbers = NumberReader(table, tuple(numeric))
    placed_elsewhere = RowKind.DEPOT in kinds or options.depot or options.depots is not None
    own = {} if placed_elsewhere or roles.axes != GEOGRAPHIC else _depot_columns(table, roles)
    mention_passed_over(
        table,
        roles,
        options.column,
        [*own.values(), *also_read, *statuses.columns],
        options.horizon,
    )
    roles = without_varying(table, roles, is_depot)
    extra = _carried_columns(table, roles)
    checked, by_address = replace(numbers, faults=faults), options.takes_addresses
    places = read_places(
        checked, roles, ids, extra, not options.has_matrix, by_address, options.horizon
    )
    places = with_amounts_collected(places, kinds)
    rows = dict(zip(ids, table.rows, strict=True))
    stops = [place for place, marked in zip(places, is_depot, strict=True) if not marked]
    if (pickup or statuses.columns) and not faults:
        served = replace(table, rows=[rows[stop.id] for stop in stops])
        stops = with_closed_excluded(served, roles, statuses, stops)
        if pickup:
            stops = with_pickups(
                replace(checked, table=served), pickup, stops, set(ids), by_address
            )
    if faults:
        raise BadRows(faults)
    for place in chain(places, stops if pickup else ()):
        table.source.place_rows[place.id] = f"row {(rows.get(place.id) or rows[place.pair]).number}"
    _mention_doubts(table, roles, places, is_depot, options.column)
    travel = Globe() if roles.axes == GEOGRAPHIC else Plane()
    problem = problem_with(table, roles, stops, travel, extra, options.horizon)
    if pickup and has_clock_times(table, pickup):
        problem = replace(problem, clock_times=True)
    depots: list[Place] = list(_depots(table, roles, places, kinds))
    if own:
        depots.append(_depot_under(numbers, own, ids))
    return apply_options(with_depots(problem, depots), read_fleet_columns(numbers, roles, options))


def _depots(
    table: Table, roles: Roles, places: Sequence[Stop], kinds: Sequence[RowKind]
) -> Iterator[Depot]:
    at = roles.column.get("home_of")
    for row, place, kind in zip(table.rows, places, kinds, strict=True):
        if kind.is_depot:
            depot = as_depot(place, table.warn, reload=kind is RowKind.RELOAD)
            yield depot if at is None else replace(depot, home_of=from_text(row.cells[at]))


def _depot_columns(table: Table, roles: Roles) -> dict[str, int]:
    """ "Depot latitude" and "Depot longitude", if they give one place on every row."""
    found = {
        axis: at
        for at, header in enumerate(table.headers)
        if at not in roles.column.values() and mentions_depot(header)
        if (axis := axis_named(header)) and len(set(table.cells(at)) - {""}) == 1
    }
    return found if len(found) == len(GEOGRAPHIC) else {}


def _depot_under(numbers: NumberReader, columns: dict[str, int], ids: Sequence[str]) -> Stop:
    table = numbers.table
    filled = (row for row in table.rows if all(row.cells[at] for at in columns.values()))
    row = next(filled, table.rows[0])
    id = next(id for number in count(1) if (id := f"depot {number}") not in ids)
    one_row = replace(numbers, table=replace(table, rows=[row]))
    return read_places(one_row, Roles(columns), [id], (), need_coordinates=True)[0]


def _check_it_lists_stops(table: Table, roles: Roles, has_matrix: bool) -> None:
    enough = len(roles.column) > (0 if has_matrix else 1) or "address" in roles.column
    if not roles.axes and not (enough and roles.column.keys() & set(TEXT_FIELDS)):
        raise table.source.error(
            f"no stops were found under {table.header_list}. It needs a header row with "
            "lat and lon, x and y, or address",
            advice=Advice(Remedy.NAME_POSITIONS),
        )


def _carried_columns(table: Table, roles: Roles) -> list[int]:
    """The columns that no field holds. A "type" that says more than depot or stop is one."""
    used, kind = read_columns(table, roles), roles.column.get("kind")
    if kind is not None and says_more(table, kind):
        used.discard(kind)
    return table.columns_besides(used)


def _mention_doubts(
    table: Table,
    roles: Roles,
    places: Sequence[Stop],
    is_depot: Sequence[bool],
    chosen: Mapping[str, str],
) -> None:
    if roles.axes == PLANAR and not chosen.get("x") and look_like_degrees(places):
        x, y = (table.headers[roles.column[axis]] for axis in PLANAR)
        table.warn(Notice(Topic.DEGREES_IN_A_PLANE, True, x=quoted(x), y=quoted(y)))
    # Where no depot is marked, a first row without demand gets a warning of its own.
    exempt = is_depot if any(is_depot) else [True, *is_depot[1:]]
    demands = [roles.column[field] for field in (*roles.demands, *roles.pickups)]
    rows = [row for row, skip in zip(table.rows, exempt, strict=True) if not skip]
    blank = [row for row in rows if all(row.cells[at] in BLANKS for at in demands)]
    if demands and blank:
        amount = "demand" if roles.demands else "pickup"
        table.warn(f"The {amount} is blank, and taken as 0, in {row_list(blank)}.")
    ends = [place.closes for place in places if place.closes < math.inf]
    if roles.on_globe and ends and max(ends) <= 24:
        table.doubt(Notice(Topic.WINDOWS_IN_HOURS))
    late = ends and min(ends) > 7 * MINUTES_A_DAY
    if roles.on_globe and late and not has_clock_times(table, roles):
        table.doubt(Notice(Topic.WINDOWS_IN_SECONDS))
