"""How a table reads under some options, with all that stands in the way, for a look before use."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from pathlib import Path

from vrpstudio.formats.headers.address_columns import address_parts
from vrpstudio.formats.headers.claims import claim_of
from vrpstudio.formats.headers.columns import GEOGRAPHIC, PLANAR, Roles, assign_roles
from vrpstudio.formats.headers.street_columns import ENDS, PHRASES, is_street_table, street_columns
from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.reading import problem_of
from vrpstudio.formats.tables.streets import NOT_OF_A_STREET
from vrpstudio.formats.text.table import BadCell, BadRows, Table
from vrpstudio.model import Horizon, InputError, Problem
from vrpstudio.model.notices import Notice

ONLY_OF_A_STREET = PHRASES.keys() - {"id", "name"}
MOST_READINGS = 100  # in search of bad rows, by a reader that stops at the first
MOST_ROWS_READ = 50_000  # in all those readings together


class TableKind(StrEnum):
    STOPS = "stops"
    STREETS = "streets"
    FLEET = "fleet"
    DEPOTS = "depots"
    COLUMNS = "columns"
    JUNCTIONS = "junctions"

    @property
    def is_companion(self) -> bool:
        return self not in (TableKind.STOPS, TableKind.STREETS)


@dataclass(frozen=True)
class Survey:
    table: Table
    """As the file has it, before any correction."""
    options: ReadOptions
    columns: Mapping[str, int]
    problem: Problem | None = None
    """Without the bad rows, if there are any."""
    faults: Sequence[BadCell] = ()
    error: InputError | None = None
    """Why it cannot be opened as it is."""
    kind: TableKind = TableKind.STOPS

    @property
    def refusal(self) -> str:
        return self.error.plain if self.error else ""

    @property
    def loads(self) -> tuple[str, ...]:
        return self.problem.loads if self.problem else ()

    @property
    def notices(self) -> list[Notice]:
        return [*map(Notice.of, self.problem.warnings)] if self.problem else []

    @property
    def doubts(self) -> list[Notice]:
        return [notice for notice in self.notices if notice.doubt]

    @property
    def has_axes(self) -> bool:
        return any(self.columns.keys() >= {*axes} for axes in (GEOGRAPHIC, PLANAR))

    @cached_property
    def in_address(self) -> frozenset[int]:
        """The columns that have no role, but are joined to the address."""
        whole = self.has_axes or self.columns.keys().isdisjoint((*GEOGRAPHIC, *PLANAR))
        parts = address_parts(self.table, Roles(dict(self.columns))) if whole else {}
        return frozenset(parts.values())

    def with_role(self, column: int, field: str) -> ReadOptions:
        """The options under which a column gives this field, or none if it is blank."""
        header = self.table.headers[column]
        name = header if self.table.headers.count(header) == 1 else f"#{column + 1}"
        released = {old: "" for old, at in self.columns.items() if at == column}
        # Its ends are what makes it a table of streets, even while one is being changed.
        ends = {end: self.table.headers[self.columns[end]] for end in ENDS if end in self.columns}
        chosen = {**ends, **self.options.column, **released, **({field: name} if field else {})}
        if not any(map(chosen.get, ENDS)):
            chosen = {f: header for f, header in chosen.items() if f not in ONLY_OF_A_STREET}
        return replace(self.options, column=chosen)

    def with_axes(self, lat: str, lon: str) -> ReadOptions:
        """The options under which the columns of these two fields give degrees."""
        headers = {"lat": self.table.headers[self.columns[lat]]}
        headers["lon"] = self.table.headers[self.columns[lon]]
        return replace(self.options, column={**self.options.column, "x": "", "y": "", **headers})


def survey(table: Table, path: Path, options: ReadOptions) -> Survey:
    """`table` and `options` are those of `reading.main_table`."""
    if is_street_table(table, options.column):
        return _survey_streets(table, path, options)
    found = Survey(table, options, stop_columns(table, options.column, options.horizon))
    try:
        problem = problem_of(table, path, options)
    except BadRows as error:
        found = replace(found, faults=error.faults, error=error)
        with suppress(InputError):
            rest = replace(options, left_out=options.left_out | {f.row for f in error.faults})
            found = replace(found, problem=problem_of(table, path, rest))
        return found
    except InputError as error:
        return replace(found, error=error)
    read = dict(problem.columns)
    columns = {field: at for field, at in found.columns.items() if field in read}
    if "id" in columns and table.headers[columns["id"]] != read["id"]:  # a guess gave way
        columns["id"] = table.headers.index(read["id"])
    return replace(found, problem=problem, columns=columns)


def _survey_streets(table: Table, path: Path, options: ReadOptions) -> Survey:
    found = Survey(table, options, _street_columns(table, options.column), kind=TableKind.STREETS)
    try:
        problem = problem_of(table, path, options)
    except InputError as error:
        faults = bad_cells(lambda rest: problem_of(rest, path, options), table)
        return replace(found, faults=faults, error=error)
    return replace(found, problem=problem, columns=columns_read(table, problem))


def bad_cells(read: Callable[[Table], object], table: Table) -> list[BadCell]:
    """Those that `read` refuses, one row after another. In a long table, only the first few."""
    faults: list[BadCell] = []
    for _ in range(min(MOST_READINGS, MOST_ROWS_READ // (len(table.rows) + 1) + 1)):
        bad = {fault.row for fault in faults}
        rows = [row for row in table.rows if row.number not in bad]
        try:
            read(replace(table, source=table.source.afresh(), rows=rows))
        except InputError as error:
            met = error.faults if isinstance(error, BadRows) else [error]
            own = [f for f in met if isinstance(f, BadCell) and f.source.name == table.source.name]
            faults += own
            if 0 < len({fault.row for fault in own}) < len(rows):
                continue
        break
    return sorted(faults, key=lambda fault: fault.row)


def columns_read(table: Table, problem: Problem) -> dict[str, int]:
    return {field: table.headers.index(h) for field, h in problem.columns if h in table.headers}


def stop_columns(
    table: Table, chosen: Mapping[str, str], horizon: Horizon | None = None
) -> dict[str, int]:
    """Each field's column, as far as can be told even where the whole makes no sense."""
    with suppress(InputError):
        return assign_roles(replace(table, source=table.source.afresh()), chosen, horizon).column
    return columns_by_header(table, chosen)


def _street_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    own = street_columns(table, chosen)
    shared = columns_by_header(table, dict.fromkeys(NOT_OF_A_STREET, "") | dict(chosen))
    return {field: at for field, at in shared.items() if at not in own.values()} | own


def columns_by_header(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    headers = table.headers
    columns = {field: headers.index(h) for field, h in chosen.items() if h in headers}
    for at, header in enumerate(headers):
        if (claim := claim_of(header)) and claim.field not in chosen and at not in columns.values():
            columns.setdefault(claim.field, at)
    return columns
