"""Edits to stops and depots. On a street job they pass to the streets, or say why they cannot."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import TypeVar

from vrpstudio.gui.document import Document, streets_of
from vrpstudio.gui.edits.fleet import reposted
from vrpstudio.gui.edits.ids import (
    edit_renaming,
    fresh_ids,
    place_of,
    problem_of,
    rebased,
    refuse_repeated_ids,
)
from vrpstudio.gui.edits.streets import restreeted
from vrpstudio.model import Depot, InputError, Place, Problem, Stop, place_flaws
from vrpstudio.model.words import abridged, counted
from vrpstudio.travel import Matrix, Network, extract_of

AnyPlace = TypeVar("AnyPlace", bound=Place)
MOST_NAMED = 3


def move_place(document: Document, id: str, x: float, y: float) -> None:
    problem = problem_of(document)
    if problem.has_streets:
        raise InputError("Streets and their depots lie at junctions: change those in the table.")
    place = place_of(document, id)
    if isinstance(problem.travel, Matrix):
        raise InputError(
            f"Distances come from the file's matrix, so moving {place.label} would not change them."
        )
    change_places(document, f"move {place.label}", {id: replace(place, x=x, y=y)})


def add_stop(document: Document, x: float | None = None, y: float | None = None) -> str:
    """Add a stop with no demand, amid the others unless told where, and return its id."""
    if problem_of(document).has_streets:
        raise InputError("This job serves streets: add one in the Streets tab.")
    return _add(document, Stop, x, y)


def add_depot(document: Document, x: float | None = None, y: float | None = None) -> str:
    """Add a depot, amid the stops unless told where, and return its id."""
    if isinstance(travel := problem_of(document).travel, Network):
        return _add_junction_depot(document, travel, x, y)
    return _add(document, Depot, x, y)


def delete_places(document: Document, ids: Iterable[str]) -> str | None:
    """Delete stops, streets and depots, and say what became of those depots' vehicles.

    They start from the first depot left, and one that ended at a deleted depot returns home.
    """
    problem = problem_of(document)
    known = {place.id: place for place in (*problem.places, *streets_of(problem))}
    gone = {id for id in ids if id in known}
    if not gone:
        return None
    depots = tuple(depot for depot in problem.depots if depot.id not in gone)
    heir = depots[0].id if depots else None
    fleet = reposted(problem.fleet, dict.fromkeys(gone, heir), dict.fromkeys(gone))
    left = replace(problem, depots=depots, fleet=fleet)
    if problem.has_streets:
        left = restreeted(left, [street for street in streets_of(problem) if street.id not in gone])
    else:
        left = replace(left, stops=tuple(stop for stop in problem.stops if stop.id not in gone))
    noun = "place" if depots != problem.depots else "street" if problem.has_streets else "stop"
    what = known[min(gone)].label if len(gone) == 1 else counted(len(gone), noun)
    document.edit(f"delete {what}", left)
    if depots and any(vehicle.depot in gone for vehicle in problem.fleet):
        return f"Vehicles that started there now start at {depots[0].label}."
    if depots and fleet != problem.fleet:
        return "Vehicles that ended there now return to where they start."
    return None


def make_depot(document: Document, id: str) -> None:
    """Turn a stop into a depot. It swaps roles with a lone depot, and joins several."""
    problem = problem_of(document)
    if isinstance(problem.travel, Network):
        _make_junction_depot(document, problem.travel, id)
        return
    place, at = place_of(document, id), problem.index[id]
    if isinstance(place, Depot):
        return
    staying, relieved = ((), problem.depots) if len(problem.depots) == 1 else (problem.depots, ())
    stops = (*problem.stops[:at], *(_recast(d, Stop) for d in relieved), *problem.stops[at + 1 :])
    heirs = {depot.id: id for depot in relieved}
    problem = replace(
        problem,
        stops=stops,
        depots=(*staying, _recast(place, Depot)),
        fleet=reposted(problem.fleet, heirs, heirs),
    )
    document.edit(f"make {place.label} {'a' if staying else 'the'} depot", problem)


def change_places(
    document: Document,
    text: str,
    changed: Mapping[str, Place],
    added: Sequence[Place] = (),
    clock_times: bool = False,
) -> None:
    """Replace the places whose present ids key `changed`, and append `added`.

    A place with a new id keeps its route, its row of a matrix, its vehicles and its selection.
    """
    problem = problem_of(document)
    if document.backlog.edits:
        changed = {id: _rebased(document, id, place) for id, place in changed.items()}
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
        refuse_repeated_ids(places, "stop or depot")
    notice = _not_moved(problem, changed)
    problem = replace(
        problem,
        stops=tuple(place for place in places if isinstance(place, Stop)),
        depots=tuple(place for place in places if isinstance(place, Depot)),
        fleet=reposted(problem.fleet, renamed, renamed),
        clock_times=problem.clock_times or clock_times,
    )
    edit_renaming(document, text, problem, renamed, notice)


def _not_moved(problem: Problem, changed: Mapping[str, Place]) -> str:
    """What to say of places that have another address, and still their old position."""
    pairs = ((problem.place(id), place) for id, place in changed.items())
    labels = [
        new.label
        for old, new in pairs
        if new.address not in ("", old.address) and (new.x, new.y) == (old.x, old.y)
        if new.x is not None or isinstance(problem.travel, Matrix)
    ]
    if not labels or problem.has_streets:
        return ""
    if isinstance(problem.travel, Matrix):
        why = "distances come from the file's matrix"
    elif extract_of(problem):
        why = "coordinates that are given with an address are kept"
    else:
        why = (
            "there is no map (.osm.pbf) to look addresses up in. "
            "If it is wrong, drag the place or type its coordinates"
        )
    return f"The position of {abridged(labels, MOST_NAMED)} did not change: {why}."


def _rebased(document: Document, id: str, changed: Place) -> Place:
    latest, problem = place_of(document, id), document.problem
    shown = problem.place(id) if problem and id in problem.index else latest
    if not type(shown) is type(latest) is type(changed):
        raise InputError(f"{latest.label} has just changed role: wait until the table shows it.")
    return rebased(changed, shown, latest)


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


def _add_junction_depot(
    document: Document, network: Network, x: float | None, y: float | None
) -> str:
    """At the free junction nearest to a spot, or else at the first."""
    taken = {depot.site for depot in problem_of(document).depots}
    free = [j for street in network.streets for j in (street.start, street.end) if j not in taken]
    if not free:
        raise InputError("There is no junction left for a depot: add a street first.")
    if x is not None and y is not None:
        free.sort(key=lambda junction: math.dist(network.layout[junction], (x, y)))
    depot = network.depot(free[0])
    change_places(document, f"add a depot at junction {depot.site}", {}, [depot])
    return depot.id


def _make_junction_depot(document: Document, network: Network, id: str) -> None:
    """A lone depot moves to where a street starts. Several are joined by a new one."""
    depots = problem_of(document).depots
    junction = next((street.start for street in network.streets if street.id == id), None)
    if junction is None or any(depot.site == junction for depot in depots):
        return
    new, text = network.depot(junction), f"put a depot at junction {junction}"
    if len(depots) == 1:
        change_places(document, text, {depots[0].id: replace(depots[0], id=new.id, site=junction)})
    else:
        change_places(document, text, {}, [new])
