"""An earlier plan read back from a file, and known values to measure plans against."""

from collections.abc import Sequence
from pathlib import Path

from vrpstudio.formats.layouts import is_solution
from vrpstudio.formats.limits import MOST_PLAN_ROWS
from vrpstudio.formats.plans.days import ListedDay, day_numbers
from vrpstudio.formats.plans.json_reading import read_json
from vrpstudio.formats.plans.matching import Matcher
from vrpstudio.formats.plans.routes_reading import read_routes_csv, routes_sheet
from vrpstudio.formats.plans.solution import read_solution
from vrpstudio.formats.project import is_project, read_project
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.geojson_points import is_json
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.workbook import Workbook, load
from vrpstudio.model import Itinerary, Problem
from vrpstudio.model.days import horizon_of
from vrpstudio.model.words import abridged

# Each in order of preference.


def read_plan(
    path: Path | str, problem: Problem, lenient: bool = False, warnings: list[str] | None = None
) -> tuple[Itinerary, ...]:
    """The routes in a routes CSV, a plan's JSON, a `.sol` file or a project.

    An id that the problem lacks is an InputError or, if `lenient`, an entry in `warnings`.
    """
    matcher, itineraries = read_matched(Path(path), problem)
    return accepted(matcher, itineraries, lenient, warnings)


def read_matched(path: Path, problem: Problem) -> tuple[Matcher, list[Itinerary]]:
    """The routes of any plan, with a record of what did not match the problem."""
    if is_project(path):
        matcher, project = Matcher(Source(path.name, ""), problem), read_project(path)
        if project.itineraries is None:
            raise matcher.source.error("it holds no routes: solve it and save it first")
        return matcher, match_routes(matcher, project.itineraries, project.problem)
    if isinstance(content := load(path, MOST_PLAN_ROWS), Workbook):
        sheet = routes_sheet(content)
        matcher = Matcher(sheet.source, problem, sheet=sheet)
        return matcher, read_routes_csv(matcher)
    read = read_solution if is_solution(content) else read_routes_csv
    matcher = Matcher(content, problem)
    return matcher, (read_json if is_json(content) else read)(matcher)


def accepted(
    matcher: Matcher, itineraries: Sequence[Itinerary], lenient: bool, warnings: list[str] | None
) -> tuple[Itinerary, ...]:
    """What did not match is refused, or else told of."""
    source = matcher.source
    if matcher.strangers and not lenient:
        where, what = matcher.strangers[0]
        text = f"{what} is not in the problem: correct it, or choose the plan made for these stops"
        raise source.error(text, where)
    for why, found in (
        ("not in the problem", (what for _, what in matcher.strangers)),
        ("a reload that is neither between two stops nor a last tip", matcher.idle_reloads),
    ):
        if names := list(dict.fromkeys(found)):
            source.warnings.append(f"Passed over in {source.name}, as {why}: {abridged(names, 5)}.")
    if warnings is not None:
        warnings += source.warnings
    return tuple(itinerary for itinerary in itineraries if itinerary.stops)


def match_routes(
    matcher: Matcher, saved: Sequence[Itinerary], made_for: Problem
) -> list[Itinerary]:
    """Routes of another problem, matched to today's by id."""
    problem, name, itineraries = matcher.problem, matcher.source.name, []
    stops = {stop.id for stop in problem.stops}
    vehicles, depots = {v.id for v in problem.fleet}, {depot.id for depot in problem.depots}
    if problem.horizon and len(problem.horizon) > 1 and not made_for.horizon:
        matcher.source.warnings.append(
            f"{name} plans one day, so its routes were put on {problem.horizon.name(1)}."
        )
    names = horizon_of(made_for).days
    listed = [
        ListedDay(f"route {r.number or at}", str(r.day), "".join(names[r.day - 1 : r.day]))
        for at, r in enumerate(saved, 1)
    ]
    for route, (where, *_), day in zip(saved, listed, day_numbers(matcher, listed), strict=True):
        gone = [f"stop {quoted(id)}" for id in route.stops if id not in stops]
        if route.vehicle and route.vehicle not in vehicles and len(vehicles) > 1:
            gone.append(f"vehicle {quoted(route.vehicle)}")
        called = filter(None, (route.depot, *dict(route.reloads).values()))
        gone += [f"depot {quoted(id)}" for id in called if id not in depots]
        for what in gone:
            matcher.note(where, what)
        route = route._replace(reloads=tuple(each for each in route.reloads if each[1] in depots))
        itineraries.append(route.keeping(stops.intersection(route.stops))._replace(day=day))
    return itineraries
