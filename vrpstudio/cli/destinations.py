"""`--out`: what is checked before the search, and the writing. No input may be replaced."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from click import Choice, Option

from vrpstudio.cli.options import PATH
from vrpstudio.cli.terminal import waited
from vrpstudio.formats.exports import (
    FORMATS,
    MAPPED,
    PROJECT,
    check_destination,
    format_of,
    write_export,
)
from vrpstudio.formats.project import Project, is_project, read_project, write_project
from vrpstudio.formats.reports.styles import DECIMAL_MARKS, PAPERS, SEPARATORS, Style
from vrpstudio.formats.tables.preamble import FILES, preamble_of
from vrpstudio.formats.text.source import read_source
from vrpstudio.gui import offscreen
from vrpstudio.model import InputError, Plan, Problem

_ENDINGS = ", ".join(format.ending for format in FORMATS)
OUT = Option(
    ["--out"],
    type=PATH,
    multiple=True,
    metavar="FILE",
    help=f"Export, by the name's ending ({_ENDINGS}). May be repeated.",
)
STYLE = (
    Option(["--separator"], metavar="|".join(SEPARATORS), help="Of a CSV file."),
    Option(["--decimal"], metavar="|".join(DECIMAL_MARKS), help="Of a CSV file's numbers."),
    Option(["--paper"], type=Choice(PAPERS, False), help="Of the PDF and the workbook."),
    Option(
        ["--anonymous"],
        is_flag=True,
        default=None,
        help="Let a .vrp file number the places and do without their names.",
    ),
)


def inputs_of(files: Sequence[Path], values: Mapping[str, Any]) -> list[Path]:
    """Not all are files: a companion may be a sheet, and an area its corners."""
    named = (*(values[option] for option in FILES), *values["area"])
    brought = (path for file in files for path in _named_in(file))
    return [*files, *brought, *(Path(name) for name in named if name)]


def refuse_input(destination: Path, inputs: Sequence[Path]) -> None:
    for path in inputs:
        with suppress(OSError):  # one that is not there cannot be the other
            if destination.samefile(path):
                text = f"{destination} is one of the files being read: give --out another name."
                raise InputError(text)


def _named_in(file: Path) -> list[Path]:
    """The companions that lines such as `# fleet: vans.csv` bring in."""
    with suppress(InputError, OSError):
        if file.is_file() and not is_project(file):
            names = preamble_of(read_source(file))
            return [file.parent / names[option] for option in FILES if option in names]
    return []


def check_destinations(
    destinations: Sequence[Path], inputs: Sequence[Path], problem: Problem, style: Style
) -> None:
    """Raise now whatever can be known to go wrong after the search."""
    for path in destinations:
        check_destination(path, problem, style)
        refuse_input(path, inputs)
        if format_of(path) in MAPPED and problem.roads:
            problem.roads.check_source()
    if any(format_of(path).drawn for path in destinations):
        offscreen.prepare()


def write_all(
    destinations: Sequence[Path],
    plan: Plan,
    style: Style,
    settings: Mapping[str, Any],
    sources: Sequence[Path] = (),
) -> None:
    """One file that fails does not cost the others. A project keeps its `sources`' snapshots."""
    failures = []
    for path in destinations:
        try:
            if format_of(path) == PROJECT:
                projects = dict.fromkeys(file.resolve() for file in sources if is_project(file))
                snapshots = tuple(s for file in projects for s in read_project(file).snapshots)
                write_project(replace(Project.of(plan, settings), snapshots=snapshots), path)
            else:
                waited(write_export, plan, path, style, None, offscreen.draw)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError(" ".join(dict.fromkeys(failures)))
