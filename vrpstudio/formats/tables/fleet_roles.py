"""Which column of a fleet's table holds which field."""

from collections.abc import Collection, Mapping, Sequence
from types import MappingProxyType
from typing import TypeVar

from vrpstudio.formats.headers.claims import POSITION, fields_under, header_terms
from vrpstudio.formats.headers.columns import GEOGRAPHIC, PLANAR, load_field
from vrpstudio.formats.headers.contents import is_degrees, mostly, sample
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.vocabulary import terms_of, vocabulary, words_of
from vrpstudio.model import InputError, Problem, Vehicle
from vrpstudio.model.fields import specs_of

Found = TypeVar("Found")
NO_CHOICE: Mapping[str, str] = MappingProxyType({})


def load_headers(problem: Problem) -> dict[str, str]:
    """The stops' header for each kind of load, by its name."""
    return {name: of_load(dict(problem.columns), name, "") for name in problem.loads}


def of_load(by_field: Mapping[str, Found], load: str, default: Found) -> Found:
    """That of its demand, or else of its pickup."""
    fields = (load_field(word, load) for word in ("demand", "pickup"))
    return next((by_field[field] for field in fields if field in by_field), default)


def fleet_fields(loads: Collection[str]) -> list[str]:
    """All that a column can be chosen for."""
    capacities = [load_field("capacity", load) for load in loads]
    others = [name for name in specs_of(Vehicle) if name != "capacity"]
    return ["id", *capacities, *others, *POSITION]


def fleet_roles(
    table: Table, chosen: Mapping[str, str], loads: Mapping[str, str]
) -> dict[str, int]:
    """Each field's column: the one chosen by its header, or else the best by header and cells.

    A blank header leaves its field unread. `loads` is as from `load_headers`.
    """
    first = load_field("capacity", next(iter(loads), ""))
    chosen = {first if field == "capacity" else field: header for field, header in chosen.items()}
    picked = chosen_columns(table, chosen, fleet_fields(loads or [""]))
    free = ["" if at in picked.values() else header for at, header in enumerate(table.headers)]
    column = {f: at for f, at in _by_headers(table, free).items() if f not in chosen} | picked
    plain = None if first in picked else column.pop("capacity", None)
    column |= _capacities(table, loads, plain, column, chosen)
    axes = next((pair for pair in (GEOGRAPHIC, PLANAR) if column.keys() >= {*pair}), ())
    return {f: at for f, at in column.items() if f in axes or f not in (*GEOGRAPHIC, *PLANAR)}


def chosen_columns(
    table: Table, chosen: Mapping[str, str], fields: Sequence[str]
) -> dict[str, int]:
    """Each is named by its header, or by its place, as "#3"."""
    for field in chosen.keys() - {*fields}:
        raise InputError(f"{quoted(field)} is not a field: use one of {', '.join(fields)}.")
    places = {f"#{at + 1}": at for at in range(len(table.headers))}
    known = places | {header: table.headers.index(header) for header in table.headers}
    return {f: known[h] if h in known else table.find(h) for f, h in chosen.items() if h}


def _by_headers(table: Table, headers: Sequence[str]) -> dict[str, int]:
    column = fields_under(headers, "fleet")
    for axis in column.keys() & GEOGRAPHIC:
        # In some languages they are the words for a vehicle's length and width too.
        plain = any(term.startswith(GEOGRAPHIC) for term in header_terms(headers[column[axis]]))
        if not (plain or mostly(is_degrees, sample(table, column[axis]))):
            del column[axis]
    return column


def _capacities(
    table: Table,
    loads: Mapping[str, str],
    plain: int | None,
    column: Mapping[str, int],
    chosen: Collection[str],
) -> dict[str, int]:
    """Each load's column: `capacity_volume` or "Max volume" for `demand_volume`."""
    names = {
        load_field("capacity", name): (_load_named(words_of(name)), _load_named(header_terms(h)))
        for name, h in loads.items()
    }
    found: dict[str, int] = {}
    unmatched = []
    for at in table.columns_besides(column.values()):
        header = table.headers[at]
        said = {_load_named(header_terms(header)), _load_named(terms_of(words_of(header)))}
        for field, known in names.items():
            fits = any(part <= whole for part in said if part for whole in known)
            if field not in (*found, *chosen) and (fits or header == field != "capacity"):
                found[field] = at
                break
        else:
            unmatched += [at] if _is_capacity(header) else []
    if plain is None and len(unmatched) == 1 and not found:
        plain = unmatched[0]
    first = next(iter(names), "capacity")
    if plain is not None and plain not in found.values() and first not in chosen:
        found.setdefault(first, plain)
    return found


def _load_named(terms: Sequence[str]) -> frozenset[str]:
    """ "Vehicle max weight" and "Total weight" both name the weight."""
    known = vocabulary()
    return frozenset(terms) - known.limit - known.vehicle - known.filler


def _is_capacity(header: str) -> bool:
    known, terms = vocabulary(), set(header_terms(header))
    named = terms & known.tables["fleet"]["capacity"].keys() - {"load"}
    return bool(named or (terms & known.limit and terms & known.fields["demand"].keys()))
