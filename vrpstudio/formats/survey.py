"""How a table reads under some options, with all that stands in the way, for a look before use."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from vrpstudio.formats.headers.claims import claim_of
from vrpstudio.formats.headers.columns import GEOGRAPHIC, PLANAR, assign_roles
from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.reading import problem_of
from vrpstudio.formats.text.table import BadCell, BadRows, Table
from vrpstudio.model import InputError, Problem
from vrpstudio.model.notices import Notice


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

    @property
    def refusal(self) -> str:
        return self.error.plain if self.error else ""

    @property
    def doubts(self) -> list[str]:
        warnings = self.problem.warnings if self.problem else ()
        return [warning for warning in warnings if Notice.of(warning).doubt]

    @property
    def has_axes(self) -> bool:
        return any(self.columns.keys() >= {*axes} for axes in (GEOGRAPHIC, PLANAR))

    def with_role(self, column: int, field: str) -> ReadOptions:
        """The options under which a column gives this field, or none if it is blank."""
        header = self.table.headers[column]
        name = header if self.table.headers.count(header) == 1 else f"#{column + 1}"
        released = {old: "" for old, at in self.columns.items() if at == column}
        chosen = {**self.options.column, **released, **({field: name} if field else {})}
        return replace(self.options, column=chosen)

    def with_axes(self, lat: str, lon: str) -> ReadOptions:
        """The options under which the columns of these two fields give degrees."""
        headers = {"lat": self.table.headers[self.columns[lat]]}
        headers["lon"] = self.table.headers[self.columns[lon]]
        return replace(self.options, column={**self.options.column, "x": "", "y": "", **headers})


def survey(table: Table, path: Path, options: ReadOptions) -> Survey:
    """`table` and `options` are those of `reading.main_table`."""
    found = Survey(table, options, _columns(table, options))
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


def _columns(table: Table, options: ReadOptions) -> dict[str, int]:
    """Each field's column, as far as can be told even where the whole makes no sense."""
    with suppress(InputError):
        return assign_roles(replace(table, source=table.source.afresh()), options.column).column
    headers, chosen = table.headers, options.column
    columns = {field: headers.index(h) for field, h in chosen.items() if h in headers}
    for at, header in enumerate(headers):
        if (claim := claim_of(header)) and claim.field not in chosen and at not in columns.values():
            columns.setdefault(claim.field, at)
    return columns
