"""The files that may accompany a problem's own, and how each joins the open work."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from vrpstudio import formats
from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.osm.roads import on_other_roads, on_straight_lines
from vrpstudio.formats.reading import amended
from vrpstudio.model import InputError, Problem
from vrpstudio.model.validation import flaws_of, known_ids


class Companion(NamedTuple):
    option: str
    """Its field of `ReadOptions`."""
    title: str


FLEET = Companion("fleet", "Vehicles")
DEPOTS = Companion("depots", "Depots")
DISTANCES = Companion("distances", "Distances")
DURATIONS = Companion("durations", "Durations")
COLUMNS = Companion("join", "More columns for the stops")
JUNCTIONS = Companion("join", "Coordinates of the junctions")
KEPT = "fleet", "objective", "balance", "tidy", "backhauls_last", "waits_from", "clock_times"
"""What stays as the planner has set it, when the stops' file is read again."""
ORDER_CAVEAT = (
    "If the matrix has no ids, its rows are taken as the depots and then the stops, "
    "in the order they were read or added."
)


class Reading(NamedTuple):
    """A problem as files gave it, and how to read it again."""

    problem: Problem
    path: Path
    options: ReadOptions


def companions_for(problem: Problem) -> tuple[Companion, ...]:
    if problem.has_streets:
        return FLEET, DEPOTS, JUNCTIONS
    if not problem.is_from_table:
        return FLEET, DISTANCES, DURATIONS
    return FLEET, DEPOTS, DISTANCES, DURATIONS, COLUMNS


class Loader:
    """Depots, columns and matrices depend on the rows of the stops' file, which is read again.

    Edits to the fleet and the job are carried over. Where no file gives the places as they are,
    as after an edit or in a project, a table is written for the purpose.
    """

    def __init__(self, reading: Reading | None = None) -> None:
        self._readings = [reading] if reading else []

    def prepare(self, problem: Problem, companion: Companion) -> Callable[[Path], Problem]:
        """What makes the new problem from a file. Raises InputError if none could be loaded."""
        if companion is FLEET or problem.has_streets:
            return lambda path: amended(problem, _with(ReadOptions(), companion, path))
        if roads := problem.roads:
            if companion in (DISTANCES, DURATIONS):
                raise InputError(
                    f"{companion.title} come from the roads: choose straight lines in the Map "
                    "menu first, and then load the file."
                )
            load = self.prepare(on_straight_lines(problem), companion)
            return lambda path: on_other_roads(load(path), roads)
        for reading in self._readings:
            read, joined = reading.problem, reading.options.join is not None
            same = read.stops is problem.stops and read.depots is problem.depots
            same = same and not read.roads
            if same and read.loads == problem.loads and not (joined and companion is COLUMNS):
                return partial(self._read_again, reading, problem, companion)
        if reason := formats.why_unsavable(problem):
            raise InputError(f"{companion.title} cannot be loaded yet: {reason}.")
        return partial(_through_a_table, problem, companion)

    def _read_again(
        self, reading: Reading, edited: Problem, companion: Companion, path: Path
    ) -> Problem:
        if not _still_gives(reading):
            return _through_a_table(edited, companion, path)
        options = _with(reading.options, companion, path)
        problem = read_problem(reading.path, options)
        self._readings.append(Reading(problem, reading.path, options))
        changes = {
            name: getattr(edited, name)
            for name in KEPT
            if getattr(edited, name) != getattr(reading.problem, name)
        }
        problem = replace(problem, **changes)
        for vehicle in problem.fleet:
            for flaw in flaws_of(vehicle, ids=known_ids(problem)):
                raise InputError(f"{path.name} was not loaded. Vehicle {vehicle.id}: {flaw.text}.")
        return problem


def _still_gives(reading: Reading) -> bool:
    """Not if the file has changed since, or was read with the user's corrections."""
    try:
        return read_problem(reading.path, reading.options).places == reading.problem.places
    except InputError:
        return False


def _through_a_table(problem: Problem, companion: Companion, path: Path) -> Problem:
    with TemporaryDirectory() as folder:
        table, *_ = formats.write_problem(problem, Path(folder) / "the stops.csv")
        loaded = read_problem(table, _with(ReadOptions(), companion, path))
    caveats = (ORDER_CAVEAT,) if companion in (DISTANCES, DURATIONS) else ()
    return replace(loaded, name=problem.name, warnings=(*caveats, *loaded.warnings))


def _with(options: ReadOptions, companion: Companion, path: Path) -> ReadOptions:
    given: dict[str, Any] = {companion.option: path}
    return replace(options, placed_later=True, **given)
