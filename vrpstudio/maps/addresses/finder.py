"""Looking an address up. A match is sure only if nothing about it was guessed."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

from vrpstudio.maps.addresses.book import Book, House, read_book
from vrpstudio.maps.addresses.parsing import (
    Agreement,
    Localities,
    Number,
    Parts,
    named_streets,
    numbers_in,
    parts_around,
    possible_names,
)
from vrpstudio.maps.addresses.spelling import key_of, name_key, words_in
from vrpstudio.maps.extract import Extract
from vrpstudio.maps.sphere import Point

SAME_PLACE_METRES = 150  # between the doors and shops of one address
CELL_METRES = 600  # parts of a street with an empty cell between them are different streets
METRES_A_DEGREE = 111_195
MOST_CANDIDATES = 5
MOST_NEIGHBOURS = 3
MOST_WORDS = 40

UNKNOWN = "no such street is on the map"
MISSPELT = "no street is spelt that way"
NO_NUMBER = "it has no house number"
NOT_MAPPED = "that number is not on the map"
SEVERAL = "several places fit"
DOUBTS = {
    Agreement.ELSEWHERE: "its postcode or town is not the map's",
    Agreement.UNCLEAR: "some of its words are not on the map",
}
SHORTLIST = 6
LEAST_ALIKE = 0.7
SHORTEST = 3  # letters
COMMON = 2_000  # names: three letters that more have say little, and take long to count


class Candidate(NamedTuple):
    label: str
    point: Point


@dataclass(frozen=True)
class Match:
    """Sure, doubtful or, with no candidates, failed."""

    candidates: tuple[Candidate, ...] = ()
    doubt: str = ""

    @property
    def point(self) -> Point | None:
        """Only if it is sure."""
        return None if self.doubt else self.candidates[0].point


class _Spot(NamedTuple):
    street: str
    house: House


class _Likeness:
    """Finds names spelt nearly like a given one: runs of three letters pick a few to compare."""

    def __init__(self, names: Sequence[str]) -> None:
        self._having: dict[str, list[str]] = defaultdict(list)
        for name in names:
            for triple in _triples(name):
                self._having[triple].append(name)

    def nearest(self, spellings: Sequence[str]) -> Iterator[tuple[float, int, str]]:
        """Each name that is alike, after how much so (up to 1) and to which of the spellings."""
        shared: Counter[str] = Counter()
        for triple in _triples(spellings[0]) if len(spellings[0]) >= SHORTEST else ():
            if len(names := self._having.get(triple, ())) <= COMMON:
                shared.update(names)
        likely = sorted(shared.most_common(8 * SHORTLIST), key=lambda e: len(e[0]) / 4 - e[1])
        for name, _ in likely[:SHORTLIST]:
            at = min(range(len(spellings)), key=lambda at: abs(len(spellings[at]) - len(name)))
            if (score := SequenceMatcher(None, spellings[at], name).ratio()) >= LEAST_ALIKE:
                yield score, at, name


class Finder:
    def __init__(self, book: Book) -> None:
        self._book, self._localities = book, Localities(book)
        self._names: dict[str, list[str]] = defaultdict(list)
        for name in book.houses:
            for key in {name_key(each) for each in (name, *book.aliases.get(name, ()))} - {""}:
                self._names[key].append(name)
        self._streets: dict[str, _Street] = {}

    def find(self, address: str) -> Match:
        words = words_in(address)[:MOST_WORDS]
        readings = named_streets(words, self._names)
        exact = self._on_street(readings[0]) if readings else Match(doubt=UNKNOWN)
        if readings and readings[0].number and exact.doubt != DOUBTS[Agreement.UNCLEAR]:
            return exact
        if readings and not readings[0].touching and not any(map(str.isdecimal, words)):
            return exact
        tried = {parts.street for parts in readings[:1]}
        alike = [self._on_street(p) for p in self._alike(words) if p.street not in tried]
        alike.sort(key=lambda match: match.doubt in (NOT_MAPPED, NO_NUMBER))
        candidates = [each for match in (exact, *alike) for each in match.candidates]
        doubt = MISSPELT if alike and not readings else exact.doubt
        return Match(tuple(dict.fromkeys(candidates))[:MOST_CANDIDATES], doubt)

    @cached_property
    def _likeness(self) -> _Likeness:
        return _Likeness(list(self._names))

    def _alike(self, words: Sequence[str]) -> list[Parts]:
        """Readings with a street of nearly that name, the nearest first."""
        scored = []
        for spans in possible_names(words):
            keys = [key_of(words[slice(*span)]) for span in spans]
            for score, at, street in self._likeness.nearest(keys):
                parts = parts_around(words, spans[at])._replace(street=street)
                scored.append((score + 0.1 * (parts.number is not None), parts))
        scored.sort(key=lambda entry: -entry[0])
        return [parts for score, parts in scored[:3] if score >= scored[0][0] - 0.08]

    def _on_street(self, parts: Parts) -> Match:
        if (street := self._streets.get(parts.street)) is None:
            spots = [_Spot(n, h) for n in self._names[parts.street] for h in self._book.houses[n]]
            street = self._streets[parts.street] = _Street(spots)
        if parts.number is None:
            return self._match(self._likeliest(parts, street.middles)[1], NO_NUMBER)
        if not (found := street.numbered(parts.number)):
            near = self._likeliest(parts, street.neighbours(parts.number))[1]
            middles = self._likeliest(parts, street.middles)[1]
            return self._match([*near[:MOST_NEIGHBOURS], *middles], NOT_MAPPED)
        fit, best = self._likeliest(parts, found)
        places = _apart(best)
        # Another street of that name may have the number too, without the map knowing.
        taken = {street.stretch_of(spot) for spot in best}
        others = [spot for spot in street.middles if street.stretch_of(spot) not in taken]
        other_fit, others = self._likeliest(parts, others)
        places += others if other_fit >= max(fit, Agreement.UNCHECKED) else []
        return self._match(places, DOUBTS.get(fit) or SEVERAL * (len(places) > 1))

    def _likeliest(self, parts: Parts, spots: Sequence[_Spot]) -> tuple[Agreement, list[_Spot]]:
        fits = self._localities.fits(parts, [spot.house for spot in spots])
        best = max(fits, default=Agreement.ELSEWHERE)
        return best, [spot for spot, fit in zip(spots, fits, strict=True) if fit == best]

    def _match(self, spots: Sequence[_Spot], doubt: str) -> Match:
        def label(street: str, house: House) -> str:
            number = house.number.partition(",")[0] or "(the street)"
            locality = f"{house.postcode} {self._localities.town_of(house)}".strip()
            return f"{street} {number}, {locality}".removesuffix(", ")

        some = spots[:MOST_CANDIDATES]
        return Match(tuple(Candidate(label(*spot), spot.house.point) for spot in some), doubt)


class _Street:
    """All that goes by one name, which may be several streets in several towns."""

    def __init__(self, spots: list[_Spot]) -> None:
        self._numbers: dict[Number, list[_Spot]] = defaultdict(list)
        for spot in spots:
            for number in numbers_in(spot.house.number):
                self._numbers[number].append(spot)
        self._shrink = math.cos(math.radians(spots[0].house.point[1]))
        self._stretches = _joined(map(self._cell, spots))
        groups: dict[int, list[_Spot]] = defaultdict(list)
        for spot in spots:
            groups[self.stretch_of(spot)].append(spot)
        middles = (_central([s for s in g if not s.house.number] or g) for g in groups.values())
        self.middles = [_Spot(street, house._replace(number="")) for street, house in middles]

    def stretch_of(self, spot: _Spot) -> int:
        return self._stretches[self._cell(spot)]

    def numbered(self, wanted: Number) -> list[_Spot]:
        """The very number or, failing that, its building. 12a is not 12, but 12 A 3 is in it."""
        house = wanted._replace(flat="")
        for number in (wanted, house, house._replace(letter="") if wanted.flat else house):
            if number in self._numbers:
                return self._numbers[number]
        return [
            spot
            for number, spots in self._numbers.items()
            if (number.covers(house) or house.covers(number)) and not (number.flat and wanted.flat)
            for spot in spots
        ]

    def neighbours(self, wanted: Number) -> list[_Spot]:
        nearest = sorted(self._numbers, key=wanted.gap_to)[: 2 * MOST_NEIGHBOURS]
        return [_central(self._numbers[number]) for number in nearest]

    def _cell(self, spot: _Spot) -> tuple[int, int]:
        (lon, lat), cells = spot.house.point, METRES_A_DEGREE / CELL_METRES
        return math.floor(lon * self._shrink * cells), math.floor(lat * cells)


_finders: WeakKeyDictionary[Extract, Finder] = WeakKeyDictionary()


def finder_for(extract: Extract) -> Finder:
    """It blocks the first time, as `Extract.layer` does."""
    if extract not in _finders:
        _finders[extract] = Finder(extract.layer("addresses", read_book, "Reading the addresses"))
    return _finders[extract]


def _joined(cells: Iterable[tuple[int, int]]) -> dict[tuple[int, int], int]:
    """A number for each cell, shared by those that touch."""
    left, groups = set(cells), dict[tuple[int, int], int]()
    while left:
        edge, number = [left.pop()], len(groups)
        while edge:
            x, y = cell = edge.pop()
            groups[cell] = number
            touching = left & {(x + i, y + j) for i in (-1, 0, 1) for j in (-1, 0, 1)}
            left -= touching
            edge += touching
    return groups


def _metres(one: Point, other: Point) -> float:
    east = (one[0] - other[0]) * math.cos(math.radians(one[1]))
    return METRES_A_DEGREE * math.hypot(east, one[1] - other[1])


def _central(spots: Sequence[_Spot]) -> _Spot:
    lon, lat = (sum(spot.house.point[axis] for spot in spots) / len(spots) for axis in (0, 1))
    return min(spots, key=lambda spot: _metres(spot.house.point, (lon, lat)))


def _apart(spots: Sequence[_Spot]) -> list[_Spot]:
    """One for each place that they are at."""
    places, left = [], list(spots)
    while left:
        places.append(middle := _central(left))
        left = [s for s in left if _metres(s.house.point, middle.house.point) > SAME_PLACE_METRES]
    return places


def _triples(name: str) -> list[str]:
    padded = f"  {name} "
    return list(dict.fromkeys(padded[at : at + 3] for at in range(len(padded) - 2)))
