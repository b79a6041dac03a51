"""Times and durations, as minutes: clocks, date-times, numbers, and Excel's parts of a day.

A plan has one clock, which starts at midnight on the first day.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import repeat, starmap

from vrpstudio.formats.text.cells import (
    NO_LIMIT,
    POINT,
    half_width,
    is_clock,
    parse_number,
    parse_time,
    quoted,
    readings,
)
from vrpstudio.formats.text.dates import read_dates, split_date, zone_of
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.units import kind_of_unit, minutes_in_unit
from vrpstudio.formats.text.vocabulary import phrase, split_header, vocabulary
from vrpstudio.model.fields import MOST_WINDOWS, Window
from vrpstudio.model.words import MINUTES_A_DAY

WINDOW = ("window_start", "window_end")
ANY_TIME = NO_LIMIT | {"-", "–", "—", "any", "any time", "anytime", "all day"}
EXCEL_DAYS = (30_000, 70_000)  # as Excel counts them: from 1982 to 2091
_UNTIL = re.compile(r"\s{0,20}(?:[-–—~〜～]|\b(?:to|until|bis|tot)\b|\s[aà]\s)\s*", re.IGNORECASE)
_BETWEEN_SPANS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"[;/|&+、，；\n]|,\s|\s(?:and|or|und|et|en|ve|dan|[yei])\s",
        r",",
        r"(?<=[\dmh])\s(?=\d)",
    )
]
_ONE_END = re.compile(r"(?:(before|by|until|till)|after|from|not before) (\d.*)", re.IGNORECASE)
_HALF_DAYS = {"am": "before 12:00", "morning": "before 12:00"} | dict.fromkeys(
    ("pm", "afternoon"), "after 12:00"
)
_PLAIN_HOURS = range(7, 24)  # "after 2" may well mean the afternoon
_WITH_UNIT = re.compile(r"[\d.,]+\s*([^\W\d]+)\.?")
_HOUR = re.compile(r"([01]?\d|2[0-4])(?:\.([0-5][05]))?")
_QUARTERS = ".15", ".30", ".45"
_MILITARY = re.compile(r"([01]?\d|2[0-4])([0-5]\d)")
_HOURS_AND_MINUTES = re.compile(
    r"(\d{1,4})(?:[:：]|\.(?=\d\d\s*uur))([0-5]\d)(?:[:：]([0-5]\d(?:[.,]\d+)?))?\s*([^\W\d]*)\.?"
)
_PART = re.compile(r"([\d.,]++)\s*+([^\W\d]*+)\.?\s*+")
_SECONDS_IN = {"hours": 3600, "minutes": 60, "seconds": 1}
# Too short, or too common, to be taken for units in a header.
_SHORT_UNITS = {"m": "minutes", "mn": "minutes"} | dict.fromkeys(
    ("hs", "u", "時", "时", "時間", "ora", "jam", "saat", "godz"), "hours"
)

Minutes = list[float | None]


def parse_duration(text: str, decimal: str | None = POINT, unit: float = 1.0) -> float:
    """Minutes, from "90", "7:30", "0:10:30", "1,5 h", "1h30" or "1 h 30 min".

    `unit` is the minutes in a bare number, and `decimal` is as for `parse_number`.
    """
    if not text.strip() or readings(text.strip()):
        return parse_number(text, decimal) * unit
    seconds = _seconds_by_colons(text.strip().casefold())
    if seconds is None:
        seconds = _seconds_by_units(text.strip().casefold(), decimal)
    if seconds is None:
        raise ValueError(f"{quoted(text.strip())} is not a duration such as 45 min, 1:30 or 1.5 h")
    return seconds / 60


def _seconds_by_colons(text: str) -> float | None:
    """ "1:30" is in hours and minutes, and so is "1:30 h", but "1:30 min" is 90 seconds."""
    if not (match := _HOURS_AND_MINUTES.fullmatch(text)):
        return None
    first, second, third, word = match.groups()
    unit = _seconds_in(word) if word else 3600
    if unit not in (3600, 60):
        return None
    if third:
        return int(first) * 3600 + int(second) * 60 + float(third.replace(",", "."))
    return (int(first) * 60 + int(second)) * unit / 60


def _seconds_by_units(text: str, decimal: str | None) -> float | None:
    """Numbers with ever smaller units. The last may go without, as in "1h30"."""
    seconds, at, previous = 0.0, 0, math.inf
    while at < len(text):
        if not (part := _PART.match(text, at)) or not readings(part[1]):
            return None
        number = parse_number(part[1], decimal)
        unit = _seconds_in(part[2]) if part[2] else previous / 60
        if unit is None or not 1 <= unit < previous or (not part[2] and number >= 60):
            return None
        seconds, at, previous = seconds + number * unit, part.end(), unit
    return seconds


def _seconds_in(word: str) -> int | None:
    """The vocabulary lists most units only in the plural."""
    word, units = phrase(word), vocabulary().units
    kinds = (_SHORT_UNITS.get(word), *(units.get(word + plural) for plural in ("", "s", "n")))
    return next((_SECONDS_IN[kind] for kind in kinds if word and kind in _SECONDS_IN), None)


@dataclass(frozen=True)
class _Clock:
    """How the cells of one span's columns are to be read."""

    days: Mapping[str, int] = field(default_factory=dict)
    """How long after the first date each one is."""
    first_day: int | None = None
    """Where plain numbers count days, the one at which the clock starts."""
    military: bool = False
    """Whether 0830 is half past eight."""
    hours: bool = False
    """Whether 9 is nine o'clock, and 9.30 half past."""

    def minutes(self, cell: str, decimal: str | None, field: str, unit: float) -> float:
        is_end = "_end" in field
        if cell.casefold() in ANY_TIME:
            return math.inf if is_end else 0.0
        day, time = split_date(cell)
        if day and (day not in self.days or (time and not is_clock(time))):
            raise ValueError(f"{quoted(cell)} is not a date and time such as 2025-03-22 8:30")
        if day:
            minutes = self.days[day] * MINUTES_A_DAY + parse_time(time or "0:00")
            return max(minutes, 0)
        if self.military and (match := _MILITARY.fullmatch(cell)):
            cell = ":".join(match.groups())
        if self.hours and (match := _HOUR.fullmatch(cell)):
            cell = ":".join(match.groups("00"))
        if is_clock(cell):
            return parse_time(cell) or (MINUTES_A_DAY if is_end else 0.0)  # "until midnight"
        if self.first_day is not None and readings(cell):
            return round((float(cell.replace(",", ".")) - self.first_day) * MINUTES_A_DAY)
        spelled = _WITH_UNIT.fullmatch(cell)
        if spelled and vocabulary().units.get(phrase(spelled[1])) in _SECONDS_IN:
            return parse_duration(cell, decimal)
        return parse_time(cell, decimal) * unit


_PLAIN_CLOCK = _Clock()


def read_span(
    numbers: NumberReader, columns: Mapping[str, int], on_globe: bool
) -> dict[str, Minutes]:
    """Times of day, such as the ends of a window or a shift, whose columns share one clock."""
    clock = _clock_of(numbers.table, list(columns.values()), on_globe, columns.get("release"))
    spans = {}
    for name, at in columns.items():
        parse = partial(clock.minutes, field=name, unit=minutes_in_unit(numbers.table.headers[at]))
        spans[name] = numbers.read(at, name, parse, small=clock.first_day is not None)
    for name in [name for name in columns if clock.days and "_end" in name]:
        starts = spans.get(name.replace("_end", "_start"), repeat(None))
        spans[name] = list(map(_day_end, numbers.table.cells(columns[name]), starts, spans[name]))
    return spans


def _day_end(cell: str, start: float | None, end: float | None) -> float | None:
    """A date alone lasts all day, and so does a span from a midnight to itself.

    A workbook gives midnight as a date alone, so that also ends a span from the evening before.
    """
    day, time = split_date(half_width(cell))
    if not day or end is None or end % MINUTES_A_DAY:
        return end
    evening = start is not None and start % MINUTES_A_DAY > 0 and start < end
    return end + MINUTES_A_DAY if end in (0, start) or not (time or evening) else end


def read_duration(numbers: NumberReader, column: int, field: str, any_time: float) -> Minutes:
    """From "0:10", from "10 min", or from numbers in the header's unit."""
    table = numbers.table
    cells = {cell for cell in table.cells(column) if cell}
    # Half a minute is an ordinary duration, so it takes the long tail of 1/1440 to mean days.
    in_days = _day_numbers(table, [column], cells, 0, 0.5) and any(len(c) > 7 for c in cells)
    if in_days:
        table.warn(f"Column {table.header(column)} was read as Excel's parts of a day.")
    unit = minutes_in_unit(table.headers[column])

    def parse(cell: str, decimal: str | None) -> float:
        if cell.casefold() in ANY_TIME:
            return any_time
        if in_days and readings(cell):
            return round(parse_number(cell, decimal) * MINUTES_A_DAY)
        return parse_duration(cell, decimal, unit)

    return numbers.read(column, field, parse, small=in_days)


def read_windows(
    numbers: NumberReader, column: int, on_globe: bool = False
) -> list[tuple[Window, ...] | None]:
    """From cells such as "9 to 5pm" and "8:00-12:00, 14:00-18:00", and at real places "9-12"."""
    table, unit = numbers.table, minutes_in_unit(numbers.table.headers[column])
    written = set(table.cells(column))
    cells = {half_width(_with_both_ends(cell)) for cell in written}
    if halves := sorted(cell for cell in written if cell.casefold() in _HALF_DAYS):
        meant = ", ".join(f"{quoted(cell)} as {_HALF_DAYS[cell.casefold()]}" for cell in halves)
        table.warn(f"Column {table.header(column)} was read with {meant}.")
    dates = read_dates({day for cell in cells if (day := _day_and_spans(cell)[0])})
    first = min(dates.values(), default=date.min)
    _mention_dates(table, first, max(dates.values(), default=first), set())
    parts = {part for cell in cells for part in _ends(_day_and_spans(cell)[1])} - {""}
    days = {text: (day - first).days for text, day in dates.items()}
    parts -= ANY_TIME
    hours = (on_globe or any(map(is_clock, parts))) and _has_bare_hours(table, [column], parts)
    clock = _Clock(days, military=_are_military(parts), hours=hours)

    def parse(cell: str, decimal: str | None) -> tuple[Window, ...]:
        return parse_windows(_with_both_ends(cell), decimal, clock, unit)

    return numbers.read_as(column, "window", parse)


def _with_both_ends(text: str) -> str:
    """ "before 11" as "any-11:00". What is not a span with one open end stays as it is."""
    if not (match := _ONE_END.fullmatch(_HALF_DAYS.get(text.casefold(), text))):
        return text
    is_deadline, time = match.groups()
    if (hour := _HOUR.fullmatch(time)) and int(hour[1]) in _PLAIN_HOURS:
        time = ":".join(hour.groups("00"))
    if not is_clock(time):
        return text
    return f"any-{time}" if is_deadline else f"{time}-any"


def parse_windows(
    text: str, decimal: str | None = POINT, clock: _Clock = _PLAIN_CLOCK, unit: float = 1.0
) -> tuple[Window, ...]:
    """Each span of time in a cell. `unit` is the minutes in a bare number."""
    if text.casefold() in ANY_TIME:
        return ()
    day, times = _day_and_spans(text)
    if day in clock.days:
        midnight = clock.days[day] * MINUTES_A_DAY
        windows = parse_windows(times, decimal, clock, unit) or ((0.0, MINUTES_A_DAY),)
        return tuple((midnight + start, midnight + end) for start, end in windows)
    if not (spans := _spans(text)):
        raise ValueError(
            f"{quoted(text)} is not a span of time, or several: 8:00-12:00, 14:00-18:00"
        )
    if len(spans) > MOST_WINDOWS:
        raise ValueError(f"{quoted(text)} has more than the limit of {MOST_WINDOWS} spans of time")
    if clock.hours:
        spans = list(starmap(_past_noon, spans))
    if len(spans) > 1 and any(is_clock(end) for span in spans for end in span):  # "9-12, 2-5pm"
        spans = [[a, f"{b}:00" if b.isdecimal() and len(b) < 3 else b] for a, b in spans]
    minutes = partial(clock.minutes, decimal=decimal, unit=unit)
    return tuple(
        (minutes(start, field=WINDOW[0]), minutes(end, field=WINDOW[1]))
        for start, end in starmap(_on_one_clock, spans)
    )


def _day_and_spans(text: str) -> tuple[str, str]:
    """ "2025-03-22 8:00-12:00" as its date and the rest, either of which may be blank."""
    day, times = split_date(text)
    if not day or (not times and re.fullmatch(r"\d\d?-\d\d?-\d\d", day)):  # or a mistyped span
        return "", text
    return day, text.partition(day)[2].lstrip("T, ")


def _past_noon(start: str, end: str) -> list[str]:
    """ "9-5" ends at 17."""
    opens, closes = _HOUR.fullmatch(start), _HOUR.fullmatch(end)
    if opens and closes and 0 < int(closes[1]) < int(opens[1]) <= 12:
        end = f"{int(closes[1]) + 12}{end.removeprefix(closes[1])}"
    return [start, end]


def _spans(text: str) -> list[list[str]]:
    """The two ends of each, or nothing if it is not made of spans."""
    if len(ends := _UNTIL.split(text)) <= len(WINDOW):
        return [ends] * (len(ends) == len(WINDOW))
    for between in _BETWEEN_SPANS:
        spans = [_UNTIL.split(part.strip()) for part in between.split(text) if part.strip()]
        if all(len(span) == len(WINDOW) for span in spans):
            return spans
    return []


def _ends(text: str) -> list[str]:
    return [end for span in _spans(text) for end in span] or [text]


def on_a_clock(table: Table, columns: Sequence[int]) -> bool:
    """Whether any of the columns' times is written as a time of day."""
    cells = {_with_both_ends(cell) for at in columns for cell in set(table.cells(at)) if cell}
    parts = (part for cell in cells for part in _ends(split_date(half_width(cell))[1]))
    clocked = any(map(is_clock, parts)) or any(split_date(cell)[0] for cell in cells)
    return clocked or _are_military(cells) or _in_days(table, columns, cells)


def _clock_of(table: Table, columns: Sequence[int], on_globe: bool, release: int | None) -> _Clock:
    """Goods that are released before the first day are ready from its start."""
    cells = {half_width(cell) for at in columns for cell in set(table.cells(at))} - ANY_TIME
    under = " and ".join(table.header(column) for column in columns)
    if dates := read_dates({day for cell in cells if (day := split_date(cell)[0])}):
        own = {half_width(cell) for at in columns if at != release for cell in table.cells(at)}
        days = (dates[day] for cell in own if (day := split_date(cell)[0]) in dates)
        first = min(days, default=max(dates.values()))
        _mention_dates(table, first, max(dates.values()), cells)
        return _Clock(days={text: (day - first).days for text, day in dates.items()})
    if _in_days(table, columns, cells) or (on_globe and _day_numbers(table, columns, cells, 0, 1)):
        table.warn(f"The numbers under {under} were read as Excel's days: 0.5 is noon.")
        least = min(float(cell.replace(",", ".")) for cell in cells if readings(cell))
        return _Clock(first_day=int(least) if least > 1 else 0)
    hours = any(map(is_clock, cells)) and _has_bare_hours(table, columns, cells)
    return _Clock(military=_are_military(cells), hours=hours)


def _has_bare_hours(table: Table, columns: Sequence[int], times: set[str]) -> bool:
    """Whether the plain numbers among these times of day are hours. If so, it says so."""
    plain = sorted(time for time in times if readings(time))
    if plain in ([], ["0"]) or not all(map(_HOUR.fullmatch, plain)):
        return False
    units = {kind_of_unit(table.headers[at]) for at in columns} - {""}
    under = " and ".join(map(table.header, columns))
    if not units:
        table.warn(f"Plain numbers under {under}, such as {quoted(plain[-1])}, were read as hours.")
        return True
    # Under "Opening hours", 8.30 is on the clock, whereas 8.25 and 8.50 are decimals.
    broken = [time for time in plain if not float(time).is_integer()]
    if units != {"hours"} or not all(time.endswith(_QUARTERS) for time in broken):
        return False
    if broken:
        meant = broken[0].replace(".", ":")
        table.warn(f"Under {under}, {quoted(broken[0])} was read as {meant}, and others likewise.")
    return True


def _mention_dates(table: Table, first: date, last: date, cells: set[str]) -> None:
    if first != last:
        table.doubt(
            f"The times run from {first} to {last}, and are planned on one clock: 32:00 is 08:00 "
            "on the second day. To plan a single day, choose its rows."
        )
    if len(set(map(zone_of, cells))) > 1:
        table.doubt("The times name different time zones, but each is taken as it is written.")


def _in_days(table: Table, columns: Sequence[int], cells: set[str]) -> bool:
    """Whether the numbers are Excel's times or date-times, even with no map to suggest it."""
    spans = ((0, 1), EXCEL_DAYS)
    counted = any(_day_numbers(table, columns, cells, *span) for span in spans)
    return counted and any(re.search(r"[.,]\d{4}", cell) for cell in cells)


def _day_numbers(
    table: Table, columns: Sequence[int], cells: set[str], least: float, most: float
) -> bool:
    """Whether the plain numbers lie in this range, and are whole minutes if taken as days."""
    if any(split_header(table.headers[column]).unit for column in columns):
        return False
    fractions = False
    for cell in cells:
        if not re.fullmatch(r"\d+(?:[.,]\d+)?", cell):
            if readings(cell):
                return False
            continue
        value = float(cell.replace(",", "."))
        if not least <= value <= most or abs((value * MINUTES_A_DAY + 0.5) % 1 - 0.5) > 0.1:
            return False
        fractions |= value % 1 > 0
    return fractions


def _are_military(cells: set[str]) -> bool:
    cells = {cell for cell in cells if cell != "0" and not is_clock(cell)}
    return all(map(_MILITARY.fullmatch, cells)) and any(len(c) == 4 and c < "1" for c in cells)


def _on_one_clock(start: str, end: str) -> tuple[str, str]:
    """In "1-5pm" and "8-12:30" the start is an hour, and in the first it is after noon."""
    if is_clock(start) and end.isdecimal():
        end += ":00"
    if is_clock(end) and start.isdecimal():
        start += ":00"
    borrows = re.search(r"p\.?\s?m\.?$", end, re.I) and re.fullmatch(r"(?:[1-9]|1[01]):\d\d", start)
    later = borrows and parse_time(f"{start} pm") < parse_time(end)
    return f"{start} pm" if later else start, end
