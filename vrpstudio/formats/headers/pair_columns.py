"""A table whose rows hold both places of a pair: "Pickup address" beside "Delivery address"."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from vrpstudio.formats.headers.claims import POSITION, Fit, base_field, claim_of, header_terms
from vrpstudio.formats.headers.columns import Roles, assign_roles
from vrpstudio.formats.headers.contents import sample
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.times import WINDOW
from vrpstudio.formats.text.vocabulary import split_header, vocabulary
from vrpstudio.model import InputError

OWN_FIELDS = (*POSITION, "name", "window", *WINDOW, "service", "setup")
"""Those that the pickup may have columns of its own for."""


class Side(NamedTuple):
    """One end's columns, under the headers that they would have in a table of their own."""

    headers: tuple[str, ...]
    roles: Roles


def sides_of(table: Table, chosen: Mapping[str, str]) -> tuple[Side, Side] | None:
    """The pickup's and the delivery's. None if pairs are labelled instead, or there are none."""
    own = {at: rest for at in range(len(table.headers)) if (rest := _of_pickup(table, at))}
    own = {at: rest for at, rest in own.items() if table.headers[at] not in chosen.values()}
    if "pair" in chosen or not any(map(_is_position, own.values())):
        return None
    arriving, numbered = vocabulary().tables["legs"]["to"], list(enumerate(table.headers))
    pickup = tuple(own.get(at, f"#{at + 1}") for at, _ in numbered)
    delivery = tuple(
        f"#{at + 1}" if at in own else _position_without(header, arriving, chosen) or header
        for at, header in numbered
    )
    try:
        theirs, ours = (
            assign_roles(replace(table, headers=headers, source=table.source.afresh()), choice)
            for headers, choice in ((pickup, {}), (delivery, chosen))
        )
    except InputError:
        return None
    column = {f: at for f, at in theirs.column.items() if at in own and base_field(f) in OWN_FIELDS}
    theirs = replace(theirs, column=column)
    by_address = "address" in column and "address" in ours.column
    if "pair" in ours.column or theirs.axes != ours.axes or not (ours.axes or by_address):
        return None
    return Side(pickup, theirs), Side(delivery, ours)


def names_pickup_place(header: str) -> bool:
    known = vocabulary()
    return _is_position(_without(header, {*known.pickup, *known.tables["legs"]["from"]}))


def _of_pickup(table: Table, at: int) -> str:
    """The rest of the header, if it is about the pickup's place and not its amount."""
    known, header = vocabulary(), table.headers[at]
    if (claim := claim_of(header)) and base_field(claim.field) == "pickup":
        return ""
    if rest := _without(header, known.pickup):
        return rest
    rest = _position_without(header, known.tables["legs"]["from"], {})
    # An origin that most rows share is a depot.
    cells = sample(table, at) if rest else []
    return rest if 2 * len(set(cells)) > max(len(cells), 2) else ""


def _position_without(header: str, words: Collection[str], chosen: Mapping[str, str]) -> str:
    rest = _without(header, words)
    return rest if _is_position(rest) and header not in chosen.values() else ""


def _without(header: str, words: Collection[str]) -> str:
    """Blank if it has none of the words."""
    terms, unit = header_terms(header), split_header(header).unit
    rest = [term for term in terms if term not in words]
    return " ".join([*rest, unit]).strip() if len(rest) < len(terms) else ""


def _is_position(header: str) -> bool:
    claim = claim_of(header)
    return bool(claim and claim.field in POSITION and claim.fit != Fit.LOOSE)
