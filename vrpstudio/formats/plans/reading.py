"""An earlier plan, read back from a file."""

from pathlib import Path

from vrpstudio.formats.layouts import is_solution
from vrpstudio.formats.plans.routes_reading import Stranger, read_routes_csv
from vrpstudio.formats.plans.solution import read_solution
from vrpstudio.formats.project import is_project, read_project
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.source import Source, read_source
from vrpstudio.model import Itinerary, Problem
from vrpstudio.model.words import abridged


def read_plan(
    path: Path | str, problem: Problem, lenient: bool = False, warnings: list[str] | None = None
) -> tuple[Itinerary, ...]:
    """The routes in a routes CSV, a `.sol` file or a project.

    An id that the problem lacks is an InputError or, if `lenient`, an entry in `warnings`.
    """
    if is_project(path):
        source = Source(Path(path).name, "")
        itineraries, strangers = _read_project(Path(path), source, problem)
    else:
        source = read_source(Path(path))
        read = read_solution if is_solution(source) else read_routes_csv
        itineraries, strangers = read(source, problem)
    if strangers and not lenient:
        where, what = strangers[0]
        text = f"{what} is not in the problem: correct it, or choose the plan made for these stops"
        raise source.error(text, where)
    if names := list(dict.fromkeys(stranger.what for stranger in strangers)):
        source.warnings.append(
            f"Passed over in {source.name}, as not in the problem: {abridged(names, 5)}."
        )
    if warnings is not None:
        warnings += source.warnings
    return tuple(itineraries)


def _read_project(
    path: Path, source: Source, problem: Problem
) -> tuple[list[Itinerary], list[Stranger]]:
    """The project's own problem is not used: its routes are matched to `problem` by id."""
    if (saved := read_project(path).itineraries) is None:
        raise source.error("it holds no routes: solve it and save it first")
    stops = {stop.id for stop in problem.stops}
    vehicles, depots = {v.id for v in problem.fleet}, {depot.id for depot in problem.depots}
    itineraries, strangers = list[Itinerary](), list[Stranger]()
    for at, route in enumerate(saved, 1):
        gone = [f"stop {quoted(id)}" for id in route.stops if id not in stops]
        if route.vehicle and route.vehicle not in vehicles and len(vehicles) > 1:
            gone.append(f"vehicle {quoted(route.vehicle)}")
        if route.depot and route.depot not in depots:
            gone.append(f"depot {quoted(route.depot)}")
        strangers += [Stranger(f"route {route.number or at}", what) for what in gone]
        if kept := tuple(id for id in route.stops if id in stops):
            itineraries.append(route._replace(stops=kept))
    return itineraries, strangers
