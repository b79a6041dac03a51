"""The OR-Library layout of Christofides, Mingozzi and Toth (1979).

A line of customers, capacity, longest route and service time; the depot's x and y; then
x, y and demand for each customer. It has no ids, so the depot is 1 and the customers follow.
"""

import math
import re

from vrpstudio.formats.keywords import numbered_lines, rows_in
from vrpstudio.formats.limits import MOST_PLACES
from vrpstudio.formats.source import Source
from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.travel import Plane

NO_LIMIT = 999_999
_NUMBER = r"-?\d+(?:\.\d*)?"


def is_orlib(source: Source) -> bool:
    head = [line.split() for line in source.text[:1000].splitlines() if line.strip()][:3]
    numeric = all(re.fullmatch(_NUMBER, word) for line in head[:2] for word in line)
    return numeric and [len(line) for line in head] == [4, 2, 3]


def read_orlib(source: Source) -> Problem:
    first, second, *rest = numbered_lines(source)
    names = ("customers", "capacity", "longest route", "service time")
    customers, capacity, longest, service = rows_in(source, [first], names)[0].tolist()
    if len(rest) > MOST_PLACES:
        raise source.error(f"it has more than the limit of {MOST_PLACES:,} places: split it")
    if customers != len(rest):
        raise source.error(
            f"it promises {customers:g} customers, but {len(rest)} follow: "
            "correct the number, or fetch the file again if cut short",
            f"line {first.number}",
        )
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
