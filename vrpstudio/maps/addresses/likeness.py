"""The names that are spelt nearly like a given one."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

SHORTLIST = 6
LEAST_ALIKE = 0.7
SHORTEST = 3  # letters
COMMON = 2_000  # names: three letters that more have say little, and take long to count


class Likeness:
    """Runs of three letters pick a few names, which are then compared in full."""

    def __init__(self, names: Sequence[str]) -> None:
        self._having: dict[str, list[str]] = defaultdict(list)
        for name in names:
            for triple in _triples(name):
                self._having[triple].append(name)

    def nearest(self, spellings: Sequence[str]) -> Iterator[tuple[float, int, str]]:
        """Each name that is alike, after how much so (up to 1) and to which of the spellings."""
        shared: Counter[str] = Counter()
        for triple in _triples(spellings[0]) if len(spellings[0]) >= SHORTEST else ():
            if len(names := self._having.get(triple, ())) <= COMMON:
                shared.update(names)
        likely = sorted(shared.most_common(8 * SHORTLIST), key=lambda e: len(e[0]) / 4 - e[1])
        for name, _ in likely[:SHORTLIST]:
            at = min(range(len(spellings)), key=lambda at: abs(len(spellings[at]) - len(name)))
            if (score := SequenceMatcher(None, spellings[at], name).ratio()) >= LEAST_ALIKE:
                yield score, at, name


def _triples(name: str) -> list[str]:
    padded = f"  {name} "
    return list(dict.fromkeys(padded[at : at + 3] for at in range(len(padded) - 2)))
