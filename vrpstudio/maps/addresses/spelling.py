"""Names and addresses as words, so that their many spellings come out alike."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from vrpstudio.system.paths import RESOURCES

ORDINAL = "°"  # marks the 3 of "3rd", which is no house number
COMMA = ","
_REWRITTEN = [
    (re.compile(pattern), new)
    for pattern, new in (
        (r"['’`]s\b", "s"),
        (r"\bn\s?°|#", " no "),
        (r"(?<=\d) 1[/\u2044]2\b|(?<=\d)1\u20442", " half "),
        (r"\bp\.zz?a\b", "piazza"),
        (r"\b([vc])\.(le|so)\b", r"\1\2"),
        (r"[;\n()]|(?<=\D) - | - (?=\D)", COMMA),
        (r"(?<=\d)(?:st|nd|rd|th|er|ere|eme)\b", ORDINAL),
    )
]
_WORD = re.compile(rf"\d{{1,12}}{ORDINAL}?|[^\W\d_]+|,|(?<=\d) ?[-/] ?(?=\d)")
_UMLAUT = re.compile(r"(?<=[aou])e")  # Müller is also written Mueller and Muller
_ZIP_PLUS_4 = re.compile(r"^(\d{5})\d{4}$")
_LETTERS = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "đ": "d", "æ": "ae", "œ": "oe", "–": "-"})
_ACCENTS = re.compile("[\u0300-\u036f]")


@dataclass(frozen=True)
class Lexicon:
    """`resources/addresses.toml` says what each part is for."""

    short: dict[str, str]
    endings: dict[str, str]
    headers: dict[str, list[str]]
    state_codes: frozenset[str]
    state_names: frozenset[str]
    joining: frozenset[str]
    number: frozenset[str]
    repeats: frozenset[str]
    unit: frozenset[str]
    part: frozenset[str]
    municipal: frozenset[str]
    compass: frozenset[str]
    countries: frozenset[str]


@cache
def lexicon() -> Lexicon:
    read = tomllib.loads((RESOURCES / "addresses.toml").read_text("utf-8"))
    lists = "joining", "number", "repeats", "unit", "part", "municipal", "compass", "countries"
    return Lexicon(
        {word: line.split()[0] for line in read["same"] for word in line.split()},
        read["endings"],
        read["headers"],
        *map(frozenset, zip(*(line.split(" ", 1) for line in read["states"]), strict=True)),
        *(frozenset(read[name]) for name in lists),
    )


def words_in(text: str) -> list[str]:
    """Runs of letters or of digits, commas, and any dash or slash between two numbers."""
    text = unaccented(text)
    for pattern, new in _REWRITTEN:
        text = pattern.sub(new, text)
    return [word.strip() for word in _WORD.findall(text)]


def key_of(words: Iterable[str]) -> str:
    """What all spellings of a name share: "Haupt-Straße" and "Hauptstr." are "hauptst"."""
    known, key = lexicon(), ""
    for word in words:
        if word not in known.joining and word not in ",-/":
            word = known.short.get(word) or word.removesuffix(ORDINAL)
            key += " " * (word[0].isdecimal() and key[-1:].isdecimal()) + _UMLAUT.sub("", word)
    if key.endswith(_endings()):
        ending = next(ending for ending in known.endings if key.endswith(ending))
        return key.removesuffix(ending) + known.endings[ending]
    return key


def name_key(name: str) -> str:
    return key_of(words_in(name))


def compass_of(name: str) -> tuple[str, list[str]]:
    """The compass point at either end of a name, if any, and the other words.

    "North Street" has none, since the rest is no name.
    """
    words, known = words_in(name), lexicon()
    for point, rest in (words[:1], words[1:]), (words[-1:], words[:-1]):
        if rest and point[0] in known.compass and (len(rest) > 1 or rest[0] not in known.short):
            return point[0], rest
    return "", words


def postcode_key(text: str) -> str:
    """A spreadsheet drops the zeros at the front. The last four of ZIP+4 are seldom on a map."""
    return _ZIP_PLUS_4.sub(r"\1", "".join(filter(str.isalnum, text.casefold()))).lstrip("0")


@cache
def _endings() -> tuple[str, ...]:
    return tuple(lexicon().endings)


def unaccented(text: str) -> str:
    """Without case, or the accents of European alphabets. Other scripts keep their marks."""
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold()).translate(_LETTERS)
