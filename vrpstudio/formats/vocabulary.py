"""Headers as words, and the words that we know, from `resources/vocabulary.toml`."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from vrpstudio.paths import RESOURCES

Words = tuple[str, ...]

_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Vocabulary:
    """Every language at once. Phrases are their words joined by single spaces."""

    fields: dict[str, list[str]]
    tables: dict[str, dict[str, list[str]]]
    """The fields of the other kinds of table: "fleet" and "legs"."""
    units: dict[str, str]
    """The kind of each unit: "hours", "amount" and so on."""
    filler: frozenset[str]
    depot: frozenset[str]
    stop: frozenset[str]
    total: frozenset[str]
    amount: frozenset[str]
    time: frozenset[str]


class Header(NamedTuple):
    words: Words
    """Without the unit, or anything else in brackets."""
    unit: str


@cache
def vocabulary() -> Vocabulary:
    languages = tomllib.loads((RESOURCES / "vocabulary.toml").read_text("utf-8")).values()
    fields: dict[str, list[str]] = {}
    tables: dict[str, dict[str, list[str]]] = {"fleet": {}, "legs": {}}
    units: dict[str, str] = {}
    for language in languages:
        for table, known in {"fields": fields, **tables}.items():
            for name, phrases in language.get(table, {}).items():
                known.setdefault(name, [phrase(name)]).extend(map(phrase, phrases))
        for kind, names in language["units"].items():
            units |= dict.fromkeys(map(phrase, names), kind)
    lists = {
        name: frozenset(phrase(text) for language in languages for text in language[name])
        for name in ("filler", "depot", "stop", "total", "amount", "time")
    }
    return Vocabulary(fields, tables, units, **lists)


def words_of(text: str) -> Words:
    """ "Café_orderQty" as ("cafe", "order", "qty")."""
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return tuple(_WORD.findall(_HUMP.sub(" ", text).casefold()))


def phrase(text: str) -> str:
    return " ".join(words_of(text))


@lru_cache(maxsize=4096)
def split_header(text: str) -> Header:
    """ "Weight (kg)" and "weight_kg" both as the word "weight" and the unit "kg"."""
    units = vocabulary().units
    words = words_of(_BRACKETED.sub(" ", text))
    inside = [word for part in _BRACKETED.findall(text) for word in words_of(part)]
    if len(words) > 1 and words[-1] in units:
        return Header(words[:-1], words[-1])
    return Header(words or tuple(inside), next((word for word in inside if word in units), ""))
