"""The carried columns that a driver needs at the door: a phone number, notes, whom to ask for."""

import tomllib
from collections.abc import Sequence
from enum import StrEnum
from functools import cache, lru_cache
from string import digits

from vrpstudio.formats.headers.claims import LONGEST_HEADER
from vrpstudio.formats.text.vocabulary import phrase, words_of
from vrpstudio.system.paths import RESOURCES


class Contact(StrEnum):
    """A header that could be two of these is the first: "Contact phone"."""

    PHONE = "phone"
    NOTES = "notes"
    PERSON = "person"


def contact_columns(headers: Sequence[str]) -> dict[int, Contact]:
    """What each such column holds, by its index, in the order of `Contact`."""
    kinds = list(map(contact_under, headers))
    return {at: kind for kind in Contact for at, found in enumerate(kinds) if found is kind}


@lru_cache(maxsize=4096)
def contact_under(header: str) -> Contact | None:
    words = [word.rstrip(digits) for word in words_of(header[:LONGEST_HEADER])]  # "Tel2"
    text = f" {' '.join(words)} "
    for kind, (signs, objections) in _lexicon().items():
        if any(sign in text for sign in signs) and not any(word in text for word in objections):
            return kind
    return None


@cache
def _lexicon() -> dict[Contact, tuple[list[str], list[str]]]:
    """What speaks for each kind, and against it. Whole words have a space on each side."""
    known = tomllib.loads((RESOURCES / "contacts.toml").read_text("utf-8"))

    def whole(kind: Contact, name: str) -> list[str]:
        return [f" {phrase(word)} " for word in known[kind].get(name, ())]

    return {
        kind: ([*whole(kind, "words"), *map(phrase, known[kind]["stems"])], whole(kind, "unless"))
        for kind in Contact
    }
