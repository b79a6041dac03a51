"""Makes a study's runs, here or on a cluster, and saves each to the CSV that it resumes from."""

import csv
import io
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from threading import Event
from time import monotonic

from rich import progress
from rich.console import Console

from vrpstudio.cli.bench.study import StudyFile
from vrpstudio.cli.progress import load_solver, stop_on_ctrl_c
from vrpstudio.cli.terminal import is_watched, note, plain, warn
from vrpstudio.formats.atomic import write_together
from vrpstudio.formats.text.cells import as_text, from_text, number_text
from vrpstudio.formats.text.source import read_source
from vrpstudio.formats.text.table import csv_bytes
from vrpstudio.model import InputError
from vrpstudio.solving.studies import RunRequest, RunResult, cluster, gap, run_here
from vrpstudio.solving.studies.runs import Outcomes

COLUMNS = (
    *("file", "algorithm", "seed", "value", "feasible", "unserved", "routes", "seconds"),
    *("reference", "gap", "limit", "parameters", "remark", "key"),
)
Row = dict[str, str]
SAVE_SECONDS = 1.0  # so that thousands of instant runs do not each rewrite the file


class Journal:
    """Rows that other studies left in the file are kept."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._paths = paths
        self._rows = {row["key"]: row for path in paths for row in _rows_in(path)}
        self.results = {key: _result(row) for key, row in self._rows.items()}

    def save(self, study: Sequence[StudyFile]) -> None:
        made = {row["key"]: row for file in study for row in _rows_of(file)}
        if made:
            self._rows |= made
            lines = ([row[column] for column in COLUMNS] for row in self._rows.values())
            write_together(dict.fromkeys(self._paths, csv_bytes([COLUMNS, *lines])))


def _rows_of(file: StudyFile) -> Iterator[Row]:
    if not (file.problem and file.results):
        return
    yardstick = file.standings[0].yardstick
    for key, result in file.results.items():
        settings = file.methods[result.algorithm]
        off = gap(result.value, yardstick, file.problem.objective) if result.feasible else None
        counted = settings.iterations
        yield {
            "file": as_text(str(file.path)),
            "algorithm": result.algorithm,
            "seed": str(result.seed),
            "value": number_text(result.value),
            "feasible": "yes" if result.feasible else "no",
            "unserved": str(result.missed),
            "routes": str(result.routes),
            "seconds": number_text(round(result.seconds, 4)),
            "reference": "" if file.reference is None else number_text(file.reference),
            "gap": "" if off is None else number_text(round(off, 4) + 0.0),
            "limit": f"{counted} iterations" if counted else f"{settings.time:g} s",
            "parameters": " ".join(f"{name}={value}" for name, value in settings.params.items()),
            "remark": as_text(result.remark),
            "key": key,
        }


def _rows_in(path: Path) -> Iterator[Row]:
    if not path.exists() or not path.stat().st_size:
        return
    lines = csv.reader(io.StringIO(read_source(path).text, newline=""))
    number = 1
    try:
        if tuple(next(lines)) != COLUMNS:
            raise InputError(
                f"{path} is not a study's CSV, and would be lost: give --out another name."
            )
        for line in lines:
            number += 1
            if any(line):
                row = dict(zip(COLUMNS, line, strict=True))
                _result(row)
                yield row
    except InputError:
        raise
    except (ValueError, KeyError, csv.Error):
        raise InputError(
            f"{path}, row {number}: it is not a run as bench writes one: "
            "delete the row, or give --out another name."
        ) from None


def _result(row: Row) -> RunResult:
    value, seconds = float(row["value"]), float(row["seconds"])
    if not math.isfinite(value + seconds):
        raise ValueError("a figure is not finite")
    return RunResult(
        row["algorithm"],
        int(row["seed"]),
        value,
        {"yes": True, "no": False}[row["feasible"]],
        int(row["unserved"]),
        int(row["routes"]),
        seconds,
        from_text(row["remark"]),
    )


def run_study(study: Sequence[StudyFile], journal: Journal, scheduler: str | None) -> None:
    """Until all are made, or Ctrl-C."""
    owners = {request: file for file in study for request in file.pending}
    with ExitStack() as stack:
        run = _runner(list(owners), scheduler, stack)
        stop = stack.enter_context(stop_on_ctrl_c())
        advance = stack.enter_context(_bar(sum(file.resumed for file in study), len(owners)))
        next_save = 0.0
        for request, outcome in run(stop):
            file = owners[request]
            file.record(request, outcome)
            advance(f"{file.path.name}, {request.settings.algorithm}")
            if isinstance(outcome, str):
                note("Error", file.errors[-1])
            elif monotonic() >= next_save:
                journal.save(study)
                next_save = monotonic() + SAVE_SECONDS


def _runner(
    requests: Sequence[RunRequest], scheduler: str | None, stack: ExitStack
) -> Callable[[Event], Outcomes]:
    if scheduler is None:
        distinct = {(id(each.problem), each.settings.algorithm): each for each in requests}
        for request in distinct.values():
            load_solver(request.problem, request.settings.algorithm, request.fixed)
        return partial(run_here, requests)
    client = stack.enter_context(cluster.connected(scheduler))
    if requests and not cluster.threads_of(client):
        warn([f"The cluster has no workers yet: start some with 'dask worker {scheduler}'."])
    return partial(cluster.run_on, client, requests)


@contextmanager
def _bar(done: int, left: int) -> Iterator[Callable[[str], None]]:
    """Yields what to call as each run ends. It draws only on a terminal."""
    columns = (
        progress.BarColumn(bar_width=20),
        progress.MofNCompleteColumn(),
        progress.TextColumn("runs,"),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left"),
        progress.TextColumn("{task.description}", style="dim", markup=False),
    )
    with progress.Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=2,
        speed_estimate_period=3600,
        disable=not is_watched(),
    ) as bar:
        task = bar.add_task("", total=done + left, completed=done)
        yield lambda latest: bar.update(task, advance=1, description=plain(latest).plain)
