"""An address as it should read once a candidate is accepted.

Only misspelt names are replaced. The firm, the flat and the house number stay as they were typed.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from typing import TypeVar

from vrpstudio.maps.addresses.finder import DOUBTS, MOST_WORDS, Candidate, Match
from vrpstudio.maps.addresses.localities import Agreement
from vrpstudio.maps.addresses.parsing import LONGEST_NAME
from vrpstudio.maps.addresses.spelling import name_key
from vrpstudio.model import Place

P = TypeVar("P", bound=Place)

LIKE_A_STREET, LIKE_A_TOWN = 0.6, 0.75  # below which the words are taken for something else
_NUMBER = re.compile(r" (?:\(the street\)|\d\S*(?: [^\W\d]{1,3})?|\S+)$")
_POSTCODE = re.compile(r"^(?:(?:\S*\d\S*|[A-Z]{2})(?: |$))+")
_WORD = re.compile(r"\d+(?:[^\W\d_]{1,2}\b)?|[^\W\d_]+\.?")
_BREAK = re.compile(r"[,;()\n]")


def corrected(place: P, match: Match, chosen: Candidate) -> P:
    """The columns that the address was put together from are corrected with it."""
    street, locality, town = _parts(chosen)
    address, extra = place.address, place.extra
    for name, least in (street, LIKE_A_STREET), (town, LIKE_A_TOWN):
        if span := _misspelling(address, name, least, spared=street if name is town else ""):
            wrong = address[span]
            extra = tuple(c.replace(wrong, name) if c and c in address else c for c in extra)
            address = address[: span.start] + name + address[span.stop :]
    several = len({_parts(candidate)[1] for candidate in match.candidates}) > 1
    if locality and match.doubt == DOUBTS[Agreement.ELSEWHERE] and address == place.address:
        address += f" (on the map: {locality})"
    elif several and town and town.casefold() not in address.casefold():
        address += f", {town}"
    return replace(place, address=address, extra=extra)


def _parts(candidate: Candidate) -> tuple[str, str, str]:
    """The street, the postcode with the town, and the town alone."""
    house, _, locality = candidate.label.partition(", ")
    return _NUMBER.sub("", house), locality, _POSTCODE.sub("", locality)


def _misspelling(address: str, name: str, least: float, spared: str) -> slice | None:
    """The words that are most like `name`, unless they are a way to spell it."""
    key, has_digits = name_key(name), any(map(str.isdecimal, name))

    def likeness(span: slice) -> tuple[float, float]:
        words = address[span]
        return _ratio(name_key(words), key), _ratio(words.casefold(), name.casefold())

    def rank(span: slice) -> tuple[bool, float]:
        """A key has "av" for Avenue, so by keys alone a misspelt Avenue would be left behind."""
        by_key, by_letters = likeness(span)
        return by_key == 1, by_key + by_letters

    spans = (
        span
        for span in _spans(address)
        if address[span] not in spared and (has_digits or not re.search(r"\d", address[span]))
    )
    best = max(spans, key=rank, default=None)
    return best if key and best and least <= likeness(best)[0] < 1 else None


def _spans(address: str) -> Iterator[slice]:
    """Each run of words that no comma divides."""
    words = list(_WORD.finditer(address))[:MOST_WORDS]
    for at, first in enumerate(words):
        for last in words[at : at + LONGEST_NAME]:
            if not _BREAK.search(address, first.start(), last.end()):
                yield slice(first.start(), last.end())


def _ratio(one: str, other: str) -> float:
    return SequenceMatcher(None, one, other).ratio()
