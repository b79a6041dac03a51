"""The columns that are not read but could change the plan, named in a notice."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from vrpstudio.formats.headers import contents
from vrpstudio.formats.headers.claims import (
    CLOSED,
    LONGEST_HEADER,
    POSITION,
    TICKS,
    WINDOW_FIELDS,
    Claim,
    Fit,
    axis_named,
    base_field,
    carried_spec,
    claim_of,
    header_terms,
)
from vrpstudio.formats.headers.contact_columns import Contact, contact_under
from vrpstudio.formats.headers.contents import mostly
from vrpstudio.formats.headers.day_columns import (
    day_role,
    days_found,
    horizon_for,
    is_past,
    is_weekdays,
    most_visits,
    resembled_role,
    role_of_days,
    ticked_days,
)
from vrpstudio.formats.headers.spelling import resembled_field, respellings
from vrpstudio.formats.headers.subjects import CLERICAL, Subject, is_about, subjects_of
from vrpstudio.formats.text.cells import BLANKS, NO, YES, quoted, readings, without_unit
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.times import split_date
from vrpstudio.formats.text.units import MINUTES_IN, kind_of_unit
from vrpstudio.formats.text.vocabulary import phrase, vocabulary, words_of
from vrpstudio.model.horizon import SHORT, Horizon
from vrpstudio.model.notices import DAY_TOPICS, Notice, Topic

NAMING = ("id", "name", *POSITION)
MOST_DAYS = 14
MOST_CHOICES = 100
_TIME_IN_TEXT = re.compile(r"\b\d\d?(?::[0-5]\d\b| ?[ap]m\b| uhr\b)|^[ap]m$", re.IGNORECASE)
_CODE = re.compile(r"[+0]\d[\d ]*|\d[\d ]{7,}")  # a leading zero, or as long as a phone number


class Concern(NamedTuple):
    notice: Notice
    """What is said if it is the only one."""
    holds: str
    """What is said of it among others."""
    flag: str = ""
    """With which the command line would use the column."""


@dataclass(frozen=True)
class _Column:
    """One that is not read, beside the fields that are."""

    table: Table
    at: int
    read: Mapping[str, int]
    chosen: Mapping[str, str]
    horizon: Horizon | None

    @property
    def header(self) -> str:
        return self.table.headers[self.at]

    @cached_property
    def cells(self) -> list[str]:
        return contents.sample(self.table, self.at)

    @cached_property
    def words(self) -> set[str]:
        return {*header_terms(self.header), *words_of(self.header[:LONGEST_HEADER])}

    @cached_property
    def claim(self) -> Claim | None:
        return claim_of(self.header)

    @cached_property
    def subjects(self) -> frozenset[Subject]:
        return subjects_of(self.header)

    @cached_property
    def is_numeric(self) -> bool:
        """With one unit at most, since "12 Broadway" is no amount."""
        cells = [cell.partition("; ")[0] for cell in self.cells]  # an order's lines are joined so
        units = {without_unit(cell)[1].casefold().removesuffix("s") for cell in cells} - {""}
        return mostly(contents.is_amount, cells) and len(units - {*vocabulary().units}) <= 1

    @property
    def are_flags(self) -> bool:
        return {cell.casefold() for cell in self.cells} <= YES | NO

    def concern(
        self, topic: Topic, holds: str, doubt: bool, flag: str = "", **figures: str
    ) -> Concern:
        if choice := figures.get("choice"):
            flag = f'--column "{choice}"'
        return Concern(Notice(topic, doubt, "", header=quoted(self.header), **figures), holds, flag)


def unread_notices(
    table: Table,
    unread: Collection[int],
    read: Mapping[str, int],
    chosen: Mapping[str, str],
    horizon: Horizon | None = None,
) -> list[Notice]:
    """`read` has each field's column, and `chosen` the headers that the user gave.

    Whether to plan several days is a question of its own, and is asked once.
    """
    columns = (_Column(table, at, read, chosen, horizon) for at in unread)
    concerns = [concern for column in columns if column.cells and (concern := _concern(column))]
    asking = [concern.notice for concern in concerns if concern.notice.topic in DAY_TOPICS]
    asking.sort(key=lambda n: (DAY_TOPICS.index(n.topic), not day_role(n.figures["column"])))
    rest = _together([concern for concern in concerns if concern.notice.topic not in DAY_TOPICS])
    return [*asking[:1], *filter(None, [rest])]


def _together(concerns: list[Concern]) -> Notice | None:
    if len(concerns) < 2:
        return concerns[0].notice if concerns else None
    concerns.sort(key=lambda concern: not concern.notice.doubt)
    alike: dict[str, list[str]] = {}
    for concern in concerns:
        alike.setdefault(concern.holds, []).append(concern.notice.figures["header"])
    first = concerns[0].notice
    return Notice(
        Topic.UNUSED_COLUMNS,
        first.doubt,
        columns="; ".join(f"{', '.join(headers)} ({holds})" for holds, headers in alike.items()),
        header=first.figures["header"],
        flag=next((c.flag for c in concerns if c.flag), "--column FIELD=HEADER"),
    )


def _concern(column: _Column) -> Concern | None:
    claim = column.claim
    if column.subjects & CLERICAL and not (claim and claim.fit != Fit.LOOSE):
        counted = claim and claim.field == "demand" and Subject.MONEY not in column.subjects
        return _amounts(column) if counted else None  # "Quantity ordered"
    if column.is_numeric and axis_named(column.header):
        return column.concern(Topic.UNUSED_COLUMN, "coordinates", True, content="coordinates")
    if claim and claim.field in NAMING and not mostly(is_weekdays, column.cells):
        return _other_address(column) or (_needs(column) if claim.field == "id" else None)
    if _is_declined(column) or _has_given_way(column):
        return None
    checks = (_days, _visits, _unfit, _times, _needs, _units, _near_miss, _amounts)
    return next(filter(None, (check(column) for check in checks)), None)


def _is_declined(column: _Column) -> bool:
    """Whether its field is left unread or given by another column, as in a file that we saved."""
    claim, read = column.claim, column.read
    if not claim or claim.fit == Fit.LOOSE or not (spec := carried_spec(claim.field)):
        return False
    if claim.field in column.chosen:
        return True
    if spec.name != "pickup":
        return spec in map(carried_spec, read)
    pickups = (field for field in read if base_field(field) == "pickup")
    return "kind" in read and any(column.table.headers[read[f]] == f for f in pickups)


def _has_given_way(column: _Column) -> bool:
    """To a column of days, visits or spacing that was chosen, or that we saved."""
    role = day_role(column.header)
    role = "days" if role in ("vague", "open") or Subject.WEEKDAY in column.subjects else role
    is_saved = role in column.read and column.table.headers[column.read[role]] == role
    return bool(column.horizon) and (is_saved or role in column.chosen)


def _other_address(column: _Column) -> Concern | None:
    """A "Delivery address" beside the "Address" that places the stops."""
    claim, read = column.claim, column.read
    rival = claim and claim.field == "address" and claim.fit != Fit.LOOSE
    if not rival or "address" not in read or "address" in column.chosen or {"lat", "x"} & {*read}:
        return None
    taken = column.table.headers[read["address"]]
    if Subject.SHIPPING not in column.subjects - subjects_of(taken):
        return None
    holds, flag = "addresses to deliver to", f'--column "address={column.header}"'
    return column.concern(Topic.UNUSED_COLUMN, holds, True, flag, content=holds)


def _is_past(column: _Column) -> bool:
    return is_past(column.header, column.cells)


def _days(column: _Column) -> Concern | None:
    cells, subjects = column.cells, column.subjects
    if Subject.WEEKDAY in subjects and column.are_flags:
        day = next((cell for cell in cells if cell.casefold() in YES), "")
        differ = bool(day) and len(set(column.table.cells(column.at))) > 1
    else:
        named = Subject.DAY in subjects and not column.are_flags and _may_be_days(column)
        dated = named or mostly(lambda cell: split_date(cell)[0] or is_weekdays(cell), cells)
        days = [cell for cell in cells if dated and not contents.is_time(cell)]
        day, differ = days[0] if days else "", len(set(map(str.casefold, days))) > 1
    if not (differ or day_role(column.header) in ("days", "open", CLOSED)) or _is_past(column):
        return None
    every = column.table.cells(column.at)
    ticks = ticked_days(column.table, range(len(column.table.headers))) if column.are_flags else {}
    found = [SHORT[TICKS.index(tick)] for tick in ticks] or days_found(every)
    if not differ and (len(found) < 2 or all(map(str.isdecimal, found))):
        return None
    field = "days" if column.are_flags else role_of_days(column.header)
    if column.horizon:
        choice, doubt = f"{field}={column.header}", "days" not in column.read
        return column.concern(Topic.NEAR_MISS, "days", doubt, field=field, choice=choice)
    values = [cell for cell in dict.fromkeys(split_date(c)[0] or c for c in every) if cell]
    is_open = not BLANKS.isdisjoint(every[1:]) or field == CLOSED
    return column.concern(
        Topic.CLOSED_DAYS if field == CLOSED else Topic.SEVERAL_DAYS,
        "several days",
        True,
        days=horizon_for([] if column.are_flags and not ticks else found, is_open).text,
        rows=f"{column.header}={day or values[0]}",
        column=column.header,
        values="\n".join(values[:MOST_CHOICES]),
    )


def _visits(column: _Column) -> Concern | None:
    if day_role(column.header) != "visits" or (most := most_visits(column.cells)) < 2:
        return None
    if column.horizon:
        choice = f"visits={column.header}"
        return column.concern(Topic.NEAR_MISS, "visits", False, field="visits", choice=choice)
    days = horizon_for(SHORT[:most] if most <= len(SHORT) else [str(most)], True).text
    return column.concern(Topic.SEVERAL_VISITS, "visits", True, days=days, column=column.header)


def _may_be_days(column: _Column) -> bool:
    """ "Day" over 1 and 2, or over Mo and Di. Not "Boxes per day"."""
    known, values = vocabulary(), set(column.cells)
    others = {*words_of(column.header)} - known.filler - known.joining - {"route", "run"}
    short = mostly(lambda cell: len(cell) <= 3 or any(map(str.isdecimal, cell)), values)
    only_days = all(map(partial(is_about, Subject.DAY), others))
    return only_days and short and len(values) <= MOST_DAYS


def _unfit(column: _Column) -> Concern | None:
    claim = column.claim
    if not claim or claim.fit == Fit.LOOSE or claim.field in column.chosen:
        return None
    if spec := carried_spec(claim.field):
        if spec in map(carried_spec, column.read):
            return None
    elif claim.field != "service" or "service" in column.read or _times(column):
        return None
    field, choice = spec.name if spec else claim.field, f"{claim.field}={column.header}"
    holds = f"cells that do not fit {field}"
    doubt = not spec and mostly(re.compile(r"\d").search, column.cells)  # "10 to 15"
    concern = column.concern(Topic.UNFIT_COLUMN, holds, doubt, field=field, choice=choice)
    return concern._replace(flag="")  # to insist is a poor example


def _times(column: _Column) -> Concern | None:
    known, claim = vocabulary(), column.claim
    dated = claim and claim.field.startswith("window_") and split_date(column.cells[0])[0]
    timed = column.words & (known.time - known.stay) or kind_of_unit(column.header) in MINUTES_IN
    sure = dated or any(map(contents.is_time, column.cells)) or (column.is_numeric and timed)
    slots = claim and claim.field in WINDOW_FIELDS and claim.fit != Fit.LOOSE  # "Slot": morning
    worded = (slots and not column.are_flags) or any(map(_TIME_IN_TEXT.search, column.cells))
    if not (sure or worded) or _is_past(column):
        return None
    has_windows = any(field in column.read or field in column.chosen for field in WINDOW_FIELDS)
    return column.concern(Topic.UNUSED_TIMES, "times", bool(sure or slots) and not has_windows)


def _needs(column: _Column) -> Concern | None:
    """Such as frozen goods or a tail lift, by the header or by the cells."""
    values, subjects = {cell.casefold() for cell in column.cells}, column.subjects
    if values <= NO or "skills" in column.chosen or column.words & vocabulary().town:
        return None
    if contact_under(column.header) is Contact.PERSON:  # who may be called Crane
        return None
    varied = len(values) > 1 or len(column.cells) + 1 < len(column.table.rows)
    asks = Subject.REQUIREMENT in subjects or column.words & vocabulary().vehicle
    by_header = Subject.NEED in subjects or (
        asks and varied and Subject.SHIPPING not in subjects and not contact_under(column.header)
    )
    names_goods = Subject.GOODS in subjects and Subject.LABEL not in subjects
    if not by_header and (names_goods or not any(is_about(Subject.NEED, v) for v in values)):
        return None
    frozen_pallets = Subject.NEED in subjects and not column.are_flags and _amounts(column)
    return frozen_pallets or column.concern(Topic.UNUSED_NEEDS, "needs", False)


def _units(column: _Column) -> Concern | None:
    """A unit for each row, such as "Duration type", unless all are as the numbers are read."""
    units, values = vocabulary().units, set(map(phrase, set(column.cells)))
    if not values <= units.keys() or values <= {"s", "m", "l"}:  # those are sizes
        return None
    kinds = {units[value] for value in values}
    timed = "service" in column.read and kinds & {"hours", "seconds"}
    if not (timed or (kinds == {"amount"} and len(values) > 1)):
        return None
    return column.concern(Topic.UNUSED_COLUMN, "units", True, content="units")


def _near_miss(column: _Column) -> Concern | None:
    """A header that is, or is much like, that of a field which no column gives."""
    claim = column.claim
    field = claim.field if claim and claim.misspelt else resembled_field(column.header)
    if column.horizon and not field:
        field = resembled_role(column.header)
    if not field or field in (*NAMING, *column.read, *column.chosen):
        return None
    choice = f"{field}={column.header}"
    return column.concern(Topic.NEAR_MISS, f"perhaps {field}", True, field=field, choice=choice)


def _amounts(column: _Column) -> Concern | None:
    known, words = vocabulary(), column.words
    if not column.is_numeric or contents.may_be_money(column.table, column.at):
        return None
    weighed = any(known.units.get(word) == "amount" for word in words)
    loads = (known.amount | known.fields["demand"].keys()) - known.order
    named = weighed or any(loads.intersection(respellings(word)) for word in words)
    fields = {base_field(field) for field in column.read}
    if named:
        if Subject.LABEL in column.subjects and not weighed and _are_codes(column.cells):
            return None
    elif fields & {"demand", "pickup"} or not _may_be_amounts(column):
        return None
    load = f"demand_{phrase(column.header).replace(' ', '_')}" if "demand" in fields else "demand"
    doubt, choice = "demand" not in column.chosen, f"{load}={column.header}"
    return column.concern(Topic.UNUSED_AMOUNTS, "amounts", doubt, choice=choice)


def _may_be_amounts(column: _Column) -> bool:
    """Whether nothing speaks against it, under a header that does not say so."""
    known, cells = vocabulary(), column.cells
    if column.words & known.other or column.subjects & {Subject.LABEL, Subject.DAY}:
        return False
    if contact_under(column.header) is Contact.PHONE or kind_of_unit(column.header):
        return False
    if column.words <= known.filler | known.total and mostly(contents.is_money, cells):
        return False
    negative = any(min(readings(cell).values(), default=0) < 0 for cell in cells)
    return not (column.are_flags or negative or _are_codes(cells))


def _are_codes(cells: Sequence[str]) -> bool:
    """Serial numbers, postcodes and phone numbers."""
    one_length = len(set(map(len, cells))) == 1 and len(cells[0]) >= 5 and cells[0].isdecimal()
    return one_length or contents.are_serial(cells) or any(map(_CODE.fullmatch, cells))
