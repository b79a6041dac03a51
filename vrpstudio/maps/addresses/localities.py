"""Whether a house is in the postcode and town that an address gives."""

import re
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import lru_cache

import numpy as np

from vrpstudio.maps.addresses.book import Book, House, Town
from vrpstudio.maps.addresses.parsing import Parts
from vrpstudio.maps.addresses.spelling import COMMA, key_of, lexicon, name_key, postcode_key
from vrpstudio.maps.sphere import Point, in_space

SETTLEMENT_METRES, DISTRICT_METRES = 15_000, 2_000  # how far their names reach
LONGEST_TOWN = 5  # words
# As words: 10115, 00-950, 114 55, NP1 2AB and K1A 0B1.
_POSTCODE = re.compile(r"\d{4}|\b\d\d - \d{3}|\d{3} \d\d|\b[a-z]{1,2} \d+ (\w )?\d [a-z]")
_town_key = lru_cache(10_000)(name_key)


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
