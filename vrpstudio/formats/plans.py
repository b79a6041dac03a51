"""Plans to files and back."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from vrpstudio.formats.atomic import check_writable, write_whole
from vrpstudio.formats.routes_csv import routes_csv
from vrpstudio.formats.routes_reading import read_routes_csv
from vrpstudio.formats.solution import (
    check_fits_solution,
    is_solution,
    read_solution,
    solution_file,
)
from vrpstudio.formats.source import read_source
from vrpstudio.formats.summaries import json_file
from vrpstudio.model import InputError, Itinerary, Plan, Problem


class PlanFormat(NamedTuple):
    description: str
    render: Callable[[Plan], bytes]
    check: Callable[[Problem], None] | None = None
    """Raises InputError if the format cannot hold the problem's plans."""


_FORMATS = {
    ".csv": PlanFormat("Routes for a spreadsheet", routes_csv),
    ".sol": PlanFormat("VRPLIB solution", solution_file, check_fits_solution),
    ".json": PlanFormat("JSON for scripts", json_file),
}
PLAN_FORMATS = {extension: format.description for extension, format in _FORMATS.items()}


def write_plan(plan: Plan, path: Path | str) -> None:
    """Write in the format that the extension names, whole or not at all. Raises InputError."""
    write_whole(Path(path), _format_of(Path(path)).render(plan))


def check_destination(path: Path | str, problem: Problem | None = None) -> None:
    """Raise now the InputError that `write_plan` would raise after the solve."""
    check = _format_of(Path(path)).check
    if check and problem:
        check(problem)
    check_writable(Path(path))


def read_plan(
    path: Path | str, problem: Problem, lenient: bool = False, warnings: list[str] | None = None
) -> tuple[Itinerary, ...]:
    """The routes in a routes CSV or a `.sol` file.

    An id that the problem lacks is an InputError or, if `lenient`, an entry in `warnings`.
    """
    source = read_source(Path(path))
    read = read_solution if is_solution(source) else read_routes_csv
    itineraries, strangers = read(source, problem)
    if strangers and not lenient:
        where, what = strangers[0]
        text = f"{what} is not in the problem: correct it, or choose the plan made for these stops"
        raise source.error(text, where)
    if names := list(dict.fromkeys(stranger.what for stranger in strangers)):
        more = f" and {len(names) - 5:,} more" if len(names) > 5 else ""
        source.warnings.append(
            f"Passed over in {source.name}, as not in the problem: {', '.join(names[:5])}{more}."
        )
    if warnings is not None:
        warnings += source.warnings
    return tuple(itineraries)


def _format_of(path: Path) -> PlanFormat:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(
            f"{path.name or path} does not name a format for routes: "
            f"end the name with one of {', '.join(_FORMATS)}."
        )
    return _FORMATS[path.suffix.lower()]
