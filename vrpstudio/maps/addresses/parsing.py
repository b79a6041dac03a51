"""The street and house number of an address, and the words that are left."""

import re
from collections.abc import Container, Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby, takewhile
from string import ascii_lowercase
from typing import NamedTuple

from vrpstudio.maps.addresses.spelling import COMMA, ORDINAL, key_of, lexicon, words_in

WIDEST_RANGE = 20  # beyond which "3-120" is likelier a flat and a house
LONGEST_NAME = 9  # words
FLAT_LETTERS = frozenset("abcdef")
Span = tuple[int, int]
_BARE_FLAT = re.compile(r"^\d{1,3} [a-f]\b")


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
        if word(at) in FLAT_LETTERS:
            flat, at = flat + word(at), at + 1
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
        return _number_first(words, street, *ahead)
    return Parts(key, behind[0], before, behind[1]) if behind else Parts(key, None, before, after)


def _number_first(words: Sequence[str], street: Span, number: Number, firm: list[str]) -> Parts:
    """Any other number is then a flat's. A name that ends in Street or the like is complete."""
    name, rest = words[slice(*street)], " ".join(words[street[1] :])
    if len(name) > 1 and name[-1] in lexicon().short:
        firm = [*firm, COMMA] if firm and not firm[-1].isdecimal() else firm
        rest = _BARE_FLAT.sub(COMMA, rest)
    after = _without_units(_unit_pattern().sub(COMMA, rest).split())
    return Parts(key_of(name), number, firm, after)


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


@cache
def _unit_pattern() -> re.Pattern[str]:
    """As words: "Apt #B2", "#3B", "Unit 1-A" and "Rear", where no house number can follow."""
    known = lexicon()
    unit, number, part = ("|".join(each) for each in (known.unit, known.number, known.part))
    label = r"(?:(?:[a-z] )?\d{1,4}(?: [-/] \d{1,4})?(?: [a-z])?|[a-z])"
    counted = rf"(?:\d+{ORDINAL}|first|second|third|ground|top) (?:floor|flr?)"
    return re.compile(rf"\b(?:{counted}|(?:(?:{unit}|{number}|{part}) )+{label}|{part})(?!\S)")


def _without_units(words: Sequence[str]) -> list[str]:
    """ "Flat 3b" and "2nd floor" become commas, and "no." goes."""
    known, kept, at = lexicon(), list[str](), 0
    while at < len(words):
        word, at = words[at], at + 1
        following = words[at] if at < len(words) else COMMA
        counted = kept and (kept[-1].endswith(ORDINAL) or kept[-2:-1] == [COMMA])
        if word in known.state_codes and (len(following) == 5 or following == COMMA):
            kept.append(word)  # FL is Florida here, and no floor
        elif word in known.unit and counted and word not in known.short:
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
