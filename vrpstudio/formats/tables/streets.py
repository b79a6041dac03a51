"""A table of streets, one to a row, with what puts them on the map.

`map_bends` has each street's bends as "lon lat lon lat". The other map columns fill one row.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from typing import cast

from vrpstudio.formats.applying import apply_options
from vrpstudio.formats.headers.claims import TEXT_FIELDS, claim_of
from vrpstudio.formats.headers.columns import (
    GEOGRAPHIC,
    PLANAR,
    Roles,
    assign_roles,
    mention_passed_over,
)
from vrpstudio.formats.headers.street_columns import ENDS, MAP_FIELDS, PHRASES, street_columns
from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.tables.companions import rows_where
from vrpstudio.formats.tables.fleet import read_fleet_columns, without_varying
from vrpstudio.formats.tables.place_rows import (
    note_origins,
    problem_with,
    read_columns,
    read_ids,
    read_places,
    with_ways_out,
)
from vrpstudio.formats.tables.street_rules import with_rules
from vrpstudio.formats.text.cells import as_text, from_text, number_text, parse_flag, quoted
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import Row, Table
from vrpstudio.formats.text.units import km_in_length
from vrpstudio.formats.text.vocabulary import phrase, vocabulary, words_of
from vrpstudio.formats.warning import warned
from vrpstudio.model import Depot, Horizon, Place, Problem, Stop, Street, flaws_of
from vrpstudio.model.notices import Advice, Notice, Remedy, Topic
from vrpstudio.travel import Network

BENDS, FILE, CHOICE = MAP_FIELDS
CELL_LETTERS = 30_000  # what a spreadsheet holds; a longer choice goes on in the rows below
NOT_OF_A_STREET = ("id", "name", "kind", "home_of", *PLANAR, *GEOGRAPHIC)
"""Fields of a stop that a street lacks, or finds under other headers."""
WORDS = (*ENDS, *MAP_FIELDS, *TEXT_FIELDS, "depot", "no_turns", "closed_to")


def with_junctions(problem: Problem, table: Table) -> Problem:
    network = cast(Network, problem.network)
    roles = assign_roles(table, {})
    if not roles.axes:
        raise table.source.error(
            f"no coordinates were found under {table.header_list}: "
            "head two columns lat and lon, or x and y"
        )
    headed = (at for at, header in enumerate(table.headers) if "junction" in words_of(header))
    key = roles.column.get("id", next(headed, roles.column.get("name", 0)))
    roles = Roles({"id": key, **{axis: roles.column[axis] for axis in roles.axes}})
    numbers = NumberReader(table, tuple(roles.column[axis] for axis in roles.axes))
    places = read_places(numbers, roles, read_ids(table, roles)[0], (), need_coordinates=True)
    junctions = {place.id: (place.x or 0.0, place.y or 0.0) for place in places}
    labels = network.graph.labels
    missing = [label for label in labels if label not in junctions]
    if missing and len(missing) == len(labels):
        raise table.source.error(
            f"none of the streets' junctions, such as {quoted(missing[0])}, is under "
            f"{table.header(key)}: head the column of junctions 'id'"
        )
    if missing:
        more = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        table.warn(f"There are no coordinates for the junction {quoted(missing[0])}{more}.")
    network = replace(network, junctions=junctions, geographic=roles.axes == GEOGRAPHIC)
    return replace(problem, travel=network)


def with_map_cells(rows: list[list[str]], network: Network) -> list[list[str]]:
    """`rows` are the header, and then one for each street."""
    if not (network.shapes or network.extract_path or network.choice):
        return rows
    step = max(CELL_LETTERS, math.ceil(len(network.choice) / len(network.streets)))
    filled = [[*rows[0], *MAP_FIELDS]]
    for at, (row, street) in enumerate(zip(rows[1:], network.streets, strict=True)):
        bends = " ".join(number_text(x) for bend in network.shapes.get(street.id, ()) for x in bend)
        cells = bends, "" if at else network.extract_path, network.choice[at * step :][:step]
        filled.append([*row, *map(as_text, cells)])
    return filled


def with_map_columns(network: Network, table: Table, column: Mapping[str, int]) -> Network:
    """The network has a street for each row."""
    file, choice = (
        "".join(map(from_text, table.cells(column[field]))) if field in column else ""
        for field in (FILE, CHOICE)
    )
    shapes = {
        street.id: _bends(table, row, column[BENDS])
        for street, row in zip(network.streets, table.rows, strict=True)
        if BENDS in column and row.cells[column[BENDS]]
    }
    return replace(network, shapes=shapes, extract_path=file, choice=choice)


def _bends(table: Table, row: Row, column: int) -> tuple[tuple[float, float], ...]:
    with suppress(ValueError):
        numbers = [float(text) for text in from_text(row.cells[column]).split()]
        if all(map(math.isfinite, numbers)):
            return tuple(zip(numbers[::2], numbers[1::2], strict=True))
    text = "the bends are not pairs of numbers: clear the cell, and the street is drawn straight"
    raise table.error(text, row, column)


def streets_from_table(table: Table, options: ReadOptions) -> Problem:
    roles = _roles(table, options.column, horizon := options.horizon)
    table = rows_where(_without_totals(with_ways_out(table, roles), roles), options.where)
    if not table.rows:
        raise table.source.error("there are no rows under the header: add a row for each street")
    mention_passed_over(table, roles, options.column, horizon=horizon)
    roles = without_varying(table, roles, [False] * len(table.rows))
    numeric = (at for field, at in roles.column.items() if field not in WORDS)
    numbers = NumberReader(table, tuple(numeric))
    required = _flags(numbers, roles, "required", default=True)
    ids, roles = read_ids(table, roles)
    if "id" not in roles.column:
        ids = _required_first(required)
    note_origins(table, roles, ids)
    extra = table.columns_besides(read_columns(table, roles))
    stops = read_places(numbers, roles, ids, extra, False, horizon=horizon)
    streets = _streets(numbers, roles, stops, required)
    streets = with_rules(streets, numbers, roles.column)
    network = with_map_columns(_placed(Network(streets), numbers, roles), table, roles.column)
    problem = problem_with(
        table, roles, (s for s in streets if s.required), network, extra, horizon
    )
    problem = replace(problem, depots=_depots(table, roles, network))
    return apply_options(problem, read_fleet_columns(numbers, roles, options))


def with_street_clock(problem: Problem) -> Problem:
    """Settle what a time means, once the speed is known. It is given in km/h, whatever the file."""
    if not (network := problem.network):
        return problem
    if network.speed:
        speed = network.speed / km_in_length(problem)
        return replace(problem, travel=replace(network, speed=speed), clock_times=True)
    if problem.has_clock and (problem.clock_times or network.geographic):
        return warned(problem, Notice(Topic.NO_SPEED))
    return problem


def _roles(table: Table, chosen: Mapping[str, str], horizon: Horizon | None) -> Roles:
    own = street_columns(table, chosen)
    for field in (*ENDS, "length"):
        if field not in own:
            raise table.source.error(
                f"it lists streets, but none of {table.header_list} gives their '{field}': head a "
                "column so",
                advice=Advice(Remedy.NAME_COLUMN, field=field),
            )

    def is_spoken_for(at: int) -> bool:
        claim = claim_of(table.headers[at])
        return at in own.values() or bool(claim and claim.field in NOT_OF_A_STREET)

    others = {field: header for field, header in chosen.items() if field not in PHRASES}
    headers = (
        f"#{at + 1}" if is_spoken_for(at) and header not in others.values() else header
        for at, header in enumerate(table.headers)
    )
    unread = dict.fromkeys(NOT_OF_A_STREET, "")
    shared = assign_roles(replace(table, headers=tuple(headers)), unread | others, horizon)
    named_id = "id" in chosen or ("id" in own and phrase(table.headers[own["id"]]) == "id")
    return Roles(shared.column | own, shared.guessed | (set() if named_id else {"id"}))


def _without_totals(table: Table, roles: Roles) -> Table:
    def is_total(row: Row) -> bool:
        joins_two = all(row.cells[roles.column[end]] for end in ENDS)
        return not joins_two and any(phrase(cell) in vocabulary().total for cell in row.cells)

    return table.passing_over(list(filter(is_total, table.rows)))


def _flags(numbers: NumberReader, roles: Roles, field: str, default: bool) -> list[bool]:
    if field not in roles.column:
        return [default] * len(numbers.table.rows)
    flags = numbers.read(roles.column[field], field, lambda cell, _: parse_flag(cell))
    return [default if flag is None else bool(flag) for flag in flags]


def _required_first(required: Sequence[bool]) -> list[str]:
    rows = sorted(range(len(required)), key=lambda at: not required[at])
    number = {at: str(number) for number, at in enumerate(rows, 1)}
    return [number[at] for at in range(len(required))]


def _streets(
    numbers: NumberReader, roles: Roles, stops: Sequence[Stop], required: Sequence[bool]
) -> tuple[Street, ...]:
    table, column, streets = numbers.table, roles.column, []
    lengths = numbers.read(column["length"], "length")
    one_way = _flags(numbers, roles, "one_way", default=False)
    shared = [field.name for field in fields(Stop)]
    for at, (row, stop) in enumerate(zip(table.rows, stops, strict=True)):
        for field in (*ENDS, "length"):
            if not row.cells[column[field]]:
                text = f"'{field}' is blank: fill it in, or delete the row"
                raise table.error(text, row, column[field])
        street = Street(
            **{name: getattr(stop, name) for name in shared},
            start=from_text(row.cells[column["from"]]),
            end=from_text(row.cells[column["to"]]),
            length=lengths[at] or 0.0,
            one_way=one_way[at],
            required=required[at],
        )
        for flaw in flaws_of(street, geographic=False):
            raise table.error(flaw.text, row, column.get(flaw.field))
        streets.append(street)
    return tuple(streets)


def _placed(network: Network, numbers: NumberReader, roles: Roles) -> Network:
    """The network with the coordinates that its rows give, in `from_x`, `to_lat` and so on."""
    table, column = numbers.table, roles.column
    given = [axes for axes in (GEOGRAPHIC, PLANAR) if f"from_{axes[0]}" in column]
    if not given:
        return network
    axes, geographic = given[0], given[0] == GEOGRAPHIC
    if missing := [f"{e}_{axis}" for e in ENDS for axis in axes if f"{e}_{axis}" not in column]:
        raise table.source.error(f"the junctions' coordinates lack a column {missing[0]}: add it")
    junctions: dict[str, tuple[float, float]] = {}
    for end in ENDS:
        names = [f"{end}_{axis}" for axis in axes]
        xs, ys = (numbers.read(column[name], name, small=geographic) for name in names)
        for row, x, y in zip(table.rows, xs, ys, strict=True):
            if x is None or y is None:
                continue
            label = from_text(row.cells[column[end]])
            for flaw in flaws_of(Place(label, x, y), geographic):
                text = flaw._replace(suspicion="").text
                raise table.error(text, row, column[f"{end}_{flaw.field}"])
            if junctions.setdefault(label, (x, y)) != (x, y):
                text = f"another row puts junction {quoted(label)} elsewhere: make them agree"
                raise table.error(text, row, column[names[0]])
    if unplaced := [label for label in network.graph.labels if label not in junctions]:
        table.warn(Notice(Topic.UNPLACED_JUNCTION, junction=quoted(unplaced[0])))
    return replace(network, junctions=junctions, geographic=geographic)


def _depots(table: Table, roles: Roles, network: Network) -> tuple[Depot, ...]:
    """A `depot` column lists the junctions that are depots, on any rows."""
    if (column := roles.column.get("depot")) is None:
        return ()
    labels = {from_text(row.cells[column]): row for row in table.rows if row.cells[column]}
    for label, row in labels.items():
        if label not in network.graph.rows:
            text = f"the depot {quoted(label)} is not a junction: give one end of a street"
            raise table.error(text, row, column)
    return tuple(map(network.depot, labels))
