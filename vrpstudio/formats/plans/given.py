"""A plan that is given to be judged: a file, a `Plan`, or lists of ids."""

from collections.abc import Iterable, Mapping, Set
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from vrpstudio.formats.plans.matching import Call, Listed, Matcher
from vrpstudio.formats.plans.reading import accepted, match_routes, read_matched
from vrpstudio.formats.plans.solution import numbered_vehicles
from vrpstudio.formats.plans.stated_costs import Discrepancy, discrepancy
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Itinerary, Plan, Problem
from vrpstudio.model.words import abridged

ListedRoutes = Iterable[Iterable[str | int]]
_LIKE = "give a list of stop ids for each route, as in [['A', 'B'], ['C']]"


class Given(NamedTuple):
    routes: tuple[Itinerary, ...]
    warnings: list[str]
    discrepancy: Discrepancy | None
    states_cost: bool


def read_given(plan: Plan | str | PathLike[str] | ListedRoutes, problem: Problem) -> Given:
    """Raises InputError if it names anything that the problem lacks."""
    matcher, warnings = Matcher(Source("The plan", ""), problem), list[str]()
    if isinstance(plan, Plan):
        listed = match_routes(matcher, plan.itineraries, plan.problem)
    elif isinstance(plan, str | PathLike):
        matcher, listed = read_matched(Path(plan), problem)
    else:
        listed = _from_lists(matcher, plan)
    routes = accepted(matcher, listed, False, warnings)
    name, stated = matcher.source.name, matcher.stated_cost
    ids = dict.fromkeys(id for route in routes for id in route.stops)
    if excluded := [f"stop {quoted(id)}" for id in ids if problem.index[id] in problem.excluded]:
        warnings.append(f"Passed over in {name}, as excluded: {abridged(excluded, 5)}.")
    differs = discrepancy(name, stated, problem, routes) if stated else None
    return Given(routes, warnings, differs, bool(stated))


def _from_lists(matcher: Matcher, routes: ListedRoutes) -> list[Itinerary]:
    """As in a `.sol` file, a route's position is its vehicle's number."""
    if not _is_list(routes):
        raise matcher.source.error(f"it is no Plan, file or list: {_LIKE}")
    problem, itineraries = matcher.problem, list[Itinerary]()
    vehicles = numbered_vehicles(problem, "Lists of ids")
    for at, ids in enumerate(routes, 1):
        if not (calls := _calls(matcher, ids, f"route {at}")):
            continue
        if (vehicle_type := vehicles.get(at) if vehicles else problem.vehicle_types[0]) is None:
            matcher.note(f"route {at}", f"vehicle number {at}")
            continue
        calls = calls[calls[0][1] == vehicle_type.start :]
        calls = calls[:-1] if calls and calls[-1][1] == vehicle_type.end else calls
        if (route := matcher.calling_at(calls)).stops:
            vehicle, depot = vehicle_type.key
            number = len(itineraries) + 1
            itineraries.append(route._replace(vehicle=vehicle, depot=depot, number=number))
    return itineraries


def _calls(matcher: Matcher, ids: Iterable[str | int], where: str) -> list[Call]:
    if not _is_list(ids):
        raise matcher.source.error(f"it is not a list: {_LIKE}", where)
    problem, calls = matcher.problem, []
    for given in ids:
        if isinstance(given, bool) or not isinstance(given, str | Integral):
            raise matcher.source.error(f"a {type(given).__name__} is no id: {_LIKE}", where)
        if (id := str(given)) in problem.index:
            calls.append((Listed(where, id), problem.place(id)))
        else:
            matcher.note(where, f"stop {quoted(id)}")
    return calls


def _is_list(value: object) -> bool:
    """Anything that gives its items in an order that was meant."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)
