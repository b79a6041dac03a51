"""The files that a problem was read from, which no export may replace."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from vrpstudio.formats.project import is_project
from vrpstudio.formats.tables.preamble import FILES, preamble_of
from vrpstudio.formats.text.source import read_source
from vrpstudio.model import InputError


def inputs_of(files: Sequence[Path], values: Mapping[str, Any]) -> list[Path]:
    """Not all are files: a companion may be a sheet, and an area its corners."""
    named = (*(values[option] for option in FILES), values["setup"], *values["area"])
    brought = (path for file in files for path in _named_in(file))
    return [*files, *brought, *(Path(n) for n in named if n and isinstance(n, str | PathLike))]


def _named_in(file: Path) -> list[Path]:
    """The companions that lines such as `# fleet: vans.csv` bring in."""
    with suppress(InputError, OSError):
        if file.is_file() and not is_project(file):
            names = preamble_of(read_source(file))
            return [file.parent / names[option] for option in FILES if option in names]
    return []
