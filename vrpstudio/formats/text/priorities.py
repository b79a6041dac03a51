"""A priority, as a word in any language of the vocabulary or as a number."""

import re

from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.vocabulary import phrase, vocabulary
from vrpstudio.model.fields import PRIORITIES

_NUMBER = re.compile(r"[Pp]?([0-9]{1,12})(?:[.,]0+)?")
_WORDS = {number: word for word, number in PRIORITIES.items()}


def is_numbered(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def parse_priority(text: str) -> int:
    """ "urgent", "Hoch", "2" or "P2". A blank is normal."""
    if match := _NUMBER.fullmatch(text.strip()):
        return int(match[1])
    if word := vocabulary().priorities.get(phrase(text) or "normal"):
        return PRIORITIES[word]
    raise ValueError(f"{quoted(text)} is not a whole number, nor urgent, high, normal or low")


def priority_text(priority: int) -> str:
    return _WORDS.get(priority, str(priority))
