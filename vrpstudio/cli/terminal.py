"""Printing that is safe with any text, on any terminal or pipe."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO, TypeVar

from rich import box
from rich.console import Console, RenderableType
from rich.table import Column, Table
from rich.text import Text

from vrpstudio.model import InputError
from vrpstudio.system.watch import Watch

T = TypeVar("T")

# A file's cells may hold control characters, which a terminal would obey.
_CONTROLS = dict.fromkeys((*range(0x20), *range(0x7F, 0xA0)), " ")


def plain(text: str, style: str = "") -> Text:
    """Text to be shown as it is: never taken for markup or control codes."""
    return Text(text.translate(_CONTROLS), style)


def table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], numbers: range = range(0)
) -> Table:
    """A table whose columns at `numbers` are aligned right. Cells wrap, and are never cut."""
    columns = (
        Column(plain(header), justify="right" if at in numbers else "left", overflow="fold")
        for at, header in enumerate(headers)
    )
    lines = box.SIMPLE_HEAD if any(headers) else None
    grid = Table(*columns, box=lines, show_header=any(headers), show_edge=False, pad_edge=False)
    for row in rows:
        grid.add_row(*map(plain, row))
    return grid


def show(*blocks: RenderableType) -> None:
    """Print on standard output."""
    _print(sys.stdout, blocks)


def show_json(answer: object) -> None:
    with _guarded(sys.stdout):
        print(json.dumps(answer), flush=True)


def note(label: str, text: str, style: str = "bold red") -> None:
    """Print one labelled line on standard error."""
    line = Text.assemble((f"{label}: ", style), plain(text))
    _print(sys.stderr, [line])


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        note("Warning", warning, "yellow")


def is_watched() -> bool:
    """Whether there is a person to show progress to."""
    return sys.stderr is not None and sys.stderr.isatty()


def waited(work: Callable[..., T], *arguments: object) -> T:
    """Do it, showing on a terminal whatever it reports, such as the preparing of a map."""
    if not is_watched():
        return work(*arguments)
    status = Console(stderr=True).status("")

    def draw(doing: str, share: float | None) -> None:
        done = "" if share is None else f" {share:.0%}"
        status.update(plain(f"{doing}{done} (Ctrl-C cancels)"))
        status.start()

    try:
        return Watch(draw).run(work, *arguments)
    finally:
        status.stop()


def _render(console: Console, blocks: Iterable[RenderableType]) -> str:
    with console.capture() as captured:
        for block in blocks:
            # A message stays on one line, where a search of a log will find it whole.
            console.print(block, soft_wrap=isinstance(block, Text))
    return "".join(f"{line.rstrip()}\n" for line in captured.get().splitlines())


def _print(stream: TextIO | None, blocks: Iterable[RenderableType]) -> None:
    if stream is None:
        return
    with _guarded(stream):  # rich touches the stream even while it captures
        console = Console(file=stream)
        text = _render(console, blocks)
        if console.legacy_windows and console.is_terminal:
            # Windows' classic console would show the escape codes, so rich must set its colours.
            console.print(*Text.from_ansi(text).split(), sep="\n", soft_wrap=True)
        else:
            stream.write(text)
        stream.flush()


@contextmanager
def _guarded(stream: TextIO) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Python flushes again at exit, and would fail again unless that goes nowhere.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            raise InputError(f"The output could not be written: {error.strerror}.") from error
