"""Read, solve and write from Python. Keywords follow the command line's options."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from numbers import Real
from os import PathLike
from pathlib import Path
from threading import Event
from typing import Any

from vrpstudio import formats, solving
from vrpstudio.formats.exports import write_export
from vrpstudio.formats.reports.styles import Style
from vrpstudio.gui import offscreen
from vrpstudio.model import InputError, Itinerary, Plan, Problem

__all__ = ["read", "solve", "write"]

AnyPath = str | PathLike[str]
DepotChoice = str | int | tuple[float, float]


def read(
    path: AnyPath,
    *,
    objective: str | None = None,
    balance: float | None = None,
    capacity: float | Iterable[float] | None = None,
    vehicles: int | None = None,
    max_distance: float | None = None,
    max_duration: float | None = None,
    open_routes: bool | None = None,
    speed: float | None = None,
    rounding: str | None = None,
    depot: DepotChoice | Iterable[DepotChoice] | None = None,
    column: Mapping[str, str] | None = None,
    sheet: str | None = None,
    where: Mapping[str, object] | None = None,
    depots: AnyPath | None = None,
    fleet: AnyPath | None = None,
    join: AnyPath | None = None,
    distances: AnyPath | None = None,
    durations: AnyPath | None = None,
    roads: AnyPath | None = None,
    profile: str | None = None,
    street: str | Iterable[str] | None = None,
    street_class: str | Iterable[str] | None = None,
    area: AnyPath | Iterable[Any] | None = None,
) -> Problem:
    """The problem in a file. What the reader had to assume is in its `warnings`.

    `capacity` is one number, or one for each load. `depot` is a row's id or name, a tuple of two
    coordinates, or a list of those. `column` maps fields to headers, and `where` headers to
    the values that rows must have. From `depots` to `durations` are the files of other tables, or
    sheets of the same workbook. `roads` is an `.osm.pbf` file or an OSRM server. Raises InputError.

    If `path` is itself an `.osm.pbf` file, `street`, `street_class` and `area` choose the streets
    to serve. An area is (lat, lon, lat, lon), a list of (lat, lon), or a GeoJSON file. Each of
    the three may be a list.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    del given["path"]
    given |= {name: tidy(given[name]) for name, tidy in _TIDIERS.items() if name in given}
    return formats.read_problem(Path(path), formats.ReadOptions(**given))


def solve(
    problem: Problem,
    *,
    algorithm: str = "auto",
    param: Mapping[str, object] | None = None,
    time: float = 10.0,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Plan | AnyPath | None = None,
    replan: str = "free",
    on_progress: Callable[[solving.Progress], None] | None = None,
    stop: Event | None = None,
) -> Plan:
    """The best plan found in `time` seconds or, if given, in that many `iterations`.

    `start` is an earlier plan, or the file of one, to continue from. Its locks hold, and `replan`
    says what else may change: anything ("free"), little ("minimal"), or no planned stop's vehicle
    ("keep"). `on_progress` is called up to ten times a second. Setting `stop` ends the search
    early. Raises InputError.
    """
    settings = solving.Settings(
        algorithm=algorithm,
        params=param or {},
        time=time,
        iterations=iterations,
        seed=seed,
        threads=threads,
        replan=replan,
    )
    if start is None and replan != solving.Replan.FREE:
        raise InputError(f"replan='{replan}' needs an earlier plan: give it as `start`.")
    problem, routes = starting_point(problem, start)
    return solving.solve(problem, settings, start=routes, on_progress=on_progress, stop=stop)


def write(
    plan: Plan | Problem,
    path: AnyPath,
    *,
    separator: str = "",
    decimal: str = ".",
    paper: str = "a4",
    anonymous: bool = False,
) -> None:
    """Export in the format of the path's extension, whole or not at all. Raises InputError.

    `separator` and `decimal` are for a routes CSV, `paper` for a PDF or a workbook, and
    `anonymous` for a VRPLIB file. A problem given alone can go to `.csv`, `.vrp` or a project.
    """
    style = Style(separator=separator, decimal=decimal, paper=paper, anonymous=anonymous)
    write_export(plan, Path(path), style, draw=offscreen.draw)


def starting_point(
    problem: Problem, start: Plan | AnyPath | None
) -> tuple[Problem, tuple[Itinerary, ...] | None]:
    """The routes to continue from, and the problem with a warning of what their file has lost."""
    if start is None:
        return problem, None
    if isinstance(start, Plan):
        return problem, start.itineraries
    warnings = list(problem.warnings)
    routes = formats.read_plan(Path(start), problem, lenient=True, warnings=warnings)
    return replace(problem, warnings=tuple(warnings)), routes


def _several(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def _texts(value: object) -> tuple[str, ...]:
    return tuple(map(str, _several(value)))


def _depots(choice: object) -> tuple[str, ...]:
    """As `--depot` would be typed, once for each depot."""
    choices = (choice,) if _is_place(choice) else _several(choice)
    return tuple(",".join(map(str, _several(one))) for one in choices)


def _areas(area: object) -> tuple[str, ...]:
    """As `--area` would be typed, once for each area."""
    parts = _several(area)
    if parts and all(isinstance(part, Real) for part in parts):
        return (",".join(map(str, parts)),)
    if parts and all(_is_place(_several(part)) for part in parts):
        return (",".join(str(number) for part in parts for number in part),)
    if parts and parts[0] is area:
        return (str(area),)
    return tuple(text for part in parts for text in _areas(part))


def _is_place(choice: object) -> bool:
    return (
        isinstance(choice, tuple)
        and len(choice) == 2
        and all(isinstance(coordinate, Real) for coordinate in choice)
    )


_TIDIERS: dict[str, Callable[[Any], tuple[Any, ...]]] = {
    "capacity": _several,
    "depot": _depots,
    "street": _texts,
    "street_class": _texts,
    "area": _areas,
}
"""For the keywords that take one value or several."""
