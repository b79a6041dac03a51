"""The orienteering layouts of Tsiligirides (1984) and of Chao, Golden and Wasil (1996).

Both list x, y and score for each point, and routes start at the first. Under a line of budget and
vehicles they end at the second; under the team layout's `n`, `m` and `tmax`, at the last.
"""

import re
from collections.abc import Sequence

from vrpstudio.formats.depots import with_depots
from vrpstudio.formats.layouts.bare import (
    CUT_SHORT,
    HEAD_LETTERS,
    check_promise,
    check_size,
    shape,
    whole,
)
from vrpstudio.formats.layouts.keywords import Line, numbered_lines, rows_in
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Objective, Problem, Stop, Vehicle
from vrpstudio.travel import Plane

TEAM_KEYS = ("n", "m", "tmax")
_TEAM = re.compile(r"\s*n[\s;]+\S+\s+m[\s;]+\S+\s+tmax\b", re.IGNORECASE)


def is_orienteering(source: Source) -> bool:
    return shape(source)[:2] == [2, 3]


def is_team_orienteering(source: Source) -> bool:
    return bool(_TEAM.match(source.text[:HEAD_LETTERS]))


def read_orienteering(source: Source) -> Problem:
    first, *body = numbered_lines(source)
    budget, vehicles = rows_in(source, [first], ("budget", "vehicles"))[0].tolist()
    return _problem(source, body, whole(source, first, "vehicles", vehicles, 1), budget, end=2)


def read_team_orienteering(source: Source) -> Problem:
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
