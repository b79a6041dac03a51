"""House numbers: 12, 12a, 12 bis, 12-14."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from vrpstudio.maps.addresses.spelling import COMMA, lexicon, words_in

WIDEST_RANGE = 20  # beyond which "3-120" is likelier a flat and a house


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
