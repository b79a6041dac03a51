"""Edits to the streets of a street job, required or not."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from vrpstudio.gui.document import Document, streets_of
from vrpstudio.gui.edits.ids import edit_renaming, fresh_ids, problem_of, refuse_repeated_ids
from vrpstudio.model import InputError, Problem, Street, place_flaws
from vrpstudio.travel import with_streets


def change_streets(
    document: Document,
    text: str,
    changed: Mapping[str, Street],
    added: Sequence[Street] = (),
    clock_times: bool = False,
) -> None:
    """Replace the streets whose present ids key `changed`, and append `added`."""
    problem = problem_of(document)
    streets = (*(changed.get(street.id, street) for street in streets_of(problem)), *added)
    if streets == streets_of(problem):
        return
    for street in (*changed.values(), *added):
        for flaw in place_flaws(street, problem.travel.geographic):
            raise InputError(f"Street {street.label}: {flaw.text}.")
    refuse_repeated_ids((*streets, *problem.depots), "street")
    renamed = {id: street.id for id, street in changed.items() if street.id != id}
    problem = replace(problem, clock_times=problem.clock_times or clock_times)
    edit_renaming(document, text, restreeted(problem, streets), renamed)


def add_street(document: Document) -> str:
    """Add a loop at the last street's end, which is no short cut until its ends are typed in."""
    problem = problem_of(document)
    streets = streets_of(problem)
    junction = streets[-1].end if streets else "1"
    street = Street(next(fresh_ids(problem, Street)), start=junction, end=junction, length=1.0)
    change_streets(document, f"add street {street.id}", {}, [street])
    return street.id


def junctions_of(streets: Sequence[Street]) -> set[str]:
    return {junction for street in streets for junction in (street.start, street.end)}


def restreeted(problem: Problem, streets: Sequence[Street]) -> Problem:
    """The problem on other streets. Raises InputError if that leaves a depot on none."""
    junctions = junctions_of(streets)
    for depot in problem.depots:
        if depot.site not in junctions:
            raise InputError(
                f"No street would reach the depot at junction {depot.site}: move the depot first."
            )
    return with_streets(problem, tuple(streets))
