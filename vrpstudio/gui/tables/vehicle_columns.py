"""The columns of the fleet. A rule's columns are hidden until it is used."""

import math
from collections.abc import Iterator
from dataclasses import replace

from vrpstudio.formats.text.cells import quoted
from vrpstudio.gui.tables.columns import (
    AMOUNT,
    COUNT,
    LIMIT,
    SKILLS,
    TEXT,
    TIME_LIMIT,
    UNLIMITED,
    Column,
    attribute,
    number,
    per_load,
    rule_of,
    time_of_day,
    with_unit,
)
from vrpstudio.gui.tables.standings import Standings
from vrpstudio.model import Objective, Problem, Vehicle
from vrpstudio.model.units import in_km

EVERY_DEPOT, ITS_START, LAST_STOP = "every depot", "its start", "last stop"
RATE = number(blank=1.0, words=("",))
MOST_DEPOTS_NAMED = 8


def vehicle_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    fleet = problem.fleet
    yield attribute("id", "ID", TEXT, stretches=True)
    yield attribute("count", "Count", COUNT, blank="as needed", hint="At each depot it starts from")
    for at, load in enumerate(problem.loads):
        yield per_load("capacity", at, load, math.inf, LIMIT, blank=UNLIMITED)
    yield from _ends(problem)
    starts = attribute("shift_start", "Shift starts", time_of_day(problem, 0.0))
    ends = attribute("shift_end", "Shift ends", time_of_day(problem, math.inf))
    yield from rule_of("Shift", fleet, (starts, 0), (ends, math.inf))
    yield from _limits(problem)
    fixed = attribute("fixed_cost", "Fixed cost", AMOUNT, hint="Paid for each vehicle used")
    rate = attribute("distance_cost", "Distance cost", RATE, hint="For each unit driven")
    yield from rule_of("Costs", fleet, (fixed, 0), (rate, 1))
    skills = attribute("skills", "Skills", SKILLS, hint="What it has: crane, fridge")
    for column in rule_of("Skills", fleet, (skills, frozenset())):
        yield replace(column, shown=column.shown or any(stop.skills for stop in problem.stops))


def _limits(problem: Problem) -> Iterator[Column]:
    fleet = problem.fleet
    far = "Max distance (km)" if in_km(problem) else "Max distance"
    long = with_unit(problem, "Max duration", "min")
    distance = attribute("max_distance", far, LIMIT, blank=UNLIMITED)
    duration = attribute("max_duration", long, TIME_LIMIT, blank=UNLIMITED)
    stops = attribute("max_stops", "Max stops", COUNT, blank=UNLIMITED)
    needs_budget = problem.objective == Objective.PROFIT and all(
        min(vehicle.max_duration, vehicle.shift_end) == math.inf for vehicle in fleet
    )
    for column in rule_of("Limit on distance", fleet, (distance, math.inf)):
        yield replace(column, shown=column.shown or needs_budget)
    yield from rule_of("Limit on duration", fleet, (duration, math.inf))
    yield from rule_of("Limit on stops", fleet, (stops, None))


def _ends(problem: Problem) -> Iterator[Column]:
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

    hint = f"A depot, or '{LAST_STOP}'"
    start = Column("depot", "Starts at", TEXT, start_of, start_at, blank=EVERY_DEPOT)
    end = Column("end_depot", "Ends at", TEXT, end_of, end_at, blank=ITS_START, hint=hint)
    yield replace(start, rule="Start depot", shown=len(problem.depots) > 1)
    yield from rule_of("End depot, or last stop", problem.fleet, (end, ""))
