"""Kim, Kim and Sahoo's (2006) waste collection, whose feet and seconds become miles and minutes."""

from collections.abc import Sequence

import numpy as np

from vrpstudio.formats.layouts.keywords import (
    CUT_SHORT,
    Line,
    check_places,
    numbered_lines,
    rows_in,
)
from vrpstudio.formats.limits import MOST_MATRIX_PLACES
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Depot, Place, Problem, Stop, Vehicle
from vrpstudio.travel import Matrix

HEADING = ("capacity", "load a day", "stops a day", "lunch", "speed")
COLUMNS = ("id", "x", "y", "earliest", "latest", "service time", "load", "type")
DEPOT, STOP, TIP = 0, 1, 2
FEET_A_MILE = 5280
LUNCH = (11 * 60.0, 12 * 60.0)  # when it may start


def read_kim(source: Source) -> Problem:
    """Five numbers, each with a comment; a header; then a line for each place."""
    lines = numbered_lines(source)
    heading, body = lines[: len(HEADING)], lines[len(HEADING) + 1 :]
    if not body:
        raise source.error(f"no places are listed under 'Stop_ID': add them, {CUT_SHORT}")
    source.check_size(len(body), MOST_MATRIX_PLACES, "places")
    capacity, load_a_day, stops_a_day, lunch, speed = (
        line._replace(text=line.text.partition("//")[0].strip('" \t')).numbers(name)[0]
        for name, line in zip(HEADING, heading, strict=True)
    )
    if not speed:
        raise heading[-1].error("the speed is 0: give it in miles an hour")
    places = list(map(_place, body, rows_in(body, COLUMNS).tolist()))
    check_places(body, places)
    breaks = {"break_start": LUNCH[0], "break_end": LUNCH[1]} if lunch else {}
    truck = Vehicle(
        capacity=(capacity,),
        max_load=load_a_day,
        max_stops=heading[2].whole(HEADING[2], stops_a_day, least=1),
        trips=None,
        break_duration=lunch / 60,
        **breaks,  # type: ignore[arg-type]
    )
    return Problem(
        depots=tuple(place for place in places if isinstance(place, Depot)),
        stops=tuple(place for place in places if isinstance(place, Stop)),
        travel=_manhattan(places, speed),
        fleet=(truck,),
        clock_times=True,
    )


def _place(line: Line, row: Sequence[float]) -> Place:
    number, x, y, earliest, latest, seconds, load, kind = row
    where = str(line.whole("id", number)), x / FEET_A_MILE, y / FEET_A_MILE
    opens, closes = (time // 100 * 60 + time % 100 for time in (earliest, latest))
    service = seconds / 60
    if kind == STOP:
        return Stop(*where, window_start=opens, window_end=closes, service=service, pickup=(load,))
    if kind == TIP:
        return Depot(*where, window_start=opens, window_end=closes, service=service, reload=True)
    if kind == DEPOT:
        return Depot(*where, window_start=opens, window_end=closes)
    raise line.error(f"type {kind:g} is not known: use 0 (depot), 1 (stop) or 2 (landfill)")


def _manhattan(places: Sequence[Place], speed: float) -> Matrix:
    x, y = np.array([(place.x, place.y) for place in places]).T
    miles = abs(x[:, None] - x)
    miles += abs(y[:, None] - y)
    return Matrix([place.id for place in places], miles, miles * (60 / speed))
