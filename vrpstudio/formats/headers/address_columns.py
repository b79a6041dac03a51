"""An address that is spread over columns: street, house number, postcode and town."""

from dataclasses import replace
from itertools import pairwise

from vrpstudio.formats.headers.claims import header_terms
from vrpstudio.formats.headers.columns import Roles
from vrpstudio.formats.headers.contents import mostly, sample
from vrpstudio.formats.headers.subjects import is_billing
from vrpstudio.formats.text.cells import BLANKS
from vrpstudio.formats.text.table import Row, Table
from vrpstudio.formats.text.vocabulary import phrase, vocabulary
from vrpstudio.maps.addresses.spelling import lexicon, words_in


def lacks_position(row: Row, roles: Roles) -> bool:
    return all(row.cells[roles.column[axis]] in BLANKS for axis in roles.axes)


def with_whole_addresses(table: Table, roles: Roles) -> tuple[Table, Roles, list[int]]:
    """Rows without a position get their whole address in one cell. Also the columns so used."""
    if not (parts := address_parts(table, roles)):
        return table, roles, []
    street = roles.column["address"]
    rows = [
        _joined(row, street, parts) if lacks_position(row, roles) else row for row in table.rows
    ]
    if rows != list(table.rows):
        headers = ", ".join(table.header(at) for at in (street, *parts.values()))
        table.warn(f"Each address was put together from {headers}.")
    numbers = {at for part, at in parts.items() if part != "town"}
    column = {field: at for field, at in roles.column.items() if at not in numbers}
    return replace(table, rows=rows), replace(roles, column=column), list(parts.values())


def address_parts(table: Table, roles: Roles) -> dict[str, int]:
    """The columns that complete the street's, if any row must be found by its address."""
    street = roles.column.get("address")
    if street is None or not any(lacks_position(row, roles) for row in table.rows):
        return {}
    settled = {street, *(at for field, at in roles.column.items() if field not in roles.guessed)}
    has_numbers = mostly(lambda cell: any(map(str.isdecimal, cell)), sample(table, street))
    parts: dict[str, int] = {}
    beside = []
    for at, header in enumerate(table.headers):
        words = phrase(header)
        part = next((part for part, names in lexicon().headers.items() if words in names), None)
        if at in settled or (is_billing(header) and not is_billing(table.headers[street])):
            continue
        if part == "number":
            beside += [at] * (abs(at - street) == 1 and not _counts_rows(table, at))
        elif part or not vocabulary().town.isdisjoint(header_terms(header)):
            parts.setdefault(part or "town", at)
    if beside and not has_numbers:
        parts.setdefault("house", beside[-1])
    return parts


def _counts_rows(table: Table, column: int) -> bool:
    """Whether it only ever rises, and mostly by one, as a serial number does."""
    cells = [cell for cell in table.cells(column) if cell not in BLANKS]
    if not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    steps = [later - earlier for earlier, later in pairwise(map(int, cells))]
    return min(steps, default=1) > 0 and 2 * steps.count(1) >= len(steps)


def _joined(row: Row, street: int, parts: dict[str, int]) -> Row:
    """A part that the cell has already, as in a file that we saved, is not added again."""
    text = row.cells[street]
    if text in BLANKS:
        return row
    given = {part: row.cells[at] for part, at in parts.items() if row.cells[at] not in BLANKS}
    house = " ".join(given[part] for part in ("house", "letter") if part in given)
    locality = [given[part] for part in ("postcode", "town") if part in given]
    if house and not _holds(text, house):
        text = f"{text} {house}"
    # The town may also be in the street's name, as in "London Road".
    if missing := [part for part in locality if not _holds(text.partition(",")[2], part)]:
        text = f"{text}, {' '.join(missing)}"
    return Row(row.number, [*row.cells[:street], text, *row.cells[street + 1 :]])


def _holds(text: str, part: str) -> bool:
    return f" {' '.join(words_in(part))} " in f" {' '.join(words_in(text))} "
