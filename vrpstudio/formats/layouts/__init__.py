"""The file layouts of the published benchmarks, and telling them apart."""

import re
from collections.abc import Callable

from vrpstudio.formats.layouts import classic, pairs, street_layouts, vrplib, waste
from vrpstudio.formats.text.sizes import lines_of
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Problem

HEAD_LETTERS, VRPLIB_LETTERS = 4000, 5000
ROUTE_LINE = re.compile(r"Route\s*#?\s*(\d{1,12})\s*:(.*)", re.IGNORECASE)
"""Of a `.sol` file."""
_SOLUTION_HEADING = re.compile(r"Cost:?\s+[\d.]+\s*|Instance [Nn]ame *:.*")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?", re.IGNORECASE)
_SPANISH = re.compile(r"(?:^|[\r\n])[ \t]*(?:ARISTAS_REQ|NOMBRE)[ \t]*:")
_ENGLISH = re.compile(r"(?:^|[\r\n])[ \t]*REQUIRED EDGES[ \t]*:")
_SOLOMON = re.compile(r"(?:^|[\r\n])[ \t]*VEHICLES?\s+NUMBER[\s\d:]+CAPACITY\b", re.IGNORECASE)
_TEAM = re.compile(r"\s*n[\s;]+\S+\s+m[\s;]+\S+\s+tmax\b", re.IGNORECASE)
_SARTORI = re.compile(r"[\r\n][ \t]*ROUTE-TIME[ \t]*:")
_KIM = re.compile(r'\s*[\d.]+[ \t"]*//.*Stop_ID', re.DOTALL)
_VRPLIB = re.compile(
    r"(?im:(?:^|\r)[ \t]*(?:DIMENSION[ \t]*[:=]?[ \t]*\d+|\w+_SECTION[ \t:]*)[ \t]*(?:\r|$))"
    r"|\A\s*NAME\s*:.*\s+[A-Z_]+\s*:"
)


def reader_for(source: Source) -> Callable[[Source], Problem] | None:
    """None if the file is in none of the layouts."""
    head = source.text[:HEAD_LETTERS]
    shape = _shape(head)
    layouts = (
        (_SPANISH.search(head), street_layouts.read_spanish_streets),
        (_ENGLISH.search(head), street_layouts.read_english_streets),
        (shape == [1, 1, 4], street_layouts.read_numeric_streets),
        (_SOLOMON.search(head), classic.read_solomon),
        (_SARTORI.search(head), pairs.read_sartori),
        (_KIM.match(head), waste.read_kim),
        (shape[:2] == [3, 9], pairs.read_li_lim),
        (_VRPLIB.search(source.text[:VRPLIB_LETTERS]), vrplib.read_vrplib),
        (shape in ([4, 2, 3], [4, 2]), classic.read_orlib),
        (shape[:2] == [4, 2] and (shape[-1] == 2 or shape[-1] >= 5), classic.read_cordeau),
        (shape[:2] == [2, 3], classic.read_orienteering),
        (_TEAM.match(head), classic.read_team_orienteering),
    )
    return next((read for fits, read in layouts if fits), None)


def is_solution(source: Source) -> bool:
    first = source.text.lstrip()[:200].splitlines()[0]
    return bool(ROUTE_LINE.match(first) or _SOLUTION_HEADING.fullmatch(first))


def _shape(head: str) -> list[int]:
    """How many words each of the first three lines has. Empty unless the first is all numbers."""
    lines = [words for words in map(str.split, lines_of(head)) if words and words[0][0] != "#"]
    numeric = lines and all(map(_NUMBER.fullmatch, lines[0]))
    return [len(words) for words in lines[:3]] if numeric else []
