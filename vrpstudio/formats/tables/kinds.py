"""What a table's `kind` column says that each row is."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto

from vrpstudio.formats.headers.columns import Roles
from vrpstudio.formats.text.cells import NO, YES, quoted
from vrpstudio.formats.text.table import BadCell, Table, row_list
from vrpstudio.formats.text.vocabulary import phrase, vocabulary
from vrpstudio.model import Stop


class RowKind(Enum):
    """Each is named like its words in the vocabulary."""

    DEPOT = auto()
    STOP = auto()
    PICKUP = auto()
    RELOAD = auto()

    @property
    def is_depot(self) -> bool:
        return self in (RowKind.DEPOT, RowKind.RELOAD)


def kind_named(cell: str) -> RowKind | None:
    words, known = phrase(cell), vocabulary()
    return next((kind for kind in RowKind if words in getattr(known, kind.name.lower())), None)


def read_kinds(table: Table, roles: Roles, faults: list[BadCell]) -> list[RowKind]:
    if (column := roles.column.get("kind")) is None:
        return [RowKind.STOP] * len(table.rows)
    cells = table.cells(column)
    if {cell.casefold() for cell in set(cells)} <= YES | NO:
        return [RowKind.DEPOT if cell.casefold() in YES else RowKind.STOP for cell in cells]
    named = {cell: kind_named(cell) for cell in set(cells)}
    kinds = [named[cell] or RowKind.STOP for cell in cells]
    if _promises_kinds(table, column):
        for row, cell in zip(table.rows, cells, strict=True):
            if not named[cell] and phrase(cell):
                text = f"kind {quoted(cell)} is not known: write depot, stop, pickup or reload"
                faults.append(table.error(text, row, column))
        return kinds
    amounts = [roles.column[field] for field in (*roles.demands, *roles.pickups)]
    for at, row in enumerate(table.rows) if RowKind.RELOAD in kinds else ():
        if kinds[at] is RowKind.RELOAD and any(row.cells[a].strip("0.,-") for a in amounts):
            kinds[at] = RowKind.STOP  # a barn that has ordered something is a customer
    for kind, what in ((RowKind.PICKUP, "a pickup"), (RowKind.RELOAD, "a place to reload")):
        if rows := [row for row, its in zip(table.rows, kinds, strict=True) if its is kind]:
            table.warn(f"Taken as {what}, by column {table.header(column)}: {row_list(rows)}.")
    return kinds


def says_more(table: Table, column: int) -> bool:
    """Whether it holds more than depot or stop, and so is carried to the export too."""
    plain = set(RowKind) if _promises_kinds(table, column) else {RowKind.DEPOT, RowKind.STOP}
    said = (cell for cell in set(table.cells(column)) if cell.casefold() not in YES | NO)
    return any(phrase(cell) and kind_named(cell) not in plain for cell in said)


def with_amounts_collected(stops: Sequence[Stop], kinds: Sequence[RowKind]) -> list[Stop]:
    """The amount on a pickup's row is its pickup, unless another column gives that."""
    return [
        replace(stop, demand=(), pickup=stop.demand)
        if kind is RowKind.PICKUP and not any(stop.pickup)
        else stop
        for stop, kind in zip(stops, kinds, strict=True)
    ]


def _promises_kinds(table: Table, column: int) -> bool:
    return phrase(table.headers[column]) == "kind"
