"""Opening a day's file into a set-up. The file wins wherever it has a value."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from itertools import count
from pathlib import Path
from statistics import mode
from typing import Any

from vrpstudio.formats.depots import rows_without_demand
from vrpstudio.formats.options import OF_DAYS, ReadOptions
from vrpstudio.formats.setups.files import read_setup
from vrpstudio.formats.setups.matching import Match, matches, position_of
from vrpstudio.formats.tables.preamble import usable_map
from vrpstudio.formats.tables.shifts import with_night_windows
from vrpstudio.formats.warning import warned
from vrpstudio.model import InputError, Itinerary, Problem, Stop, Vehicle
from vrpstudio.model.edits.edit import with_references
from vrpstudio.model.plan import FleetUse
from vrpstudio.model.setup import KnownPlace, Setup
from vrpstudio.model.units import time_span
from vrpstudio.model.words import MINUTES_A_DAY, abridged
from vrpstudio.travel import Globe
from vrpstudio.travel.roads import is_server

SETTINGS = "objective", "balance", "tidy", "backhauls_last", "waits_from", *OF_DAYS
MOST_NAMED = 3


def with_setup_options(options: ReadOptions, headers: Sequence[str]) -> ReadOptions:
    """With the set-up read from its file, and with its map and the roles that fit these headers."""
    if options.setup is None:
        return options
    setup = options.setup if isinstance(options.setup, Setup) else read_setup(options.setup)
    roles = {field: header for field, header in setup.roles.items() if header in ("", *headers)}
    seen = {*dict(setup.base.columns).values(), *setup.base.extra_columns}
    is_same_table = len(roles) == len(setup.roles) and 2 * len(seen & {*headers}) >= len(seen)
    options = replace(
        options, setup=setup, column=options.column or (roles if is_same_table else {})
    )
    if options.days is None:
        options = replace(options, days=setup.base.horizon)
    if (roads := setup.base.roads) and options.roads is None and not options.has_matrix:
        try:
            source = (
                roads.source
                if roads.may_connect and is_server(roads.source)
                else usable_map(roads.source, Path())
            )
        except InputError as error:
            raise InputError(f"The set-up {setup.name}: ", *error.parts, ".") from None
        options = replace(options, roads=source, profile=options.profile or roads.profile)
    return options


def with_setup(problem: Problem, options: ReadOptions) -> Problem:
    if not isinstance(setup := options.setup, Setup):
        return problem
    if problem.has_streets:
        raise InputError("a set-up is for stops, and these are streets: open the file without it.")
    base, read = setup.base, dict(problem.columns)
    blank = Problem(depots=(), stops=(), travel=problem.travel)
    unset = [n for n in SETTINGS if n not in read and getattr(problem, n) == getattr(blank, n)]
    settings: dict[str, Any] = {name: getattr(base, name) for name in unset}
    problem = replace(_with_travel(problem, setup), **settings)
    problem = _with_known_places(problem, setup.places)
    problem, base = _with_depots(problem, base, bool(options.depot))
    if options.fleet is not None:
        return problem
    problem, notices = _with_fleet(problem, base), list[str]()
    if any(MINUTES_A_DAY < vehicle.shift_end < math.inf for vehicle in problem.fleet):
        problem = with_night_windows(problem, notices.append)
    return warned(problem, *notices)


def moved(problem: Problem, setup: Setup) -> list[tuple[Stop, KnownPlace]]:
    """The known customers whose address is another today."""
    return _moves(zip(problem.stops, matches(problem, setup.places), strict=True))


def _moves(found: Iterable[tuple[Stop, Match | None]]) -> list[tuple[Stop, KnownPlace]]:
    return [(stop, match.place) for stop, match in found if match and match.has_moved]


def moves_text(moves: Sequence[tuple[Stop, KnownPlace]]) -> str:
    told = [f"{stop.label} is at {stop.address}, not {was.address}" for stop, was in moves]
    count = "An address has" if len(moves) == 1 else f"{len(moves):,} addresses have"
    return f"{count} changed: {abridged(told, 1)}."


def usual_routes(problem: Problem, setup: Setup) -> list[Itinerary]:
    """Each known customer on the route that last served them, as far as the fleet still has it."""
    if problem.horizon:  # a set-up does not know on which days
        return []
    turns: dict[tuple[str, str, int], list[tuple[int, str]]] = {}
    for stop, match in zip(problem.stops, matches(problem, setup.places), strict=True):
        if match and match.is_customer and match.place.driver and not stop.excluded:
            turns.setdefault(match.place.driver, []).append((match.place.turn, stop.id))
    routes = list[Itinerary]()
    for (vehicle, depot, number), stops in sorted(turns.items(), key=lambda each: -len(each[1])):
        vehicle_type = problem.vehicle_type_of.get((vehicle, depot))
        if vehicle_type and FleetUse(routes).spare(vehicle_type) > 0:
            is_taken = any(route.number == number for route in routes)
            ids = tuple(id for _, id in sorted(stops))
            routes.append(Itinerary(ids, vehicle, depot, None if is_taken else number))
    return routes


def _with_travel(problem: Problem, setup: Setup) -> Problem:
    """Roads are put on last, by the options."""
    base, placed = setup.base, any(stop.has_position for stop in problem.stops)
    if problem.matrix:
        return problem
    is_on_map = any(depot.has_position for depot in base.depots)
    if placed and is_on_map and problem.travel.geographic != base.travel.geographic:
        kinds = "x and y", "latitudes and longitudes"
        raise InputError(
            f"it has {kinds[problem.travel.geographic]}, but the set-up {setup.name} has "
            f"{kinds[base.travel.geographic]}: head its columns alike."
        )
    travel = Globe() if base.roads else base.travel
    if placed and not (is_on_map or base.matrix):
        travel = problem.travel
    return replace(problem, travel=travel, clock_times=problem.clock_times or base.clock_times)


def _with_known_places(problem: Problem, places: Sequence[KnownPlace]) -> Problem:
    found = matches(problem, places)
    notes = (match.place.notes for match in found if match and match.is_customer)
    headers = (
        header for each in notes for header, _ in each if header not in problem.extra_columns
    )
    columns = *problem.extra_columns, *dict.fromkeys(headers)
    pairs = list(zip(problem.stops, found, strict=True))
    stops = [_as_known(stop, match, columns) if match else stop for stop, match in pairs]
    timed = [
        new.label
        for old, new in zip(problem.stops, stops, strict=True)
        if (old.windows, old.service) != (new.windows, new.service)
    ]
    problem = replace(problem, stops=tuple(stops), extra_columns=columns)
    if timed:
        text = "The file gives no hours or service time for {}, so the usual ones are used."
        problem = warned(problem, text.format(abridged(timed, MOST_NAMED)))
    if any(new.service and not old.service for (old, _), new in zip(pairs, stops, strict=True)):
        problem = _with_usual_service(problem, found, places)
    if moves := _moves(pairs):
        problem = warned(problem, moves_text(moves))
    return problem


def _with_usual_service(
    problem: Problem, found: Sequence[Match | None], places: Sequence[KnownPlace]
) -> Problem:
    """Where service times come from the set-up, a new customer gets the commonest."""
    new = {
        stop.id: stop.label
        for stop, match in zip(problem.stops, found, strict=True)
        if not (stop.service or (match and match.is_customer))
    }
    if not new:
        return problem
    usual = mode(place.service for place in places if place.service)
    stops = tuple(replace(s, service=usual) if s.id in new else s for s in problem.stops)
    who = abridged([*new.values()], MOST_NAMED)
    text = f"New, and so given the commonest service time, {time_span(problem, usual)}: {who}."
    return warned(replace(problem, stops=stops), text)


def _as_known(stop: Stop, match: Match, columns: Sequence[str]) -> Stop:
    """Nothing that was known of an old address holds at a new one."""
    place = match.place
    if match.has_moved:
        return stop
    if place.position and position_of(stop) in (None, place.misplaced):
        stop = replace(stop, x=place.position[0], y=place.position[1])
    stop = replace(stop, address=place.address or stop.address)
    if not match.is_customer:
        return stop
    if not (stop.has_window or stop.further_windows):
        (opens, closes), *further = place.windows or KnownPlace().windows
        stop = replace(stop, window_start=opens, window_end=closes, further_windows=tuple(further))
    cells, notes = [*stop.extra, *[""] * (len(columns) - len(stop.extra))], dict(place.notes)
    extra = tuple(
        cell or notes.get(header, "") for header, cell in zip(columns, cells, strict=True)
    )
    service = stop.service or place.service
    return replace(stop, name=stop.name or place.name, service=service, extra=extra)


def _with_depots(problem: Problem, base: Problem, is_named: bool) -> tuple[Problem, Problem]:
    """Also `base`, whose fleet follows any depot that gave way to one of today's rows."""
    own = {depot.id for depot in problem.depots}
    brings_own = is_named or bool(problem.bases)
    wanted = [d for d in base.depots if d.id not in own and not (brings_own and d in base.bases)]
    idle = {
        stop.id for stop in rows_without_demand(problem) or problem.stops if not any(stop.demand)
    }
    rows = {(d.id, d.name) for d in wanted if d.id in idle}
    stops = tuple(stop for stop in problem.stops if (stop.id, stop.name) not in rows)
    taken = own | {stop.id for stop in stops}
    free = (id for n in count(1) if (id := f"depot {n}") not in taken and id not in base.index)
    new_ids: dict[str, str | None] = {d.id: None for d in base.depots if d.id not in own}
    new_ids |= {d.id: next(free) if d.id in taken else d.id for d in wanted}
    depots = [replace(d, id=new_ids[d.id] or "", extra=()) for d in wanted]
    headers = problem.depot_columns or base.depot_columns
    problem = replace(
        problem, stops=stops, depots=(*problem.depots, *depots), depot_columns=headers
    )
    return problem, with_references(base, "depot", new_ids)


def _with_fleet(problem: Problem, base: Problem) -> Problem:
    """What columns of the stops say of the vehicles holds for every row."""
    given, blank = problem.fleet[0], Vehicle()
    names = (each.name for each in fields(Vehicle) if each.name not in ("id", "capacity"))
    today = {name: new for name in names if (new := getattr(given, name)) != getattr(blank, name)}
    if len(base.fleet) > 1:
        today.pop("count", None)
    fleet = (
        replace(each, capacity=tuple(_capacities(each, base, problem)), **today)
        for each in base.fleet
    )
    return replace(problem, fleet=tuple(fleet), fleet_columns=base.fleet_columns)


def _capacities(vehicle: Vehicle, base: Problem, problem: Problem) -> Iterator[float]:
    """Loads are matched by name. A lone one with no name stands for the other's lone one."""
    is_lone = len(base.loads) == len(problem.loads) == 1 and not all(base.loads + problem.loads)
    for at, name in enumerate(problem.loads):
        if (given := problem.fleet[0].limit(at)) < math.inf and len(base.fleet) == 1:
            yield given
        elif is_lone or name in base.loads:
            yield vehicle.limit(0 if is_lone else base.loads.index(name))
        else:
            yield given
