"""The syntax of the benchmarks' files: lines of numbers, `KEY : value` lines, and sections."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from vrpstudio.formats.limits import MOST_PLACES, MOST_VALUES
from vrpstudio.formats.text.cells import parse_number, quoted
from vrpstudio.formats.text.sizes import has_too_many_values, lines_of, pieces
from vrpstudio.formats.text.source import Source
from vrpstudio.model import InputError, Place, flaws_of
from vrpstudio.model.fields import LARGEST
from vrpstudio.model.travel import Floats

HEADING_LINES = 50
CUT_SHORT = "or fetch the file again if cut short"
UNSUPPORTED = "is not supported: delete it if the plan can do without it"
_KEYWORD = re.compile(r"([A-Za-z][A-Za-z0-9_]*(?:-[A-Z]+)?)\s*[:=]?\s*(.*)")


class Line(NamedTuple):
    source: Source
    number: int
    text: str

    def error(self, text: str) -> InputError:
        return self.source.error(text, f"line {self.number}")

    def numbers(self, *names: str) -> list[float]:
        """It must hold one for each name."""
        return list(rows_in([self], names)[0].tolist())

    def whole(self, name: str, value: float, least: int = 0) -> int:
        if value < least or value % 1:
            raise self.error(f"{name} {value:g} must be a whole number, {least} or more")
        return int(value)

    def check_promise(self, promised: float, found: int, noun: str) -> None:
        """A count is only ever compared with what follows, so an absurd one costs nothing."""
        if promised != found:
            text = f"it promises {promised:,.15g} {noun}, but {found:,} follow"
            raise self.error(f"{text}: correct the number, {CUT_SHORT}")


@dataclass
class Keywords:
    source: Source
    keys: dict[str, Line] = field(default_factory=dict)
    """The value of each key, sections' names and EOF included."""
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def add(self, key: str, line: Line, value: str, may_repeat: bool = False) -> None:
        if key in self.keys and not may_repeat:
            raise line.error(f"{key} is also on line {self.keys[key].number}: keep one")
        self.keys[key] = line._replace(text=value)

    def line(self, key: str) -> Line:
        if key not in self.keys:
            raise self.source.error(f"{key} is missing: add it, {CUT_SHORT}")
        return self.keys[key]

    def text(self, key: str) -> str:
        return self.keys[key].text if key in self.keys else ""

    def error(self, text: str, key: str) -> InputError:
        return self.keys.get(key, self.source).error(text)

    def choice(self, key: str, choices: Collection[str], default: str | None = None) -> str:
        """The first word of the key's value, which must be one of `choices`."""
        if key not in self.keys and default is not None:
            return default
        word = (self.line(key).text.upper().split() or [""])[0]
        if word not in choices:
            text = f"{key} {quoted(word)} is not supported: use one of {', '.join(choices)}"
            raise self.error(text, key)
        return word

    def amount(self, key: str, default: float | None = None) -> float:
        if key not in self.keys and default is not None:
            return default
        line = self.line(key)
        try:
            value = parse_number(line.text)
        except ValueError as error:
            raise line.error(f"{key} {error}: correct it") from None
        if not 0 <= value <= LARGEST:
            raise line.error(f"{key} {value:g} must be between 0 and {LARGEST:g}")
        return value

    def count(self, key: str, default: int | None = None, least: int = 1) -> int:
        if key not in self.keys and default is not None:
            return default
        return self.line(key).whole(key, self.amount(key), least)

    def section(self, name: str) -> list[Line]:
        self.line(name)  # refuses one that is missing
        return self.sections[name]


def read_keywords(
    source: Source,
    keys: Collection[str],
    sections: Collection[str],
    check: Callable[[Keywords], None],
) -> Keywords:
    """Split a file into its parts. A key or section that is not listed is refused by name.

    `check` sees the keys so far before each section is read, and may refuse the file.
    """
    file, section = Keywords(source), None
    for line in each_line(source):
        if "EOF" in file.keys:
            raise line.error("there is more after EOF: delete one or other")
        match = _KEYWORD.fullmatch(line.text)
        if not match:
            if section is None:
                text = f"{quoted(line.text)} is in no section: put the section's name above it"
                raise line.error(text)
            section.append(line)
            continue
        key = match[1].upper()
        if key not in keys and key not in sections and key != "EOF":
            raise line.error(f"{quoted(match[1])} {UNSUPPORTED}")
        file.add(key, line, match[2].strip('"'), may_repeat=key == "COMMENT")
        section = None
        if key in sections:
            check(file)
            section = file.sections[key] = [file.keys[key]] if match[2] else []
    return file


def each_line(source: Source) -> Iterator[Line]:
    """The lines that are neither blank nor # comments, trimmed."""
    if has_too_many_values(source.text, " "):
        raise source.too_large(MOST_VALUES, "numbers")
    lines = enumerate(map(str.strip, lines_of(source.text)), 1)
    return (Line(source, number, text) for number, text in lines if text and text[0] != "#")


def numbered_lines(source: Source, noun: str = "places") -> list[Line]:
    """Of a layout that has a heading, and then a line for each of `noun`."""
    lines = list(islice(each_line(source), MOST_PLACES + HEADING_LINES + 1))
    if len(lines) > MOST_PLACES + HEADING_LINES:
        raise source.too_large(MOST_PLACES, noun)
    return lines


def numbers_in(lines: Sequence[Line]) -> Floats:
    """Every number on the lines, in order."""
    if (numbers := _floats("\n".join(line.text for line in lines))) is not None:
        return numbers
    line = next(line for line in lines if _floats(line.text) is None)
    word = next(word for word in line.text.split() if _floats(word) is None)
    raise line.error(f"{quoted(word)} is not a number: correct it")


def rows_in(
    lines: Sequence[Line], names: Sequence[str], signed: Collection[str] = ("x", "y")
) -> Floats:
    """A row for each line, which must hold one number for each of `names`."""
    for line in lines:
        if (found := len(line.text.split())) != len(names):
            text = f"it should hold {len(names)} numbers ({', '.join(names)}), but has {found}"
            raise line.error(f"{text}: correct it, {CUT_SHORT}")
    rows = numbers_in(lines).reshape(-1, len(names))
    least = np.array([-LARGEST if name in signed else 0 for name in names])
    for row, at in np.argwhere((rows < least) | (rows > LARGEST))[:1]:
        fault = "negative: use 0 or more" if rows[row, at] < 0 == least[at] else "too large"
        raise lines[row].error(f"{names[at]} {rows[row, at]:g} is {fault}")
    return rows


def check_places(lines: Sequence[Line], places: Sequence[Place], geographic: bool = False) -> None:
    """Refuse a repeated id or an impossible value, by the line that it came from."""
    seen: dict[str, int] = {}
    for line, place in zip(lines, places, strict=True):
        if earlier := seen.get(place.id):
            raise line.error(f"number {place.id} is also on line {earlier}: give each its own")
        seen[place.id] = line.number
        for flaw in flaws_of(place, geographic):
            raise line.error(flaw.text.removesuffix("?"))


def _floats(text: str) -> Floats | None:
    try:
        numbers = np.concatenate([[], *(np.array(piece.split(), float) for piece in pieces(text))])
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() and "_" not in text else None
