"""Headers that are a slip of the keyboard away from a field's."""

from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import zip_longest

from vrpstudio.formats.text.vocabulary import phrase, terms_of, vocabulary

SHORTEST = 5  # letters: shorter words have too many neighbours that are words themselves
SHORTEST_WITH_A_WRONG_LETTER = 7  # "stock" is not "Stück"
LIKENESS = 0.82  # as difflib measures it: "quality" has 0.8 of "quantity"


@lru_cache(maxsize=4096)
def respellings(word: str) -> tuple[str, ...]:
    """The words of fields' headers that an unknown word is one slip from, or else itself."""
    known = vocabulary()
    if word in known.units or known.words.issuperset(terms_of([word])):
        return (word,)
    return tuple(w for w in _spellings().get(word[:1], ()) if _is_slip(word, w)) or (word,)


def resembled_field(header: str) -> str:
    """The field whose own name the header is much like, if any. Too weak a sign to read it by."""
    names, text = {phrase(field): field for field in vocabulary().fields}, phrase(header)
    if vocabulary().words.issuperset(text.split()):
        return ""
    like = get_close_matches(text, names, 1, LIKENESS)
    return names[like[0]] if like and len(like[0]) >= SHORTEST else ""


def _is_slip(word: str, known: str) -> bool:
    """A letter is missing, added, wrong, or swapped with the next. "Closed" is no slip."""
    at = next(at for at, (a, b) in enumerate(zip_longest(word, known)) if a != b)
    typed, meant = word[at:], known[at:]
    if typed in ("d", "r") and meant in ("", "s"):
        return False
    if typed[1:] == meant[1:] and len(typed) == len(meant):
        return len(known) >= SHORTEST_WITH_A_WRONG_LETTER or known in vocabulary().fields
    return typed == meant[1:] or typed[1:] == meant or typed == meant[1::-1] + meant[2:]


@cache
def _spellings() -> dict[str, list[str]]:
    """By first letter, which people seldom get wrong: "height" is not "weight"."""
    texts = (text for phrases in vocabulary().fields.values() for text in phrases)
    spellings: dict[str, list[str]] = {}
    for word in dict.fromkeys(word for text in texts for word in text.split()):
        if len(word) >= SHORTEST:
            spellings.setdefault(word[0], []).append(word)
    return spellings
