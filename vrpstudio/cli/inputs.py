"""The files that a command reads, none of which `--out` may replace."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from vrpstudio.formats.project import is_project
from vrpstudio.formats.tables.preamble import FILES, preamble_of
from vrpstudio.formats.text.source import read_source
from vrpstudio.model import InputError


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
