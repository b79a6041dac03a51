"""More columns for a table of stops, from a second table whose rows match by id or name."""

from collections.abc import Mapping
from dataclasses import replace

from vrpstudio.formats.headers.claims import claim_of
from vrpstudio.formats.headers.contents import all_differ
from vrpstudio.formats.text.cells import from_text, quoted
from vrpstudio.formats.text.table import Joined, Row, Table, row_list
from vrpstudio.formats.text.vocabulary import phrase


def join_tables(table: Table, other: Table, chosen: Mapping[str, str]) -> Table:
    """`table` with the columns that only `other` has. Where both have one, blanks are filled."""
    ours, theirs = _keys(table, other, chosen)
    by_key: dict[str, Row] = {}
    for row in other.rows:
        key = _key(row.cells[theirs])
        if key and by_key.setdefault(key, row) is not row:
            text = f"{quoted(row.cells[theirs])} is also in row {by_key[key].number}"
            raise other.error(f"{text}: keep one, or choose rows with --where", row, theirs)
    partners = {r.number: by_key[k] for r in table.rows if (k := _key(r.cells[ours])) in by_key}
    _mention_unmatched(table, other, partners)
    headers = [phrase(header) for header in table.headers]
    rest = [at for at in range(len(other.headers)) if at != theirs]
    shared = {at: headers.index(h) for at in rest if (h := phrase(other.headers[at])) in headers}
    added = [at for at in rest if at not in shared]
    rows, differing = [], dict[int, list[Row]]()
    for row in table.rows:
        more = partners[row.number].cells if row.number in partners else [""] * len(other.headers)
        cells = [*row.cells, *(more[at] for at in added)]
        for at, own in shared.items():
            cells[own] = cells[own] or more[at]
            if more[at] not in ("", cells[own]):
                differing.setdefault(own, []).append(row)
        rows.append(Row(row.number, cells))
    for own, clashes in differing.items():
        table.warn(
            f"{other.source.name} has another {quoted(table.headers[own])} for "
            f"{row_list(clashes)} of {table.source.name}, which keeps its own."
        )
    return replace(
        table,
        headers=(*table.headers, *(other.headers[at] for at in added)),
        rows=rows,
        joined=Joined(other, len(table.headers), partners),
    )


def _key(cell: str) -> str:
    return from_text(cell).casefold()


def _keys(table: Table, other: Table, chosen: Mapping[str, str]) -> tuple[int, int]:
    """The pair of columns of ids or names that matches the most rows. Ids win a tie."""
    named = {phrase(chosen[field]) for field in ("id", "name") if chosen.get(field)}

    def candidates(one: Table, two: Table) -> list[int]:
        claims = {at: claim for at, h in enumerate(one.headers) if (claim := claim_of(h))}
        found = [at for at, header in enumerate(one.headers) if phrase(header) in named]
        found += [at for f in ("id", "name") for at, claim in claims.items() if claim.field == f]
        shared = set(map(phrase, two.headers))
        found += [
            at
            for at, h in enumerate(one.headers)
            if phrase(h) in shared and at not in claims and all_differ(one.cells(at))
        ]
        return found + [0] * (phrase(one.headers[0]) == phrase(two.headers[0]))

    def matches(pair: tuple[int, int]) -> int:
        ours, theirs = map(_key, table.cells(pair[0])), map(_key, other.cells(pair[1]))
        return len((set(ours) & set(theirs)) - {""})

    pairs = [(a, b) for a in candidates(table, other) for b in candidates(other, table)]
    best = max(pairs, key=matches, default=None)
    if best is None or not matches(best):
        raise other.source.error(
            f"none of its rows matches one in {table.source.name}: "
            "give both an id or a name column, with the same values"
        )
    return best


def _mention_unmatched(table: Table, other: Table, partners: Mapping[int, Row]) -> None:
    if alone := [row for row in table.rows if row.number not in partners]:
        table.warn(f"{other.source.name} has nothing for {row_list(alone)} of {table.source.name}.")
    used = {row.number for row in partners.values()}
    if spare := [row for row in other.rows if row.number not in used]:
        other.warn(f"Not used, for want of a stop with that id or name: {row_list(spare)}.")
