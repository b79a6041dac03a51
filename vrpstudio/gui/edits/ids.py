"""What every edit needs: the open problem, and ids that are each a row's own."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from itertools import count
from typing import TypeVar

from vrpstudio.gui.document import Document, streets_of
from vrpstudio.model import Depot, InputError, Place, Problem, Street, Vehicle

Row = TypeVar("Row", Place, Vehicle)
NUMBERED = re.compile(r"(.*?)([0-9]{1,18})", re.DOTALL)


def problem_of(document: Document) -> Problem:
    """With any edits that still wait for the roads."""
    if document.latest is None:
        raise InputError("There is nothing to edit yet: open a file first.")
    return document.latest


def place_of(document: Document, id: str) -> Place:
    if id not in (problem := problem_of(document)).index:
        raise InputError(f"{id} has just been deleted or renamed: wait until the table shows it.")
    return problem.place(id)


def rebased(changed: Row, shown: Row, latest: Row) -> Row:
    """A row on show lacks the edits in the backlog, which changing it must not take back."""
    names = (field.name for field in fields(changed))
    news = {name: new for name in names if (new := getattr(changed, name)) != getattr(shown, name)}
    return replace(latest, **news)


def place_ids(problem: Problem) -> set[str]:
    return {*problem.index, *(street.id for street in streets_of(problem))}


def fresh_ids(problem: Problem, kind: type[Place | Vehicle]) -> Iterator[str]:
    """Unused ids that carry on the pattern of the last row of a kind: C007, then C008."""
    rows: dict[type, Sequence[Place | Vehicle]] = {
        Depot: problem.depots,
        Street: streets_of(problem),
        Vehicle: problem.fleet,
    }
    peers = rows.get(kind, problem.stops)
    if last := NUMBERED.fullmatch(peers[-1].id if peers else ""):
        prefix, width = last[1], len(last[2])
    else:
        prefix, width = {Depot: "D", Vehicle: "V"}.get(kind, ""), 1
    taken = [peer.id for peer in peers] if kind is Vehicle else place_ids(problem)
    numbered = filter(None, map(NUMBERED.fullmatch, taken))
    highest = max((int(match[2]) for match in numbered if match[1] == prefix), default=0)
    return (f"{prefix}{number:0{width}d}" for number in count(highest + 1))


def refuse_repeated_ids(rows: Iterable[Place | Vehicle], noun: str) -> None:
    for id, times in Counter(row.id for row in rows).most_common(1):
        if times > 1:
            raise InputError(f"Another {noun} has the id '{id}': give each its own.")


def edit_renaming(
    document: Document, text: str, problem: Problem, renamed: Mapping[str, str], notice: str = ""
) -> None:
    """An edit after which the places with new ids are still on their routes, and still chosen."""
    selection = document.selection
    document.edit(text, problem, renamed, notice=notice)
    chosen = frozenset(renamed.get(id, id) for id in selection.places)
    document.select(replace(selection, places=chosen))
