"""Orders that a table says are cancelled or finished, which are kept but excluded for today."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from vrpstudio.formats.headers.columns import Roles
from vrpstudio.formats.text.cells import BLANKS, NO, YES
from vrpstudio.formats.text.dates import split_date
from vrpstudio.formats.text.order_words import header_has, order_words
from vrpstudio.formats.text.table import Row, Table, first_few, row_list
from vrpstudio.formats.text.vocabulary import phrase, words_of
from vrpstudio.model import Stop

CANCELLED, FINISHED, OPEN = "cancelled", "finished", "open"
MOST_STATUSES = 100  # a column with more different cells holds something else


@dataclass(frozen=True)
class Statuses:
    columns: Mapping[int, Mapping[str, str | None]]
    """For each column that gives a status, what its filled cells mean. None is not known."""

    def closing(self, row: Row, meanings: Sequence[str] = (CANCELLED, FINISHED)) -> int | None:
        """The column that says that the row is closed."""
        said = self.columns.items()
        return next((at for at, means in said if means.get(row.cells[at]) in meanings), None)


def statuses_in(table: Table, roles: Roles, chosen: Mapping[str, str]) -> Statuses:
    """None, if the user has said which column excludes stops, or that none does."""
    free = () if "excluded" in chosen else table.columns_besides(roles.column.values())
    found = {at: _as_statuses(table, at) or _as_flags(table, at) for at in free}
    return Statuses({at: meanings for at, meanings in found.items() if meanings})


def _meaning(text: str) -> str | None:
    words = phrase(text)
    return next(
        (name for name in (CANCELLED, FINISHED, OPEN) if words in order_words()[name]), None
    )


def _as_statuses(table: Table, column: int) -> dict[str, str | None]:
    header = table.headers[column]
    if not header_has(header, "status"):
        return {}
    cells = [cell for cell in dict.fromkeys(table.cells(column)) if cell not in BLANKS]
    meanings = {cell: _meaning(cell) for cell in cells[:MOST_STATUSES]}
    if header_has(header, "elsewhere"):
        return {cell: meaning for cell, meaning in meanings.items() if meaning == CANCELLED}
    # "State" and "Estado" are also parts of an address.
    return meanings if any(meanings.values()) or "status" in phrase(header) else {}


def _as_flags(table: Table, column: int) -> dict[str, str | None]:
    """Under "Delivered" a yes counts, and under "Cancelled at" a date does too."""
    words = [w for w in words_of(table.headers[column]) if w not in order_words()["padding"]]
    meaning = _meaning(" ".join(words))
    if meaning not in (CANCELLED, FINISHED) or header_has(table.headers[column], "shut"):
        return {}
    cells = {cell for cell in set(table.cells(column)) if cell.casefold() not in NO}
    flags = (c.casefold() in YES or (meaning == CANCELLED and split_date(c)[0]) for c in cells)
    return dict.fromkeys(cells, meaning) if all(flags) else {}


def with_closed_excluded(
    table: Table, roles: Roles, statuses: Statuses, stops: Sequence[Stop]
) -> list[Stop]:
    """`table` has a row for each stop. An `excluded` column, as in a saved table, has the say."""
    closed = {r.number: at for r in table.rows if (at := statuses.closing(r)) is not None}
    said = []
    if "excluded" in roles.column:
        kept = [row for row, stop in zip(table.rows, stops, strict=True) if not stop.excluded]
        if which := _described(table, kept, closed):
            said.append(f"Planned, as {table.header(roles.column['excluded'])} allows, {which}.")
        closed = {}
    elif len(closed) == len(stops):  # a past day, being planned again
        finished = [row for row in table.rows if statuses.closing(row, [CANCELLED]) is None]
        if which := _described(table, finished, closed):
            said.append(f"No order is open, so the finished ones are planned, {which}.")
        closed = {n: closed[n] for n in closed.keys() - {row.number for row in finished}}
    doubt = bool(said) and "excluded" not in roles.column
    if which := _described(table, table.rows, closed):
        said.append(f"Excluded for today, {which}.")
    planned = [row for row in table.rows if row.number not in closed]
    if which := _described(table, planned, _unknown(statuses, planned)):
        said.append(f"Planned, as the status is not known, {which}. Exclude any that are not due.")
    if said:
        (table.doubt if doubt else table.warn)(" ".join(said))
    rows = zip(table.rows, stops, strict=True)
    return [replace(stop, excluded=True) if row.number in closed else stop for row, stop in rows]


def _unknown(statuses: Statuses, rows: Sequence[Row]) -> dict[int, int]:
    return {
        row.number: at
        for at, meanings in statuses.columns.items()
        for row in rows
        if meanings.get(row.cells[at], OPEN) is None
    }


def _described(table: Table, rows: Sequence[Row], columns: Mapping[int, int]) -> str:
    """ "with 'void' under 'Status': row 3", of the rows that have a column, by their numbers."""
    rows = [row for row in rows if row.number in columns]
    cells: dict[int, dict[str, None]] = {}
    for row in rows:
        cells.setdefault(at := columns[row.number], {})[row.cells[at]] = None
    under = (f"{first_few([*texts], 4)} under {table.header(at)}" for at, texts in cells.items())
    return f"with {' or '.join(under)}: {row_list(rows)}" if rows else ""
