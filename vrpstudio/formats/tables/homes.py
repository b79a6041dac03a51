"""Where a fleet's table says that its vehicles start from home."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from vrpstudio.formats.headers.address_columns import with_whole_addresses
from vrpstudio.formats.headers.claims import POSITION
from vrpstudio.formats.headers.columns import Roles
from vrpstudio.formats.tables.place_rows import check_axes, read_places
from vrpstudio.formats.text.cells import BLANKS
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import Row, Table, row_list
from vrpstudio.formats.text.vocabulary import vocabulary, words_of
from vrpstudio.model import Problem


def rows_with_homes(table: Table, column: Mapping[str, int]) -> list[Row]:
    where = [at for field, at in column.items() if field in POSITION]
    return [row for row in table.rows if any(row.cells[at] not in BLANKS for at in where)]


def read_homes(
    problem: Problem, table: Table, column: Mapping[str, int], by_address: bool
) -> tuple[dict[int, dict[str, Any]], list[int]]:
    """A home's fields by the number of its row, and the other columns that its address is in."""
    rows = rows_with_homes(table, column)
    if rows and not problem.goes_by_position:
        table.doubt(
            f"The homes in {row_list(rows)} are not used, since no distances to them are known: "
            "add each as a depot, and name it under 'depot'."
        )
        return {}, []
    if based := [row for row in rows if "depot" in column and row.cells[column["depot"]]]:
        table.warn(f"The depot counts, and not the home, in {row_list(based)}.")
    if not (rows := [row for row in rows if row not in based]):
        return {}, []
    roles = Roles({field: at for field, at in column.items() if field in POSITION})
    headers = tuple(h if at in column.values() else _bare(h) for at, h in enumerate(table.headers))
    table, roles, parts = with_whole_addresses(replace(table, rows=rows, headers=headers), roles)
    if roles.axes:
        check_axes(problem, table, roles, "homes")
    elif not by_address:
        text = "a home needs a position: give lat and lon, or a map to find it on (--roads)"
        raise table.error(f"{text}, or rename the column", rows[0], column["address"])
    numbers = NumberReader(table, tuple(roles.column[axis] for axis in roles.axes))
    homes = read_places(numbers, roles, ["home"] * len(rows), (), True, by_address)
    return {
        row.number: {"x": home.x, "y": home.y, "address": home.address}
        for row, home in zip(rows, homes, strict=True)
    }, parts


def _bare(header: str) -> str:
    """ "Home postcode" as "postcode"."""
    words = [word for word in words_of(header) if word not in vocabulary().home]
    return header if len(words) == len(words_of(header)) else " ".join(words)
