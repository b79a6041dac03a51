"""What a study found: a table for each file, for each set and over them all."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from rich.console import RenderableType

from vrpstudio.cli import Status
from vrpstudio.cli.bench.outputs import Outputs
from vrpstudio.cli.bench.study import StudyFile
from vrpstudio.cli.terminal import note, plain, show, show_json, warn
from vrpstudio.model.words import amount, counted
from vrpstudio.solving.studies import summary
from vrpstudio.solving.studies.significance import Wilcoxon, wilcoxon
from vrpstudio.solving.studies.standings import HEADERS, Standing, cells
from vrpstudio.solving.studies.summary import WHOLE, Results, overall, sets_of


def report(
    study: Sequence[StudyFile], pairs: Iterable[tuple[str, str]], outputs: Outputs, as_json: bool
) -> Status:
    results = [file.summary for file in study if file.results]
    tests = [wilcoxon(results, *pair) for pair in pairs]
    answer = _json(study, results, tests)
    notes = [*_haste(results), *(test.text for test in tests if test.size or len(tests) > 1)]
    for file in study:
        warn(f"{file.path.name}: '{name}' {why}." for name, why in file.refusals.items())
    for text in _skipped(study):
        note("Skipped", text, "yellow")
    if as_json:
        show_json(answer)
    elif any(file.results or file.pending for file in study):
        ending = _ending(study, outputs.sheets[0])
        show(*_each_file(study), *_means(results), *map(plain, [*notes, ending]))
    if results:
        outputs.write(results, answer, notes)
    return _status(study)


def _status(study: Sequence[StudyFile]) -> Status:
    results = [result for file in study for result in file.results.values()]
    if any(file.pending for file in study):
        return Status.INTERRUPTED
    if not results or any(file.errors for file in study):
        return Status.BAD_INPUT
    return Status.DONE if all(result.feasible for result in results) else Status.INFEASIBLE


def _skipped(study: Sequence[StudyFile]) -> Iterator[str]:
    """Those that "all" left out for one reason, on the same files, are named together."""
    files: dict[tuple[str, str], list[str]] = {}
    for file in study:
        for name, why in file.skipped.items():
            files.setdefault((name, why), []).append(file.path.name)
    groups: dict[tuple[str, ...], list[str]] = {}
    for (name, why), where in files.items():
        groups.setdefault((why, *where), []).append(name)
    for (why, *where), names in groups.items():
        on = where[0] if len(where) == 1 else counted(len(where), "file")
        yield f"{', '.join(names)} on {on}: {'it' if len(names) == 1 else 'each'} {why}."


def _haste(study: Sequence[Results]) -> Iterator[str]:
    made, short = Counter[str](), Counter[str]()
    for standing in (each for results in study for each in results.standings):
        made[standing.label] += len(standing.trials)
        short[standing.label] += standing.cut_short
    if short := +short:
        counts = ", ".join(f"{label} {count} of {made[label]}" for label, count in short.items())
        yield f"Runs cut short (*) of their method's stopping rule: {counts}."


def _each_file(study: Sequence[StudyFile]) -> Iterator[RenderableType]:
    for file in (file for file in study if file.results):
        known, standings = file.reference, file.standings
        to = "the best run" if known is None else f"the reference, {amount(known)}"
        yield plain(f"{file.path}: gaps to {to}", "bold")
        yield from _aligned(HEADERS, map(cells, standings))
        for each in standings:
            if each.shortfall:
                yield plain(f"Not counted for {each.label}: {each.shortfall}.", "yellow")
            if each.findings:
                yield plain(f"Best run of {each.label}: {each.findings}")
            if each.haste:
                yield plain(f"* {each.label}: {each.haste}.", "yellow")
        yield ""


def _means(study: Sequence[Results]) -> Iterator[RenderableType]:
    for name, own in sets_of(study).items() if len(study) > 1 else ():
        yield plain("Means over the files" + f" of {name}" * (name != WHOLE), "bold")
        yield from (*_aligned(summary.HEADERS, (each.cells for each in overall(own))), "")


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


def _json(
    study: Sequence[StudyFile], results: Sequence[Results], tests: Sequence[Wilcoxon]
) -> dict[str, Any]:
    means = {name: [m._asdict() for m in overall(own)] for name, own in sets_of(results).items()}
    return {
        "files": [_file_json(file) for file in study],
        "overall": means.pop(WHOLE),
        "sets": means,
        "wilcoxon": [test._asdict() for test in tests],
    }


def _file_json(file: StudyFile) -> dict[str, Any]:
    return {
        "file": str(file.path),
        "reference": file.reference,
        "methods": [_standing_json(standing) for standing in file.standings],
        "refused": file.refusals,
        "skipped": file.skipped,
        "errors": file.errors,
        "pending": len(file.pending),
    }


def _standing_json(standing: Standing) -> dict[str, Any]:
    figures = "best", "mean", "spread", "seconds", "best_gap", "mean_gap"
    more = "label", "reached", "iterations", "cut_short"
    return {
        "algorithm": standing.algorithm,
        "runs": len(standing.trials),
        "feasible": len(standing.values),
        **{name: getattr(standing, name) for name in (*figures, *more)},
        "figures": dict(standing.trials[0].figures),
    }
