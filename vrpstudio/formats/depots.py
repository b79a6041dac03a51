"""Which places are depots: the ones the user names, the ones the file marks, or a likely one."""

from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import count

from vrpstudio.formats.cells import parse_number, quoted
from vrpstudio.formats.options import warned
from vrpstudio.model import Depot, InputError, Place, Problem, Stop, place_flaws
from vrpstudio.travel import Matrix


def settle_depots(problem: Problem, named: Sequence[str]) -> Problem:
    if named:
        return _named_depots(problem, named)
    if problem.depots or not problem.stops:
        return problem
    first, *others = problem.stops
    if any(first.demand) or not any(any(stop.demand) for stop in others):
        return problem
    return warned(
        with_depots(problem, [first]),
        f"No depot is marked, so the first row, {first.label}, was taken: it has no demand.",
    )


def with_depots(problem: Problem, places: Sequence[Place]) -> Problem:
    """The problem with these places as its depots, and no longer among its stops."""
    ids = {place.id for place in places}
    shared = [field.name for field in fields(Place)]
    depots = tuple(Depot(**{name: getattr(place, name) for name in shared}) for place in places)
    stops = tuple(stop for stop in problem.stops if stop.id not in ids)
    return warned(
        replace(problem, depots=depots, stops=stops),
        *(
            f"{place.label} is a depot, so its {' and '.join(unused)} will not count."
            for place in places
            if isinstance(place, Stop) and (unused := _unused_at_a_depot(place))
        ),
    )


def _unused_at_a_depot(stop: Stop) -> list[str]:
    had = {"demand": any(stop.demand), "service time": stop.service, "profit": stop.profit}
    return [name for name, value in had.items() if value]


def _named_depots(problem: Problem, named: Sequence[str]) -> Problem:
    new_ids = (id for n in count(1) if (id := f"depot {n}") not in problem.index)
    chosen: dict[str, Place] = {}
    for text in dict.fromkeys(text.strip() for text in named):
        place = _find(problem, text) or _new_depot(problem, text, next(new_ids))
        chosen[place.id] = place
    return warned(
        with_depots(problem, list(chosen.values())),
        *(
            f"The file's depot {depot.label} is left out, because another was chosen."
            for depot in problem.depots
            if depot.id not in chosen
        ),
    )


def _find(problem: Problem, text: str) -> Place | None:
    if text in problem.index:
        return problem.place(text)
    wanted = text.casefold()
    found = [p for p in problem.places if wanted and wanted in (p.id.casefold(), p.name.casefold())]
    if len(found) > 1:
        raise InputError(
            f"the depot {quoted(text)} could be {found[0].label} or {found[1].label}: give its id."
        )
    return found[0] if found else None


def _new_depot(problem: Problem, text: str, id: str) -> Depot:
    geographic = problem.travel.geographic
    try:
        first, second = (parse_number(part) for part in text.split(","))
    except ValueError:
        raise InputError(
            f"the depot {quoted(text)} is not in the file: give a row's id or name, "
            f"or a place as {'lat,lon' if geographic else 'x,y'}."
        ) from None
    if isinstance(problem.travel, Matrix):
        raise InputError(f"the matrix has no distances to a new depot at {text}: give an id.")
    depot = Depot(id, *((second, first) if geographic else (first, second)))
    for flaw in place_flaws(depot, geographic):
        raise InputError(f"the depot at {text}: {flaw.text.removesuffix('?')}.")
    return depot
