"""Which columns give days, visits and spacing. They are looked for only if days are planned."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import lru_cache, partial

from vrpstudio.formats.headers import contents
from vrpstudio.formats.headers.claims import (
    CLOSED,
    LONGEST_HEADER,
    TICKS,
    WINDOW_FIELDS,
    Fit,
    base_field,
    claim_of,
    header_terms,
)
from vrpstudio.formats.headers.contents import mostly, sample
from vrpstudio.formats.headers.spelling import LIKENESS
from vrpstudio.formats.headers.subjects import CLERICAL, Subject, is_about, subjects_of
from vrpstudio.formats.text.cells import NO, YES
from vrpstudio.formats.text.dates import split_date
from vrpstudio.formats.text.day_words import day_words
from vrpstudio.formats.text.days import DayReader
from vrpstudio.formats.text.frequencies import WEEKS_IN, parse_frequency
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.vocabulary import phrase, split_header, vocabulary, words_of
from vrpstudio.model.horizon import MOST_DAYS, SHORT, Horizon, Naming, days_in, naming_of

OF_A_VEHICLE = ("days", CLOSED, *TICKS)
MOST_CELLS = 2_000  # different ones, in which days are looked for
_LISTS = ("days", "vague", "open", CLOSED, "visits", "spacing")


@lru_cache(maxsize=4096)
def day_role(header: str) -> str:
    """The list of `days.toml` that has it, or nothing."""
    known, words = vocabulary(), split_header(header[:LONGEST_HEADER]).words
    subjects = subjects_of(header)
    if known.order & {*words} and Subject.SHIPPING not in subjects:
        return ""
    padding = known.filler | known.joining | known.vehicle | day_words("headers", "qualifiers")
    periods = frozenset[str]().union(*(day_words("visits", name) for name in WEEKS_IN))
    core = [word for word in words if word not in padding]
    whole, bare = (" ".join(each) for each in (words, core))
    for text, name in ((text, name) for text in (whole, bare) for name in _LISTS):
        if text in day_words("headers", name):
            is_count = name == "days" and {"min", "minimum", "number", "no", "num"} & {*words}
            is_sure = name == "vague" and Subject.SHIPPING in subjects
            return "" if is_count else "days" if is_sure else name
    counted = " ".join(word for word in core if word not in periods)
    return "visits" if counted in day_words("headers", "visits") else ""


def role_of_days(header: str) -> str:
    """Over cells that are days. "Not on" and "No deliveries" list those that will not do."""
    negations = day_words("cells", "except") | day_words("cells", "none")
    is_negated = not negations.isdisjoint(words_of(header[:LONGEST_HEADER])[:1])
    return CLOSED if is_negated or day_role(header) == CLOSED else "days"


def resembled_role(header: str) -> str:
    """ "vists" and "Interval" are too weak a sign to read a column by."""
    roles = {"days": "days", "visits": "visits", "frequency": "visits"}
    roles |= dict.fromkeys(("spacing", "interval"), "spacing")
    like = get_close_matches(phrase(header[:LONGEST_HEADER]), roles, 1, LIKENESS)
    return roles[like[0]] if like else ""


def day_columns(
    table: Table,
    taken: Collection[int],
    settled: Collection[str],
    horizon: Horizon,
    of_fleet: bool = False,
) -> dict[str, int]:
    """The column of each role that is not `settled`.

    One headed `days` overrules the closed days that a saved table carries beside it.
    """
    free = [at for at in table.columns_besides(taken) if of_fleet or not _is_spoken_for(table, at)]
    claims = sorted(claim for at in free if (claim := _claim(table, at, horizon)))
    found: dict[str, int] = {}
    for *_, at, role in claims:
        if role not in settled and (role in OF_A_VEHICLE or not of_fleet):
            found.setdefault(role, at)
    if "days" in settled or ("days" in found and table.headers[found["days"]] == "days"):
        return {r: at for r, at in found.items() if r != CLOSED or table.headers[at] == CLOSED}
    if "days" in found:
        return found
    free = [at for at in free if at not in found.values()]
    if ticks := ticked_days(table, free):
        return found | ticks
    for at in (at for at in free if _holds_planned_days(table, at, horizon)):
        if (role := role_of_days(table.headers[at])) not in settled:
            return {role: at} | found
    return found


def ticked_days(table: Table, free: Iterable[int]) -> dict[str, int]:
    """Columns such as Mon, Tue and Wed, with ticks under them."""
    ticked = [at for at in free if {c.casefold() for c in sample(table, at)} <= YES | NO]
    reader = DayReader(table.headers[at] for at in ticked)
    named = ((reader.tried(table.headers[at]) or frozenset(), at) for at in ticked)
    days = {min(own): at for own, at in named if len(own) == 1 and min(own) in SHORT}
    return {TICKS[SHORT.index(day)]: at for day, at in days.items()} if len(days) > 1 else {}


def days_found(cells: Iterable[str], horizon: Horizon | None = None) -> list[str]:
    texts = list(dict.fromkeys(cells))[:MOST_CELLS]
    reader = DayReader(texts, horizon)
    return days_in(name for text in texts for name in reader.tried(text) or ())


def horizon_for(days: Collection[str], is_open: bool = False) -> Horizon:
    """One that has those days, or the first month of them. If `is_open`, a working week too."""
    namings = {day: naming_of(day) for day in days}
    if dates := sorted(day for day in days if namings[day] is Naming.DATE):
        return Horizon(tuple(dates[:MOST_DAYS]))
    if days and Naming.WEEKDAY not in namings.values():
        return Horizon.of(min(max(map(int, days)), MOST_DAYS))
    usual = SHORT[:5] if is_open or not days else ()
    return Horizon(tuple(day for day in SHORT if day in days or day in usual))


def most_visits(cells: Iterable[str]) -> int:
    """In a working week, unless they say more."""
    counts = [0]
    for cell in set(cells):
        with suppress(ValueError):
            counts.append(parse_frequency(cell).times or 5)
    return max(counts)


def is_weekdays(cell: str) -> bool:
    """ "Mon" or "Tue and Fri", but not "Sun Street Stores"."""
    names_one = partial(is_about, Subject.WEEKDAY)
    return names_one(cell) and mostly(names_one, words_of(cell[:LONGEST_HEADER]))


def is_past(header: str, cells: Sequence[str]) -> bool:
    """ "Order date" and "Last visit" say nothing of when to go."""
    words = {*header_terms(header), *words_of(header[:LONGEST_HEADER])}
    ordered = words & vocabulary().order and Subject.SHIPPING not in subjects_of(header)
    dated = mostly(lambda cell: split_date(cell)[0], cells)
    past = dated and (ordered or words & {"last", "first", "previous"})
    return bool(past) or contents.are_timestamps(cells)


def _is_spoken_for(table: Table, at: int) -> bool:
    """By a field of one day. A window has times."""
    if not (claim := claim_of(table.headers[at])):
        return False
    if base_field(claim.field) in WINDOW_FIELDS:
        return any(map(contents.is_time, sample(table, at)))
    return claim.fit != Fit.LOOSE and not day_role(table.headers[at])


def _claim(table: Table, at: int, horizon: Horizon) -> tuple[bool, bool, bool, int, str] | None:
    """The lowest is the best: its own name, then days of the planned kind, then a sure header."""
    header, cells = table.headers[at], sample(table, at)
    if not (name := day_role(header)) or not (cells or header == name):
        return None
    if name == "spacing" or (name == "visits" and not mostly(is_weekdays, cells)):
        return header != name, False, False, at, name
    reader = DayReader(cells, horizon)
    if name in ("vague", CLOSED) and header != name:
        ticks = {cell.casefold() for cell in cells} <= YES | NO
        named = [cell for cell in cells if phrase(cell) not in day_words("cells", "none")]
        if ticks or not mostly(reader.tried, named) or is_past(header, cells):
            return None
    fits = all(map(horizon.understands, days_found(cells, horizon)))
    return header != "days", not fits, name == "vague", at, CLOSED if name == CLOSED else "days"


def _holds_planned_days(table: Table, at: int, horizon: Horizon) -> bool:
    header, cells = table.headers[at], sample(table, at)
    if day_role(header) or subjects_of(header) & CLERICAL or is_past(header, cells):
        return False
    if not mostly(lambda cell: is_weekdays(cell) or split_date(cell)[0] == cell, cells):
        return False
    return bool((days := days_found(cells, horizon)) and horizon.meant_by(days))
