"""Whether a house is in the postcode and town that an address names."""

import re
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vrpstudio.maps.addresses.book import Book, House, Town
from vrpstudio.maps.addresses.parsing import Parts
from vrpstudio.maps.addresses.spelling import COMMA, key_of, lexicon, name_key, postcode_key
from vrpstudio.maps.sphere import Point, in_space
from vrpstudio.model.travel import Floats

SETTLEMENT_METRES, DISTRICT_METRES = 15_000, 2_000  # how far their names reach
NEIGHBOUR_METRES = 3_000  # within which a house may go by the next town's name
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
    NEARBY = 3
    """It names a neighbouring town, or shortens a name."""
    TOWN = 4
    POSTCODE = 5


class _Locality(NamedTuple):
    """As keys."""

    postcode: str
    towns: frozenset[str]
    nearby: frozenset[str]


class Localities:
    def __init__(self, book: Book) -> None:
        codes = {house.postcode for street in book.houses.values() for house in street}
        self._postcodes = set(map(postcode_key, codes)) - {""}
        self._settlements = _Nearest([t for t in book.towns if not t.is_district])
        self._districts = _Nearest([t for t in book.towns if t.is_district])
        samples = {  # one for each square kilometre or so
            (house.town, round(house.point[0], 2), round(house.point[1], 2)): house
            for street in book.houses.values()
            for house in street
            if house.town
        }
        postal = [Town((house.town,), house.point, False) for house in samples.values()]
        self._all = _Nearest([*book.towns, *postal])
        self._of_house: dict[House, _Locality] = {}

    def fits(self, parts: Parts, houses: Sequence[House]) -> list[Agreement]:
        if not (parts.before or parts.after):
            return [Agreement.UNCHECKED] * len(houses)
        localities = list(map(self._locality_of, houses))
        fits = {locality: self._fit(parts, locality) for locality in set(localities)}
        return [fits[locality] for locality in localities]

    def _fit(self, parts: Parts, locality: _Locality) -> Agreement:
        postcode, towns, nearby = locality
        words = [*parts.before, COMMA, *parts.after]
        in_town, words = _without(words, lambda run: key_of(run) in towns)
        in_code, words = _without(words, lambda run: bool(postcode) and _code(run) == postcode)
        is_near, words = _without(
            words, lambda run: run[0] in parts.after and self._names_one_of(run, nearby)
        )
        is_told = in_town or in_code or is_near
        _, words = _without(words, lambda run: _is_region(run, parts, is_told))
        known_code, _ = _without(words, lambda run: _code(run) in self._postcodes)
        _, words = _without(words, lambda run: " ".join(run) in lexicon().countries)
        coded = known_code or (postcode and _POSTCODE.search(" ".join(words)))
        if coded and not in_code:
            return Agreement.ELSEWHERE
        unknown = {word for word in words if word.isalpha() and word not in lexicon().joining}
        two_numbers = any(word.isdecimal() and word in words for word in parts.before[-1:])
        if two_numbers or not unknown.isdisjoint(parts.touching):
            return Agreement.UNCLEAR
        if is_near and not (in_code or in_town):
            return Agreement.NEARBY
        if is_told:
            return Agreement.POSTCODE if in_code else Agreement.TOWN
        named = any(len(word) > 2 for word in unknown)
        is_firm = unknown.isdisjoint(parts.after) and not _without(words, self._is_town)[0]
        return Agreement.ELSEWHERE if towns and named and not is_firm else Agreement.UNCHECKED

    def town_of(self, house: House) -> str:
        near = self._settlements.to(house.point, SETTLEMENT_METRES)
        return house.town or (near[0] if near else "")

    def share_a_town(self, one: House, other: House) -> bool:
        """By the nearest settlement or, if the map has none, by the towns in addresses nearby."""
        near = {self._settlements.to(house.point, SETTLEMENT_METRES) for house in (one, other)}
        if near != {()} or not (one.town and other.town):
            return len(near) == 1
        pairs = (one, other), (other, one)
        return any(_town_key(a.town) in self._locality_of(b).nearby for a, b in pairs)

    def _names_one_of(self, run: Sequence[str], towns: frozenset[str]) -> bool:
        if (key := key_of(run)) in self._all.keys or not key.isalpha():
            return key in towns
        is_word = len(run) == 1 or (len(run) == 2 and len(run[0]) == 1)  # as in B'more
        is_other = run[0] in lexicon().short or run[0] in lexicon().state_names
        return is_word and not is_other and any(_abbreviates(key, town) for town in towns)

    def _locality_of(self, house: House) -> _Locality:
        if house not in self._of_house:
            settlement = self._settlements.to(house.point, SETTLEMENT_METRES)
            towns = set(map(_town_key, settlement))
            if house.town and _town_key(house.town) not in towns:
                towns = {_town_key(house.town)}
            towns.update(map(_town_key, self._districts.to(house.point, DISTRICT_METRES)))
            nearby = house.town, *settlement[:1], *self._all.within(house.point, NEIGHBOUR_METRES)
            self._of_house[house] = _Locality(
                postcode_key(house.postcode),
                frozenset(towns - {""}),
                frozenset(map(_town_key, nearby)) - {""},
            )
        return self._of_house[house]

    def _is_town(self, run: Sequence[str]) -> bool:
        return key_of(run) in self._settlements.keys


class _Nearest:
    def __init__(self, towns: list[Town]) -> None:
        self._towns, self.keys = towns, {name_key(town.names[0]) for town in towns} - {""}
        self._points = in_space(np.array([town.point for town in towns]).reshape(-1, 2))

    def to(self, point: Point, reach: float) -> tuple[str, ...]:
        """The names of the nearest."""
        gaps = self._gaps(point)
        return self._towns[gaps.argmin()].names if gaps.min(initial=np.inf) <= reach else ()

    def within(self, point: Point, reach: float) -> list[str]:
        """The main name of each."""
        return [self._towns[at].names[0] for at in np.flatnonzero(self._gaps(point) <= reach)]

    def _gaps(self, point: Point) -> Floats:
        return np.linalg.norm(self._points - in_space(np.array(point)), axis=1)


def _abbreviates(short: str, name: str) -> bool:
    """As Balt and Balto do Baltimore, and Hki Helsinki. Newton is too long for Newington."""
    if len(short) >= 4 and name.startswith(short):
        return True
    letters = iter(name)
    is_short = 3 <= len(short) <= min(5, 0.6 * len(name))
    return is_short and short[0] == name[0] and all(letter in letters for letter in short)


def _is_region(run: Sequence[str], parts: Parts, is_told: bool) -> bool:
    """A state or the like, behind the street. Washington is one only beside a town or postcode."""
    known, text = lexicon(), " ".join(run)
    if run[0] not in parts.after or (run[0] == parts.after[0] and text in known.short):
        return False  # NE and Ct may end the street's name
    is_named = text in known.state_names or text in known.municipal
    return text in known.state_codes or (is_told and is_named)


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
