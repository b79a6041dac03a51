"""The words for statuses, lines and references of orders, from `resources/orders.toml`."""

import tomllib
from functools import cache

from vrpstudio.formats.text.vocabulary import phrase, terms_of, words_of
from vrpstudio.system.paths import RESOURCES

SHORTEST_STEM = 6  # letters: "Auftragsstatus" has a status in it, but "Estate" has no state


@cache
def order_words() -> dict[str, frozenset[str]]:
    """Each list of phrases, by its name."""
    groups = tomllib.loads((RESOURCES / "orders.toml").read_text("utf-8")).values()
    return {name: frozenset(map(phrase, texts)) for g in groups for name, texts in g.items()}


def header_has(header: str, name: str) -> bool:
    """Whether it has a word of that list, alone or in a compound."""
    words, text = words_of(header), phrase(header)
    terms = {*words, *terms_of(words)}
    return any(
        word in terms or (word in text and (len(word) >= SHORTEST_STEM or not word.isascii()))
        for word in order_words()[name]
    )
