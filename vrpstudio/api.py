"""Read, solve, check and write from Python. Keywords follow the command line's options."""

import datetime
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from inspect import Parameter, Signature
from numbers import Real
from os import PathLike
from pathlib import Path
from threading import Event
from typing import Any

from vrpstudio import formats, solving
from vrpstudio.formats.applying import over_days
from vrpstudio.formats.batch import Batch
from vrpstudio.formats.driver_files import check_shareable, driver_files
from vrpstudio.formats.exports import check_fits, format_of, write_export
from vrpstudio.formats.options import OPTIONS, several
from vrpstudio.formats.planned_days import with_days
from vrpstudio.formats.plans.given import ListedRoutes, read_given
from vrpstudio.formats.plans.histories import read_history
from vrpstudio.formats.reports.styles import Style, named_columns, parse_date
from vrpstudio.formats.text.cells import parse_limit, parse_time
from vrpstudio.formats.text.times import parse_duration
from vrpstudio.gui import offscreen
from vrpstudio.model import Horizon, InputError, Itinerary, Plan, Problem, evaluate, validate
from vrpstudio.model.logbook import history_at
from vrpstudio.solving.settings import usual_replan, usual_seconds

__all__ = ["check", "read", "solve", "write"]

AnyPath = str | PathLike[str]


def read(path: AnyPath, **options: Any) -> Problem:
    """The problem in a file. What the reader had to assume is in its `warnings`.

    `capacity` is one number, or one for each load. `depot` is a row's id or name, a tuple of two
    coordinates, or a list of those. `column` maps fields to headers, and `where` headers to
    the values that rows must have. From `depots` to `durations` are the files of other tables, or
    sheets of the same workbook. `roads` is an `.osm.pbf` file or an OSRM server. `trips`
    may be "unlimited", and `waits_from` a time such as "8:00". `setup` is the file of a set-up
    or of an earlier project. `days` is a number of them, text such as "Mon..Fri", or a list of
    weekdays or dates. Raises InputError.

    If `path` is itself an `.osm.pbf` file, `street`, `street_class` and `area` choose the streets
    to serve. An area is (lat, lon, lat, lon), a list of (lat, lon), or a GeoJSON file. Each of
    the three may be a list, as may `not_street`. `street_class` may also map classes to their
    priorities. `u_turns` is "never" or a number of metres.
    """
    _READ.bind(path, **options)  # refuses an unknown keyword, as any function does
    given = {name: value for name, value in options.items() if value is not None}
    given |= {name: tidy(given[name]) for name, tidy in _TIDIERS.items() if name in given}
    return formats.read_problem(Path(path), formats.ReadOptions(**given))


_KEYWORDS = (Parameter(name, Parameter.KEYWORD_ONLY, default=None) for name in OPTIONS)
_READ = Signature([Parameter("path", Parameter.POSITIONAL_OR_KEYWORD), *_KEYWORDS])
read.__signature__ = _READ  # type: ignore[attr-defined]


def solve(
    problem: Problem,
    *,
    algorithm: str = "auto",
    param: Mapping[str, object] | None = None,
    time: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Plan | AnyPath | None = None,
    replan: str | None = None,
    now: float | str | None = None,
    days: Horizon | int | str | Iterable[object] | None = None,
    even_days: bool | None = None,
    one_driver: bool | None = None,
    on_progress: Callable[[solving.Progress], None] | None = None,
    stop: Event | None = None,
) -> Plan:
    """The best plan found in `time` seconds or, if given, in that many `iterations`.

    `start` is an earlier plan, or the file of one, to continue from. Its locks hold, and `replan`
    says what else may change: anything ("free"), little ("minimal"), or no planned stop's vehicle
    ("keep"). `on_progress` is called a few times a second. Setting `stop` ends the search
    early. With `now`, such as "10:30", what `start` had begun by then stands. The usual `time`
    is 10 and the usual `replan` "free", but a day under way changes little and soon.
    `days`, `even_days` and `one_driver` replace the problem's own. Raises InputError.
    """
    if (days, even_days, one_driver) != (None, None, None):
        options = formats.ReadOptions(days=days, even_days=even_days, one_driver=one_driver)
        problem = over_days(with_days(problem, options), options)
    if start is None and replan not in (None, solving.Replan.FREE):
        raise InputError(f"replan='{replan}' needs an earlier plan: give it as `start`.")
    if start is None and now is not None:
        raise InputError("`now` needs the plan that is under way: give it as `start`.")
    problem, routes = starting_point(problem, start, now)
    replan = replan or usual_replan(problem)
    settings = solving.Settings(
        algorithm=algorithm,
        params=param or {},
        time=usual_seconds(problem, replan) if time is None else time,
        iterations=iterations,
        seed=seed,
        threads=threads,
        replan=replan,
    )
    return solving.solve(problem, settings, start=routes, on_progress=on_progress, stop=stop)


def check(problem: Problem, plan: Plan | AnyPath | ListedRoutes) -> Plan:
    """A given plan, with every figure and broken rule worked out afresh for this problem.

    `plan` is a Plan, the file of one, or a list of stop ids for each route. In a list, a depot's
    id between two stops is a reload. Where vehicles or depots differ, the lists count through the
    fleet, and an idle vehicle has an empty one. What was assumed or passed over is in the result's
    `problem.warnings`. Raises InputError, as for an id that the problem lacks.
    """
    validate(problem)
    given = read_given(plan, problem)
    warnings = list(given.warnings)
    if cost := given.discrepancy:
        warnings.append(cost.text + f" Give --rounding {cost.rounding}." * bool(cost.rounding))
    if warnings:
        problem = replace(problem, warnings=(*problem.warnings, *warnings))
    return evaluate(problem, given.routes)


def write(
    plan: Plan | Problem,
    path: AnyPath,
    *,
    separator: str = "",
    decimal: str = ".",
    paper: str = "a4",
    anonymous: bool = False,
    per_driver: bool = False,
    routes: Iterable[int] | None = None,
    date: datetime.date | str | None = None,
    driver_columns: Iterable[str] | None = None,
    navigator: str = "google",
    maps: bool = True,
    slot: float | str = 60,
    gpx_points: float | str = 50,
) -> list[Path]:
    """Export in the format of the path's extension, whole or not at all. Raises InputError.

    `separator` and `decimal` are for a CSV file, `paper` for a PDF or a workbook, and
    `anonymous` for a VRPLIB file. A problem given alone can go to `.csv`, `.vrp` or a project.

    `routes` are the numbers of the only routes to write. `date`, `driver_columns`, `navigator` and
    `maps` are for what drivers get. `slot` is in minutes, or such as "2 h", and `gpx_points` may
    be "unlimited". With `per_driver`, day.pdf stands for day-Anna.pdf and so on, and a file that
    fails does not cost the others. Returns the paths written.
    """
    problem = plan.problem if isinstance(plan, Plan) else plan
    style = Style(
        separator=separator,
        decimal=decimal,
        paper=paper,
        anonymous=anonymous,
        routes=None if routes is None else frozenset(routes),
        date=parse_date(date) if isinstance(date, str) else date,
        columns=None if driver_columns is None else named_columns(problem, driver_columns),
        navigator=navigator,
        maps=maps,
        slot=_number("slot", slot, parse_duration),
        gpx_points=_number("gpx_points", gpx_points, parse_limit),
    )
    files = _driver_files(plan, Path(path), style) if per_driver else {Path(path): style}
    export = partial(write_export, plan, format=format_of(Path(path)), draw=offscreen.draw)
    batch = Batch({file: partial(export, file, own) for file, own in files.items()})
    batch.write()
    return batch.written


def _driver_files(plan: Plan | Problem, path: Path, style: Style) -> dict[Path, Style]:
    if not isinstance(plan, Plan):
        raise InputError("per_driver needs routes, and there are none yet: solve first.")
    check_shareable(path, format := format_of(path))
    check_fits(format, plan.problem, style)
    return driver_files(plan, path, format, style)


def _number(keyword: str, given: float | str, parse: Callable[[str], float]) -> float:
    try:
        return parse(given) if isinstance(given, str) else given
    except ValueError as error:
        raise InputError(f"{keyword}: {error}.") from None


def starting_point(
    problem: Problem, start: Plan | AnyPath | None, now: float | str | None = None
) -> tuple[Problem, tuple[Itinerary, ...] | None]:
    """The routes to continue from, and the problem with a warning of what their file has lost.

    With `now`, the problem has the history of those routes.
    """
    if start is None:
        return problem, None
    if problem.horizon and now is not None:
        raise InputError(
            "Only one day can be under way, but several are planned: to go on from a time of day "
            "(--now), plan that day's stops alone, or open the day alone in the window."
        )
    warnings, history = list(problem.warnings), problem.history
    if isinstance(start, Plan):
        routes = start.itineraries
        history = history if now is None else history_at(start, _minutes(now))
    else:
        routes = formats.read_plan(Path(start), problem, lenient=True, warnings=warnings)
        if now is not None:
            plan = evaluate(problem, routes, hasty=True)
            history = read_history(Path(start), plan, _minutes(now), warnings)
            routes = plan.itineraries
    if history is not problem.history or tuple(warnings) != problem.warnings:
        problem = replace(problem, warnings=tuple(warnings), history=history)
    return problem, routes


def _minutes(time: float | str) -> float:
    try:
        return parse_time(time) if isinstance(time, str) else float(time)
    except ValueError as error:
        raise InputError(f"now {error}.") from None


def _depots(choice: object) -> tuple[str, ...]:
    """As `--depot` would be typed, once for each depot."""
    choices = (choice,) if _is_place(choice) else several(choice)
    return tuple(",".join(map(str, several(one))) for one in choices)


def _areas(area: object) -> tuple[str, ...]:
    """As `--area` would be typed, once for each area."""
    parts = several(area)
    if parts and all(isinstance(part, Real) for part in parts):
        return (",".join(map(str, parts)),)
    if parts and all(_is_place(several(part)) for part in parts):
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


def _classes(classes: object) -> tuple[str, ...]:
    """As `--street-class` would be typed, once for each class."""
    if isinstance(classes, Mapping):
        return tuple(f"{name}={'' if rank is None else rank}" for name, rank in classes.items())
    return several(classes)


_TIDIERS = {"depot": _depots, "area": _areas, "street_class": _classes}
