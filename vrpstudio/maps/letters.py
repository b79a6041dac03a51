"""Names as they are typed on a keyboard without their accents."""

import re
import unicodedata

_LETTERS = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "đ": "d", "æ": "ae", "œ": "oe", "–": "-"})
_ACCENTS = re.compile("[\u0300-\u036f]")


def unaccented(text: str) -> str:
    """Without case, or the accents of European alphabets. Other scripts keep their marks."""
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold()).translate(_LETTERS)
