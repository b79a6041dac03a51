"""What a study runs: the command line's methods, on its files."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from vrpstudio import api
from vrpstudio.cli.options import read_complete, read_options
from vrpstudio.cli.terminal import note, warn
from vrpstudio.formats.plans.reading import ReferenceTable, plan_value
from vrpstudio.formats.project import Project, write_project
from vrpstudio.model import InputError, Itinerary, Problem
from vrpstudio.solving import ALGORITHMS, Settings, has_fixed_assignments
from vrpstudio.solving.catalogue import AUTO, algorithm_named
from vrpstudio.solving.studies import (
    RunRequest,
    RunResult,
    Standing,
    schedule,
    standings,
    why_unfit,
)

EVERY = "all"


class Method(NamedTuple):
    settings: Settings
    named: bool
    """If it only came with "all", its not fitting a problem is no news."""


def chosen_methods(texts: Sequence[str], search: Mapping[str, Any]) -> list[Method]:
    """A parameter goes to each method that has it or, written "tabu.tenure", to that one."""
    named = [name.strip() for text in texts for name in text.split(",")] or [Settings().algorithm]
    expanded = (ALGORITHMS if name == EVERY else [name] for name in named)
    names = dict.fromkeys(name for each in expanded for name in each)
    known = {name: [f.name for f in fields(algorithm_named(name).parameters)] for name in names}
    params: dict[str, dict[str, str]] = {name: {} for name in names}
    # The particular comes last, and so overrules the general.
    for text, value in sorted(search.get("param", {}).items(), key=lambda pair: "." in pair[0]):
        owner, _, key = text.rpartition(".")
        takers = [name for name in names if key in known[name] and owner in ("", name)]
        if not takers:
            raise InputError(
                f"None of the chosen algorithms has a parameter '{text}': "
                "'vrpstudio algorithms' lists them."
            )
        for name in takers:
            params[name][key] = value
    common = {name: value for name, value in search.items() if name != "param"}
    return [Method(Settings(name, params[name], **common), name in named) for name in names]


@dataclass
class StudyFile:
    path: Path
    problem: Problem | None = None
    """None if the file could not be read."""
    start: tuple[Itinerary, ...] | None = None
    fingerprint: str = ""
    reference: float | None = None
    errors: list[str] = field(default_factory=list)
    methods: dict[str, Settings] = field(default_factory=dict)
    """Those that fit, by name."""
    refusals: dict[str, str] = field(default_factory=dict)
    """Why each method that was asked for does not fit."""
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

    def plan_runs(self, methods: list[Method], seeds: int, known: Mapping[str, RunResult]) -> None:
        if self.problem is None:
            return
        for settings, named in methods:
            fixed = has_fixed_assignments(self.start or (), settings.replan)
            if not (why := why_unfit(settings.algorithm, self.problem, fixed)):
                self.methods[settings.algorithm] = settings
            elif named:
                self.refusals[settings.algorithm] = why
        for settings in schedule([*self.methods.values()], seeds):
            start = self.start if settings.algorithm == AUTO.name else None
            request = RunRequest(self.problem, settings, start)
            if (key := self._key(settings)) in known:
                self.results[key] = known[key]
                self.resumed += 1
            else:
                self.pending[request] = key

    def record(self, request: RunRequest, outcome: RunResult | str) -> None:
        key = self.pending.pop(request)
        if isinstance(outcome, RunResult):
            self.results[key] = outcome
        else:
            run = f"'{request.settings.algorithm}' with seed {request.settings.seed}"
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
    for file in study:
        try:
            problem, file.start = api.starting_point(read_complete(file.path, values), earlier)
            file.fingerprint = _fingerprint(Project(problem, file.start))
        except InputError as error:
            file.errors.append(str(error))
            note("Error", str(error))
        else:
            warn(f"{file.path.name}: {warning}" for warning in problem.warnings)
            file.problem, file.reference = problem, _reference(file.path, problem, table)
    return study


def _reference(file: Path, problem: Problem, table: ReferenceTable | None) -> float | None:
    beside = file.with_suffix(".sol")
    try:
        if table:
            return table.value_for(file)
        return plan_value(beside, problem) if beside.is_file() else None
    except InputError as error:
        warn([f"{error} The gaps on {file.name} are to its best run."])
        return None


def _fingerprint(project: Project) -> str:
    """A project holds the problem exactly, with its options and companions, and our version."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "problem.vrpstudio"
        write_project(project, path)
        return hashlib.sha256(path.read_bytes()).hexdigest()
