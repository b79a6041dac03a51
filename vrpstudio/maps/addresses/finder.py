"""Looking an address up. A match is sure only if nothing about it was guessed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

from vrpstudio.maps.addresses.book import Book, House, book_of
from vrpstudio.maps.addresses.localities import Agreement, Localities
from vrpstudio.maps.addresses.parsing import (
    Number,
    Parts,
    named_streets,
    parts_around,
    possible_names,
)
from vrpstudio.maps.addresses.spelling import compass_of, key_of, name_key, words_in
from vrpstudio.maps.addresses.street import Spot, Street, apart
from vrpstudio.maps.extract import Extract
from vrpstudio.maps.sphere import Point

MOST_CANDIDATES = 5
MOST_NEIGHBOURS = 3
MOST_WORDS = 40
BY_BLOCKS = 1_000  # numbers this high are counted across a town, which then has each only once

UNKNOWN = "no such street is on the map"
MISSPELT = "no street is spelt that way"
NO_NUMBER = "it has no house number"
NOT_MAPPED = "that number is not on the map"
OTHER_COMPASS = "its compass point is not the map's"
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
        self._variants: dict[str, set[str]] = defaultdict(set)
        """For each key, those that differ from it in having a compass point, or in having none."""
        self._names |= self._compass_spellings()
        self._streets: dict[str, Street] = {}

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
        housed = [match for match in alike if match.doubt not in (NOT_MAPPED, NO_NUMBER)]
        # If the nearest spelling has the very house, the others' streets are not worth offering.
        alike = housed if housed[:1] == alike[:1] else [*housed, *alike]
        candidates = [each for match in (exact, *alike) for each in match.candidates]
        doubt = MISSPELT if alike and not readings else exact.doubt
        return Match(tuple(dict.fromkeys(candidates))[:MOST_CANDIDATES], doubt)

    def _compass_spellings(self) -> dict[str, list[str]]:
        """Pratt Street and Pratt Street East mean East Pratt Street, if the map has neither."""
        spellings: dict[str, list[str]] = defaultdict(list)
        for name in self._book.houses:
            point, rest = compass_of(name)
            if not (point and (bare := key_of(rest))):
                continue
            for key in {bare, key_of([point, *rest]), key_of([*rest, point])}:
                if key not in self._names:
                    spellings[key].append(name)
            if bare in self._names:
                self._variants[bare].add(name_key(name))
                self._variants[name_key(name)].add(bare)
        return spellings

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

    def _street(self, key: str) -> Street:
        if key not in self._streets:
            houses = self._book.houses
            self._streets[key] = Street([Spot(n, h) for n in self._names[key] for h in houses[n]])
        return self._streets[key]

    def _on_street(self, parts: Parts) -> Match:
        street = self._street(parts.street)
        if parts.number is None:
            return self._match(self._likeliest(parts, street.middles)[1], NO_NUMBER)
        if not (found := street.numbered(parts.number)):
            variants = map(self._street, sorted(self._variants.get(parts.street, ())))
            if same := [spot for other in variants for spot in other.numbered(parts.number)]:
                return self._match(apart(self._likeliest(parts, same)[1]), OTHER_COMPASS)
            near = self._likeliest(parts, street.neighbours(parts.number))[1]
            middles = self._likeliest(parts, street.middles)[1]
            return self._match([*near[:MOST_NEIGHBOURS], *middles], NOT_MAPPED)
        fit, best = self._likeliest(parts, found)
        if fit == Agreement.NEARBY:  # which is too loose to choose between two houses
            best = found
        places = [*apart(best), *self._namesakes(parts, parts.number, best, fit)]
        return self._match(places, DOUBTS.get(fit) or SEVERAL * (len(places) > 1))

    def _namesakes(
        self, parts: Parts, number: Number, found: Sequence[Spot], fit: Agreement
    ) -> list[Spot]:
        """Other streets of that name, which may have the number too without the map knowing."""
        street, spot = self._street(parts.street), found[0]

        def is_same_street(other: Spot, other_fit: Agreement) -> bool:
            """A park or a railway may cut a street in two."""
            return (
                street.stretch_of(other)[0] == street.stretch_of(spot)[0]
                and self._localities.share_a_town(spot.house, other.house)
                and not street.reaches(other, number)
                and (
                    number.first >= BY_BLOCKS
                    or (other_fit == fit and street.are_in_line(spot, other))
                )
            )

        taken = set(map(street.stretch_of, found))
        others = [other for other in street.middles if street.stretch_of(other) not in taken]
        fits = self._localities.fits(parts, [other.house for other in others])
        rivals = [
            other
            for other, other_fit in zip(others, fits, strict=True)
            if other_fit >= max(fit, Agreement.UNCHECKED) and not is_same_street(other, other_fit)
        ]
        return self._likeliest(parts, rivals)[1]

    def _likeliest(self, parts: Parts, spots: Sequence[Spot]) -> tuple[Agreement, list[Spot]]:
        fits = self._localities.fits(parts, [spot.house for spot in spots])
        best = max(fits, default=Agreement.ELSEWHERE)
        return best, [spot for spot, fit in zip(spots, fits, strict=True) if fit == best]

    def _match(self, spots: Sequence[Spot], doubt: str) -> Match:
        def label(street: str, house: House) -> str:
            number = house.number.partition(",")[0] or "(the street)"
            locality = f"{house.postcode} {self._localities.town_of(house)}".strip()
            return f"{street} {number}, {locality}".removesuffix(", ")

        some = spots[:MOST_CANDIDATES]
        return Match(tuple(Candidate(label(*spot), spot.house.point) for spot in some), doubt)


_finders: WeakKeyDictionary[Extract, Finder] = WeakKeyDictionary()


def finder_for(extract: Extract) -> Finder:
    """It blocks the first time, as `Extract.layer` does."""
    if extract not in _finders:
        _finders[extract] = Finder(book_of(extract))
    return _finders[extract]


def _triples(name: str) -> list[str]:
    padded = f"  {name} "
    return list(dict.fromkeys(padded[at : at + 3] for at in range(len(padded) - 2)))
