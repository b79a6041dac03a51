"""Several lines of one order, made into one row with their amounts added up."""

import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from vrpstudio.formats.headers.claims import POSITION, claims_of, header_terms
from vrpstudio.formats.headers.columns import Roles
from vrpstudio.formats.headers.contents import all_differ
from vrpstudio.formats.tables.kinds import kind_named
from vrpstudio.formats.tables.statuses import Statuses
from vrpstudio.formats.text.cells import (
    BLANKS,
    ExactNumber,
    from_text,
    number_text,
    quoted,
    readings,
)
from vrpstudio.formats.text.dates import split_date
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.order_words import header_has
from vrpstudio.formats.text.table import BadCell, Row, Table, row_list
from vrpstudio.formats.text.vocabulary import phrase, vocabulary

Order = list[Row]
"""Its lines. The first has its place."""


def continuations(table: Table, roles: Roles) -> dict[int, int]:
    """For each row that only adds to the order above it, the number of that order's first row.

    It has no place, and whatever else it says of the stop is blank or the same.
    """
    place = [at for field, at in roles.column.items() if field in POSITION]
    if not place or BLANKS.isdisjoint(table.cells(place[0])):
        return {}
    names = [roles.column[field] for field in ("id", "name") if field in roles.column]
    amounts = _summed(roles)
    same = [at for f, at in roles.column.items() if at not in amounts and f != "skills"]
    heads: dict[int, int] = {}
    head, above = None, 0
    for row in table.rows:
        cells = row.cells
        if any(cells[at] not in BLANKS for at in place):
            head = None if _is_depot(row, roles) else row
        elif (
            head
            and row.number == above + 1
            and any(cells[at] not in BLANKS for at in (*names, *amounts))
            and all(cells[at] in BLANKS or cells[at] == head.cells[at] for at in same)
        ):
            heads[row.number] = head.number
        else:
            head = None
        above = row.number
    return heads


def with_lines_joined(
    table: Table,
    roles: Roles,
    heads: Mapping[int, int],
    statuses: Statuses,
    others: Collection[int],
    faults: list[BadCell],
) -> tuple[Table, Roles]:
    """A row for each order, and the roles with the column that best tells the orders apart.

    `heads` are the `continuations`, and `others` the columns that are read but have no role.
    """
    column = roles.column.get("id")
    if not heads and (column is None or _is_key(table.cells(column))):
        return table, roles
    by_head: dict[int, Order] = {}
    for row in table.rows:
        by_head.setdefault(heads.get(row.number, row.number), []).append(row)
    lines, orders = _Lines(table, roles, statuses, others), list(by_head.values())
    if column is not None and "id" in roles.guessed:
        column = lines.id_column(orders)
        if column is not None and column != roles.column["id"]:
            table.warn(
                f"Column {table.header(roles.column['id'])} repeats or has blanks, "
                f"so {table.header(column)} gives the ids."
            )
            roles = replace(roles, column=roles.column | {"id": column})
            lines = replace(lines, roles=roles)
    if column is not None:
        orders, refused = lines.by_id(orders, column)
        faults += refused
    return lines.joined(orders, heads, faults), roles


def _is_key(cells: Sequence[str]) -> bool:
    return all(cells) and all_differ(cells)


def _summed(roles: Roles) -> dict[int, str]:
    fields = (*roles.demands, *roles.pickups, "profit")
    return {roles.column[field]: field for field in fields if field in roles.column}


def _is_depot(row: Row, roles: Roles) -> bool:
    kind = kind_named(row.cells[roles.column["kind"]]) if "kind" in roles.column else None
    return bool(kind and kind.is_depot)


def _agree(first: str, second: str) -> bool:
    """Whether they say the same, as "50.1" and "50.10" do, or one says nothing."""
    if first == second or first in BLANKS or second in BLANKS:
        return True
    if values := readings(first):
        return not set(values.values()).isdisjoint(readings(second).values())
    return first.casefold().replace(",", " ").split() == second.casefold().replace(",", " ").split()


@dataclass(frozen=True)
class _Lines:
    table: Table
    roles: Roles
    statuses: Statuses
    others: Collection[int]

    @cached_property
    def place(self) -> list[int]:
        return [at for field, at in self.roles.column.items() if field in POSITION]

    @cached_property
    def shared(self) -> list[int]:
        """The columns on which the lines of one order must agree, the place's first."""
        free = {"id", "skills", *_summed(self.roles).values(), *({"name"} & self.roles.guessed)}
        fields = (at for field, at in self.roles.column.items() if field not in free)
        return list(dict.fromkeys([*self.place, *self.others, *fields]))

    def id_column(self, orders: Sequence[Order]) -> int | None:
        """The guessed column if it can serve, or else another.

        A customer's number gives way to one that differs in every row. An order's does not.
        """
        table, own = self.table, self.roles.column["id"]
        rivals = [
            at
            for at in table.columns_besides({*self.roles.column.values(), *self.others})
            if not header_has(header := table.headers[at], "line")
            if header_has(header, "reference") or any(c.field == "id" for c in claims_of(header))
        ]
        cells = {at: [order[0].cells[at] for order in orders] for at in (own, *rivals)}
        keys = [at for at in cells if _is_key(cells[at])]
        of_orders = not vocabulary().order.isdisjoint(header_terms(table.headers[own]))
        ranked = [*[own] * of_orders, *keys, *cells]
        return next((at for at in ranked if all(cells[at]) and not self.by_id(orders, at)[1]), None)

    def by_id(self, orders: Iterable[Order], column: int) -> tuple[list[Order], list[BadCell]]:
        """The orders with those of one id joined, and a fault for each that cannot be."""
        found: dict[str | int, Order] = {}
        said: dict[str, list[str]] = {}
        refused = []
        for order in orders:
            row, id = order[0], from_text(order[0].cells[column])
            if not id or id not in found:
                found[id or row.number] = list(order)
                said[id] = row.cells
            elif cause := self._conflict(Row(found[id][0].number, said[id]), row):
                text = f"id {quoted(id)} is also in row {found[id][0].number}{cause}"
                refused.append(self.table.error(text, row, column))
            else:
                found[id] += order
                said[id] = [
                    b if a in BLANKS else a for a, b in zip(said[id], row.cells, strict=True)
                ]
        return list(found.values()), refused

    def _conflict(self, first: Row, row: Row) -> str:
        """Why they are not lines of one order, and what would work."""
        at = next((at for at in self.shared if not _agree(first.cells[at], row.cells[at])), None)
        if at in self.place:
            return ", at another place: give each place its own id"
        if _is_depot(first, self.roles) or _is_depot(row, self.roles):
            return ", and one is a depot: give each its own id"
        if at is None:
            at = next((at for at in self.dated if not _same_day(first, row, at)), None)
        if at is None and (kind := self.roles.column.get("kind")) is not None:
            at = kind if phrase(first.cells[kind]) != phrase(row.cells[kind]) else None
        if at is None:
            return ""
        return f", with another {self.table.header(at)}: make them agree, or give each its own id"

    @cached_property
    def dated(self) -> list[int]:
        """Carried columns of dates, which tell a customer's orders apart."""
        free = self.table.columns_besides({*self.roles.column.values(), *self.statuses.columns})
        return [at for at in free if any(split_date(r.cells[at])[0] for r in self.table.rows[:20])]

    def joined(
        self, orders: Sequence[Order], heads: Collection[int], faults: list[BadCell]
    ) -> Table:
        table = self.table
        if all(len(order) == 1 for order in orders):
            return replace(table, rows=[order[0] for order in orders])
        summed, numbers = _summed(self.roles), [row.number for row in table.rows]
        reader = NumberReader(table, (*summed, *self.place), faults)
        amounts = {
            at: dict(zip(numbers, reader.read(at, f), strict=True)) for at, f in summed.items()
        }
        due = [self._due(order, heads) for order in orders]
        self._mention(orders, due)
        rows = [self._row(*lines, amounts) for lines in zip(orders, due, strict=True)]
        return replace(table, rows=rows)

    def _due(self, order: Order, heads: Collection[int]) -> Order:
        """Its open lines, or all if none is. A continuation with no status has its order's."""
        due, closed = [], False
        for row in order if self.statuses.columns else ():
            if row.number not in heads or any(row.cells[at] for at in self.statuses.columns):
                closed = self.statuses.closing(row) is not None
            due += [row] * (not closed)
        return due or order

    def _row(
        self, order: Order, due: Order, amounts: Mapping[int, Mapping[int, float | None]]
    ) -> Row:
        cells = list(order[0].cells)
        for at in range(len(cells)) if len(order) > 1 else ():
            lines = due if at in self.statuses.columns else order
            filled = [row.cells[at] for row in lines if row.cells[at] not in BLANKS]
            if at in self.shared or at in self.statuses.columns or len(set(filled)) < 2:
                cells[at] = next(iter(filled), "")
            else:
                cells[at] = "; ".join(filled if readings(filled[0]) else dict.fromkeys(filled))
        for at, values in amounts.items():
            given = [value for row in due if (value := values[row.number]) is not None]
            cells[at] = ExactNumber(number_text(_sum(given))) if given else ""
        return Row(order[0].number, cells)

    def _mention(self, orders: Sequence[Order], due: Sequence[Order]) -> None:
        several = [order for order in orders if len(order) > 1]
        further = sorted(row for order in several for row in order[1:])
        summed = ", and their amounts to its own" * bool(_summed(self.roles))
        text = (
            f"Added to an earlier row as further lines of its order{summed}: {row_list(further)}."
        )
        counted = {row.number for lines in due for row in lines}
        if closed := [row for order in several for row in order if row.number not in counted]:
            text += f" Not counted, being cancelled or finished: {row_list(closed)}."
        copies = [b for order in several for a, b in pairwise(order) if a.cells == b.cells]
        if copies:
            text += f" The same as the line before, so perhaps entered twice: {row_list(copies)}."
        names = [self.roles.column[f] for f in ("id", "name") if f in self.roles.column]
        if nameless := [row for row in further if not any(row.cells[at] for at in names)]:
            text += f" With no id or name to confirm it: {row_list(nameless)}."
        (self.table.doubt if copies or nameless else self.table.warn)(text)


def _same_day(first: Row, second: Row, column: int) -> bool:
    return _agree(*(split_date(row.cells[column])[0] for row in (first, second)))


def _sum(amounts: Sequence[float]) -> float:
    """As on paper: 0.1 and 0.2 make 0.3."""
    return min(float(sum(Decimal(repr(amount)) for amount in amounts)), sys.float_info.max)
