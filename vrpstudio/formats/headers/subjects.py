"""What a header or a cell is about, where that is no field, from `resources/subjects.toml`."""

import re
import tomllib
from enum import StrEnum, auto
from functools import cache, lru_cache

from vrpstudio.formats.text.vocabulary import phrase
from vrpstudio.system.paths import RESOURCES

LONGEST_TEXT = 200  # letters that are looked at


class Subject(StrEnum):
    SHIPPING = auto()
    BILLING = auto()
    RECORD = auto()
    MONEY = auto()
    LABEL = auto()
    GOODS = auto()
    DAY = auto()
    WEEKDAY = auto()
    NEED = auto()
    REQUIREMENT = auto()


CLERICAL = frozenset({Subject.BILLING, Subject.RECORD, Subject.MONEY})


@lru_cache(maxsize=4096)
def subjects_of(text: str) -> frozenset[Subject]:
    """Words in brackets count too: "City (Billing)"."""
    words = phrase(text[:LONGEST_TEXT])
    return frozenset(subject for subject, signs in _signs().items() if signs.search(words))


def is_about(subject: Subject, text: str) -> bool:
    return bool(_signs()[subject].search(phrase(text[:LONGEST_TEXT])))


def is_billing(header: str) -> bool:
    return Subject.BILLING in subjects_of(header)


@cache
def _signs() -> dict[Subject, re.Pattern[str]]:
    known = tomllib.loads((RESOURCES / "subjects.toml").read_text("utf-8"))

    def pattern(words: list[str], stems: list[str]) -> re.Pattern[str]:
        whole, parts = ("|".join(map(phrase, texts)) for texts in (words, stems))
        return re.compile(rf"\b(?:{whole})\d*\b|{parts}")

    return {subject: pattern(**known[subject]) for subject in Subject}
