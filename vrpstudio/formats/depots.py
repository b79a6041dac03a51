"""Which places are depots: the ones the user names, the ones the file marks, or a likely one."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from difflib import get_close_matches
from itertools import count

import numpy as np

from vrpstudio.formats.headers.claims import is_called_depot, mentions_depot
from vrpstudio.formats.text.cells import parse_number, quoted
from vrpstudio.formats.warning import warned
from vrpstudio.maps.sphere import metres_between
from vrpstudio.model import Depot, InputError, Place, Problem, Stop, flaws_of
from vrpstudio.model.notices import Notice, Topic
from vrpstudio.travel import Globe, Network

JUNCTION_METRES = 200  # a place further than this from every junction names none
MOST_BY_NAME = 5  # more rows than this with such names are customers


def settle_depots(problem: Problem, named: Sequence[str], needed: bool = True) -> Problem:
    """A depot is not `needed` if every vehicle has a home."""
    if network := problem.network:
        return _at_junctions(problem, network, named) if named else problem
    if named:
        return _named_depots(problem, named)
    if len(problem.depots) > len(problem.tips) or not problem.stops:
        return problem
    idle = rows_without_demand(problem)
    if called := _called_depots(problem, idle):
        names = " and ".join(place.label for place in called)
        notice = Notice(Topic.DEPOT_BY_NAME, len(called) > 1, place=names)
        return warned(with_depots(problem, called), notice)
    if not needed:
        return problem
    if idle and idle[0] is problem.stops[0]:
        notice = Notice(Topic.DEPOT_BY_ROW, len(idle) > 1, place=idle[0].label)
        return warned(with_depots(problem, idle[:1]), notice)
    if len(idle) == 1:
        return warned(problem, Notice(Topic.NO_DEPOT, place=idle[0].label))
    return problem


def rows_without_demand(problem: Problem) -> list[Stop]:
    """None, unless other rows have some."""
    idle = [stop for stop in problem.stops if not _has_goods(stop)]
    return idle if len(idle) < len(problem.stops) else []


def _has_goods(stop: Stop) -> bool:
    return any(stop.demand) or any(stop.pickup) or bool(stop.pair)


def _called_depots(problem: Problem, idle: Sequence[Stop]) -> list[Stop]:
    """A customer may have such a word in its name, but then it also has a demand."""
    if not problem.is_from_table:
        return []
    loaded = any(map(_has_goods, problem.stops))
    stops, test = (idle, mentions_depot) if loaded else (problem.stops, is_called_depot)
    called = [stop for stop in stops if test(stop.name) or test(stop.id)]
    return called if len(called) <= MOST_BY_NAME and len(called) < len(problem.stops) else []


def with_depots(problem: Problem, places: Sequence[Place]) -> Problem:
    """The problem with these places as its depots, and no longer among its stops.

    It keeps its tips and homes.
    """
    ids, notices = {place.id for place in places}, list[str]()
    depots = [as_depot(place, notices.append) for place in places]
    depots += [d for d in problem.depots if (d.reload or d.home_of) and d.id not in ids]
    stops = tuple(stop for stop in problem.stops if stop.id not in ids)
    return warned(replace(problem, depots=tuple(depots), stops=stops), *notices)


def as_depot(place: Place, warn: Callable[[str], None], reload: bool = False) -> Depot:
    """It has one window, from the first opening to the last closing."""
    if isinstance(place, Depot):
        return place
    assert isinstance(place, Stop)
    had = {
        "demand": any(place.demand),
        "pickup": any(place.pickup),
        "service time": place.service and not reload,
        "profit": place.profit,
        "visits": place.visits != 1,
        "choice of days": place.days,
        "closing between windows": place.further_windows,
    }
    if needs := " and ".join(name for name, value in had.items() if value):
        warn(Notice(Topic.DEPOT_HAS_NEEDS, place=place.label, needs=needs))
    shared = {field.name: getattr(place, field.name) for field in fields(Place)}
    shared["window_end"] = place.closes
    return Depot(**shared, reload=reload, service=place.service if reload else 0.0)


def _at_junctions(problem: Problem, network: Network, named: Sequence[str]) -> Problem:
    labels = dict.fromkeys(_junction(network, text.strip()) for text in named)
    had = {depot.site: depot for depot in problem.depots if not depot.reload}
    depots = [had.get(label) or network.depot(label) for label in labels]
    return _instead_of(problem, replace(problem, depots=with_tips_apart([*depots, *problem.tips])))


def with_tips_apart(depots: Sequence[Depot]) -> tuple[Depot, ...]:
    """A tip that shares a depot's junction needs an id of its own."""
    taken = {depot.id for depot in depots if not depot.reload}
    return tuple(
        replace(d, id=f"reload {d.site}") if d.reload and d.id in taken else d for d in depots
    )


def _junction(network: Network, text: str) -> str:
    labels = network.graph.labels
    if text in labels:
        return text
    wanted = (text.casefold(), text.casefold().removeprefix("junction "))
    if len(found := [label for label in labels if label.casefold() in wanted]) == 1:
        return found[0]
    if network.geographic and network.has_coordinates and (near := _nearest(network, text)):
        return near
    example = (found or get_close_matches(text, labels, n=1) or labels)[0]
    raise InputError(
        f"the depot {quoted(text)} is not a junction: give one at which a street starts or ends, "
        f"such as {quoted(example)}."
    )


def _nearest(network: Network, text: str) -> str | None:
    """The junction at a place written as "lat,lon"."""
    try:
        lat, lon = (parse_number(part) for part in text.split(","))
    except ValueError:
        return None
    labels = network.graph.labels
    points = np.array([network.junctions[label] for label in labels])
    metres = metres_between(points, np.array([lon, lat]))
    return labels[metres.argmin()] if metres.min() <= JUNCTION_METRES else None


def _named_depots(problem: Problem, named: Sequence[str]) -> Problem:
    new_ids = (id for n in count(1) if (id := f"depot {n}") not in problem.index)
    chosen: dict[str, Place] = {}
    for text in dict.fromkeys(text.strip() for text in named):
        place = _find(problem, text) or _new_depot(problem, text, next(new_ids))
        chosen[place.id] = place
    if any(place.x is not None for place in chosen.values()):
        problem = with_addresses_on_globe(problem)
    starts = [
        replace(p, reload=False, service=0.0, home_of="") if isinstance(p, Depot) else p
        for p in chosen.values()
    ]
    return _instead_of(problem, with_depots(problem, starts))


def with_addresses_on_globe(problem: Problem) -> Problem:
    """Stops that have only addresses are on the globe, once a depot or a home has its degrees."""
    if problem.awaiting and not problem.travel.geographic:
        return replace(problem, travel=Globe(), clock_times=True)
    return problem


def _instead_of(before: Problem, after: Problem) -> Problem:
    """`after`, with a warning for each depot that it has lost, and without that one's vehicles."""
    kept = {depot.id for depot in after.depots}
    based = [vehicle for vehicle in after.fleet if vehicle.depot in (None, *kept)]
    fleet = [
        vehicle if vehicle.end_depot in kept else replace(vehicle, end_depot=None)
        for vehicle in based or [replace(vehicle, depot=None) for vehicle in after.fleet]
    ]
    lost = (depot.label for depot in before.depots if depot.id not in kept)
    notes = (f"The file's depot {label} is left out, because another was chosen." for label in lost)
    return warned(replace(after, fleet=tuple(fleet)), *notes)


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
    by_address = bool(problem.awaiting)
    geographic = problem.travel.geographic or by_address
    try:
        first, second = (parse_number(part) for part in text.split(","))
    except ValueError:
        # Among coordinates, words without a house number are more likely a mistyped name.
        numbered = geographic and any(map(str.isdigit, text)) and not is_called_depot(text)
        if (by_address or numbered) and any(map(str.isalpha, text)) and len(text.split()) > 1:
            return Depot(id, address=text)
        raise InputError(
            f"the depot {quoted(text)} is not in the file: give a row's id or name, "
            f"or a place as {'lat,lon' if geographic else 'x,y'}."
        ) from None
    if problem.matrix:
        raise InputError(f"the matrix has no distances to a new depot at {text}: give an id.")
    depot = Depot(id, *((second, first) if geographic else (first, second)))
    for flaw in flaws_of(depot, geographic):
        raise InputError(f"the depot at {text}: {flaw.text.removesuffix('?')}.")
    return depot
