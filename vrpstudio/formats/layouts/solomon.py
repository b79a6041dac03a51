"""Solomon's (1987) layout for time windows, which Gehring and Homberger also use.

A name, the number of vehicles and their capacity, then a row for each place, the depot first.
"""

import re
from collections.abc import Sequence

from vrpstudio.formats.depots import with_depots
from vrpstudio.formats.layouts.bare import CUT_SHORT, HEAD_LETTERS, check_places, check_size, whole
from vrpstudio.formats.layouts.keywords import Line, numbered_lines, rows_in
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Problem, Stop, Vehicle
from vrpstudio.travel import Plane

COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")
_FLEET = re.compile(r"(?:^|[\r\n])[ \t]*VEHICLES?\s+NUMBER[\s\d:]+CAPACITY\b", re.IGNORECASE)
_FLEET_WORDS = re.compile(r"\b(?:VEHICLES?|NUMBER|CAPACITY|CUSTOMERS?)\b|:", re.IGNORECASE)
_HEADER = re.compile(r"CUST\w*\.?\s*NO", re.IGNORECASE)


def is_solomon(source: Source) -> bool:
    return bool(_FLEET.search(source.text[:HEAD_LETTERS]))


def read_solomon(source: Source) -> Problem:
    lines = numbered_lines(source)
    top = next((at for at, line in enumerate(lines) if _HEADER.match(line.text)), len(lines))
    heading, body = lines[:top], lines[top + 1 :]
    if not body:
        raise source.error(f"no places are listed under 'CUST NO.': add them, {CUT_SHORT}")
    check_size(source, body)
    places = [
        _place(source, line, row)
        for line, row in zip(body, rows_in(source, body, COLUMNS).tolist(), strict=True)
    ]
    check_places(source, body, places)
    named = not _FLEET_WORDS.match(heading[0].text)
    problem = Problem(
        depots=(),
        stops=tuple(places),
        travel=Plane(),
        fleet=(_vehicle(source, heading[named:]),),
        name=heading[0].text if named else "",
    )
    return with_depots(problem, places[:1])


def _place(source: Source, line: Line, row: Sequence[float]) -> Stop:
    number, x, y, demand, ready, due, service = row
    id = str(whole(source, line, "number", number))
    return Stop(id, x, y, demand=(demand,), window_start=ready, window_end=due, service=service)


def _vehicle(source: Source, heading: Sequence[Line]) -> Vehicle:
    """The two numbers stand under their names or, in some copies, beside them."""
    bare = [Line(number, _FLEET_WORDS.sub("", text).strip()) for number, text in heading]
    first = next((line for line in bare if line.text), heading[0])
    line = Line(first.number, " ".join(line.text for line in bare))
    count, capacity = rows_in(source, [line], ("vehicles", "capacity"))[0].tolist()
    return Vehicle(count=whole(source, line, "vehicles", count, least=1), capacity=(capacity,))
