"""The syntax of VRPLIB and TSPLIB files: `KEY : value` lines, and sections of numbers."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from vrpstudio.formats.limits import MOST_PLACES, MOST_VALUES
from vrpstudio.formats.text.cells import parse_number, quoted
from vrpstudio.formats.text.sizes import has_too_many_values, lines_of, past, pieces
from vrpstudio.formats.text.source import Source
from vrpstudio.model import InputError
from vrpstudio.model.fields import LARGEST
from vrpstudio.model.travel import Floats

HEADING_LINES = 50
_KEYWORD = re.compile(r"([A-Za-z][A-Za-z0-9_]*)\s*[:=]?\s*(.*)")


class Line(NamedTuple):
    number: int
    text: str


@dataclass
class Keywords:
    source: Source
    keys: dict[str, Line] = field(default_factory=dict)
    """The value of each key, sections' names and EOF included."""
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def error(self, text: str, key: str) -> InputError:
        return self.source.error(text, f"line {self.keys[key].number}" if key in self.keys else "")

    def missing(self, key: str) -> InputError:
        return self.source.error(f"{key} is missing: add it, or fetch the file again if cut short")

    def choice(self, key: str, choices: Collection[str], default: str | None = None) -> str:
        """The first word of the key's value, which must be one of `choices`."""
        if key not in self.keys:
            if default is None:
                raise self.missing(key)
            return default
        word = (self.keys[key].text.upper().split() or [""])[0]
        if word not in choices:
            text = f"{key} {quoted(word)} is not supported: use one of {', '.join(choices)}"
            raise self.error(text, key)
        return word

    def amount(self, key: str, default: float) -> float:
        if key not in self.keys:
            return default
        try:
            value = parse_number(self.keys[key].text)
        except ValueError as error:
            raise self.error(f"{key} {error}: correct it", key) from None
        if not 0 <= value <= LARGEST:
            raise self.error(f"{key} {value:g} must be between 0 and {LARGEST:g}", key)
        return value

    def count(self, key: str) -> int | None:
        value = self.amount(key, 1)
        if value < 1 or value % 1:
            raise self.error(f"{key} {value:g} must be a whole number, 1 or more", key)
        return int(value) if key in self.keys else None

    def section(self, name: str) -> list[Line]:
        if name not in self.sections:
            raise self.missing(name)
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
            raise source.error(
                "there is more after EOF: delete one or other", f"line {line.number}"
            )
        match = _KEYWORD.fullmatch(line.text)
        if not match:
            if section is None:
                text = f"{quoted(line.text)} is in no section: put the section's name above it"
                raise source.error(text, f"line {line.number}")
            section.append(line)
            continue
        key = match[1].upper()
        if key not in keys and key not in sections and key != "EOF":
            text = f"{quoted(match[1])} is not supported: delete it if the plan can do without it"
            raise source.error(text, f"line {line.number}")
        if key in file.keys and key != "COMMENT":
            text = f"{key} is also on line {file.keys[key].number}: keep one"
            raise source.error(text, f"line {line.number}")
        file.keys[key], section = Line(line.number, match[2].strip('"')), None
        if key in sections:
            check(file)
            section = file.sections[key] = [file.keys[key]] if match[2] else []
    return file


def each_line(source: Source) -> Iterator[Line]:
    """The lines that are neither blank nor # comments, trimmed."""
    if has_too_many_values(source.text, " "):
        raise source.error(past(MOST_VALUES, "numbers"))
    lines = enumerate(map(str.strip, lines_of(source.text)), 1)
    return (Line(number, text) for number, text in lines if text and text[0] != "#")


def numbered_lines(source: Source, noun: str = "places") -> list[Line]:
    """Of a layout that has a heading, and then a line for each of `noun`."""
    lines = list(islice(each_line(source), MOST_PLACES + HEADING_LINES + 1))
    if len(lines) > MOST_PLACES + HEADING_LINES:
        raise source.error(past(MOST_PLACES, noun))
    return lines


def numbers_in(source: Source, lines: Sequence[Line]) -> Floats:
    """Every number on the lines, in order."""
    if (numbers := _floats("\n".join(line.text for line in lines))) is not None:
        return numbers
    line = next(line for line in lines if _floats(line.text) is None)
    word = next(word for word in line.text.split() if _floats(word) is None)
    raise source.error(f"{quoted(word)} is not a number: correct it", f"line {line.number}")


def rows_in(source: Source, lines: Sequence[Line], names: Sequence[str]) -> Floats:
    """A row for each line, which must hold one number for each of `names`."""
    for line in lines:
        if (found := len(line.text.split())) != len(names):
            raise source.error(
                f"it should hold {len(names)} numbers ({', '.join(names)}), but has {found}: "
                "correct it, or fetch the file again if cut short",
                f"line {line.number}",
            )
    rows = numbers_in(source, lines).reshape(-1, len(names))
    least = np.array([-LARGEST if name in ("x", "y") else 0 for name in names])
    for row, at in np.argwhere((rows < least) | (rows > LARGEST))[:1]:
        fault = "negative: use 0 or more" if rows[row, at] < 0 == least[at] else "too large"
        raise source.error(f"{names[at]} {rows[row, at]:g} is {fault}", f"line {lines[row].number}")
    return rows


def _floats(text: str) -> Floats | None:
    try:
        numbers = np.concatenate([[], *(np.array(piece.split(), float) for piece in pieces(text))])
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() and "_" not in text else None
