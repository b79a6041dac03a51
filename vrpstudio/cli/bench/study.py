"""What a study runs: the command line's methods, on its files."""

import hashlib
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from vrpstudio import api
from vrpstudio.cli.bench.methods import Chosen
from vrpstudio.cli.options import PROBLEM, given, read_complete, read_options
from vrpstudio.cli.terminal import note, warn
from vrpstudio.formats.plans.references import Reference, ReferenceTable, plan_value
from vrpstudio.formats.project import Project, write_project
from vrpstudio.model import InputError, Itinerary, Problem
from vrpstudio.solving import ALGORITHMS, Settings, has_fixed_assignments
from vrpstudio.solving.catalogue import AUTO
from vrpstudio.solving.studies.methods import Method
from vrpstudio.solving.studies.runs import RunRequest, RunResult, schedule, why_unfit
from vrpstudio.solving.studies.standings import Standing, standings
from vrpstudio.solving.studies.summary import Results

# A table may come from anyone, so it can name no other file and no server.
_OWN = (
    "vehicles",
    "capacity",
    "max_distance",
    "max_duration",
    "open_routes",
    "rounding",
    "objective",
)
OWN_OPTIONS = [option for option in PROBLEM if option.name in _OWN]


@dataclass
class StudyFile:
    path: Path
    problem: Problem | None = None
    """None if the file could not be read."""
    start: tuple[Itinerary, ...] | None = None
    fingerprint: str = ""
    reference: float | None = None
    set: str = ""
    errors: list[str] = field(default_factory=list)
    methods: dict[str, Settings] = field(default_factory=dict)
    """Those that fit, by label."""
    refusals: dict[str, str] = field(default_factory=dict)
    """Why each algorithm that was asked for by name does not fit."""
    skipped: dict[str, str] = field(default_factory=dict)
    """Likewise for those that came with "all"."""
    pending: dict[RunRequest, str] = field(default_factory=dict)
    """Each run still to make, with its key."""
    results: dict[str, RunResult] = field(default_factory=dict)
    """By key."""
    resumed: int = 0

    @property
    def standings(self) -> list[Standing]:
        if self.problem is None:
            return []
        return standings(self.results.values(), self.problem.objective, self.reference)

    @property
    def summary(self) -> Results:
        return Results(self.path.stem, self.standings, self.set)

    def plan_runs(self, chosen: Chosen, seeds: int, known: Mapping[str, RunResult]) -> None:
        if self.problem is None:
            return
        for label, settings in chosen.methods:
            name, fixed = (
                settings.algorithm,
                has_fixed_assignments(self.start or (), settings.replan),
            )
            if why := why_unfit(name, self.problem, fixed):
                (self.refusals if name in chosen.named else self.skipped)[name] = why
            else:
                self.methods[label] = settings
        for method in schedule([Method(*each) for each in self.methods.items()], seeds):
            start = self.start if method.settings.algorithm == AUTO.name else None
            if (key := self._key(method.settings)) in known:
                self.results[key] = known[key]._replace(label=method.label)
                self.resumed += 1
            else:
                self.pending[RunRequest(self.problem, method, start)] = key

    def record(self, request: RunRequest, outcome: RunResult | str) -> None:
        key = self.pending.pop(request)
        if isinstance(outcome, RunResult):
            self.results[key] = outcome
        else:
            run = f"'{request.method.label}' with seed {request.method.settings.seed}"
            self.errors.append(f"{self.path.name}: {run} failed: {outcome}")

    def _key(self, settings: Settings) -> str:
        """Everything that a run's result depends on, so that no stale run is taken for it."""
        parameters = ALGORITHMS[settings.algorithm].configured(settings.params)
        what = self.fingerprint, self.path.name, replace(settings, params={}), parameters
        # The letter keeps a spreadsheet from reading it as a number.
        return "r" + hashlib.sha256(repr(what).encode()).hexdigest()[:16]


def read_study(
    files: Sequence[Path], values: Mapping[str, Any], earlier: Path | None, reference: Path | None
) -> list[StudyFile]:
    """All are read before any is solved, so that a bad one is heard of at once."""
    read_options(values)  # a bad option is one error, not one for each file
    table = ReferenceTable(reference) if reference else None
    warn(table.warnings if table else ())
    study = [StudyFile(path) for path in dict.fromkeys(files)]
    rows = [_row(table, file.path) for file in study]
    options = [{**values, **own_options(row)} if row else values for row in rows]
    for file, row, own in zip(study, rows, options, strict=True):
        try:
            problem, file.start = api.starting_point(read_complete(file.path, own), earlier)
            file.fingerprint = _fingerprint(Project(problem, file.start))
        except InputError as error:
            file.errors.append(str(error))
            note("Error", str(error))
        else:
            warn(f"{file.path.name}: {warning}" for warning in problem.warnings)
            file.problem, file.set = problem, (row and row.set) or file.path.absolute().parent.name
            file.reference = row.value if row else None if table else _beside(file.path, problem)
    return study


def _row(table: ReferenceTable | None, file: Path) -> Reference | None:
    try:
        return table.row_for(file) if table else None
    except InputError as error:
        _warn_of(error, file)
        return None


def _beside(file: Path, problem: Problem) -> float | None:
    solution = file.with_suffix(".sol")
    try:
        return plan_value(solution, problem) if solution.is_file() else None
    except InputError as error:
        _warn_of(error, file)
        return None


def _warn_of(error: InputError, file: Path) -> None:
    warn([f"{error} The gaps on {file.name} are to its best run."])


def own_options(row: Reference) -> dict[str, Any]:
    command = click.Command(None, params=[*OWN_OPTIONS], add_help_option=False)
    try:
        return given(OWN_OPTIONS, command.make_context("", shlex.split(row.options)).params)
    except (click.ClickException, ValueError) as error:
        why = error.format_message() if isinstance(error, click.ClickException) else f"{error}."
        flags = ", ".join(option.opts[0] for option in OWN_OPTIONS)
        raise InputError(f"{row.where}: {why} It may set {flags}.") from None


def _fingerprint(project: Project) -> str:
    """A project holds the problem exactly, with its options and companions, and our version."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "problem.vrpstudio"
        write_project(project, path)
        return hashlib.sha256(path.read_bytes()).hexdigest()
