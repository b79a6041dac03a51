"""What a study found: a table for each file, and one over them all."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from rich.console import RenderableType

from vrpstudio.cli import Status
from vrpstudio.cli.bench.study import StudyFile
from vrpstudio.cli.terminal import plain, show, show_json, warn
from vrpstudio.formats.atomic import write_whole
from vrpstudio.model.words import amount, counted
from vrpstudio.solving.studies import Standing
from vrpstudio.solving.studies.runs import HEADERS, cells, percent


class Overall(NamedTuple):
    """A method's means over the files on which it has a gap."""

    algorithm: str
    files: int
    seconds: float
    best_gap: float
    mean_gap: float


def report(
    study: Sequence[StudyFile], sheet: Path, summaries: Sequence[Path], as_json: bool
) -> Status:
    answer = {
        "files": [_file_json(file) for file in study],
        "overall": [each._asdict() for each in _overall(study)],
    }
    for file in study:
        warn(f"{file.path.name}: '{name}' {why}." for name, why in file.refusals.items())
    if as_json:
        show_json(answer)
    elif any(file.results or file.pending for file in study):
        show(*_blocks(study), plain(_ending(study, sheet)))
    if any(file.results for file in study):
        for path in summaries:
            write_whole(path, json.dumps(answer, indent=1).encode())
    return _status(study)


def _status(study: Sequence[StudyFile]) -> Status:
    results = [result for file in study for result in file.results.values()]
    if any(file.pending for file in study):
        return Status.INTERRUPTED
    if not results or any(file.errors for file in study):
        return Status.BAD_INPUT
    return Status.DONE if all(result.feasible for result in results) else Status.INFEASIBLE


def _overall(study: Sequence[StudyFile]) -> list[Overall]:
    figures: dict[str, list[tuple[float, float, float]]] = {}
    for each in (standing for file in study for standing in file.standings):
        if each.best_gap is not None and each.mean_gap is not None:
            row = each.seconds, each.best_gap, each.mean_gap
            figures.setdefault(each.algorithm, []).append(row)
    means = (
        Overall(name, len(rows), *map(fmean, zip(*rows, strict=True)))
        for name, rows in figures.items()
    )
    return sorted(means, key=lambda each: (-each.files, each.mean_gap))


def _blocks(study: Sequence[StudyFile]) -> Iterator[RenderableType]:
    solved = [file for file in study if file.results]
    for file in solved:
        known, standings = file.reference, file.standings
        to = "the best run" if known is None else f"the reference, {amount(known)}"
        yield plain(f"{file.path}: gaps to {to}", "bold")
        yield from _aligned(HEADERS, map(cells, standings))
        for each in standings:
            if each.shortfall:
                yield plain(f"Not counted for {each.algorithm}: {each.shortfall}.", "yellow")
        yield ""
    if len(solved) > 1:
        rows = (
            (name, str(files), f"{seconds:.2f} s", percent(best), percent(mean))
            for name, files, seconds, best, mean in _overall(study)
        )
        yield plain("Means over the files", "bold")
        yield from (*_aligned(("Method", "Files", *HEADERS[-3:]), rows), "")


def _aligned(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[RenderableType]:
    """Whole lines, since a narrow terminal's table would break names and figures in two."""
    lines = [headers, *rows]
    first, *others = (max(map(len, column)) for column in zip(*lines, strict=True))
    for line in lines:
        figures = (cell.rjust(width) for cell, width in zip(line[1:], others, strict=True))
        text = "  ".join([line[0].ljust(first), *figures])
        yield plain(text, "underline" if line is headers else "")


def _ending(study: Sequence[StudyFile], sheet: Path) -> str:
    made, resumed = sum(len(f.results) for f in study), sum(file.resumed for file in study)
    left, errors = sum(len(f.pending) for f in study), sum(len(file.errors) for file in study)
    sentences = (
        made and f"{sheet} holds the {counted(made, 'run')}.",
        resumed and f"It had {resumed:,} already, which --again would repeat.",
        errors and f"{counted(errors, 'error')}: see above.",
        left and f"Stopped with {counted(left, 'run')} to go: repeat the command to carry on.",
    )
    return " ".join(sentence for sentence in sentences if sentence)


def _file_json(file: StudyFile) -> dict[str, Any]:
    return {
        "file": str(file.path),
        "reference": file.reference,
        "methods": [_standing_json(standing) for standing in file.standings],
        "refused": file.refusals,
        "errors": file.errors,
        "pending": len(file.pending),
    }


def _standing_json(standing: Standing) -> dict[str, Any]:
    figures = "best", "mean", "spread", "seconds", "best_gap", "mean_gap"
    return {
        "algorithm": standing.algorithm,
        "runs": len(standing.trials),
        "feasible": len(standing.values),
        **{name: getattr(standing, name) for name in figures},
    }
