"""Layouts of bare numbers: the OR-Library's (Christofides, Mingozzi and Toth 1979), Solomon's
(1987), and those for orienteering (Tsiligirides 1984; Chao, Golden and Wasil 1996).
"""

import math
import re
from collections.abc import Sequence

from vrpstudio.formats.depots import with_depots
from vrpstudio.formats.layouts.bare import (
    CUT_SHORT,
    HEAD_LETTERS,
    check_places,
    check_promise,
    check_size,
    shape,
    whole,
)
from vrpstudio.formats.layouts.keywords import Line, numbered_lines, rows_in
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Depot, Objective, Problem, Stop, Vehicle
from vrpstudio.travel import Plane

NO_LIMIT = 999_999
COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")
_FLEET = re.compile(r"(?:^|[\r\n])[ \t]*VEHICLES?\s+NUMBER[\s\d:]+CAPACITY\b", re.IGNORECASE)
_FLEET_WORDS = re.compile(r"\b(?:VEHICLES?|NUMBER|CAPACITY|CUSTOMERS?)\b|:", re.IGNORECASE)
_HEADER = re.compile(r"CUST\w*\.?\s*NO", re.IGNORECASE)
TEAM_KEYS = ("n", "m", "tmax")
_TEAM = re.compile(r"\s*n[\s;]+\S+\s+m[\s;]+\S+\s+tmax\b", re.IGNORECASE)


def is_orlib(source: Source) -> bool:
    return shape(source) in ([4, 2, 3], [4, 2])


def read_orlib(source: Source) -> Problem:
    """Customers, capacity, longest route and service time; the depot's x and y; then x, y and
    demand for each customer. There are no ids, so the depot is 1 and the customers follow.
    """
    first, second, *rest = numbered_lines(source)
    names = ("customers", "capacity", "longest route", "service time")
    customers, capacity, longest, service = rows_in(source, [first], names)[0].tolist()
    check_size(source, rest)
    check_promise(source, first, customers, len(rest), "customers")
    rows = rows_in(source, rest, ("x", "y", "demand")).tolist()
    duration = longest if 0 < longest < NO_LIMIT else math.inf
    return Problem(
        depots=(Depot("1", *rows_in(source, [second], ("x", "y"))[0].tolist()),),
        stops=tuple(
            Stop(str(number), x, y, demand=(demand,), service=service)
            for number, (x, y, demand) in enumerate(rows, 2)
        ),
        travel=Plane(),
        fleet=(Vehicle(capacity=(capacity,), max_duration=duration),),
    )


def is_solomon(source: Source) -> bool:
    return bool(_FLEET.search(source.text[:HEAD_LETTERS]))


def read_solomon(source: Source) -> Problem:
    """A name, the number of vehicles and their capacity, then a row for each place, depot first."""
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


def is_orienteering(source: Source) -> bool:
    return shape(source)[:2] == [2, 3]


def is_team_orienteering(source: Source) -> bool:
    return bool(_TEAM.match(source.text[:HEAD_LETTERS]))


def read_orienteering(source: Source) -> Problem:
    """Budget and vehicles, then x, y and score. Routes run from the first point to the second."""
    first, *body = numbered_lines(source)
    budget, vehicles = rows_in(source, [first], ("budget", "vehicles"))[0].tolist()
    return _problem(source, body, whole(source, first, "vehicles", vehicles, 1), budget, end=2)


def read_team_orienteering(source: Source) -> Problem:
    """`n`, `m` and `tmax`, then x, y and score. Routes run from the first point to the last."""
    lines = [Line(number, text.replace(";", " ")) for number, text in numbered_lines(source)]
    heading, body = lines[:3], lines[3:]
    if not body:
        raise source.error(f"no points follow n, m and tmax: add them, {CUT_SHORT}")
    points, vehicles, budget = (
        rows_in(source, [Line(line.number, line.text[len(key) :])], (key,)).item()
        for key, line in zip(TEAM_KEYS, heading, strict=True)
    )
    check_promise(source, heading[0], points, len(body), "points")
    return _problem(source, body, whole(source, heading[1], "m", vehicles, 1), budget, len(body))


def _problem(source: Source, body: Sequence[Line], count: int, budget: float, end: int) -> Problem:
    check_size(source, body)
    rows = rows_in(source, body, ("x", "y", "score")).tolist()
    if len(rows) < 2:
        raise source.error(f"it needs a start and an end, but has one point: add more, {CUT_SHORT}")
    points = [Stop(str(number), x, y, profit=score) for number, (x, y, score) in enumerate(rows, 1)]
    problem = Problem(
        depots=(),
        stops=tuple(points),
        travel=Plane(),
        fleet=(Vehicle(count=count, depot="1", end_depot=str(end), max_distance=budget),),
        objective=Objective.PROFIT,
    )
    return with_depots(problem, [points[0], points[end - 1]])
