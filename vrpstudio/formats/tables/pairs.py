"""Rows that hold both places of a pair, each read as two stops."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from vrpstudio.formats.headers.claims import POSITION
from vrpstudio.formats.headers.columns import Roles
from vrpstudio.formats.tables.place_rows import note_origins, read_places
from vrpstudio.formats.text.cells import BLANKS
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import row_list
from vrpstudio.model import Stop
from vrpstudio.model.notices import Notice, Topic

SHARED = ("skills", "allowed_vehicles", "priority", "late_cost", "optional", "must", "excluded")
"""What the row says of both ends. So are its `service` and `setup`, if the pickup has none."""


def with_pickups(
    numbers: NumberReader, roles: Roles, stops: Sequence[Stop], ids: set[str], by_address: bool
) -> list[Stop]:
    """Each stop, after its pickup if its row has one. `roles` are the pickup's, `ids` those in use.

    The delivery keeps the row's id, which is the pair's label too.
    """
    table, where = numbers.table, [at for f, at in roles.column.items() if f in POSITION]
    paired = {
        stop.id: row
        for stop, row in zip(stops, table.rows, strict=True)
        if any(row.cells[at] not in BLANKS for at in where)
    }
    if not paired:
        return list(stops)
    table = replace(table, rows=list(paired.values()))
    new_ids = [_fresh(f"{id} pickup", ids) for id in paired]
    places = read_places(replace(numbers, table=table), roles, new_ids, (), True, by_address)
    note_origins(table, roles, new_ids)
    headers = " and ".join(map(table.header, where))
    table.warn(Notice(Topic.PAIRS_IN_ROWS, headers=headers, rows=row_list(table.rows)))
    shared = [*SHARED, *(field for field in ("service", "setup") if field not in roles.column)]
    pickups, both = dict(zip(paired, places, strict=True)), []
    for stop in stops:
        if pickup := pickups.get(stop.id):
            given = [amounts for amounts in (stop.pickup, stop.demand) if any(amounts)] or [()]
            fields = {field: getattr(stop, field) for field in (*shared, "release", "extra")}
            both.append(replace(pickup, pickup=given[0], pair=stop.id, **fields))
            stop = replace(stop, demand=given[-1], pickup=(), pair=stop.id, release=0.0)
        both.append(stop)
    return both


def _fresh(id: str, taken: set[str]) -> str:
    return next(new for n in count(1) if (new := id + f" {n}" * (n > 1)) not in taken)
