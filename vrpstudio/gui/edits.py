"""The edits that tables and canvas share.

Each is one undoable step, or raises InputError with the reason and changes nothing.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from itertools import count
from typing import TypeVar

from vrpstudio.gui.document import Document
from vrpstudio.model import Depot, InputError, Place, Problem, Stop, Vehicle, place_flaws
from vrpstudio.model.words import counted
from vrpstudio.travel import Matrix

AnyPlace = TypeVar("AnyPlace", bound=Place)
NUMBERED = re.compile(r"(.*?)([0-9]{1,18})", re.DOTALL)


def move_place(document: Document, id: str, x: float, y: float) -> None:
    problem = problem_of(document)
    place = problem.place(id)
    if isinstance(problem.travel, Matrix):
        raise InputError(
            f"Distances come from the file's matrix, so moving {place.label} would not change them."
        )
    change_places(document, f"move {place.label}", {id: replace(place, x=x, y=y)})


def add_stop(document: Document, x: float | None = None, y: float | None = None) -> str:
    """Add a stop with no demand, amid the others unless told where, and return its id."""
    return _add(document, Stop, x, y)


def add_depot(document: Document, x: float | None = None, y: float | None = None) -> str:
    """Add a depot, amid the stops unless told where, and return its id."""
    return _add(document, Depot, x, y)


def delete_places(document: Document, ids: Iterable[str]) -> None:
    """Vehicles that started at a deleted depot move to the first one left."""
    problem = problem_of(document)
    gone = {id for id in ids if id in problem.index}
    if not gone:
        return
    stops = tuple(stop for stop in problem.stops if stop.id not in gone)
    depots = tuple(depot for depot in problem.depots if depot.id not in gone)
    heir = depots[0].id if depots else None
    fleet = _reposted(problem.fleet, dict.fromkeys(gone, heir), dict.fromkeys(gone))
    if len(gone) == 1:
        what = problem.place(*gone).label
    else:
        what = counted(len(gone), "stop" if len(depots) == len(problem.depots) else "place")
    document.edit(f"delete {what}", replace(problem, stops=stops, depots=depots, fleet=fleet))


def make_depot(document: Document, id: str) -> None:
    """Turn a stop into a depot. It swaps roles with a lone depot, and joins several."""
    problem = problem_of(document)
    place, at = problem.place(id), problem.index[id]
    if isinstance(place, Depot):
        return
    staying, relieved = ((), problem.depots) if len(problem.depots) == 1 else (problem.depots, ())
    stops = (*problem.stops[:at], *(_recast(d, Stop) for d in relieved), *problem.stops[at + 1 :])
    heirs = {depot.id: id for depot in relieved}
    problem = replace(
        problem,
        stops=stops,
        depots=(*staying, _recast(place, Depot)),
        fleet=_reposted(problem.fleet, heirs, heirs),
    )
    document.edit(f"make {place.label} {'a' if staying else 'the'} depot", problem)


def change_places(
    document: Document, text: str, changed: Mapping[str, Place], added: Sequence[Place] = ()
) -> None:
    """Replace the places whose present ids key `changed`, and append `added`.

    A place with a new id keeps its route, its row of a matrix, its vehicles and its selection.
    """
    problem = problem_of(document)
    changed = {id: place for id, place in changed.items() if place != problem.place(id)}
    if not changed and not added:
        return
    renamed = {id: place.id for id, place in changed.items() if place.id != id}
    if isinstance(problem.travel, Matrix):
        if added:
            raise InputError(
                "Distances come from the file's matrix, which has no row for a new place: "
                "add it to the file, with its distances, and open that again."
            )
        changed |= {id: replace(changed[id], site=changed[id].site or id) for id in renamed}
    for place in (*changed.values(), *added):
        for flaw in place_flaws(place, problem.travel.geographic):
            raise InputError(f"{type(place).__name__} {place.label}: {flaw.text}.")
    places = [*(changed.get(place.id, place) for place in problem.places), *added]
    if renamed or added:
        _refuse_repeated_ids(places)
    problem = replace(
        problem,
        stops=tuple(place for place in places if isinstance(place, Stop)),
        depots=tuple(place for place in places if isinstance(place, Depot)),
        fleet=_reposted(problem.fleet, renamed, renamed),
    )
    selection = document.selection
    document.edit(text, problem, renamed)
    chosen = frozenset(renamed.get(id, id) for id in selection.places)
    document.select(replace(selection, places=chosen))


def fresh_ids(problem: Problem, kind: type[Place]) -> Iterator[str]:
    """Unused ids that carry on the pattern of the last stop or depot: C007, then C008."""
    peers = problem.depots if kind is Depot else problem.stops
    if last := NUMBERED.fullmatch(peers[-1].id if peers else ""):
        prefix, width = last[1], len(last[2])
    else:
        prefix, width = "D" if kind is Depot else "", 1
    numbered = filter(None, map(NUMBERED.fullmatch, problem.index))
    highest = max((int(match[2]) for match in numbered if match[1] == prefix), default=0)
    return (f"{prefix}{number:0{width}d}" for number in count(highest + 1))


def problem_of(document: Document) -> Problem:
    if document.problem is None:
        raise InputError("There is nothing to edit yet: open a file first.")
    return document.problem


def _add(document: Document, kind: type[Place], x: float | None, y: float | None) -> str:
    problem = problem_of(document)
    place = kind(
        next(fresh_ids(problem, kind)),
        _amid(place.x for place in problem.places) if x is None else x,
        _amid(place.y for place in problem.places) if y is None else y,
    )
    change_places(document, f"add {kind.__name__.lower()} {place.id}", {}, [place])
    return place.id


def _amid(coordinates: Iterable[float | None]) -> float:
    """The median, which a stray point or the date line does not pull out to sea."""
    known = sorted(value for value in coordinates if value is not None)
    return round((known[len(known) // 2] + known[(len(known) - 1) // 2]) / 2, 6) if known else 0.0


def _recast(place: Place, kind: type[AnyPlace]) -> AnyPlace:
    return kind(**{field.name: getattr(place, field.name) for field in fields(Place)})


def _reposted(
    fleet: Iterable[Vehicle], starts: Mapping[str, str | None], ends: Mapping[str, str | None]
) -> tuple[Vehicle, ...]:
    """The fleet, with the depots it starts from and ends at replaced."""
    return tuple(
        replace(
            vehicle,
            depot=starts.get(vehicle.depot or "", vehicle.depot),
            end_depot=ends.get(vehicle.end_depot or "", vehicle.end_depot),
        )
        for vehicle in fleet
    )


def _refuse_repeated_ids(places: Iterable[Place]) -> None:
    for id, times in Counter(place.id for place in places).most_common(1):
        if times > 1:
            raise InputError(f"Another stop or depot has the id '{id}': give each its own.")
