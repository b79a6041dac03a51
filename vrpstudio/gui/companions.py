"""The files that may accompany a problem's own, and how each joins the open work."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.options import apply_options
from vrpstudio.model import InputError, Problem, vehicle_flaws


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


class Reading(NamedTuple):
    """A problem as files gave it, and how to read it again."""

    problem: Problem
    path: Path
    options: ReadOptions


def companions_for(problem: Problem) -> tuple[Companion, ...]:
    if problem.has_streets:
        return FLEET, DEPOTS, JUNCTIONS
    if not problem.columns:  # a benchmark layout, which is no table to add to
        return FLEET, DISTANCES, DURATIONS
    return FLEET, DEPOTS, DISTANCES, DURATIONS, COLUMNS


class Loader:
    """Depots, columns and matrices depend on the rows of the stops' file, which is read again.

    Edits to the fleet and the job are carried over. Edits to the places must be saved first.
    """

    def __init__(self, reading: Reading) -> None:
        self._readings = [reading]

    def prepare(self, problem: Problem, companion: Companion) -> Callable[[Path], Problem]:
        """What makes the new problem from a file. Raises InputError if none could be loaded."""
        if companion is FLEET or problem.has_streets:
            return lambda path: apply_options(problem, _with(ReadOptions(), companion, path))
        for reading in self._readings:
            read, joined = reading.problem, reading.options.join is not None
            same = read.stops is problem.stops and read.depots is problem.depots
            if same and read.loads == problem.loads and not (joined and companion is COLUMNS):
                return partial(self._read_again, reading, problem, companion)
        raise InputError(
            f"{companion.title} are matched with the saved stops: save your work, then load them."
        )

    def _read_again(
        self, reading: Reading, edited: Problem, companion: Companion, path: Path
    ) -> Problem:
        options = _with(reading.options, companion, path)
        problem = read_problem(reading.path, options)
        self._readings.append(Reading(problem, reading.path, options))
        changes = {
            name: getattr(edited, name)
            for name in ("fleet", "objective", "balance", "clock_times")
            if getattr(edited, name) != getattr(reading.problem, name)
        }
        problem = replace(problem, **changes)
        for vehicle in problem.fleet:
            for flaw in vehicle_flaws(vehicle, {depot.id for depot in problem.depots}):
                raise InputError(f"{path.name} was not loaded. Vehicle {vehicle.id}: {flaw.text}.")
        return problem


def _with(options: ReadOptions, companion: Companion, path: Path) -> ReadOptions:
    given: dict[str, Any] = {companion.option: path}
    return replace(options, **given)
