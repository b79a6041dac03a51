"""What a person at a terminal sees of a search, and how they end it."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event
from types import FrameType

from rich import progress
from rich.console import Console

from vrpstudio.cli.terminal import is_watched, note
from vrpstudio.formats.reports.verdicts import headline
from vrpstudio.model import Problem
from vrpstudio.solving import Progress, compiling


def load_solver(problem: Problem, algorithm: str, fixed: bool = False) -> None:
    variant = compiling.variant_of(problem, algorithm, fixed)
    if is_watched() and not compiling.is_compiled(variant):
        note("Compiling the solver", "5 to 20 seconds, this first time only.", "bold")
    # There is no plan to keep yet, and the compiler's callbacks can swallow KeyboardInterrupt.
    with _on_ctrl_c(signal.SIG_DFL):
        compiling.load(variant)


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None] | None]:
    """A listener that draws the search on standard error, or None if that is no terminal."""
    if not is_watched():
        yield None
        return
    columns = (
        progress.TextColumn("Solving"),
        progress.BarColumn(bar_width=20),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.TextColumn("Ctrl-C keeps it", style="dim"),
    )
    console = Console(stderr=True)
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("first plan", total=1.0)
        yield lambda now: bar.update(task, completed=now.share, description=headline(now.plan))


@contextmanager
def stop_on_ctrl_c() -> Iterator[Event]:
    """An event that the first Ctrl-C sets. A second one interrupts as usual."""
    stop = Event()

    def handle(_number: int, _frame: FrameType | None) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    with _on_ctrl_c(handle):
        yield stop


@contextmanager
def _on_ctrl_c(handler: Callable[[int, FrameType | None], None] | int) -> Iterator[None]:
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
