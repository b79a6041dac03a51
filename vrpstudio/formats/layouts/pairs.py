"""Layouts of pickups paired with deliveries: Li and Lim's (2003), Sartori and Buriol's (2020)."""

import math
from collections.abc import Sequence
from dataclasses import replace

from vrpstudio.formats.depots import with_depots
from vrpstudio.formats.layouts.keywords import (
    CUT_SHORT,
    Keywords,
    Line,
    check_places,
    numbered_lines,
    numbers_in,
    read_keywords,
    rows_in,
)
from vrpstudio.formats.limits import MOST_MATRIX_PLACES, MOST_PLACES
from vrpstudio.formats.text.source import Source
from vrpstudio.model import InputError, Problem, Stop, Travel, Vehicle
from vrpstudio.model.notices import Notice, Topic
from vrpstudio.travel import Matrix, Plane

COLUMNS = ("load", "ready time", "due date", "service time", "pickup", "delivery")
"""After a place's number and position. The load is negative where it is delivered."""
SARTORI_KEYS = (
    *("NAME", "TYPE", "SIZE", "CAPACITY", "ROUTE-TIME"),
    *("LOCATION", "COMMENT", "DISTRIBUTION", "DEPOT", "TIME-WINDOW"),  # how it was generated
)


def read_li_lim(source: Source) -> Problem:
    """Vehicles, capacity and an unused speed; then a line for each place, depot first."""
    first, *body = numbered_lines(source)
    source.check_size(len(body), MOST_PLACES, "places")
    count, capacity, _ = first.numbers("vehicles", "capacity", "speed")
    vehicle = Vehicle(count=first.whole("vehicles", count, least=1), capacity=(capacity,))
    return _problem(_places(body, geographic=False), Plane(), vehicle)


def read_sartori(source: Source) -> Problem:
    """`NODES` are as Li and Lim's, on the globe. `EDGES` are minutes, and are the cost too."""
    file = read_keywords(source, SARTORI_KEYS, ("NODES", "EDGES"), _check_size)
    file.choice("TYPE", ["PDPTW"], "PDPTW")
    nodes, size = file.section("NODES"), file.count("SIZE")
    file.line("SIZE").check_promise(size, len(nodes), "places")
    places, minutes = _places(nodes, geographic=True), numbers_in(file.section("EDGES"))
    file.line("SIZE").check_promise(size * size, len(minutes), "numbers under EDGES")
    try:
        matrix = Matrix([place.id for place in places], minutes.reshape(size, size), None, True)
    except InputError as error:
        raise file.error(str(error).removesuffix("."), "EDGES") from None
    source.warnings.append(Notice(Topic.ONE_MATRIX, lacks="distance", has="duration"))
    longest, day = file.amount("ROUTE-TIME", math.inf), places[0].closes - places[0].window_start
    limit = longest if longest < day else math.inf
    vehicle = Vehicle(capacity=(file.amount("CAPACITY"),), max_duration=limit)
    return replace(_problem(places, matrix, vehicle), name=file.text("NAME"), clock_times=True)


def _check_size(file: Keywords) -> None:
    file.source.check_size(file.count("SIZE", 0), MOST_MATRIX_PLACES, "places")


def _places(lines: Sequence[Line], geographic: bool) -> list[Stop]:
    """A pair's label is the number of its pickup."""
    axes = ("lat", "lon") if geographic else ("x", "y")
    rows = rows_in(lines, ("number", *axes, *COLUMNS), signed=(*axes, "load")).tolist()
    links = {row[0]: row[-2:] for row in rows}
    places: list[Stop] = []
    for line, (number, *position, load, opens, closes, service, pickup, delivery) in zip(
        lines, rows, strict=True
    ):
        id, (x, y) = str(line.whole("number", number)), position[:: -1 if geographic else 1]
        place = Stop(id, x, y, window_start=opens, window_end=closes, service=service)
        if pickup and not delivery and load <= 0 and links.get(pickup) == [0, number]:
            place = replace(place, demand=(abs(load),), pair=f"{pickup:.0f}")
        elif delivery and not pickup and load >= 0 and links.get(delivery) == [number, 0]:
            place = replace(place, pickup=(load,), pair=id)
        elif places or pickup or delivery:
            text = f"{id} is not half of a pair: a pickup and its delivery name each other, and"
            raise line.error(f"{text} the delivery's load is negative. Correct it, {CUT_SHORT}")
        places.append(place)
    check_places(lines, places, geographic)
    if places[0].pair:
        raise lines[0].error("the first place must be the depot, which has no load: add its line")
    loads = {place.id: place.pickup for place in places}
    for line, place in zip(lines, places, strict=True):
        if place.demand and place.demand != loads[place.pair]:
            raise line.error(f"its load is not that of its pickup, {place.pair}: make them agree")
    return places


def _problem(places: Sequence[Stop], travel: Travel, vehicle: Vehicle) -> Problem:
    # Where a pair has no load, only the order says which end is the pickup.
    stops = tuple(sorted(places, key=lambda place: place.demand == (0,)))
    problem = Problem(depots=(), stops=stops, travel=travel, fleet=(vehicle,))
    return with_depots(problem, places[:1])
