"""The street, house number, postcode and town of an address, and whether a house is in those."""

import re
from collections.abc import Callable, Container, Iterator, Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import groupby, takewhile
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from vrpstudio.maps.addresses.book import Book, House, Town
from vrpstudio.maps.addresses.spelling import (
    COMMA,
    ORDINAL,
    key_of,
    lexicon,
    name_key,
    postcode_key,
    words_in,
)
from vrpstudio.maps.sphere import Point, in_space

WIDEST_RANGE = 20  # beyond which "3-120" is likelier a flat and a house
LONGEST_NAME = 9  # words
FLAT_LETTERS = frozenset("abcdef")
Span = tuple[int, int]
SETTLEMENT_METRES, DISTRICT_METRES = 15_000, 2_000  # how far their names reach
LONGEST_TOWN = 5  # words
# As words: 10115, 00-950, 114 55, NP1 2AB and K1A 0B1.
_POSTCODE = re.compile(r"\d{4}|\b\d\d - \d{3}|\d{3} \d\d|\b[a-z]{1,2} \d+ (\w )?\d [a-z]")
_town_key = lru_cache(10_000)(name_key)


class Number(NamedTuple):
    first: int
    last: int
    letter: str = ""
    flat: str = ""
    """What follows, as in "12/3" and "12 A 3"."""

    def covers(self, other: "Number") -> bool:
        """A range keeps to one side of the street, unless its ends differ in that."""
        one_side = (self.last - self.first) % 2 == 0
        return (
            self.first <= other.first <= other.last <= self.last <= self.first + WIDEST_RANGE
            and not (one_side and (other.first - self.first) % 2)
            and self.letter == other.letter
        )

    def gap_to(self, other: "Number") -> int:
        """In house numbers. Crossing the street counts as a few."""
        apart = max(self.first - other.last, other.first - self.last, 0)
        return apart + 4 * ((self.first - other.first) % 2)


def number_at(words: Sequence[str], start: int) -> tuple[Number, int] | None:
    """The number that begins at that word, and the index of the word after it."""

    def word(at: int) -> str:
        return words[at] if at < len(words) else ""

    if not word(start).isdecimal():
        return None
    ends, at, letter, flat = [int(words[start])], start + 1, "", ""
    if word(at) == "-" and word(at + 1).isdecimal():
        ends, at = [*ends, int(words[at + 1])], at + 2
    if word(at) in lexicon().repeats or (len(word(at)) == 1 and word(at).isalpha()):
        letter, at = word(at), at + 1
    if word(at) == "/" and word(at + 1).isdecimal():
        flat, at = word(at + 1), at + 2
    elif letter and word(at).isdecimal() and len(word(at)) <= 3:
        flat, at = word(at), at + 1
    return Number(min(ends), max(ends), letter, flat), at


@lru_cache(20_000)
def numbers_in(label: str) -> tuple[Number, ...]:
    """Those on a map's house: "12;14" is two, and "12, 3rd floor" is one."""
    words = words_in(label)
    starts = [0, *(at + 1 for at, word in enumerate(words) if word == COMMA)]
    found = [(at, number_at(words, at)) for at in starts]
    return tuple(
        read[0]
        for at, read in found
        if read and (at == 0 or list(words[read[1] : read[1] + 1]) in ([], [COMMA]))
    )


class Parts(NamedTuple):
    street: str
    """Its key."""
    number: Number | None
    before: list[str]
    """The words ahead of the street and number, such as a firm's name."""
    after: list[str]
    """Those behind them, commas included."""

    @property
    def touching(self) -> list[str]:
        """The words that no comma sets apart. They may belong to the street's name."""
        sides = (reversed(self.before), self.after)
        return [word for side in sides for word in takewhile(COMMA.__ne__, side)]


def named_streets(words: Sequence[str], streets: Container[str]) -> list[Parts]:
    """A reading for each known street among the words, the likeliest first."""
    spans = [span for span in _spans(words) if key_of(words[slice(*span)]) in streets]
    whole = [a for a in spans if not any(a != b and b[0] <= a[0] and a[1] <= b[1] for b in spans)]
    readings = [parts_around(words, span) for span in whole]
    return sorted(readings, key=lambda parts: (parts.number is None, -len(parts.street)))


def possible_names(words: Sequence[str]) -> Iterator[list[Span]]:
    """For each run of words between numbers and commas, its beginnings, the longest first."""
    at = 0
    for is_name, run in groupby(words, lambda word: word not in ",-/" and not word.isdecimal()):
        start, at = at, at + len(list(run))
        if is_name:
            start += start > 0 and at - start > 1 and words[start] in ("a", "b", "bis")
            yield [(start, end) for end in range(min(at, start + LONGEST_NAME), start, -1)]


def parts_around(words: Sequence[str], street: Span) -> Parts:
    """A number beside the street is preferred to one beyond a comma."""
    before, after = _without_units(words[: street[0]]), _without_units(words[street[1] :])
    key = key_of(words[slice(*street)])
    ahead, behind = _number_ending(before), _number_beginning(after)
    if ahead and behind and COMMA in before[len(ahead[1]) :] and after[0] != COMMA:
        ahead = None if behind[0].first < 1000 else ahead  # or else it is a postcode
    if ahead:
        return Parts(key, ahead[0], ahead[1], after)
    return Parts(key, behind[0], before, behind[1]) if behind else Parts(key, None, before, after)


def _spans(words: Sequence[str]) -> Iterator[Span]:
    joining = lexicon().joining
    for start, first in enumerate(words):
        if first in joining or first in ",-/":
            continue
        for end in range(start + 1, min(start + LONGEST_NAME, len(words)) + 1):
            if words[end - 1] == COMMA:
                break
            if words[end - 1] not in joining and words[end - 1] not in "-/":
                yield start, end


def _without_units(words: Sequence[str]) -> list[str]:
    """ "Flat 3b" and "2nd floor" become commas, and "no." goes."""
    known, kept, at = lexicon(), list[str](), 0
    while at < len(words):
        word, at = words[at], at + 1
        following = words[at] if at < len(words) else COMMA
        counted = kept and (kept[-1].endswith(ORDINAL) or kept[-2:-1] == [COMMA])
        if word in known.unit and counted:
            kept[-1] = COMMA
        elif word in known.unit and (following.isdecimal() or following in ascii_lowercase):
            lettered = following.isdecimal() and "".join(words[at + 1 : at + 2]) in FLAT_LETTERS
            at += 1 + lettered
            kept.append(COMMA)
        elif not (word in known.number and following.isdecimal()):
            kept.append(word)
    return kept


def _number_ending(words: list[str]) -> tuple[Number, list[str]] | None:
    """The number that the words end in, and the rest. Here "3/12" is flat 3 of number 12."""
    skipped = {COMMA, *lexicon().joining}
    for start in range(len(words)):
        read = number_at(words, start)
        if read and not read[0].flat and skipped.issuperset(words[read[1] :]):
            return read[0], words[: start - 2 if words[start - 1 : start] == ["/"] else start]
    return None


def _number_beginning(words: list[str]) -> tuple[Number, list[str]] | None:
    read = number_at(words, start := int(words[:1] == [COMMA]))
    return (read[0], words[read[1] :]) if read and len(words[start]) < 5 else None


class Agreement(IntEnum):
    ELSEWHERE = 0
    """The address names another postcode or town."""
    UNCLEAR = 1
    """Words that are not understood may belong to the street's name."""
    UNCHECKED = 2
    TOWN = 3
    POSTCODE = 4


class Localities:
    def __init__(self, book: Book) -> None:
        codes = {house.postcode for street in book.houses.values() for house in street}
        self._postcodes = set(map(postcode_key, codes)) - {""}
        self._settlements = _Nearest([t for t in book.towns if not t.is_district])
        self._districts = _Nearest([t for t in book.towns if t.is_district])
        self._names: dict[House, frozenset[str]] = {}

    def fits(self, parts: Parts, houses: Sequence[House]) -> list[Agreement]:
        if not (parts.before or parts.after):
            return [Agreement.UNCHECKED] * len(houses)
        localities = [(self._towns_of(house), postcode_key(house.postcode)) for house in houses]
        fits = {locality: self._fit(parts, *locality) for locality in set(localities)}
        return [fits[locality] for locality in localities]

    def _fit(self, parts: Parts, towns: frozenset[str], postcode: str) -> Agreement:
        words = [*parts.before, COMMA, *parts.after]
        in_town, words = _without(words, lambda run: key_of(run) in towns)
        in_code, words = _without(words, lambda run: bool(postcode) and _code(run) == postcode)
        known_code, _ = _without(words, lambda run: _code(run) in self._postcodes)
        _, words = _without(words, lambda run: " ".join(run) in lexicon().countries)
        coded = known_code or (postcode and _POSTCODE.search(" ".join(words)))
        if coded and not in_code:
            return Agreement.ELSEWHERE
        unknown = {word for word in words if word.isalpha() and word not in lexicon().joining}
        two_numbers = any(word.isdecimal() and word in words for word in parts.before[-1:])
        if two_numbers or not unknown.isdisjoint(parts.touching):
            return Agreement.UNCLEAR
        if in_code or in_town:
            return Agreement.POSTCODE if in_code else Agreement.TOWN
        named = any(len(word) > 2 for word in unknown)
        is_firm = unknown.isdisjoint(parts.after) and not _without(words, self._is_town)[0]
        return Agreement.ELSEWHERE if towns and named and not is_firm else Agreement.UNCHECKED

    def town_of(self, house: House) -> str:
        near = self._settlements.to(house.point, SETTLEMENT_METRES)
        return house.town or (near[0] if near else "")

    def _is_town(self, run: Sequence[str]) -> bool:
        return key_of(run) in self._settlements.keys

    def _towns_of(self, house: House) -> frozenset[str]:
        if house not in self._names:
            near = set(map(_town_key, self._settlements.to(house.point, SETTLEMENT_METRES)))
            if house.town and _town_key(house.town) not in near:
                near = {_town_key(house.town)}
            district = map(_town_key, self._districts.to(house.point, DISTRICT_METRES))
            self._names[house] = frozenset({*near, *district} - {""})
        return self._names[house]


class _Nearest:
    def __init__(self, towns: list[Town]) -> None:
        self._towns, self.keys = towns, {name_key(town.names[0]) for town in towns} - {""}
        self._points = in_space(np.array([town.point for town in towns]).reshape(-1, 2))

    def to(self, point: Point, reach: float) -> tuple[str, ...]:
        """The names of the nearest."""
        gaps = np.linalg.norm(self._points - in_space(np.array(point)), axis=1)
        return self._towns[gaps.argmin()].names if gaps.min(initial=np.inf) <= reach else ()


def _code(run: Sequence[str]) -> str:
    return postcode_key("".join(run))


def _without(words: list[str], test: Callable[[Sequence[str]], bool]) -> tuple[bool, list[str]]:
    """Whether any run of the words passes, and the words that are in no such run."""
    gone: set[int] = set()
    for start in range(len(words)):
        for end in range(start + 1, min(start + LONGEST_TOWN, len(words)) + 1):
            if words[end - 1] == COMMA:
                break
            if test(words[start:end]):
                gone.update(range(start, end))
    return bool(gone), [word for at, word in enumerate(words) if at not in gone]
