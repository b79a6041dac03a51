"""`vrpstudio [FILE [PLAN]]`: open the window."""

import os
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import click

from vrpstudio.cli import COMMANDS
from vrpstudio.cli.options import PATH, PROBLEM, read_options
from vrpstudio.model import InputError


@click.command("open", params=[*PROBLEM])
@click.argument("file", type=PATH, required=False, callback=lambda _, __, path: _found(path))
@click.argument("plan", type=PATH, required=False)
def window(file: Path | None, plan: Path | None, **values: Any) -> int:
    """Open the window; the same as giving no command.

    PLAN is a routes CSV, the JSON of a plan, a .sol file or a project, to show over FILE.
    """
    from vrpstudio.gui.app import run

    return run(file, read_options(values), plan)


def _found(file: Path | None) -> Path | None:
    """A mistyped command arrives here as a file name, and should not open a window."""
    if file is None or os.path.lexists(file):
        return file
    for name in get_close_matches(str(file), COMMANDS, n=1):
        raise InputError(f"There is no command or file '{file}'. Did you mean 'vrpstudio {name}'?")
    raise InputError(f"There is no command or file '{file}': check the name, or see --help.")
