"""Which column holds which field."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from vrpstudio.formats.cells import NO, YES, is_clock, quoted, readings
from vrpstudio.formats.table import Table
from vrpstudio.formats.vocabulary import phrase, split_header, vocabulary, words_of
from vrpstudio.model import InputError

PLANAR, GEOGRAPHIC = ("x", "y"), ("lon", "lat")
_NAMED_LOAD = re.compile(r"(demand|capacity)_(.+)", re.IGNORECASE)


class Claim(NamedTuple):
    """A header's claim to be a field. The lowest is the best."""

    padded: bool
    """Whether it fits only without its filler words."""
    rank: int
    """Of the phrase in the vocabulary; 0 is the field's own name."""
    field: str


@dataclass(frozen=True)
class Roles:
    column: dict[str, int]
    guessed: frozenset[str]
    """The fields found under some other name than their own, and not chosen by the user."""

    @property
    def axes(self) -> tuple[str, ...]:
        return next((axes for axes in (GEOGRAPHIC, PLANAR) if axes[0] in self.column), ())

    @property
    def demands(self) -> list[str]:
        """The fields that are loads, plain `demand` first."""
        found = [field for field in self.column if field.partition("_")[0] == "demand"]
        return sorted(found, key=lambda field: (field != "demand", self.column[field]))


@lru_cache(maxsize=4096)
def claim_of(header: str) -> Claim | None:
    known, words = vocabulary(), split_header(header).words
    if named := _NAMED_LOAD.fullmatch(header):
        return Claim(False, 0, f"{named[1].lower()}_{named[2]}")
    core = [word for word in words if word not in known.filler]
    return min(
        (
            Claim(padded, phrases.index(text), field)
            for padded, text in ((False, " ".join(words)), (True, " ".join(core)))
            for field, phrases in known.fields.items()
            if text in phrases
        ),
        default=None,
    )


def count_fields(cells: Sequence[str], chosen: Mapping[str, str]) -> int:
    """How many fields a row would name, were it the header."""
    wanted = {phrase(header): field for field, header in chosen.items() if header}
    claims = {claim.field for cell in cells if (claim := claim_of(cell[:80]))}
    return len(claims | {wanted[text] for cell in cells if (text := phrase(cell)) in wanted})


def assign_roles(table: Table, chosen: Mapping[str, str]) -> Roles:
    """Give each field the column that the user chose, or else the best one by its header."""
    chosen = {_known_field(field): header for field, header in chosen.items()}
    column = {field: _find(table, header) for field, header in chosen.items() if header}
    guessed = set()
    for claim, at in sorted(_claims(table), key=_preference):
        if claim.field in chosen or at in column.values():
            continue
        own_name = not claim.padded and not claim.rank
        if claim.field in column:
            _refuse_twins(table, column[claim.field], at)
        elif own_name or _bears_out(claim.field, table.cells(at)):
            column[claim.field] = at
            guessed |= set() if own_name else {claim.field}
    _keep_one_pair_of_axes(table, column, chosen)
    _pair_loads(table, column)
    if column.keys() & {"window_start", "window_end"}:
        column.pop("window", None)
    return Roles(column, frozenset(guessed))


def mention_passed_over(table: Table, roles: Roles) -> None:
    """Warn of each unread column that looks as if it should bear on the plan."""
    known = vocabulary()
    for at, header in enumerate(table.headers):
        cells = [] if at in roles.column.values() else [c for c in table.cells(at)[:500] if c]
        words, claim = set(words_of(header)), claim_of(header)
        numeric = 2 * sum(bool(readings(cell.split()[0])) for cell in cells) > len(cells)
        timed = any(is_clock(re.split(r"[-–]", cell)[0]) for cell in cells)
        weighed = any(known.units.get(word) == "amount" for word in words)
        if claim and claim.field in ("id", "name", "address", "x", "y", "lat", "lon"):
            continue
        if timed or (numeric and words & known.time):
            what, field = "times", "window, window_start, window_end or service"
            remedy = f"To use it, head it {field}."
        elif numeric and (weighed or words & known.amount or not roles.demands):
            what, remedy = "amounts", f'To use it as the demand, give --column "demand={header}".'
        else:
            continue
        table.warn(f"Column {quoted(header)} looks like {what}, but is not used. {remedy}")


def _claims(table: Table) -> Iterator[tuple[Claim, int]]:
    for at, header in enumerate(table.headers):
        if claim := claim_of(header):
            yield claim, at


def _preference(entry: tuple[Claim, int]) -> tuple[int, bool, int]:
    claim, at = entry
    return claim.rank, claim.padded, at


def _known_field(field: str) -> str:
    if named := _NAMED_LOAD.fullmatch(field):
        return f"{named[1].lower()}_{named[2]}"
    if field.lower() not in vocabulary().fields:
        fields = ", ".join(vocabulary().fields)
        raise InputError(f"{quoted(field)} is not a field: use one of {fields} or demand_NAME.")
    return field.lower()


def _find(table: Table, header: str) -> int:
    for same in (str.strip, phrase):
        headers = [same(text) for text in table.headers]
        if same(header) and same(header) in headers:
            return headers.index(same(header))
    raise table.source.error(
        f"there is no column {quoted(header)}: choose from {header_list(table)}"
    )


def header_list(table: Table) -> str:
    return ", ".join(map(quoted, table.headers[:20])) + ", …" * (len(table.headers) > 20)


def _refuse_twins(table: Table, taken: int, other: int) -> None:
    same_header = table.headers[taken].casefold() == table.headers[other].casefold()
    if same_header and table.cells(taken) != table.cells(other):
        raise table.source.error(
            f"two columns are headed {quoted(table.headers[other])}: rename or delete one"
        )


def _bears_out(field: str, cells: Sequence[str]) -> bool:
    """Whether the cells are what a header that merely resembles the field's name suggests."""
    filled = {cell.casefold() for cell in cells if cell}
    if field == "kind":
        marks = filled & YES if filled <= YES | NO else filled & vocabulary().depot
        return bool(marks) and len({cell.casefold() for cell in cells}) > 1
    if field == "window":
        return any(re.search(r"\d\D*(?:[-–—]|to|until)|[-–—]\s*\d", cell) for cell in filled)
    if field in ("id", "name", "address", "skills", "optional"):
        return bool(filled)
    return any(letter.isdigit() for cell in filled for letter in cell)


def _keep_one_pair_of_axes(table: Table, column: dict[str, int], chosen: Mapping[str, str]) -> None:
    """Degrees win over x and y, unless the user chose x or y."""
    pairs = [PLANAR, GEOGRAPHIC] if any(map(chosen.get, PLANAR)) else [GEOGRAPHIC, PLANAR]
    whole = next((pair for pair in pairs if all(axis in column for axis in pair)), ())
    for pair in pairs:
        for axis, partner in (pair, pair[::-1]):
            if axis in column and not whole:
                raise table.source.error(
                    f"column {quoted(table.headers[column[axis]])} gives {axis}, but none gives "
                    f"{partner}: head one '{partner}', or name it with --column {partner}=HEADER"
                )
            if axis not in whole:
                column.pop(axis, None)


def _pair_loads(table: Table, column: dict[str, int]) -> None:
    """Match each `capacity_<name>` to its demand. A lone `demand_kg` is the plain demand."""
    demands = {field.casefold(): field for field in column if field.partition("_")[0] == "demand"}
    for field in [field for field in column if field.startswith("capacity_")]:
        at = column.pop(field)
        demand = demands.get(field.casefold().replace("capacity", "demand", 1))
        if demand:
            column[demand.replace("demand", "capacity", 1)] = at
        elif split_header(table.headers[at]).unit:
            column.setdefault("capacity", at)
