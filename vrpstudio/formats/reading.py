"""A file to a problem. The format is told from the content, never from the name."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from vrpstudio.formats import cordeau, orienteering, orlib, solomon, street_layouts, vrplib
from vrpstudio.formats.columns import count_fields
from vrpstudio.formats.depots import settle_depots
from vrpstudio.formats.options import ReadOptions, apply_options
from vrpstudio.formats.solution import is_solution
from vrpstudio.formats.source import Source, read_source
from vrpstudio.formats.stops_table import problem_from_table
from vrpstudio.formats.street_columns import count_street_fields, is_street_table
from vrpstudio.formats.streets import streets_from_table, with_street_clock
from vrpstudio.formats.table import read_table
from vrpstudio.model import InputError, Problem

LAYOUTS = (
    (street_layouts.is_spanish_streets, street_layouts.read_spanish_streets),
    (street_layouts.is_english_streets, street_layouts.read_english_streets),
    (street_layouts.is_numeric_streets, street_layouts.read_numeric_streets),
    (solomon.is_solomon, solomon.read_solomon),
    (vrplib.is_vrplib, vrplib.read_vrplib),
    (orlib.is_orlib, orlib.read_orlib),
    (cordeau.is_cordeau, cordeau.read_cordeau),
    (orienteering.is_orienteering, orienteering.read_orienteering),
    (orienteering.is_team_orienteering, orienteering.read_team_orienteering),
)
"""Each format's test and its reader. What none of them claims is read as a table."""

NO_OPTIONS = ReadOptions()
HOLDS_ROUTES = "it holds routes: open the file of stops that they were made for"


def read_problem(path: Path | str, options: ReadOptions = NO_OPTIONS) -> Problem:
    """The problem in a file, which may lack a depot or coordinates. Raises InputError."""
    source = read_source(Path(path))
    problem = _read(source, options)
    try:
        problem = with_street_clock(apply_options(settle_depots(problem, options.depot), options))
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None
    warnings = (*source.warnings, *problem.warnings, *_unlimited_loads(problem, options))
    return replace(problem, name=problem.name or Path(path).stem, warnings=warnings)


def _read(source: Source, options: ReadOptions) -> Problem:
    if is_solution(source):
        raise source.error(HOLDS_ROUTES)
    for claims, read in LAYOUTS:
        if claims(source):
            if options.column:
                source.warnings.append("The choice of columns is not used: this is not a table.")
            return read(source)
    return _read_table(source, options)


def _read_table(source: Source, options: ReadOptions) -> Problem:
    def recognise(cells: Sequence[str]) -> int:
        return max(count(cells, options.column) for count in (count_fields, count_street_fields))

    table = read_table(source, recognise)
    if {"route", "sequence", "leg_distance"} <= set(table.headers):
        raise source.error(HOLDS_ROUTES)
    read = streets_from_table if is_street_table(table, options.column) else problem_from_table
    return read(table, options)


def _unlimited_loads(problem: Problem, options: ReadOptions) -> list[str]:
    return [
        f"No capacity is given{f' for {name}' if name else ''}, so a vehicle carries any amount."
        for dimension, name in enumerate(problem.loads)
        if dimension >= len(options.capacity or ())
        and all(vehicle.limit(dimension) == math.inf for vehicle in problem.fleet)
        and any(stop.amount(dimension) for stop in problem.stops)
    ]


def read_text(text: str) -> Problem:
    return settle_depots(_read(Source("Pasted rows", text), NO_OPTIONS), ())
