"""`vrpstudio [FILE]`: open the window."""

import os
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import click

from vrpstudio.cli.options import PATH, PROBLEM, read_options
from vrpstudio.model import InputError


@click.command("open", params=[*PROBLEM])
@click.argument("file", type=PATH, required=False, callback=lambda ctx, _, path: _found(ctx, path))
def window(file: Path | None, **values: Any) -> int:
    """Open the window; the same as giving no command."""
    from vrpstudio.gui.app import run

    return run(file, read_options(values))


def _found(context: click.Context, file: Path | None) -> Path | None:
    """A mistyped command arrives here as a file name, and should not open a window."""
    if file is None or os.path.lexists(file):
        return file
    group = context.find_root().command
    names = group.list_commands(context) if isinstance(group, click.Group) else []
    for name in get_close_matches(str(file), names, n=1):
        raise InputError(f"There is no command or file '{file}'. Did you mean 'vrpstudio {name}'?")
    raise InputError(f"There is no command or file '{file}': check the name, or see --help.")
