"""Edits to stops, streets and depots."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from itertools import count
from typing import TypeVar

import numpy as np

from vrpstudio.model.days import calendars
from vrpstudio.model.edits.edit import (
    Edit,
    fresh_ids,
    place_ids,
    refuse_repeated_ids,
    with_references,
    with_turns,
)
from vrpstudio.model.entities import Depot, Place, Stop, Street
from vrpstudio.model.errors import InputError
from vrpstudio.model.placements import Request
from vrpstudio.model.problem import Problem
from vrpstudio.model.units import stop_noun
from vrpstudio.model.validation import check_rows
from vrpstudio.model.words import abridged, counted

AnyPlace = TypeVar("AnyPlace", bound=Place)
MOST_NAMED = 3
MOST_PARTS = 100  # of an order; more is a slip of the units
NO_ROW = (
    "Distances come from the file's matrix, which has no row for a new place: "
    "add it to the file, with its distances, and open that again."
)


def change_places(
    problem: Problem, text: str, changed: Mapping[str, Place], added: Sequence[Place] = ()
) -> Edit:
    """Replace the places whose present ids key `changed`, and append `added`.

    A place with a new id keeps its route, its row of a matrix and its vehicles.
    """
    old = {place.id: place for place in (*problem.depots, *problem.rows)}
    changed = {id: place for id, place in changed.items() if place != old[id]}
    if not changed and not added:
        return Edit(text, problem)
    renamed = {id: place.id for id, place in changed.items() if place.id != id}
    if problem.matrix:
        if not all(place.site for place in added):
            raise InputError(NO_ROW)
        changed |= {id: replace(changed[id], site=changed[id].site or id) for id in renamed}
    check_rows(problem, (*changed.values(), *added))
    places = [*(old | changed).values(), *added]
    if renamed or added:
        is_street = isinstance(next(iter((*changed.values(), *added))), Street)
        refuse_repeated_ids(places, "street" if is_street else "stop or depot")
    notice = _not_moved(problem, [(old[id], place) for id, place in changed.items()])
    depots = tuple(place for place in places if isinstance(place, Depot))
    rows = with_turns(
        (p for p in places if isinstance(p, Stop)), {a: [b] for a, b in renamed.items()}
    )
    after = _with_rows(replace(problem, depots=depots), rows)
    after = with_references(after, "depot", renamed)
    return Edit(text, after, renamed, added=tuple(place.id for place in added), notice=notice)


def move_place(problem: Problem, id: str, x: float, y: float) -> Edit:
    if problem.has_streets:
        raise InputError("Streets and their depots lie at junctions: change those in the table.")
    place = _existing(problem, id)
    if problem.matrix:
        raise InputError(
            f"Distances come from the file's matrix, so moving {place.label} would not change them."
        )
    return change_places(problem, f"move {place.label}", {id: replace(place, x=x, y=y)})


def add_stop(problem: Problem, x: float | None = None, y: float | None = None) -> Edit:
    """With no demand, and amid the others unless told where."""
    if problem.has_streets:
        raise InputError("This job serves streets: add one in the Streets tab.")
    return _add(problem, Stop, x, y)


def add_street(problem: Problem) -> Edit:
    """A loop at the last street's end, which is no short cut until its ends are typed in."""
    junction = problem.streets[-1].end if problem.streets else "1"
    street = Street(next(fresh_ids(problem, Street)), start=junction, end=junction, length=1.0)
    return change_places(problem, f"add street {street.id}", {}, [street])


def add_depot(problem: Problem, x: float | None = None, y: float | None = None) -> Edit:
    """Amid the stops unless told where.

    Streets and a matrix know only their own sites, so there it goes to the nearest that has none.
    """
    network = problem.network
    if x is None or y is None or not (network or problem.matrix):
        return _add_depot_among(problem) if network else _add(problem, Depot, x, y)
    if network:
        return add_depot_near(problem, x, y, network.layout, network.geographic)
    spots = {
        place.site or place.id: (place.x, place.y)
        for place in problem.places
        if place.x is not None and place.y is not None
    }
    return add_depot_near(problem, x, y, spots, problem.travel.geographic)


def add_depot_near(
    problem: Problem,
    x: float,
    y: float,
    spots: Mapping[str, Sequence[float]],
    geographic: bool = False,
) -> Edit:
    """At the nearest junction or row of the matrix that has none. `spots` says where each is."""

    def gap(site: str) -> float:
        if site not in spots:
            return math.inf
        east, north = spots[site][0] - x, spots[site][1] - y
        if geographic:
            east = ((east + 180) % 360 - 180) * math.cos(math.radians(y))
        return math.hypot(east, north)

    return _add_depot_among(problem, gap)


def delete_places(problem: Problem, ids: Iterable[str]) -> Edit:
    """A deleted depot's vehicles start from the first one left, or no longer end there."""
    known = {place.id: place for place in (*problem.depots, *problem.rows)}
    if not (gone := {id for id in ids if id in known}):
        return Edit("", problem)
    depots = tuple(depot for depot in problem.depots if depot.id not in gone)
    heir = next((depot for depot in problem.bases if depot.id not in gone), None)
    fleet = tuple(
        replace(v, depot=heir.id if heir else None) if v.depot in gone else v for v in problem.fleet
    )
    left = with_references(
        replace(problem, depots=depots, fleet=fleet), "depot", dict.fromkeys(gone)
    )
    rows = (row for row in problem.rows if row.id not in gone)
    left = _with_rows(left, with_turns(rows, dict.fromkeys(gone, ())))
    noun = "place" if depots != problem.depots else stop_noun(problem)
    what, besides = known[min(gone)].label if len(gone) == 1 else counted(len(gone), noun), ""
    if heir and fleet != problem.fleet:
        besides = f"Vehicles that started there now start at {heir.label}."
    elif depots and left.fleet != fleet:
        besides = "Vehicles that ended there now return to where they start."
    return Edit(f"delete {what}", left, besides=besides)


def make_depot(problem: Problem, id: str) -> Edit:
    """Of a stop, or where a street starts. It takes over from a lone depot, and joins several."""
    depots, lone = problem.depots, len(problem.bases) == 1
    replaced = problem.bases if lone else ()
    if network := problem.network:
        junction = next((street.start for street in network.streets if street.id == id), None)
        if junction is None or any(depot.site == junction for depot in depots):
            return Edit("", problem)
        new, text = network.depot(junction), f"put a depot at junction {junction}"
        moved = {d.id: replace(d, id=new.id, site=junction) for d in replaced}
        return change_places(problem, text, moved, [] if lone else [new])
    if isinstance(place := _existing(problem, id), Depot):
        return Edit("", problem)
    at, relieved = problem.index[id], replaced
    staying = tuple(depot for depot in depots if depot not in relieved)
    stops = (*problem.stops[:at], *(_recast(d, Stop) for d in relieved), *problem.stops[at + 1 :])
    problem = replace(problem, stops=stops, depots=(*staying, _recast(place, Depot)))
    problem = with_references(problem, "depot", {depot.id: id for depot in relieved})
    return Edit(f"make {place.label} {'the' if lone or not depots else 'a'} depot", problem)


def make_tip(problem: Problem, id: str) -> Edit:
    """Of a stop, or where a street starts: a place where vehicles only tip or reload."""
    if network := problem.network:
        junction = next(street.start for street in network.streets if street.id == id)
        new = replace(network.depot(junction), reload=True)
        new = replace(new, id=next(fresh_ids(problem, Depot))) if new.id in problem.index else new
        return change_places(problem, f"put a place to reload at junction {junction}", {}, [new])
    place = _existing(problem, id)
    tip = replace(_recast(place, Depot), reload=True, service=getattr(place, "service", 0.0))
    return change_places(problem, f"make {place.label} a place to reload", {id: tip})


def set_excluded(problem: Problem, ids: Collection[str], excluded: bool) -> Edit:
    """Depots among `ids` are passed over. A pair goes as one."""
    pairs = {stop.pair for stop in problem.stops if stop.pair and stop.id in ids}
    chosen = (
        stop
        for stop in problem.stops
        if (stop.id in ids or stop.pair in pairs) and stop.excluded != excluded
    )
    changed = {stop.id: replace(stop, excluded=excluded) for stop in chosen}
    text = f"{'exclude' if excluded else 'bring back'} {counted(len(changed), stop_noun(problem))}"
    return change_places(problem, text, changed)


def set_service(problem: Problem, minutes: float) -> Edit:
    """The same for every stop."""
    timed = {stop.id: replace(stop, service=minutes) for stop in problem.stops}
    return change_places(problem, "give a service time", timed)


def split_orders(problem: Problem, ids: Collection[str]) -> Edit:
    """Replace each stop with the fewest equal parts that a vehicle can carry.

    The parts share its demand and profit. Each is a visit of its own, with the whole service time.
    """
    wanted, taken = set(ids), place_ids(problem)
    wanted |= {
        problem.stops[b].id for a, b in problem.partners.items() if problem.stops[a].id in ids
    }
    parts = {row.id: [*_parts(problem, row, taken)] for row in problem.rows if row.id in wanted}
    rows = (part for row in problem.rows for part in parts.get(row.id, [row]))
    split = _with_rows(problem, with_turns(rows, {id: [p.id for p in parts[id]] for id in parts}))
    what = problem.place(*wanted).label if len(wanted) == 1 else counted(len(wanted), "order")
    return Edit(f"split {what}", split, added=tuple(taken - place_ids(problem)))


def junctions_of(streets: Iterable[Stop]) -> set[str]:
    return {junction for street in streets for junction in street.junctions()}


def _with_rows(problem: Problem, rows: Sequence[Stop]) -> Problem:
    if tuple(rows) == problem.rows:
        return problem
    junctions = junctions_of(rows) if problem.has_streets else None
    for depot in problem.depots:
        if junctions is not None and depot.site not in junctions:
            raise InputError(
                f"No street would reach the depot at junction {depot.site}: move the depot first."
            )
    return problem.with_rows(rows)


def _existing(problem: Problem, id: str) -> Place:
    if id not in problem.index:
        raise InputError(f"{id} has just been deleted or renamed: wait until the table shows it.")
    return problem.place(id)


def _not_moved(problem: Problem, changes: Iterable[tuple[Place, Place]]) -> str:
    """What to say of places that have another address, and still their old position."""
    labels = [
        new.label
        for old, new in changes
        if new.address not in ("", old.address) and (new.x, new.y) == (old.x, old.y)
        if new.x is not None or problem.matrix
    ]
    if not labels or problem.has_streets:
        return ""
    if problem.matrix:
        why = "distances come from the file's matrix"
    elif problem.travel.extract_path:
        why = "coordinates that are given with an address are kept"
    else:
        why = (
            "there is no map (.osm.pbf) to look addresses up in. "
            "If it is wrong, drag the place or type its coordinates"
        )
    return f"The position of {abridged(labels, MOST_NAMED)} did not change: {why}."


def _add(problem: Problem, kind: type[Place], x: float | None, y: float | None) -> Edit:
    place = kind(
        next(fresh_ids(problem, kind)),
        _amid(place.x for place in problem.places) if x is None else x,
        _amid(place.y for place in problem.places) if y is None else y,
    )
    return change_places(problem, f"add {kind.__name__.lower()} {place.id}", {}, [place])


def _add_depot_among(problem: Problem, gap: Callable[[str], float] = lambda _: 0.0) -> Edit:
    """At the free junction, or else the free stop of a matrix, whose site has the least `gap`."""
    taken = {depot.site or depot.id for depot in problem.depots}
    if network := problem.network:
        free = [end for street in network.streets for end in street.junctions() if end not in taken]
        if not free:
            raise InputError("There is no junction left for a depot: add a street first.")
        depot = network.depot(min(free, key=gap))
        if network.extract_path:  # whose junctions have only numbers
            names = (s.name for s in network.streets if s.name and depot.site in s.junctions())
            best = sorted(dict.fromkeys(names), key=str.islower)  # "unnamed road" comes last
            depot = replace(depot, name=" / ".join(best[:2]))
        return change_places(problem, f"add a depot at junction {depot.site}", {}, [depot])
    stops = {site: stop for stop in problem.stops if (site := stop.site or stop.id) not in taken}
    if not stops:
        raise InputError(NO_ROW)
    stop = stops[site := min(stops, key=gap)]
    depot = Depot(next(fresh_ids(problem, Depot)), stop.x, stop.y, site=site)
    notice = (
        f"The matrix has no distances to a new place, so {depot.id} is at the nearest stop, "
        f"{stop.label}, and shares its distances."
    )
    return replace(change_places(problem, f"add depot {depot.id}", {}, [depot]), notice=notice)


def _amid(coordinates: Iterable[float | None]) -> float:
    """The median, which a stray point or the date line does not pull out to sea."""
    known = sorted(value for value in coordinates if value is not None)
    return round((known[len(known) // 2] + known[(len(known) - 1) // 2]) / 2, 6) if known else 0.0


def _recast(place: Place, kind: type[AnyPlace]) -> AnyPlace:
    return kind(**{field.name: getattr(place, field.name) for field in fields(Place)})


def _parts(problem: Problem, order: Stop, taken: set[str]) -> Iterator[Stop]:
    """Adds the parts' ids to `taken`."""
    loads = problem.whole_loads
    row = problem.index[order.id]
    request = list(Request.of(problem, row).rows)
    most = np.maximum(loads.demand[request], loads.pickup[request]).max(axis=0)
    parts = _fewest_parts(problem, problem.stops[request[0]], most.tolist())
    ids = (id for number in count(1) if (id := f"{order.id}-{number}") not in taken)
    site = (order.site or order.id) if problem.matrix else order.site
    for at, id in zip(range(parts), ids, strict=False):
        taken.add(id)
        demand, pickup = (
            tuple(((whole // parts + (at < whole % parts)) / loads.scale).tolist())
            for whole in (loads.demand[row], loads.pickup[row])
        )
        yield replace(
            order,
            id=id,
            demand=demand,
            pickup=pickup if order.pickup else (),
            pair=order.pair and f"{order.pair}-{at + 1}",
            profit=order.profit / parts,
            site=site,
        )


def _fewest_parts(problem: Problem, order: Stop, whole: list[int]) -> int:
    fleet = [vehicle for vehicle in problem.fleet if vehicle.count != 0]
    compatible = [vehicle for vehicle in fleet if order.is_compatible(vehicle)]
    if horizon := problem.horizon:
        own = calendars(problem)[problem.index[order.id]]
        on_duty = [v for v in compatible if own.within(horizon.meant_by(v.days)).is_possible]
        compatible = on_duty or compatible
    fewest = MOST_PARTS + 1
    for vehicle in compatible or fleet:
        limits = problem.whole_loads.capacity(vehicle).tolist()
        needs = [(amount, limit) for amount, limit in zip(whole, limits, strict=True) if amount]
        if all(limit for _, limit in needs):
            fewest = min(fewest, max((-(-amount // limit) for amount, limit in needs), default=1))
    if fewest > MOST_PARTS:
        raise InputError(
            f"{order.label} cannot be split into {MOST_PARTS} loads or fewer that fit a vehicle: "
            "check its demand and the vehicles' capacity."
        )
    return fewest
