"""Makes a study's runs, here or on a cluster, and saves each as it ends."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from threading import Event
from time import monotonic

from rich import progress
from rich.console import Console

from vrpstudio.cli.bench.journal import Journal
from vrpstudio.cli.bench.study import StudyFile
from vrpstudio.cli.progress import load_solver, stop_on_ctrl_c
from vrpstudio.cli.terminal import is_watched, note, plain, warn
from vrpstudio.solving.studies import cluster
from vrpstudio.solving.studies.runs import Outcomes, RunRequest, run_here

SAVE_SECONDS = 1.0  # so that thousands of instant runs do not each rewrite the file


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
            advance(f"{file.path.name}, {request.method.label}")
            if isinstance(outcome, str):
                note("Error", file.errors[-1])
            elif monotonic() >= next_save:
                journal.save(study)
                next_save = monotonic() + SAVE_SECONDS


def _runner(
    requests: Sequence[RunRequest], scheduler: str | None, stack: ExitStack
) -> Callable[[Event], Outcomes]:
    if scheduler is None:
        distinct = {(id(each.problem), each.method.settings.algorithm): each for each in requests}
        for (_, algorithm), request in distinct.items():
            load_solver(request.problem, algorithm, request.fixed)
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
