"""What the import dialog has to say about a survey, the most pressing first."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from vrpstudio.formats.osm.addresses import awaiting
from vrpstudio.formats.survey import Survey
from vrpstudio.formats.text.source import Doubt
from vrpstudio.gui.widgets.banner import Level
from vrpstudio.model.words import capitalised, counted

MOST_FAULTS = 100
# The dialog has controls of its own for what these sentences advise.
_ADVICE = re.compile(r" (?:To use it|For kilometres,|If so, exchange their headers).*")


class Note(NamedTuple):
    level: Level
    text: str
    cell: tuple[int, int] | None = None
    """The row number and column that it is about."""


def notes_on(survey: Survey) -> Iterator[Note]:
    problem = survey.problem
    for fault in survey.faults[:MOST_FAULTS]:
        text = f"Row {fault.row}: {_ADVICE.sub('', fault.reason)}"
        yield Note(
            "error", text if text.endswith("?") else f"{text}.", (fault.row, fault.column or 0)
        )
    if len(survey.faults) > MOST_FAULTS:
        yield Note("error", f"{len(survey.faults) - MOST_FAULTS:,} more cells are marked.")
    if survey.refusal and not survey.faults:
        missing = "Choose Latitude and Longitude, X and Y, or Address, over their columns."
        placed = survey.has_axes or survey.options.has_matrix or "address" in survey.columns
        reason = survey.refusal.removeprefix(f"{survey.table.source.name}: ")
        yield Note("error", capitalised(reason) if placed else missing)
    if problem is None:
        return
    if (waiting := len(awaiting(problem))) and not survey.options.roads:
        have = "has an address" if waiting == 1 else "have addresses"
        text = f"{counted(waiting, 'row')} {have} and no position: choose a map next, to find them."
        yield Note("info", text)
    elif not (survey.has_axes or survey.options.has_matrix or survey.options.roads):
        yield Note("warning", "No column gives coordinates: choose two, or load distances later.")
    if not problem.depots:
        yield Note("warning", "There is no depot. Choose one here, or add it on the map later.")
    for warning in sorted(problem.warnings, key=lambda text: not isinstance(text, Doubt)):
        if not (survey.faults and warning.startswith("Left out")):
            yield Note(
                "warning" if isinstance(warning, Doubt) else "info", _ADVICE.sub("", warning)
            )


def summary_of(survey: Survey) -> str:
    if bad := len({fault.row for fault in survey.faults}):
        return f"{counted(bad, 'row')} to correct or leave out. Double-click a cell to change it."
    if survey.problem is None:
        return "Say what each column holds."
    stops, depots = len(survey.problem.stops), len(survey.problem.depots)
    found = f"{counted(stops, 'stop')} and {counted(depots, 'depot') if depots else 'no depot'}"
    return f"{found}. Check the role over each column; unused ones are kept for the export."
