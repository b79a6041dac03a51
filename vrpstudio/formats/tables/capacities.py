"""The columns of a fleet's table that limit each kind of load."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

from vrpstudio.formats.headers.claims import header_terms
from vrpstudio.formats.headers.columns import load_field
from vrpstudio.formats.headers.fleet_terms import OPTIONAL, meaning_of
from vrpstudio.formats.text.cells import parse_limit, quoted
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.units import different_units
from vrpstudio.formats.text.vocabulary import terms_of, vocabulary, words_of

MEASURES = ("weight", "volume", "pallets")
_OF_A_CAPACITY = OPTIONAL | {"capacity", "limit", "load", "count", "amount", *MEASURES}


def capacity_columns(
    table: Table,
    free: Sequence[int],
    loads: Mapping[str, str],
    plain: int | None,
    chosen: Collection[str],
) -> dict[str, int]:
    """Each load's column. The `plain` one, which names no load, is for the first."""
    found: dict[str, int] = {}
    for field, at in _matches(table, free, loads):
        if field not in (*found, *chosen) and at not in found.values():
            found[field] = at
    unmatched = [at for at in free if at not in found.values() and _is_capacity(table.headers[at])]
    if plain is None and len(unmatched) == 1 and not found:
        plain = unmatched[0]
    first = load_field("capacity", next(iter(loads), ""))
    if plain is not None and plain not in found.values() and first not in chosen:
        found.setdefault(first, plain)
    return found


def read_capacities(
    numbers: NumberReader, column: Mapping[str, int], loads: Mapping[str, str]
) -> list[tuple[float, ...]]:
    table, read = numbers.table, {}
    for load, (name, header) in enumerate(loads.items()):
        if (at := column.get(load_field("capacity", name))) is not None:
            _check_alike(table, at, header)
            read[load] = numbers.read(at, "capacity", parse_limit)
    capacities = []
    for row in range(len(table.rows)):
        given = {load: limit for load in read if (limit := read[load][row]) is not None}
        count = max(given, default=-1) + 1
        capacities.append(tuple(given.get(load, math.inf) for load in range(count)))
    return capacities


def _check_alike(table: Table, at: int, demand: str) -> None:
    both = f"{table.header(at)} and the stops' {quoted(demand)}"
    if different_units(table.headers[at], demand):
        raise table.source.error(f"{both} are in different units: convert one of them")
    ours, theirs = _measures(table.headers[at]), _measures(demand)
    if ours and theirs and ours.isdisjoint(theirs):
        table.doubt(f"{both} are compared, though they seem to measure different things.")


def _matches(
    table: Table, free: Sequence[int], loads: Mapping[str, str]
) -> Iterator[tuple[str, int]]:
    """By name, as "Max volume" for `demand_volume`, and then by measure, as "Laadvolume (m3)"."""
    for at in free:
        header = table.headers[at]
        said = {_load_named(header_terms(header)), _load_named(terms_of(words_of(header)))}
        for name, demand in loads.items():
            known = _load_named(words_of(name)), _load_named(header_terms(demand))
            fits = any(part <= whole for part in said if part for whole in known)
            if fits or header == f"capacity_{name}":
                yield load_field("capacity", name), at
    for at in free:
        header, meaning = table.headers[at], meaning_of(table.headers[at])
        is_limit = meaning.has("capacity", "limit", "load") or not meaning.has("weight")
        if not (is_limit and all(word & _OF_A_CAPACITY for word in meaning.words)):
            continue
        for name, demand in loads.items():
            alike = _measures(header) & (_measures(name) | _measures(demand))
            if alike and not different_units(header, demand):
                yield load_field("capacity", name), at


def _measures(header: str) -> set[str]:
    """Of "Payload (pallets)", only the pallets."""
    words = [word for word in meaning_of(header).words if not word.isdisjoint(MEASURES)]
    plain = [word for word in words if "capacity" not in word]
    return {measure for word in plain or words for measure in word.intersection(MEASURES)}


def _load_named(terms: Sequence[str]) -> frozenset[str]:
    """ "Vehicle max weight" and "Total weight" both name the weight."""
    known = vocabulary()
    return frozenset(terms) - known.limit - known.vehicle - known.filler


def _is_capacity(header: str) -> bool:
    known, terms = vocabulary(), set(header_terms(header))
    named = terms & known.tables["fleet"]["capacity"].keys() - {"load"}
    is_amount = bool(named or (terms & known.limit and terms & known.fields["demand"].keys()))
    return is_amount and not meaning_of(header).has("energy", "range", "stop")
