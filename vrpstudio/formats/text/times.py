"""Times and durations, as minutes: clocks, date-times, numbers, and Excel's parts of a day.

A plan has one clock, which starts at midnight on the first day.
"""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import starmap

from vrpstudio.formats.text.cells import (
    NO_LIMIT,
    POINT,
    is_clock,
    parse_number,
    parse_time,
    quoted,
    readings,
)
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.units import minutes_in_unit
from vrpstudio.formats.text.vocabulary import phrase, split_header, vocabulary
from vrpstudio.model.fields import Window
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
_WITH_UNIT = re.compile(r"[\d.,]+\s*([^\W\d]+)\.?")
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
_DATED = re.compile(
    r"(?:[^\W\d]{2,9}\.?,? )?"  # a weekday
    r"(?P<date>\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?(?P<mark>[-/.])\d\d?(?P=mark)(?:\d{4}|\d\d)"
    r"|\d\d?[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d\d?,? \d{4})"
    r"(?:(?:T|,?\s+)(?P<time>\d.{0,40}?)\s*+(?P<zone>Z|UTC|(?<=:\d\d:\d\d)[-+]\d\d:?\d\d|\+\d\d:?\d\d)?)?",
    re.IGNORECASE,
)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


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

    def minutes(self, cell: str, decimal: str | None, field: str, unit: float) -> float:
        is_end = "_end" in field
        if cell.casefold() in ANY_TIME:
            return math.inf if is_end else 0.0
        day, time = split_date(cell)
        if day and (day not in self.days or (time and not is_clock(time))):
            raise ValueError(f"{quoted(cell)} is not a date and time such as 2025-03-22 8:30")
        if day:
            minutes = self.days[day] * MINUTES_A_DAY + parse_time(time or "0:00")
            return max(minutes, 0) or MINUTES_A_DAY * is_end
        if self.military and (match := _MILITARY.fullmatch(cell)):
            cell = ":".join(match.groups())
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
    return spans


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


def read_windows(numbers: NumberReader, column: int) -> list[tuple[Window, ...] | None]:
    """From cells such as "9 to 5pm" and "8:00-12:00, 14:00-18:00"."""
    unit = minutes_in_unit(numbers.table.headers[column])
    parts = {part for cell in set(numbers.table.cells(column)) for part in _ends(cell)}
    clock = _Clock(military=_are_military(parts - {""}))
    return numbers.read_as(column, "window", partial(parse_windows, clock=clock, unit=unit))


def parse_windows(
    text: str, decimal: str | None = POINT, clock: _Clock = _PLAIN_CLOCK, unit: float = 1.0
) -> tuple[Window, ...]:
    """Each span of time in a cell. `unit` is the minutes in a bare number."""
    if text.casefold() in ANY_TIME:
        return ()
    if not (spans := _spans(text)):
        raise ValueError(
            f"{quoted(text)} is not a span of time, or several: 8:00-12:00, 14:00-18:00"
        )
    if len(spans) > 1 and any(is_clock(end) for span in spans for end in span):  # "9-12, 2-5pm"
        spans = [[a, f"{b}:00" if b.isdecimal() and len(b) < 3 else b] for a, b in spans]
    minutes = partial(clock.minutes, decimal=decimal, unit=unit)
    return tuple(
        (minutes(start, field=WINDOW[0]), minutes(end, field=WINDOW[1]))
        for start, end in starmap(_on_one_clock, spans)
    )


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
    cells = {cell for column in columns for cell in table.cells(column) if cell}
    parts = (part for cell in cells for part in _ends(split_date(cell)[1]))
    return any(map(is_clock, parts)) or _are_military(cells) or _in_days(table, columns, cells)


def _clock_of(table: Table, columns: Sequence[int], on_globe: bool, release: int | None) -> _Clock:
    """Goods that are released before the first day are ready from its start."""
    cells = {cell for column in columns for cell in table.cells(column) if cell} - ANY_TIME
    under = " and ".join(table.header(column) for column in columns)
    if dates := _read_dates({day for cell in cells if (day := split_date(cell)[0])}):
        own = {cell for at in columns if at != release for cell in table.cells(at)}
        days = (dates[day] for cell in own if (day := split_date(cell)[0]) in dates)
        first = min(days, default=max(dates.values()))
        _mention_dates(table, first, max(dates.values()), cells)
        return _Clock(days={text: (day - first).days for text, day in dates.items()})
    if _in_days(table, columns, cells) or (on_globe and _day_numbers(table, columns, cells, 0, 1)):
        table.warn(f"The numbers under {under} were read as Excel's days: 0.5 is noon.")
        least = min(float(cell.replace(",", ".")) for cell in cells if readings(cell))
        return _Clock(first_day=int(least) if least > 1 else 0)
    return _Clock(military=_are_military(cells))


def _mention_dates(table: Table, first: date, last: date, cells: set[str]) -> None:
    if first != last:
        table.doubt(
            f"The times run from {first} to {last}, and are planned on one clock: 32:00 is 08:00 "
            "on the second day. To plan a single day, choose its rows."
        )
    if len({match and match["zone"] for match in map(_DATED.fullmatch, cells)}) > 1:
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


def split_date(cell: str) -> tuple[str, str]:
    """The date and the time, either of which may be blank. A time zone is left out."""
    match = _DATED.fullmatch(cell)
    return (match["date"], match["time"] or "") if match else ("", cell)


def _read_dates(texts: Collection[str]) -> dict[str, date]:
    """Those that are dates. Day or month comes first, whichever puts them closer together."""
    ways = [
        {text: day for text in texts if (day := _date(text, day_first))}
        for day_first in (True, False)
    ]

    def misfit(way: dict[str, date]) -> tuple[int, int]:
        return -len(way), (max(way.values()) - min(way.values())).days if way else 0

    return min(ways, key=misfit)


def _date(text: str, day_first: bool) -> date | None:
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    try:
        if name := re.search(r"[a-z]{3}", text.lower()):
            (day, year), month = numbers, MONTHS.index(name[0]) + 1
        elif text[:4].isdecimal():
            year, month, day = numbers
        else:
            day, month, year = numbers if day_first else (numbers[1], numbers[0], numbers[2])
        return date(year + 2000 * (year < 100), month, day)
    except ValueError:
        return None
