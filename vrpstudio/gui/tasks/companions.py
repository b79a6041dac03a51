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
from vrpstudio.formats.survey import TableKind
from vrpstudio.formats.text.table import Sheet
from vrpstudio.model import InputError, Problem
from vrpstudio.model.validation import flaws_of, known_ids

Given = Path | Sheet


class Companion(NamedTuple):
    option: str
    """Its field of `ReadOptions`."""
    title: str
    kind: TableKind | None = None
    """None for a matrix, whose columns have no roles."""
    look: bool = False
    """Whether its columns are shown even if all is clear."""


FLEET = Companion("fleet", "Vehicles", TableKind.FLEET)
DEPOTS = Companion("depots", "Depots", TableKind.DEPOTS)
DISTANCES = Companion("distances", "Distances")
DURATIONS = Companion("durations", "Durations")
COLUMNS = Companion("join", "More columns for the stops", TableKind.COLUMNS)
JUNCTIONS = Companion("join", "Coordinates of the junctions", TableKind.JUNCTIONS)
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

    def prepare(self, problem: Problem, companion: Companion) -> Callable[[Given], Problem]:
        """What makes the new problem from a file. Raises InputError if none could be loaded."""
        if companion.kind is TableKind.FLEET or problem.has_streets:
            return lambda given: amended(problem, _with(ReadOptions(), companion, given))
        if roads := problem.roads:
            if companion in (DISTANCES, DURATIONS):
                raise InputError(
                    f"{companion.title} come from the roads: choose straight lines in the Map "
                    "menu first, and then load the file."
                )
            load = self.prepare(on_straight_lines(problem), companion)
            return lambda given: on_other_roads(load(given), roads)
        for reading in self._readings:
            read, joined = reading.problem, reading.options.join is not None
            same = read.stops is problem.stops and read.depots is problem.depots
            same = same and not read.roads
            if same and read.loads == problem.loads and not (joined and companion.option == "join"):
                return partial(self._read_again, reading, problem, companion)
        if reason := formats.why_unsavable(problem):
            raise InputError(f"{companion.title} cannot be loaded yet: {reason}.")
        return partial(_through_a_table, problem, companion)

    def _read_again(
        self, reading: Reading, edited: Problem, companion: Companion, given: Given
    ) -> Problem:
        if not _still_gives(reading):
            return _through_a_table(edited, companion, given)
        options = _with(reading.options, companion, given)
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
                name = given.name if isinstance(given, Path) else given.source.name
                raise InputError(f"{name} was not loaded. Vehicle {vehicle.id}: {flaw.text}.")
        return problem


def _still_gives(reading: Reading) -> bool:
    """Not if the file has changed since, or was read with the user's corrections."""
    try:
        return read_problem(reading.path, reading.options).places == reading.problem.places
    except InputError:
        return False


def _through_a_table(problem: Problem, companion: Companion, given: Given) -> Problem:
    with TemporaryDirectory() as folder:
        table, *_ = formats.write_problem(problem, Path(folder) / "the stops.csv")
        loaded = read_problem(table, _with(ReadOptions(), companion, given))
    caveats = (ORDER_CAVEAT,) if companion in (DISTANCES, DURATIONS) else ()
    return replace(loaded, name=problem.name, warnings=(*caveats, *loaded.warnings))


def _with(options: ReadOptions, companion: Companion, given: Given) -> ReadOptions:
    option: dict[str, Any] = {companion.option: given}
    return replace(options, placed_later=True, **option)
