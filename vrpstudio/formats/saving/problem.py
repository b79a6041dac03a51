"""Saving a problem: a table of stops or streets, and beside it what such a table cannot hold."""

from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path

from vrpstudio.formats.atomic import check_writable, write_together
from vrpstudio.formats.limits import MOST_BYTES, MOST_MATRIX_PLACES
from vrpstudio.formats.saving.companions_csv import (
    fleet_rows,
    junction_depot_rows,
    junction_rows,
    matrix_rows,
)
from vrpstudio.formats.saving.stops_csv import (
    coordinate_columns,
    holds_fleet,
    holds_travel,
    stop_rows,
    street_rows,
    unless,
)
from vrpstudio.formats.tables.preamble import preamble_of, preamble_rows
from vrpstudio.formats.tables.street_maps import with_map_cells
from vrpstudio.formats.text.source import read_source
from vrpstudio.formats.text.table import csv_bytes
from vrpstudio.model import InputError, Objective, Problem
from vrpstudio.model.validation import flaws_of, known_ids
from vrpstudio.travel import Matrix, Network, Roads


def write_problem(problem: Problem, path: Path | str) -> tuple[Path, ...]:
    """Save it so that it reads back the same, and return the files, `path` first.

    Raises InputError if a file cannot be written, or if `why_unsavable` has a reason.
    """
    path = Path(path)
    if path.suffix.lower() not in (".csv", ".txt"):
        raise InputError(f"{path.name}: stops are saved as CSV, so end the name with .csv.")
    if reason := why_unsavable(problem):
        raise InputError(f"{path.name} was not saved: {reason}.")
    check_writable(path)
    tables, earlier = _companions(problem), _earlier_companions(path)
    beside = {option: _name_beside(path, option, earlier.get(option)) for option in tables}
    options = {option: file.name for option, file in beside.items()}
    if isinstance(network := problem.travel, Network):
        options["objective"] = "" if problem.objective == Objective.COST else problem.objective
        options |= {"balance": unless(problem.balance, 0), "speed": unless(network.speed, None)}
        rows = with_map_cells(street_rows(problem, network.streets), network)
    else:
        rows = stop_rows(problem)
    if isinstance(roads := problem.travel, Roads):
        options |= {"roads": roads.source, "profile": roads.profile}
    files = {beside[option]: csv_bytes(table) for option, table in tables.items()}
    files[path] = csv_bytes([*preamble_rows(options), *rows])
    if max(map(len, files.values())) > MOST_BYTES:
        limit = f"{MOST_BYTES // 1000**2} MB"
        raise InputError(f"{path.name} was not saved: a file would pass {limit}. Split the stops.")
    write_together(files)
    return path, *beside.values()


def why_unsavable(problem: Problem) -> str | None:
    """Why `write_problem` would refuse the problem, and what to do; None if it would not."""
    travel = problem.travel
    if not (travel.streets if isinstance(travel, Network) else problem.places):
        return "there is nothing in it yet. Add a stop or a depot"
    if not problem.fleet:
        return "the fleet has no vehicles. Give it one or more"
    for vehicle in problem.fleet:
        for flaw in flaws_of(vehicle, ids=known_ids(problem)):
            return f"vehicle {vehicle.id} needs correcting: {flaw.text}"
    if isinstance(travel, Network | Roads):
        return None
    if holds_travel(problem):
        unplaced = [place for place in problem.places if place.x is None or place.y is None]
        if unplaced and coordinate_columns(problem):
            return f"{unplaced[0].label} has no coordinates. Fill them in, or delete it"
        return None
    if len(problem.places) > MOST_MATRIX_PLACES:
        limit = f"{MOST_MATRIX_PLACES:,} places"
        return f"its distances need a matrix, which holds up to {limit}. Export the routes instead"
    try:
        _ = problem.sites
    except InputError as error:
        return str(error).removesuffix(".")
    return None


def _companions(problem: Problem) -> dict[str, Iterable[Sequence[str]]]:
    """The rows for each option that names a file."""
    travel, tables = problem.travel, dict[str, Iterable[Sequence[str]]]()
    if problem.has_streets or not holds_fleet(problem):
        tables["fleet"] = fleet_rows(problem)
    if isinstance(travel, Network):
        if problem.depots:
            tables["depots"] = junction_depot_rows(problem)
        if travel.junctions:
            tables["join"] = junction_rows(travel)
    elif not holds_travel(problem):
        tables["distances"] = matrix_rows(problem, travel.distances)
        if not isinstance(travel, Matrix) or travel.duration is not None:
            tables["durations"] = matrix_rows(problem, travel.durations)
    return tables


def _earlier_companions(path: Path) -> dict[str, str]:
    try:
        return preamble_of(read_source(path))
    except InputError:
        return {}


def _name_beside(path: Path, option: str, earlier: str | None) -> Path:
    """ "monday.fleet.csv", numbered if that would overwrite a file that is not this problem's."""
    kind = "junctions" if option == "join" else option
    names = (f"{path.stem}.{kind}{f'-{n}' * (n > 1)}.csv" for n in count(1))
    return next(path.with_name(n) for n in names if n == earlier or not path.with_name(n).exists())
