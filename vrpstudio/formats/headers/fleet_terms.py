"""What a fleet's header may mean, word by word: "Arbeitsbeginn" is the start of a shift."""

import tomllib
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from vrpstudio.formats.headers.claims import LONGEST_HEADER
from vrpstudio.formats.text.vocabulary import LONGEST_WORD, phrase, vocabulary, words_of
from vrpstudio.system.paths import RESOURCES

Terms = frozenset[str]
UNKNOWN: Terms = frozenset({"unknown"})
OPTIONAL = frozenset({"filler", "vehicle"})
LONGEST_PHRASE = 3  # words
SHORTEST_MISSPELT = 5  # letters
_LINKS = ("", "s", "n", "e", "en", "es")  # between the parts of a compound, or as a plural
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_TIMES = {"hours", "minutes", "seconds"}
_LENGTHS = ("kilometres", "miles")


class Meaning(NamedTuple):
    words: tuple[Terms, ...]
    """The terms that each word may stand for."""
    is_misspelt: bool

    def has(self, *terms: str) -> bool:
        return any(not word.isdisjoint(terms) for word in self.words)

    def plainly_has(self, term: str) -> bool:
        """ "Van" is Dutch for "from", but need not be."""
        return any(term in word and not word & OPTIONAL for word in self.words)

    def fields(self) -> dict[str, int]:
        """Each field that it could name, with the rank of the first rule that it fits."""
        found: dict[str, int] = {}
        for field, rank, needed, allowed in _rules():
            if all(word & allowed for word in self.words) and self._covers(needed):
                found.setdefault(field, rank)
        return found

    def _covers(self, needed: Terms) -> bool:
        """Each by a word of its own."""
        telling = [word for word in self.words if word & needed]
        return len(telling) >= len(needed) and all(map(self.has, needed))


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning:
    known, rest = _lexicon(), words_of(header[:LONGEST_HEADER])
    words: list[Terms] = []
    is_misspelt = False
    while rest:
        size = next((n for n in range(LONGEST_PHRASE, 1, -1) if " ".join(rest[:n]) in known), 1)
        word, rest = " ".join(rest[:size]), rest[size:]
        if not (parts := _parts(word)) and (near := _respelt(word)):
            parts, is_misspelt = (near,), True
        words += [known[part] for part in parts] or [UNKNOWN]
    return Meaning(tuple(words), is_misspelt)


def is_roster(title: str, headers: Sequence[str]) -> bool:
    """Whether a sheet is named for drivers, and says more of them than who they are."""
    named, fields = meaning_of(title), {f for h in headers for f in meaning_of(h).fields()}
    is_named = all(word & (OPTIONAL | {"driver", "shift"}) for word in named.words)
    return is_named and named.has("driver") and "id" in fields and len(fields) > 1


@lru_cache(maxsize=16384)
def _parts(word: str) -> tuple[str, ...]:
    """The known words that it is wholly made of, or none."""
    if word in _lexicon():
        return (word,)
    for size in range(len(word) - 1, 0, -1):
        head, rest = word[:size], word[size:]
        if head not in _lexicon() or (size < 3 and head.isascii()):
            continue
        if rest in _LINKS and size > 3:
            return (head,)
        for tail in (rest.removeprefix(link) for link in _LINKS):
            is_long = len(tail) > 2 or tail in ("id", "nr", "no") or not tail.isascii()
            if is_long and (parts := _parts(tail)):
                return (head, *parts)
    return ()


@lru_cache(maxsize=16384)
def _respelt(word: str) -> str | None:
    """The known word that is one slip of the finger away."""
    is_fit = SHORTEST_MISSPELT - 1 <= len(word) <= LONGEST_WORD and word.isascii()
    if not is_fit or word in vocabulary().words:
        return None
    near = (known for key in _slips(word) for known in _by_slip().get(key, ()))
    return min((known for known in near if known[0] == word[0]), default=None)


def _slips(word: str) -> set[str]:
    """Words that differ by a wrong, missing or displaced letter share one of these."""
    return {word, *(word[:at] + word[at + 1 :] for at in range(len(word)))}


@cache
def _by_slip() -> dict[str, list[str]]:
    words = defaultdict[str, list[str]](list)
    for word in _lexicon():
        for key in _slips(word) if len(word) >= SHORTEST_MISSPELT else ():
            words[key].append(word)
    return words


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads((RESOURCES / "vocabulary" / "fleet" / "terms.toml").read_text("utf-8"))


@cache
def _rules() -> list[tuple[str, int, Terms, Terms]]:
    """Each one's field, its rank, the terms that it needs and all that it allows."""
    rules = []
    for field, texts in _file()["rules"].items():
        for rank, text in enumerate(texts):
            needed, allowed = frozenset(text.partition("|")[0].split()), OPTIONAL | {*text.split()}
            units = _TIMES if allowed & {"time", "duration"} else set()
            rules.append((field, rank, needed, allowed | units))
    return rules


@cache
def _lexicon() -> dict[str, Terms]:
    """The terms of each word: the fleet's own, and those that it shares with the stops."""
    known, terms = vocabulary(), defaultdict[str, set[str]](set)
    for term, texts in _file()["terms"].items():
        for text in texts.split():
            for spelling in (text, text.translate(_UMLAUTS)):
                terms[phrase(spelling)].add(term)
    shared = {
        "filler": known.joining,
        "vehicle": known.vehicle,
        "depot": known.depot,
        "limit": known.limit - {word for word in terms if "capacity" in terms[word]},
        "home": known.home - {word for word in terms if "driver" in terms[word]},
        "time": known.time - known.start - known.end - known.stay,
        "skill": known.fields["skills"],
        **{field: known.fields[field] for field in ("address", "lat", "lon")},
    }
    for term, words in shared.items():
        for word in words:
            terms[word].add(term)
    for word, kind in known.units.items():
        terms[word].add("distance" if kind in _LENGTHS else kind)
    return {word: frozenset(found) for word, found in terms.items()}
