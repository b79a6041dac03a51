"""An id of its own for each row of a fleet, where its table repeats a model or a vehicle."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import count, islice, pairwise

from vrpstudio.formats.headers.claims import fields_under
from vrpstudio.formats.headers.contents import all_differ
from vrpstudio.formats.headers.fleet_terms import meaning_of
from vrpstudio.formats.limits import MOST_VALUES
from vrpstudio.formats.text.cells import NO, YES, from_text, quoted, without_unit
from vrpstudio.formats.text.table import Row, Table, row_list
from vrpstudio.formats.text.vocabulary import words_of
from vrpstudio.model import Problem, Vehicle
from vrpstudio.model.words import abridged, clock

Listed = tuple[Row, Vehicle]


def id_columns(table: Table, column: Mapping[str, int]) -> list[int]:
    """Those that could tell the rows apart, the likeliest first."""
    ranks = {at: -1 for field, at in column.items() if field == "id"}
    for at in table.columns_besides(column.values()):
        header, cells = table.headers[at], table.cells(at)
        listed, rank = fields_under([header], "fleet"), meaning_of(header).fields().get("id")
        is_flag = (YES | NO).issuperset(map(str.casefold, cells)) and "1" not in cells
        if not is_flag and ("id" in listed or (rank is not None and not listed)):
            ranks[at] = rank or 0
    return sorted(ranks, key=ranks.__getitem__)


def best_id_column(table: Table, column: Mapping[str, int]) -> int | None:
    """A registration or a driver comes before a model that repeats, or a column with gaps."""
    if not (candidates := id_columns(table, column)):
        return None
    first, cells = candidates[0], table.cells(candidates[0])
    if table.headers[first] == "id" or (all(cells) and _names_one(table.headers[first], cells)):
        return first
    if all(cells) and all_differ(cells):
        return first

    def merit(at: int) -> tuple[int, bool, bool]:
        ids = sorted({*table.cells(at)} - {""})
        return len(ids), not all(map(str.isdecimal, ids)), _names_one(table.headers[at], ids)

    return max(candidates, key=merit)


def read_vehicle_ids(table: Table, column: Mapping[str, int]) -> list[str]:
    """A row that has none takes that of another such column, or else its number."""
    if (at := column.get("id")) is None:
        return [str(number) for number in range(1, len(table.rows) + 1)]
    if blank := [row for row in table.rows if not row.cells[at]]:
        if table.headers[at] == "id":
            raise table.error("the id is blank: give each row its own", blank[0], at)
        table.warn(f"Column {table.header(at)} gives no id in {row_list(blank)}: another is used.")
    candidates, taken = id_columns(table, column), {*table.cells(at)}
    ids = []
    for row in table.rows:
        spare = (row.cells[other] for other in candidates if row.cells[other] not in taken)
        ids.append(from_text(row.cells[at] or next(filter(None, spare), f"row {row.number}")))
    return ids


def with_own_ids(table: Table, column: Mapping[str, int], listed: Sequence[Listed]) -> list[Listed]:
    """Shifts of one vehicle are told apart by their hours, and vehicles of one model by number."""
    sharing = defaultdict[str, list[Listed]](list)
    for row, vehicle in listed:
        sharing[vehicle.id].append((row, vehicle))
    taken, ids = {*sharing}, {}
    for id, group in sharing.items():
        if len(group) > 1:
            _check_shifts(table, column, group)
            own = [*_told_apart(id, [vehicle for _, vehicle in group], taken)]
            taken.update(own)
            ids[id] = own
    if renamed := [quoted(id) for own in ids.values() for id in own]:
        table.warn(
            "Rows or shifts that share an id are planned apart, each with its own limits and "
            f"costs, as {abridged(renamed, 6)}."
        )
    fresh = {id: iter(own) for id, own in ids.items()}
    return [(row, replace(v, id=next(fresh[v.id])) if v.id in fresh else v) for row, v in listed]


def with_allowed_renamed(
    problem: Problem, table: Table, column: Mapping[str, int], listed: Sequence[Listed]
) -> Problem:
    """A stop that asks for a van by its model, driver or shared id is allowed each such row."""
    ids, known_as = {vehicle.id for _, vehicle in listed}, defaultdict[str, set[str]](set)
    for at in id_columns(table, column):
        for row, vehicle in listed:
            known_as[from_text(row.cells[at])].add(vehicle.id)
    others = known_as.keys() - ids

    @cache
    def allowed(names: frozenset[str]) -> frozenset[str]:
        return (names - others).union(*(known_as[name] for name in names & others))

    if all(others.isdisjoint(stop.allowed_vehicles) for stop in problem.stops):
        return problem
    meant = sum(len(known_as.get(n, ())) for stop in problem.stops for n in stop.allowed_vehicles)
    remedy = "use one row, with a count, for each model"
    table.source.check_size(meant, MOST_VALUES, "pairs of a stop and an allowed vehicle", remedy)
    stops = (replace(s, allowed_vehicles=allowed(s.allowed_vehicles)) for s in problem.stops)
    return replace(problem, stops=tuple(stops))


def _names_one(header: str, cells: Sequence[str]) -> bool:
    """Whether each cell names one vehicle or person, where "Sprinter" and "7.5t" name a kind."""
    meaning = meaning_of(header)
    if meaning.has("model"):
        return False
    return meaning.has("id", "plate", "driver") or not any(map(_is_model, cells))


def _is_model(cell: str) -> bool:
    words = [word for word in words_of(cell) if not meaning_of(word).has("vehicle")]
    is_numbered = any(map(str.isdecimal, cell)) and not without_unit(cell)[1]
    return not is_numbered or any(w.isalpha() and len(w) > 3 for w in words)


def _check_shifts(table: Table, column: Mapping[str, int], group: Sequence[Listed]) -> None:
    """One vehicle cannot work two shifts at once."""
    at, id = column.get("id"), group[0][1].id
    is_one = at is not None and _names_one(table.headers[at], [id])
    working = sorted((pair for pair in group if pair[1].count), key=lambda p: p[1].shift_start)
    for (row, early), (later_row, late) in pairwise(working):
        if late.shift_start >= early.shift_end:
            continue
        is_kind = not is_one or (_hours(early) != _hours(late) and {early.count, late.count} != {1})
        if is_kind and row != later_row:
            continue
        if not _hours(early) and not _hours(late):
            text = f"id {quoted(id)} is also in row {row.number}: give each row its own"
            raise table.error(f"{text}, or shifts that do not overlap", later_row, at)
        raise table.error(
            f"the shifts of {quoted(id)} overlap, {_hours(late) or 'all day'} here and "
            f"{_hours(early) or 'all day'} in row {row.number}: end one before the other starts, "
            "or give each row its own id if they are two vehicles",
            later_row,
            column.get("shift", column.get("shift_start", at)),
        )


def _told_apart(id: str, vehicles: Sequence[Vehicle], taken: set[str]) -> Iterator[str]:
    by_hours = [f"{id} {_hours(vehicle) or 'all day'}" for vehicle in vehicles]
    if len({*by_hours} - taken) == len(vehicles):
        return iter(by_hours)
    numbered = (f"{id} #{number}" for number in count(1))
    return islice((name for name in numbered if name not in taken), len(vehicles))


def _hours(vehicle: Vehicle) -> str:
    if vehicle.shift_end < math.inf:
        return f"{clock(vehicle.shift_start)}-{clock(vehicle.shift_end)}"
    return f"from {clock(vehicle.shift_start)}" if vehicle.shift_start else ""
