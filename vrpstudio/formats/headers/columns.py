"""Which column holds which field."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from vrpstudio.formats.headers import contents
from vrpstudio.formats.headers.claims import (
    DAY_ROLES,
    LONGEST_HEADER,
    NAMED_LOAD,
    NUMBERED_WINDOW,
    POSITION,
    TICKS,
    WINDOW_FIELDS,
    Claim,
    Fit,
    base_field,
    carried_spec,
    claim_of,
    claims_of,
    header_terms,
    is_amount_named,
)
from vrpstudio.formats.headers.day_columns import day_columns, day_role
from vrpstudio.formats.headers.subjects import Subject, is_billing, subjects_of
from vrpstudio.formats.headers.unread import unread_notices
from vrpstudio.formats.text.cells import quoted, readings
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.units import MINUTES_IN, different_units, kind_of_unit
from vrpstudio.formats.text.vocabulary import phrase, split_header, vocabulary, words_of
from vrpstudio.model import Horizon, InputError
from vrpstudio.model.notices import Advice, Notice, Remedy, Topic

PLANAR, GEOGRAPHIC = ("x", "y"), ("lon", "lat")


@dataclass(frozen=True)
class Roles:
    column: dict[str, int]
    guessed: frozenset[str] = frozenset()
    """The fields found under some other name than their own, and not chosen by the user."""

    @property
    def axes(self) -> tuple[str, ...]:
        return next((axes for axes in (GEOGRAPHIC, PLANAR) if axes[0] in self.column), ())

    @property
    def on_globe(self) -> bool:
        """Whether its places are real ones, by their degrees or else their addresses."""
        return self.axes == GEOGRAPHIC or (not self.axes and "address" in self.column)

    @property
    def demands(self) -> list[str]:
        return self._amounts("demand")

    @property
    def pickups(self) -> list[str]:
        return self._amounts("pickup")

    @property
    def loads(self) -> list[str]:
        """The name of each kind of load that is delivered or collected."""
        return list(dict.fromkeys(f.partition("_")[2] for f in (*self.demands, *self.pickups)))

    @property
    def windows(self) -> list[dict[str, int]]:
        """The columns of each window, in order, by `window`, `window_start` and `window_end`."""
        found: dict[int, dict[str, int]] = {}
        for field, at in self.column.items():
            if match := NUMBERED_WINDOW.fullmatch(field):
                found.setdefault(int(match[2]), {})[match[1]] = at
            elif field in WINDOW_FIELDS:
                found.setdefault(1, {})[field] = at
            elif field == "further_windows":
                found[100] = {"window": at}
        return [found[number] for number in sorted(found)]

    def _amounts(self, word: str) -> list[str]:
        """The plain one first."""
        found = [field for field in self.column if base_field(field) == word]
        return sorted(found, key=lambda field: (field != word, self.column[field]))


def load_field(word: str, load: str) -> str:
    """ "demand", or "demand_volume"."""
    return f"{word}_{load}" if load else word


def count_fields(cells: Sequence[str], chosen: Mapping[str, str]) -> int:
    """How many fields a row would name, were it the header."""
    wanted = {phrase(header): field for field, header in chosen.items() if header}
    texts = [cell[:LONGEST_HEADER] for cell in cells if cell and not readings(cell)]
    worst = Fit.LOOSE if len(texts) == sum(map(bool, cells)) else Fit.PADDED
    claims = {claim.field for text in texts if (claim := claim_of(text)) and claim.fit <= worst}
    named = {wanted[text] for text in map(phrase, cells if wanted else ()) if text in wanted}
    return len(claims | named)


def assign_roles(table: Table, chosen: Mapping[str, str], horizon: Horizon | None = None) -> Roles:
    """Give each field the column that the user chose, or else the best by header and cells."""
    chosen = {_known_field(field): header for field, header in chosen.items()}
    chosen = {f: header for f, header in chosen.items() if horizon or f not in DAY_ROLES}
    column = {field: _find(table, header) for field, header in chosen.items() if header}
    if horizon:
        column |= day_columns(table, column.values(), chosen, horizon)
    taken: dict[str, Claim] = {}
    claims = [(claim, at) for at, h in enumerate(table.headers) for claim in claims_of(h)]
    for claim, at in sorted(claims, key=lambda entry: _precedence(table, *entry)):
        if claim.field in chosen or at in column.values():
            continue
        if claim.field in column:
            if not carried_spec(claim.field):
                _refuse_twins(table, column[claim.field], at)
        elif (claim.is_own_name and claim.field == "kind") or (
            not _is_spare(claim, column) and contents.bears_out(claim, table, at)
        ):
            column[claim.field], taken[claim.field] = at, claim
    for axis, partner in (GEOGRAPHIC, GEOGRAPHIC[::-1]):
        if axis in taken and partner not in column and taken[axis].rank and {*PLANAR} <= {*column}:
            del column[axis]
    found = _from_cells(table, column, chosen)
    column |= found
    _keep_one_pair_of_axes(table, column, chosen)
    _match_pickups(table, column, chosen)
    _pair_loads(table, column)
    for end in [field for field in column if base_field(field) in WINDOW_FIELDS[1:]]:
        column.pop(end.replace(base_field(end), "window"), None)
        if NUMBERED_WINDOW.fullmatch(end):
            column.pop("further_windows", None)
    _mention_guesses(table, column, taken, claims, chosen)
    guessed = {field for field, claim in taken.items() if not claim.is_own_name}
    return Roles(column, frozenset(guessed | found.keys()))


def _precedence(table: Table, claim: Claim, at: int) -> tuple[int, ...]:
    """The lowest first. Where the goods go comes before any other place, and the bill last."""
    subjects = subjects_of(table.headers[at])
    ships = claim.field in POSITION and Subject.SHIPPING in subjects
    loose, rank, fit = claim.preference
    last = Subject.BILLING in subjects or contents.may_be_money(table, at)
    return last, loose, not (ships or claim.is_own_name), rank, fit, at


def _is_spare(claim: Claim, column: Mapping[str, int]) -> bool:
    """Whether it is too weak to add a load to those that are plainly named."""
    named = any(field.startswith("demand_") for field in column)
    return claim.field == "demand" and claim.fit == Fit.LOOSE and named


def _from_cells(
    table: Table, column: Mapping[str, int], chosen: Mapping[str, str]
) -> dict[str, int]:
    """The fields that no header names, but that the cells give away."""
    free = table.columns_besides(column.values())
    settled, found = {*column, *chosen}, {}
    if not settled & {*PLANAR, *GEOGRAPHIC} and (found := contents.degree_columns(table, free)):
        lat, lon = (table.header(found[axis]) for axis in ("lat", "lon"))
        table.doubt(
            f"By their numbers, {lat} was taken as the latitude and {lon} as the longitude."
        )
        if not settled & {"id", "name"} and (at := contents.name_column(table, free)) is not None:
            found["name"] = at
    for at in free if "kind" not in settled else ():
        few = len(set(contents.sample(table, at))) <= 5 and at not in found.values()
        if few and _singles_out_depots(table.cells(at)):
            table.warn(f"Column {table.header(at)} was taken to say which rows are depots.")
            return found | {"kind": at}
    return found


def _singles_out_depots(cells: Sequence[str]) -> bool:
    """A column of each stop's own depot has other words than these."""
    known, words = vocabulary(), {cell: phrase(cell) for cell in set(cells)}
    depots = sum(words[cell] in known.depot for cell in cells)
    plain = set(words.values()) <= known.depot | known.stop | {""}
    return plain and 0 < 2 * depots <= len(cells)


def _mention_guesses(
    table: Table,
    column: Mapping[str, int],
    taken: Mapping[str, Claim],
    claims: Sequence[tuple[Claim, int]],
    chosen: Collection[str],
) -> None:
    """Each doubt by itself, and the rest together."""
    free = [(claim, at) for claim, at in claims if at not in column.values()]
    guessed, misspelt = {}, {}
    for field, at in column.items():
        claim = taken.get(field)
        if claim and (doubt := _doubt_of(table, claim, at, free)):
            table.doubt(f"Column {_taken_as(table, {field: at})}, {doubt}.")
        elif field == "days" and field not in chosen and not day_role(table.headers[at]):
            table.doubt(f"By its cells, column {_taken_as(table, {field: at})}.")
        elif claim and claim.misspelt:
            misspelt[field] = at
        elif _is_guess(field, claim, table.headers[at]):
            guessed[field] = at
    if guessed:
        table.warn(f"Column {_taken_as(table, guessed)}.")
    if misspelt:
        table.warn(f"By near spelling, column {_taken_as(table, misspelt)}.")


def _taken_as(table: Table, column: Mapping[str, int]) -> str:
    (field, at), *others = column.items()
    rest = "".join(f", {table.header(at)} as {field}" for field, at in others)
    return f"{table.header(at)} was taken as {field}{rest}"


def _doubt_of(table: Table, claim: Claim, at: int, free: Sequence[tuple[Claim, int]]) -> str:
    if claim.field == "demand" and contents.may_be_money(table, at):
        return "but may be money"
    if carried_spec(claim.field) or not _is_guess(claim.field, claim, table.headers[at]):
        return ""
    rivals = (
        other
        for rival, other in free
        if rival.field == claim.field and contents.bears_out(rival, table, other)
        if not (is_billing(table.headers[other]) or contents.may_be_money(table, other))
    )
    return next((f"though {table.header(other)} could be too" for other in rivals), "")


def _is_guess(field: str, claim: Claim | None, header: str) -> bool:
    if carried_spec(field):
        return header != field
    if claim is None or field in ("id", "name"):
        return False
    return is_billing(header) if field == "address" else claim.fit == Fit.LOOSE


def mention_passed_over(
    table: Table,
    roles: Roles,
    chosen: Mapping[str, str],
    read: Collection[int] = (),
    horizon: Horizon | None = None,
) -> None:
    """Warn of the unread columns that could bear on the plan, and of numbers in an odd unit."""
    unread = table.columns_besides({*roles.column.values(), *read})
    for notice in unread_notices(table, unread, roles.column, chosen, horizon):
        table.warn(notice)
    if (at := roles.column.get("service")) is not None and _has_minutes(table, roles):
        _mention_seconds(table, at)


def _has_minutes(table: Table, roles: Roles) -> bool:
    """In a plane, times are in the file's own unit unless some are on a clock."""
    ends = (contents.sample(table, at) for window in roles.windows for at in window.values())
    return roles.on_globe or any(contents.mostly(contents.is_time, cells) for cells in ends)


def _mention_seconds(table: Table, at: int) -> None:
    numbers = [min(read.values()) for c in contents.sample(table, at) if (read := readings(c))]
    if kind_of_unit(table.headers[at]) not in MINUTES_IN and contents.look_like_seconds(numbers):
        hours = f"{median(filter(None, numbers)) / 60:,.1f}".removesuffix(".0")
        table.doubt(Notice(Topic.SERVICE_IN_SECONDS, header=table.header(at), hours=hours))


def _known_field(field: str) -> str:
    if named := NAMED_LOAD.fullmatch(field):
        return f"{named[1].lower()}_{named[2]}"
    known = (*vocabulary().fields, *DAY_ROLES)
    if field.lower() not in known and not NUMBERED_WINDOW.fullmatch(field.lower()):
        fields = ", ".join(name for name in known if name not in TICKS)
        raise InputError(f"{quoted(field)} is not a field: use one of {fields} or demand_NAME.")
    return field.lower()


def _find(table: Table, header: str) -> int:
    """By its header, or by its place, as "#3"."""
    places = [f"#{at + 1}" for at in range(len(table.headers))]
    if header.strip() in table.headers:
        return table.headers.index(header.strip())
    return places.index(header) if header in places else table.find(header)


def _refuse_twins(table: Table, taken: int, other: int) -> None:
    same_header = table.headers[taken].casefold() == table.headers[other].casefold()
    if same_header and table.cells(taken) != table.cells(other):
        raise table.twin_error(other)


def _keep_one_pair_of_axes(table: Table, column: dict[str, int], chosen: Mapping[str, str]) -> None:
    """Degrees win over x and y, unless the user chose x or y."""
    pairs = [PLANAR, GEOGRAPHIC] if any(map(chosen.get, PLANAR)) else [GEOGRAPHIC, PLANAR]
    whole = next((pair for pair in pairs if all(axis in column for axis in pair)), ())
    for pair in pairs:
        for axis, partner in (pair, pair[::-1]):
            if axis in column and not whole:
                raise table.source.error(
                    f"column {table.header(column[axis])} gives {axis}, but none gives "
                    f"{partner}: head one '{partner}'",
                    advice=Advice(Remedy.NAME_COLUMN, field=partner),
                )
            if axis not in whole:
                column.pop(axis, None)


def _match_pickups(table: Table, column: dict[str, int], chosen: Mapping[str, str]) -> None:
    """Name each pickup as its demand is named. One that no demand matches is a load of its own."""
    roles, collecting = Roles(dict(column)), vocabulary().pickup
    unmatched = {column.pop(field): field for field in roles.pickups}
    demands, header_words = roles.demands, [{*words_of(header)} for header in table.headers]
    for demand in demands:
        field = demand.replace("demand", "pickup", 1)
        load = {*words_of(field)} - collecting
        for at in table.columns_besides({*column.values()}) if load else ():
            words = header_words[at]
            named = words & collecting and words - collecting == load and field not in chosen
            if named or unmatched.get(at, "").casefold() == field.casefold():
                column.setdefault(field, at)
                unmatched.pop(at, None)
    for at, field in unmatched.items():
        name = field.partition("_")[2]
        if demands and (not name or (field not in chosen and is_amount_named(header_terms(name)))):
            demand = demands[0]
            if not different_units(table.headers[at], table.headers[column[demand]]):
                field = demand.replace("demand", "pickup", 1)
            elif not name:
                raise table.source.error(
                    f"{table.header(at)} and {table.header(column[demand])} are in different "
                    "units: convert one of them",
                    advice=Advice(Remedy.LEAVE_PICKUPS, header=table.header(at), choice="pickup="),
                )
        column.setdefault(field, at)


def _pair_loads(table: Table, column: dict[str, int]) -> None:
    """Match each `capacity_<name>` to its demand. A lone `demand_kg` is the plain demand."""
    loads = {name.casefold(): name for name in Roles(column).loads}
    for field in [field for field in column if field.startswith("capacity_")]:
        at = column.pop(field)
        if load := loads.get(field.partition("_")[2].casefold()):
            column[f"capacity_{load}"] = at
        elif split_header(table.headers[at]).unit:
            column.setdefault("capacity", at)
