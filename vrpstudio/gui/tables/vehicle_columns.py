"""The columns of the fleet. A rule's columns are hidden until it is used."""

import math
from collections.abc import Iterator
from dataclasses import replace

from vrpstudio.formats.text.cells import quoted
from vrpstudio.gui.tables.columns import TEXT, Column, attribute, declared_columns
from vrpstudio.gui.tables.standings import Standings
from vrpstudio.model import Objective, Problem, Rule, Vehicle

EVERY_DEPOT, ITS_START, LAST_STOP = "every depot", "its start", "last stop"
MOST_DEPOTS_NAMED = 8


def vehicle_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    columns = declared_columns(problem, Vehicle, problem.fleet)
    del columns["open_route"]
    timeless = all(min(v.max_duration, v.shift_end) == math.inf for v in problem.fleet)
    wanted = {
        "max_distance": problem.objective == Objective.PROFIT and timeless,
        "skills": Rule.SKILLS in problem.rules,
    }
    yield attribute("id", "ID", TEXT, stretches=True)
    for field, column in (columns | _ends(problem, columns)).items():
        yield replace(column, shown=True) if wanted.get(field) else column


def _ends(problem: Problem, columns: dict[str, Column]) -> dict[str, Column]:
    """A depot is shown by its id, or its junction, and may be typed by its name too."""
    called = {d.id: d.site if problem.has_streets else d.id for d in problem.depots}
    choices = ", ".join(list(called.values())[:MOST_DEPOTS_NAMED])

    def depot(text: str, *others: str) -> str | None:
        """None for a blank, or for the first of `others`."""
        named = [id for id, label in called.items() if label == text] or [
            d.id for d in problem.depots if text.casefold() in (d.name.casefold(), d.id.casefold())
        ]
        if not text or (not named and text.casefold() == others[0]):
            return None
        if len(named) != 1:
            words = " or ".join(f"'{other}'" for other in others)
            raise ValueError(f"{quoted(text)} is not one depot: use {choices} or {words}")
        return named[0]

    def start_of(vehicle: Vehicle) -> str:
        return called.get(vehicle.depot or "", "")

    def end_of(vehicle: Vehicle) -> str:
        return LAST_STOP if vehicle.open_route else called.get(vehicle.end_depot or "", "")

    def start_at(vehicle: Vehicle, text: str) -> Vehicle:
        return replace(vehicle, depot=depot(text, EVERY_DEPOT))

    def end_at(vehicle: Vehicle, text: str) -> Vehicle:
        if text.casefold() == LAST_STOP:
            return replace(vehicle, end_depot=None, open_route=True)
        return replace(vehicle, end_depot=depot(text, ITS_START, LAST_STOP), open_route=False)

    several, elsewhere = len(problem.depots) > 1, any(map(end_of, problem.fleet))
    return {
        "depot": replace(columns["depot"], read=start_of, write=start_at, shown=several),
        "end_depot": replace(columns["end_depot"], read=end_of, write=end_at, shown=elsewhere),
    }
