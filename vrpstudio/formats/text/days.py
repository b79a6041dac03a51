"""A column of days as people write them: "Mon-Fri", "lun, jue", "Mo+Do" or "2 March 2026".

Which language a short name is in, and whether the day or the month comes first, is decided by the
whole column.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import chain, pairwise

from vrpstudio.formats.text.cells import BLANKS, from_text, half_width, quoted
from vrpstudio.formats.text.dates import NUMERIC_DATE, date_readings, misfit
from vrpstudio.formats.text.day_words import (
    OR,
    RANGE,
    day_words,
    is_day_word,
    month_named,
    weekday_meanings,
)
from vrpstudio.formats.text.vocabulary import phrase
from vrpstudio.model.horizon import (
    AND,
    MOST_DAYS,
    SHORT,
    WEEKDAYS,
    Horizon,
    Naming,
    as_days,
    days_in,
    naming_of,
)
from vrpstudio.model.words import listed

LONGEST = 600  # characters: a month of dates fits
SERIAL_EPOCH, SERIALS = date(1899, 12, 30), range(36_526, 73_051)  # a spreadsheet's 2000 to 2099
REMEDY = "write a weekday such as Mon, a date such as 2026-03-02, or the day's number"
_CLOCK = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m\b)?"
TIME = re.compile(
    rf"(?:(?<=\d)T)?(?<!\d){_CLOCK}(?: ?(?:Z|UTC|uhr)\b|[-+]\d{{4}}\b|(?:\+| ?[-–] ?){_CLOCK})?",
    re.IGNORECASE,
)
_DAY = r"(?<![\d-])(?P<day>\d\d?)(?:st|nd|rd|th|er|º|\.)?(?!\d)"
_MONTH = r"(?<![^\W\d])(?P<month>[^\W\d]{3,12})\b\.?"
_YEAR = r"(?:(?:,? (?:de )?|-)(?P<year>\d{4}|(?<!, )\d\d(?!\d| ?[^\W\d])))?"
_NAMED_DATES = (
    re.compile(rf"{_DAY}[- ]?(?:de |of )?{_MONTH}{_YEAR}", re.IGNORECASE),
    re.compile(rf"{_MONTH} {_DAY}{_YEAR}", re.IGNORECASE),
    re.compile(r"(?:(?P<year>\d{4})年)?(?P<month>\d\d?)月(?P<day>\d\d?)[日号]"),
)
_NO_YEAR = re.compile(r"(?<![\d./])(\d\d?)([./])(0?[1-9]|[1-3]\d)(?:\.(?!\.))?(?![\d/]|\.\d)")
_ORIENTAL = r"\u3040-\u30fa\u3400-\u9fff"
_AFFIX = re.compile(
    r"[每毎]?(?:星期|礼拜|禮拜|[周週])|曜日?|まで|[- ]feiras?|(?<=[jJ]um)['’]|\b([ts])/([md])\b"
)
_TOKEN = re.compile(
    rf"{NUMERIC_DATE}|\d+(?:\.\d+|ª)?|\.\.+|から|[{_ORIENTAL}]|[^\W\d_{_ORIENTAL}]+|\S"
)
_INITIALS = re.compile(r"[A-Z][a-z]*")
_MARKS = {AND: AND, **dict.fromkeys("-–—~〜～…", RANGE), **dict.fromkeys(",;/|&\\、・·", OR)}
_GROUPS = {"workdays": SHORT[:5], "weekend": SHORT[5:], "any": (), "all": (), "daily": ()}


class DayReader:
    def __init__(self, cells: Iterable[str], horizon: Horizon | None = None) -> None:
        dated = horizon and horizon.naming is Naming.DATE
        self._planned = list(map(date.fromisoformat, horizon.days)) if horizon and dated else []
        self._tokens = {cell: self._split(cell) for cell in set(cells)}
        tokens = set(chain(*self._tokens.values()))
        self._meanings = weekday_meanings({phrase(token) for token in tokens})
        ways = date_readings([token for token in tokens if re.fullmatch(NUMERIC_DATE, token)])
        ways.sort(key=lambda way: (-len(way), -self._hits(way), misfit(way)))
        self._dates, other = ways
        rivals = other if len(other) == len(self._dates) else {}
        self.two_ways = {t: d for t, d in sorted(self._dates.items()) if rivals.get(t, d) != d}
        """The dates whose day and month could be exchanged, as they were taken."""
        self.is_sure = self._hits(self._dates) > self._hits(other)
        """Whether the planned days speak for that."""

    def read(self, cell: str) -> frozenset[str]:
        """None of them stands for any day. Raises ValueError, with a remedy."""
        if cell in BLANKS or (group := _group(cell)) == ():
            return frozenset()
        if len(cell) > LONGEST:
            raise ValueError(f"{quoted(cell)} is too long for a list of days: {REMEDY}")
        if group:
            return frozenset(group)
        tokens = self._tokens[cell]
        cut = next((at for at, token in enumerate(tokens) if _is_except(token)), len(tokens))
        group = _group(" ".join(tokens[:cut]))
        names = self._listed(tokens[:cut], cell) if cut and group is None else group or ()
        if cut < len(tokens):
            return without_days(names, self._listed(tokens[cut + 1 :], cell), cell)
        if not tokens:
            raise ValueError(f"{quoted(cell)} is not a day: {REMEDY}")
        return as_days(names)

    def tried(self, cell: str) -> frozenset[str] | None:
        with suppress(ValueError):
            return self.read(cell)
        return None

    def _hits(self, way: dict[str, date]) -> int:
        return len(set(way.values()).intersection(self._planned))

    def _split(self, cell: str) -> list[str]:
        text = TIME.sub(" ", half_width(from_text(cell[:LONGEST])))
        for pattern in _NAMED_DATES:
            text = pattern.sub(self._in_figures, text)
        if self._planned:
            text = _NO_YEAR.sub(self._with_year, text)
        text = _AFFIX.sub(lambda match: (match[1] or "") + (match[2] or ""), text)
        return [part for match in _TOKEN.finditer(text) for part in _words_in(match[0])]

    def _in_figures(self, match: re.Match[str]) -> str:
        name, year = match["month"], match["year"]
        if not (month := int(name) if name.isdecimal() else month_named(name)):
            return match[0]
        year = f"20{year}"[-4:] if year else self._year_of(month)
        return f" {year}/{month}/{match['day']} " if year else match[0]

    def _with_year(self, match: re.Match[str]) -> str:
        year = self._year_of(int(match[3]), int(match[1]))
        return f"{match[1]}/{match[3]}/{year}"

    def _year_of(self, *months: int) -> str:
        """That of the planned days, if they are dates."""
        within = (each for month in months for each in self._planned if each.month == month)
        return next((str(each.year) for each in chain(within, self._planned)), "")

    def _listed(self, tokens: Sequence[str], cell: str) -> list[str]:
        if group := _group(" ".join(tokens)):
            return list(group)
        meant = [(token, meaning) for token in tokens if (meaning := self._meaning(token, cell))]
        text, names = "", list[str]()
        for meaning in _without_labels(meant, cell):
            text += OR * (text[-1:].isalnum() and meaning[0].isalnum()) + meaning
        for part in filter(None, dict.fromkeys(text.split(OR))):
            spans = [self._spanned(each.split(RANGE), cell) for each in part.split(AND)]
            names += [AND.join(dict.fromkeys(chain(*spans)))] if len(spans) > 1 else spans[0]
        if not names:
            raise ValueError(f"{quoted(cell)} is not a day: {REMEDY}")
        return list(dict.fromkeys(names))

    def _meaning(self, token: str, cell: str) -> str:
        """A day's name, a mark between two, or nothing."""
        if token in self._dates:
            return self._dates[token].isoformat()
        if token in _MARKS or token.startswith(RANGE):
            return _MARKS.get(token, RANGE)
        if len(meanings := self._meanings.get(word := phrase(token), set())) == 1:
            return min(meanings)
        if meanings:
            days = [name for name in WEEKDAYS if name[:3] in meanings]
            raise ValueError(f"{quoted(token)} could be {listed(days, 'or')}: write it in full")
        if token in ".()[]" or word in day_words("cells", "padding"):
            return ""
        if name := _numbered(token):
            return name
        if month_named(token) and not self._planned:
            raise ValueError(f"{quoted(cell)} has no year: write a date such as 2026-03-02")
        raise ValueError(f"{quoted(token if word else cell)} is not a day: {REMEDY}")

    def _spanned(self, ends: list[str], cell: str) -> list[str]:
        """ "Mon-Wed-Fri" is a list."""
        namings = set(map(naming_of, ends))
        if None in namings or len(namings) > 1:
            raise ValueError(f"{quoted(cell)} is no range of days: write one such as Mon-Fri")
        if len(ends) != 2:
            return ends
        if namings == {Naming.WEEKDAY}:
            return list(Horizon.of(RANGE.join(ends)).days)
        if namings == {Naming.NUMBER}:
            numbers = range(int(ends[0]), int(ends[1]) + 1)  # no plan has the days beyond a month
            days = list(map(str, dict.fromkeys((*numbers[:MOST_DAYS], *numbers[-1:]))))
        else:
            first, last = map(date.fromisoformat, ends)
            every = (first + timedelta(at) for at in range((last - first).days + 1))
            planned = (first, *(each for each in self._planned if first < each < last), last)
            days = list(map(str, every if (last - first).days < MOST_DAYS else planned))
        if not days:
            raise ValueError(f"{quoted(cell)} ends before it starts: give the earlier day first")
        return days


def without_days(names: Iterable[str], closed: Iterable[str], cell: str) -> frozenset[str]:
    """No names stand for every weekday. Raises ValueError."""
    names, shut = as_days(names) or frozenset(SHORT), set(days_in(closed))
    kinds = set(map(naming_of, days_in(names)))
    weekdays = {Naming.WEEKDAY} if kinds == {Naming.DATE} else set()
    if len(kinds) > 1 or not set(map(naming_of, shut)) <= kinds | weekdays:
        raise ValueError(f"{quoted(cell)} cannot be taken from its days: list those that are left")
    left = (n for n in names if not any({day, _weekday(day)} & shut for day in n.split(AND)))
    if not (kept := frozenset(left)):
        raise ValueError(f"{quoted(cell)} leaves it no day: allow one, or leave out the row")
    return kept


def is_daily(cell: str) -> bool:
    """Also "daily except Sunday"."""
    words = phrase(cell[:LONGEST]).split()
    cut = next((at for at, word in enumerate(words) if _is_except(word)), len(words))
    return " ".join(words[:cut]) in day_words("cells", "daily")


def _is_except(token: str) -> bool:
    return phrase(token) in day_words("cells", "except")


def _group(text: str) -> Sequence[str] | None:
    words = phrase(text[:LONGEST])
    return next((days for n, days in _GROUPS.items() if words in day_words("cells", n)), None)


def _words_in(token: str) -> list[str]:
    """ "Mondays" is Monday, and "MWF" and "MoMiFr" are three days."""
    word = phrase(token)
    if not token.isalpha() or is_day_word(word) or word in day_words("cells", "padding"):
        return [token]
    if len(word) > 4 and word.endswith("s") and is_day_word(word[:-1]):
        return [token[:-1]]
    parts = _INITIALS.findall(token)
    is_run = "".join(parts) == token and all(is_day_word(part.lower()) for part in parts)
    return parts if is_run else [token]


def _numbered(token: str) -> str | None:
    """A day's number, a spreadsheet's serial number, or 20260302."""
    whole, _, part = token.partition(".")
    if not (whole.isascii() and whole.isdecimal()):
        return None
    if len(whole) == len("20260302"):
        with suppress(ValueError):
            return date.fromisoformat(whole).isoformat()
    if int(whole) in SERIALS:
        return (SERIAL_EPOCH + timedelta(int(whole))).isoformat()
    return str(int(whole)) if naming_of(str(int(whole))) and not part.strip("0") else None


def _weekday(name: str) -> str:
    return SHORT[date.fromisoformat(name).weekday()] if naming_of(name) is Naming.DATE else ""


def _without_labels(meant: Sequence[tuple[str, str]], cell: str) -> Iterator[str]:
    """In "Monday, 2 March 2026" the weekday only repeats the date. Not in "Mon, 2026-03-02"."""
    days = [at for at, (_, meaning) in enumerate(meant) if naming_of(meaning)]
    labels = set[int]()
    for pair in pairwise(days):
        between = [meaning for _, meaning in meant[pair[0] + 1 : pair[1]]]
        label, dated = pair if meant[pair[0]][1] in SHORT else pair[::-1]
        if meant[label][1] not in SHORT or not (weekday := _weekday(meant[dated][1])):
            continue
        is_ours = all(meant[at][0] == meant[at][1] for at in pair)
        if weekday == meant[label][1] and between in ([], [OR] * (not is_ours)):
            labels |= {label, *range(pair[0] + 1, pair[1])}
        elif not between and len(days) == 2:
            raise ValueError(f"{quoted(cell)} is no {meant[label][0]}: correct either")
    return (meaning for at, (_, meaning) in enumerate(meant) if at not in labels)
