"""The days that are planned together, and those on which one stop may have its visits.

A plan's days are numbered from 1. A stop or a vehicle names days by weekday (`Mon`), by date
(`2026-03-02`) or by that number, so that it keeps its meaning when other days are planned.
"""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum, auto
from functools import cached_property
from itertools import accumulate, pairwise

from vrpstudio.model.errors import InputError
from vrpstudio.model.words import listed

MOST_DAYS = 31
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
"""Not `strftime`'s, which follow the computer's language while the words around them do not."""
SHORT = tuple(name[:3] for name in WEEKDAYS)
AND = "+"
"""Between the days of a pattern, which are served all together or not at all: `Mon+Thu`."""

Days = frozenset[int]


class Naming(Enum):
    NUMBER = auto()
    WEEKDAY = auto()
    DATE = auto()


def day_name(given: object) -> str:
    """ "Mon" for "monday", and "3" for 3. Anything that is no day stays as it is."""
    text = str(given).strip()
    weekdays = (name[:3] for name in WEEKDAYS if name.lower().startswith(text.lower()))
    if text.isascii() and text.isdecimal():
        return text.lstrip("0") or text
    return next(weekdays, text) if len(text) > 1 else text


def naming_of(name: str) -> Naming | None:
    if name in SHORT:
        return Naming.WEEKDAY
    if name.isascii() and name.isdecimal():
        return Naming.NUMBER if len(name) < 4 and int(name) else None
    with suppress(ValueError):
        return Naming.DATE if date.fromisoformat(name).isoformat() == name else None
    return None


def as_days(given: object) -> frozenset[str]:
    """A script may give one day, text with commas, or any collection of days."""
    parts = given.split(",") if isinstance(given, str) else given
    texts = map(str, parts if isinstance(parts, Iterable) else [parts])
    patterns = (sorted(set(map(day_name, text.split(AND))), key=_place) for text in texts)
    return frozenset(filter(None, map(AND.join, patterns)))


def days_in(names: Iterable[str]) -> list[str]:
    """Those of patterns too, each once and in order."""
    return sorted({day for name in names for day in name.split(AND)}, key=_place)


def days_text(names: Iterable[str]) -> str:
    """ "Mon, Wed", which `as_days` reads back."""
    return ", ".join(sorted(names, key=lambda name: list(map(_place, name.split(AND)))))


def _place(name: str) -> tuple[int, int, str]:
    return SHORT.index(name) if name in SHORT else len(SHORT), len(name), name


@dataclass(frozen=True)
class Horizon:
    """`days` are all numbers from 1, all weekdays or all dates. A weekday may come round again."""

    days: tuple[str, ...]
    locked: Days = frozenset()
    """Their routes stay as they are, and they get no others."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "days", days := tuple(map(day_name, self.days)))
        _check_count(len(days))
        namings = set(map(_known_naming, days))
        if len(namings) > 1:
            raise InputError("The days mix numbers, weekdays and dates: use one kind.")
        if self.naming is Naming.NUMBER and days != tuple(map(str, self.numbers)):
            raise InputError("Numbered days run from 1 with no gap: say how many there are.")
        if any(a >= b for a, b in pairwise(self.offsets)):
            raise InputError("The dates are not in order: give each once, the earliest first.")
        object.__setattr__(self, "locked", frozenset(self.locked).intersection(self.numbers))

    @classmethod
    def of(cls, given: "Horizon | int | str | Iterable[object]") -> "Horizon":
        """From 5, "Mon,Tue,Thu", "Mon..Fri" or "2026-03-02..2026-03-06"."""
        if isinstance(given, Horizon):
            return given
        text = str(given) if isinstance(given, int | str) else ",".join(map(str, given))
        if (count := text.strip()).isascii() and count.isdecimal() and len(count) < 10:
            _check_count(int(count))
            return cls(tuple(map(str, range(1, int(count) + 1))))
        return cls(tuple(day for part in text.split(",") for day in _span(*part.split("..", 1))))

    def __len__(self) -> int:
        return len(self.days)

    @property
    def text(self) -> str:
        """What `of` reads back."""
        if self.naming is Naming.NUMBER:
            return str(len(self))
        is_range = len(self) > 2 and tuple(_span(self.days[0], self.days[-1])) == self.days
        return f"{self.days[0]}..{self.days[-1]}" if is_range else ",".join(self.days)

    @property
    def numbers(self) -> range:
        return range(1, len(self) + 1)

    @cached_property
    def naming(self) -> Naming:
        return _known_naming(self.days[0])

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """How long after the first each day is. Days that are not planned count too."""
        if self.naming is Naming.WEEKDAY:
            gaps = ((b - a) % 7 or 7 for a, b in pairwise(map(SHORT.index, self.days)))
            return tuple(accumulate(gaps, initial=0))
        if self.naming is Naming.DATE:
            dates = list(map(date.fromisoformat, self.days))
            return tuple((each - dates[0]).days for each in dates)
        return tuple(range(len(self)))

    def apart(self, one: int, other: int) -> int:
        return abs(self.offsets[one - 1] - self.offsets[other - 1])

    def date_of(self, day: int) -> date | None:
        return date.fromisoformat(self.days[day - 1]) if self.naming is Naming.DATE else None

    def weekday_of(self, day: int) -> str | None:
        """ "Tue". Numbered days have none."""
        if when := self.date_of(day):
            return SHORT[when.weekday()]
        return self.days[day - 1] if self.naming is Naming.WEEKDAY else None

    def name(self, day: int, short: bool = False) -> str:
        """ "Tuesday", "Tuesday 3 March" or "day 2"; and if short, "Tue", "Tue 3 Mar" or "Day 2"."""
        if self.naming is Naming.NUMBER:
            return f"Day {day}" if short else f"day {day}"
        own, weekdays = self.days[day - 1], SHORT if short else WEEKDAYS
        if when := self.date_of(day):
            month = MONTHS[when.month - 1]
            return f"{weekdays[when.weekday()]} {when.day} {month[:3] if short else month}"
        week = f"{' ' if short else ' of week '}{self.days[:day].count(own)}"
        return weekdays[SHORT.index(own)] + week * (self.days.count(own) > 1)

    def names(self, days: Iterable[int], joint: str = "and") -> str:
        """ "Tuesday and Thursday", or "days 2 and 4"."""
        days = sorted(days)
        if self.naming is Naming.NUMBER and len(days) > 1:
            return f"days {listed(list(map(str, days)), joint)}"
        return listed([self.name(day, short=len(days) > 7) for day in days], joint)

    def understands(self, name: str) -> bool:
        """Numbered days have no weekdays, and weekdays no dates."""
        naming = naming_of(name)
        return naming is not None and naming.value <= self.naming.value

    def meant_by(self, names: Collection[str]) -> Days:
        """Every day, if there are no names."""
        named = set(days_in(names))
        return frozenset(day for day in self.numbers if not named or named & self._aliases[day - 1])

    def calendar(
        self, names: Collection[str] = (), visits: int | None = 1, spacing: float = 1
    ) -> "Calendar":
        """From a stop's fields. Patterns that the horizon cuts short are passed over."""
        calendar = Calendar(self, self.meant_by(names), visits or 1, spacing)
        if not any(AND in name for name in names):
            return calendar if visits else replace(calendar, visits=calendar.most() or 1)
        patterns = [self.meant_by([name]) for name in sorted(names)]
        whole = (n for n in names if all(self.meant_by([day]) for day in n.split(AND)))
        sizes = [len(self.meant_by([name])) for name in whole]
        wanted = max(sizes or [len(days_in([name])) for name in names])
        calendar = replace(calendar, visits=calendar.visits if calendar.visits > 1 else wanted)
        return calendar.limited_to(each for each in patterns if calendar.allows(each))

    @cached_property
    def _aliases(self) -> list[set[str]]:
        days = enumerate(self.days, 1)
        return [{str(day), name, self.weekday_of(day) or name} for day, name in days]


@dataclass(frozen=True)
class Calendar:
    """When one stop may be served: `visits` of `days`, at least `spacing` apart."""

    horizon: Horizon
    days: Days
    visits: int = 1
    spacing: float = 1
    patterns: tuple[Days, ...] | None = None
    """If not every such set will do, those that will."""

    def limited_to(self, patterns: Iterable[Days]) -> "Calendar":
        kept = tuple(dict.fromkeys(patterns))
        return replace(self, days=frozenset[int]().union(*kept), patterns=kept)

    def within(self, days: Iterable[int]) -> "Calendar":
        left = self.days.intersection(days)
        if self.patterns is None:
            return replace(self, days=left)
        return self.limited_to(each for each in self.patterns if each <= left)

    def after(self, taken: Collection[int]) -> "Calendar":
        """For the visits that remain once those are made."""
        rest = replace(self, visits=max(self.visits - len(taken), 0))
        if self.patterns is not None:
            return rest.limited_to(p.difference(taken) for p in self.patterns if p >= set(taken))
        return rest.within(d for d in self.days if not any(self.clash(d, t) for t in taken))

    def clash(self, one: int, other: int) -> bool:
        return self.horizon.apart(one, other) < max(self.spacing, 1)

    def most(self) -> int:
        """How many visits its days and spacing have room for."""
        count, last = 0, 0
        for day in sorted(self.days):
            if not (last and self.clash(last, day)):
                count, last = count + 1, day
        return count

    @property
    def is_possible(self) -> bool:
        return self.most() >= self.visits if self.patterns is None else bool(self.patterns)

    def allows(self, days: Collection[int]) -> bool:
        """As all of its visits."""
        if len(days) != self.visits or any(self.clash(*pair) for pair in pairwise(sorted(days))):
            return False
        return self.days >= set(days) and (self.patterns is None or set(days) in self.patterns)

    def choices(self) -> Iterator[Days]:
        """Every set of days that it allows. There can be millions."""
        if self.patterns is not None:
            yield from self.patterns
        elif not self.visits:
            yield frozenset()
        elif self.is_possible:
            for first in sorted(self.days):
                rest = self.after([first]).within(range(first, len(self.horizon) + 1))
                yield from (later | {first} for later in rest.choices())


def _check_count(count: int) -> None:
    if not 1 <= count <= MOST_DAYS:
        raise InputError(f"{count:,} days cannot be planned at once: give 1 to {MOST_DAYS}.")


def _known_naming(name: str) -> Naming:
    if naming := naming_of(name):
        return naming
    raise InputError(
        f"'{name:.40}' is not a day: give a number of days, weekdays such as Mon,Tue or Mon..Fri, "
        "or dates such as 2026-03-02..2026-03-06."
    )


def _span(*ends: str) -> list[str]:
    first, last = day_name(ends[0]), day_name(ends[-1])
    if (naming := _known_naming(first)) is not _known_naming(last):
        raise InputError(f"{first}..{last} mixes numbers, weekdays and dates: use one kind.")
    if naming is Naming.WEEKDAY:
        start = SHORT.index(first)
        return [SHORT[(start + at) % 7] for at in range((SHORT.index(last) - start) % 7 + 1)]
    if _place(last) < _place(first):
        raise InputError(f"{first}..{last} ends before it starts: give the earlier day first.")
    if naming is Naming.NUMBER:
        _check_count(int(last) - int(first) + 1)
        return list(map(str, range(int(first), int(last) + 1)))
    begins = date.fromisoformat(first)
    _check_count(count := (date.fromisoformat(last) - begins).days + 1)
    return [(begins + timedelta(at)).isoformat() for at in range(count)]
