"""`--out`: its options, what is checked before the search, and the writing after it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from click import Choice, Option

from vrpstudio.cli.inputs import refuse_input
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
from vrpstudio.formats.project import Project, Snapshot, is_project, read_project, write_project
from vrpstudio.formats.reports.styles import DECIMAL_MARKS, PAPERS, SEPARATORS, Style
from vrpstudio.gui import offscreen
from vrpstudio.model import InputError, Plan, Problem
from vrpstudio.travel import Roads

_ENDINGS = ", ".join(format.ending for format in FORMATS)
OUT = Option(
    ["--out"],
    type=PATH,
    multiple=True,
    metavar="FILE",
    help=f"Export, by the name's ending ({_ENDINGS}). May be repeated.",
)
STYLE = (
    Option(["--separator"], metavar="|".join(SEPARATORS), help="Of the routes CSV."),
    Option(["--decimal"], metavar="|".join(DECIMAL_MARKS), help="Of the routes CSV's numbers."),
    Option(["--paper"], type=Choice(PAPERS, False), help="Of the PDF and the workbook."),
    Option(
        ["--anonymous"],
        is_flag=True,
        default=None,
        help="Let a .vrp file number the places and do without their names.",
    ),
)


def check_destinations(
    destinations: Sequence[Path],
    inputs: Sequence[Path],
    problem: Problem,
    style: Style,
) -> None:
    """Raise now whatever can be known to go wrong after the search."""
    for path in destinations:
        check_destination(path, problem, style)
        refuse_input(path, inputs)
        if format_of(path) in MAPPED and isinstance(problem.travel, Roads):
            problem.travel.check_source()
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
                snapshots = _snapshots_in(sources)
                write_project(replace(Project.of(plan, settings), snapshots=snapshots), path)
            else:
                waited(write_export, plan, path, style, None, offscreen.draw)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError(" ".join(dict.fromkeys(failures)))


def _snapshots_in(sources: Sequence[Path]) -> tuple[Snapshot, ...]:
    projects = {path.resolve(): None for path in sources if is_project(path)}
    return tuple(snapshot for path in projects for snapshot in read_project(path).snapshots)
