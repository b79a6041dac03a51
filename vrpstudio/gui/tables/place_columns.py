"""The columns of stops, streets and depots. A rule's columns are hidden until it is used."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from vrpstudio.gui.document import streets_of
from vrpstudio.gui.tables.columns import (
    AMOUNT,
    FLAG,
    NUMBER,
    SKILLS,
    SPAN_OF_TIME,
    TEXT,
    Column,
    attribute,
    element,
    number,
    per_load,
    rule_of,
    time_of_day,
    with_unit,
)
from vrpstudio.gui.tables.standings import Standings
from vrpstudio.model import Depot, Objective, Place, Problem, Stop
from vrpstudio.model.words import amount
from vrpstudio.travel import Matrix, Network, extract_of

DEGREES = number(lambda degrees: f"{degrees:.4f}")  # to about 10 m
COORDINATE = number(lambda value: amount(value, 2 if abs(value) >= 10 else 4).replace(",", ""))
ID = attribute("id", "ID", TEXT)
NAME = attribute("name", "Name", TEXT, stretches=True)


def stop_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    yield from (ID, NAME)
    yield from _demands(problem, standings)
    yield from _rules(problem, problem.stops, standings)
    yield from _coordinates(problem)
    yield standings.route_column(problem)
    yield from _carried(problem, problem.places)


def street_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    streets = streets_of(problem)
    name = replace(NAME, rule="Name", shown=any(s.name for s in streets), stretches=False)
    from_map = isinstance(problem.travel, Network) and problem.travel.extract_path
    ends = [attribute("start", "From", TEXT, "from"), attribute("end", "To", TEXT, "to")]
    yield from [name] if from_map else [ID, *ends]  # a map's ids and junctions are mere numbers
    yield attribute("length", "Length", NUMBER)
    yield from _demands(problem, standings)
    yield attribute("required", "Required", FLAG, hint="Other streets may still be driven along")
    yield attribute("one_way", "One-way", FLAG, hint="Driven only from From to To")
    yield standings.route_column(problem)
    yield from [ID, *ends] if from_map else [name]
    yield from _rules(problem, streets, standings)
    yield from _carried(problem, streets)


def depot_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    yield from (ID, NAME)
    yield from _window(problem, problem.depots, "Opening hours", ("Opens", "Closes"))
    yield from _coordinates(problem)
    yield from _carried(problem, problem.places)


def junction_depot_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    def moved(depot: Depot, junction: str) -> Depot:
        assert isinstance(problem.travel, Network)
        return replace(depot, id=problem.travel.depot(junction).id, site=junction)

    yield Column("junction", "Junction", TEXT, attrgetter("site"), moved)
    yield NAME
    yield from _window(problem, problem.depots, "Opening hours", ("Opens", "Closes"))


def _demands(problem: Problem, standings: Standings) -> Iterator[Column]:
    shown = (
        problem.objective == Objective.COST
        or len(problem.loads) > 1
        or any(stop.amount() for stop in problem.stops)
    )
    for at, load in enumerate(problem.loads):
        column = per_load("demand", at, load, 0.0, AMOUNT, rule="Demand", shown=shown)
        yield standings.marked(column)


def _rules(problem: Problem, stops: Sequence[Stop], standings: Standings) -> Iterator[Column]:
    profit = attribute("profit", "Profit", AMOUNT, hint="Gained by serving it")
    service = attribute("service", with_unit(problem, "Service", "min"), SPAN_OF_TIME)
    optional = attribute("optional", "Optional", FLAG, hint="Skipped if not worth its profit")
    skills = attribute("skills", "Skills", SKILLS, hint="What its vehicle must have: crane, fridge")
    window = _window(problem, stops, "Time window", ("Earliest", "Latest"))
    if problem.objective == Objective.PROFIT:
        yield profit
    yield standings.arrival_column(problem)
    yield from map(standings.marked, window)
    yield from rule_of("Service time", stops, (service, 0))
    yield from map(standings.marked, rule_of("Skills", stops, (skills, frozenset())))
    if problem.objective != Objective.PROFIT:
        yield from rule_of("Optional, with a profit", stops, (optional, False), (profit, 0))
    excluded = attribute("excluded", "Excluded", FLAG, hint="Kept in the table, but not planned")
    yield from rule_of("Excluded for today", stops, (excluded, False))


def _window(
    problem: Problem, places: Sequence[Place], title: str, headers: tuple[str, str]
) -> Iterator[Column]:
    opens = attribute("window_start", headers[0], time_of_day(problem, 0.0), widest="88:88")
    closes = attribute("window_end", headers[1], time_of_day(problem, math.inf), widest="88:88")
    return rule_of(title, places, (opens, 0), (closes, math.inf))


def _coordinates(problem: Problem) -> Iterator[Column]:
    shown = not isinstance(problem.travel, Matrix) or any(p.x is not None for p in problem.places)
    if problem.travel.geographic:
        yield attribute("y", "Lat", DEGREES, "lat", shown=shown)
        yield attribute("x", "Lon", DEGREES, "lon", shown=shown)
    else:
        yield attribute("x", "X", COORDINATE, shown=shown, widest="8888")
        yield attribute("y", "Y", COORDINATE, shown=shown, widest="8888")


def _readdressed(place: Place, address: str) -> Place:
    """Without its position, so that the new address is looked up."""
    if not address or address.casefold().split() == place.address.casefold().split():
        return replace(place, address=address)
    return replace(place, address=address, x=None, y=None)


def _carried(problem: Problem, places: Sequence[Place]) -> Iterator[Column]:
    """What the solver has no use for, but a driver has."""
    has_address = "address" in dict(problem.columns) or any(place.address for place in places)
    address = attribute("address", "Address", TEXT, rule="Address", shown=has_address)
    yield replace(address, write=_readdressed) if problem.roads and extract_of(problem) else address
    for at, header in enumerate(problem.extra_columns):
        yield element("extra", at, "", f"extra {at}", header, TEXT)
