"""A fleet's skills: listed in one column, or ticked in a column each."""

from collections.abc import Mapping, Sequence

from vrpstudio.formats.text.cells import BLANKS, NO, YES
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.vocabulary import phrase
from vrpstudio.model import Problem


def ticked_skills(problem: Problem, table: Table, column: Mapping[str, int]) -> dict[int, str]:
    """The columns of yes and no that are headed by a skill that some stop needs."""
    needed, ticks = _needed(problem), YES | NO | BLANKS
    return {
        at: skill
        for at in table.columns_besides(column.values())
        if (skill := needed.get(phrase(table.headers[at]).removeprefix("has ")))
        and ticks.issuperset(map(str.casefold, table.cells(at)))
    }


def read_skills(
    problem: Problem,
    table: Table,
    listed: Sequence[frozenset[str] | None] | None,
    ticked: Mapping[int, str],
) -> list[frozenset[str]]:
    """Each row's, spelt as the stops spell them: "Tail lift" meets a need for "tail-lift"."""
    spellings = {skill for stop in problem.stops for skill in stop.skills}
    skills = []
    for row, names in zip(table.rows, listed or [None] * len(table.rows), strict=True):
        own = {*(names or ()), *(s for at, s in ticked.items() if row.cells[at].casefold() in YES)}
        alike = {_plain(skill) for skill in own}
        needed = {skill for skill in spellings if _plain(skill) in alike}
        skills.append(frozenset(needed | {s for s in own if _plain(s) not in map(_plain, needed)}))
    return skills


def _needed(problem: Problem) -> dict[str, str]:
    return {phrase(skill): skill for stop in problem.stops for skill in stop.skills}


def _plain(skill: str) -> str:
    """Other marks count: a licence C+ is not a licence C."""
    return skill.casefold().replace("-", " ").replace("_", " ")
