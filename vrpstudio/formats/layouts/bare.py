"""What the layouts of bare numbers share: they are told apart by shape, and promise counts."""

import re
from collections.abc import Sequence

from vrpstudio.formats.layouts.keywords import Line
from vrpstudio.formats.limits import MOST_PLACES
from vrpstudio.formats.text.sizes import lines_of, past
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Place, flaws_of

HEAD_LETTERS = 4000
CUT_SHORT = "or fetch the file again if cut short"
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?", re.IGNORECASE)


def shape(source: Source) -> list[int]:
    """How many words each of the first three lines has. Empty unless the first is all numbers."""
    lines = (line.split() for line in lines_of(source.text[:HEAD_LETTERS]))
    head = [words for words in lines if words and not words[0].startswith("#")][:3]
    numeric = head and all(map(_NUMBER.fullmatch, head[0]))
    return [len(words) for words in head] if numeric else []


def whole(source: Source, line: Line, name: str, value: float, least: int = 0) -> int:
    if value < least or value % 1:
        text = f"{name} {value:g} must be a whole number, {least} or more"
        raise source.error(text, f"line {line.number}")
    return int(value)


def check_promise(source: Source, line: Line, promised: float, found: int, noun: str) -> None:
    """A count is only ever compared with what follows, so an absurd one costs nothing."""
    if promised != found:
        raise source.error(
            f"it promises {promised:,.15g} {noun}, but {found:,} follow: "
            f"correct the number, {CUT_SHORT}",
            f"line {line.number}",
        )


def check_size(source: Source, lines: Sequence[Line], noun: str = "places") -> None:
    if len(lines) > MOST_PLACES:
        raise source.error(past(MOST_PLACES, noun))


def check_places(source: Source, lines: Sequence[Line], places: Sequence[Place]) -> None:
    """Refuse a repeated id or an impossible value, by the line that it came from."""
    seen: dict[str, int] = {}
    for line, place in zip(lines, places, strict=True):
        where = f"line {line.number}"
        if earlier := seen.get(place.id):
            text = f"number {place.id} is also on line {earlier}: give each its own"
            raise source.error(text, where)
        seen[place.id] = line.number
        for flaw in flaws_of(place, geographic=False):
            raise source.error(flaw.text, where)
