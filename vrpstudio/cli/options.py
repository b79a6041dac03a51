"""The options that commands share.

Each in `PROBLEM` is named like a field of `ReadOptions`, and each in `SEARCH` like a field of
`Settings`. A line added here reaches every command that takes the group.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click
from click import Choice, Option

from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.maps import Profile
from vrpstudio.model import InputError, Objective, Problem, needs_fleet_size, validate
from vrpstudio.travel import Rounding

# The readers and writers say what is wrong with a path, in the same words as in the window.
PATH = click.Path(path_type=Path, readable=False)


def amount(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise ValueError(f"'{text}' is not a number, 0 or more.")
    return value


def amounts(text: str) -> tuple[float, ...]:
    return tuple(amount(part) for part in text.split(","))


def whole(text: str) -> int:
    if not (text.strip().isdecimal() and float(text) <= 2**64):
        raise ValueError(f"'{text}' is not a whole number from 0 to 2^64.")
    return int(text)


def duration(text: str, bare: float = 1.0) -> float:
    """In the unit of a bare number, of which there are `bare` in a minute."""
    try:
        float(text)
    except ValueError:
        from vrpstudio.formats.text.times import parse_duration  # --help needs no readers

        minutes = parse_duration(text, None if "," in text else ".", 1 / bare)
        return amount(repr(round(minutes * bare, 9)))
    return amount(text)


def seconds(text: str) -> float:
    return duration(text, bare=60)


def _pairs(_: click.Context, option: click.Parameter, texts: Sequence[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals):
            raise click.BadParameter(f"'{text}' is not of the form {option.metavar}.")
        if pairs.setdefault(key, value) != value:
            raise click.BadParameter(f"'{key}' is given twice: keep one.")
    return pairs


def _option(
    usage: str, parse: Callable[[str], object] | click.ParamType, help: str, **more: Any
) -> Option:
    """`usage` is as the help shows it: "--speed KMH"."""
    flag, _, metavar = usage.partition(" ")
    return Option([flag], type=parse, metavar=metavar or None, help=help, **more)


_repeated = partial(_option, multiple=True)
_assignments = partial(_repeated, callback=_pairs)

PROBLEM = (
    _option(
        "--objective", Choice([*map(str, Objective)]), "Cost, unless the file implies another."
    ),
    _option("--balance SHARE", amount, "Share the work evenly: from 0 (not at all) to 1."),
    _option("--capacity Q[,Q...]", amounts, "Of a vehicle, for each load; 'inf' lifts it."),
    _option("--vehicles K", whole, "At most this many, at each depot."),
    _option("--max-distance D", amount, "Of a route."),
    _option("--max-duration T", duration, "Of a route: minutes, or such as 7:30 or 8h."),
    Option(["--open-routes"], is_flag=True, default=None, help="End routes at their last stop."),
    _option("--speed KMH", amount, "On streets, or between lat,lon places (40 unless given)."),
    _option("--rounding", Choice([*map(str, Rounding)]), "Of each leg; nearest for EUC_2D."),
    _repeated("--depot ID|A,B", str, "An id, name, junction, lat,lon or x,y. May be repeated."),
    _assignments("--column FIELD=HEADER", str, "Read a field from this column. May be repeated."),
    _option("--sheet NAME", str, "The sheet of a workbook that holds the stops."),
    _assignments("--where HEADER=VALUE", str, "Read only the rows with this. May be repeated."),
    _option("--depots FILE", PATH, "A table of depots, with their opening hours."),
    _option("--fleet FILE", PATH, "A table of vehicles, one kind to a row."),
    _option("--join FILE", PATH, "More columns for the stops, or the junctions' coordinates."),
    _option("--distances FILE", PATH, "A matrix: square, triangular, or from,to,value."),
    _option("--durations FILE", PATH, "A matrix of driving times, in the same layouts."),
    _option("--roads FILE|URL", str, "An OpenStreetMap extract (.osm.pbf), or an OSRM server."),
    _option("--profile", Choice([*map(str, Profile)]), "On roads; car unless given."),
    _repeated("--street NAME", str, "Of a map: serve this street. May be repeated."),
    _repeated("--street-class CLASS", str, "Of a map: serve residential streets, say. Likewise."),
    _repeated("--area AREA", str, "Of a map: only within LAT,LON,LAT,LON[,...] or a GeoJSON file."),
)

SEARCH = (
    _option("--algorithm NAME", str, "One of 'vrpstudio algorithms'; auto unless given."),
    _assignments("--param KEY=VALUE", str, "A parameter of the algorithm. May be repeated."),
    _option("--time SECONDS", seconds, "How long to search, or such as 5min; 10 unless given."),
    _option("--iterations N", whole, "Count iterations instead of time, for a repeatable plan."),
    _option("--seed N", whole, "Of the random choices; 0 unless given."),
    _option("--threads N", whole, "How many cores to search on."),
)

json_flag = click.option("--json", "as_json", is_flag=True, help="Print one JSON object only.")


def given(group: Sequence[Option], values: Mapping[str, Any]) -> dict[str, Any]:
    """The options of a group that the user set, by name."""
    chosen = {str(option.name): values[str(option.name)] for option in group}
    return {name: value for name, value in chosen.items() if value not in (None, (), {})}


def read_options(values: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions(**given(PROBLEM, values))


def read_complete(file: Path, values: Mapping[str, Any]) -> Problem:
    """The problem in `file`, which must lack nothing that a plan needs."""
    from vrpstudio.cli.terminal import waited  # the window shares these options, and needs no rich

    problem = waited(read_problem, file, read_options(values))
    try:
        validate(problem)
    except InputError as error:
        hint = " --depot ID chooses a row, and --depot A,B adds a place."
        if problem.depots:
            hint = " --vehicles K sets the limit." if needs_fleet_size(problem) else ""
        elif problem.has_streets:
            hint = " --depot JUNCTION chooses one."
        raise InputError(f"{file.name}: {error}{hint}") from error
    return problem
