"""The OR-Library layout of Christofides, Mingozzi and Toth (1979).

A line of customers, capacity, longest route and service time; the depot's x and y; then
x, y and demand for each customer. It has no ids, so the depot is 1 and the customers follow.
"""

import math

from vrpstudio.formats.layouts.bare import check_promise, check_size, shape
from vrpstudio.formats.layouts.keywords import numbered_lines, rows_in
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.travel import Plane

NO_LIMIT = 999_999


def is_orlib(source: Source) -> bool:
    return shape(source) in ([4, 2, 3], [4, 2])


def read_orlib(source: Source) -> Problem:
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
