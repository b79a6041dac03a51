"""The layout of Cordeau, Gendreau and Laporte (1997).

A line of type, vehicles at each depot, customers and depots; the longest duration and the capacity
at each depot; then a line for each place. Several depots come last, and a lone one first.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from vrpstudio.formats.depots import with_depots
from vrpstudio.formats.layouts.bare import (
    CUT_SHORT,
    check_places,
    check_promise,
    check_size,
    shape,
    whole,
)
from vrpstudio.formats.layouts.keywords import Line, numbered_lines, rows_in
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Place, Problem, Stop, Vehicle
from vrpstudio.travel import Plane


class Variant(NamedTuple):
    several_depots: bool
    windows: bool


KINDS = {
    0: Variant(False, False),
    2: Variant(True, False),
    4: Variant(False, True),
    6: Variant(True, True),
}
REFUSED = {1: "periodic", 3: "site-dependent", 5: "periodic", 7: "site-dependent"}
HEADING = ("type", "vehicles", "customers", "depots")
COLUMNS = ("number", "x", "y", "service time", "demand", "visits", "patterns")
WINDOW = ("window start", "window end")


def is_cordeau(source: Source) -> bool:
    widths = shape(source)
    return len(widths) == 3 and widths[:2] == [4, 2] and (widths[2] == 2 or widths[2] >= 5)


def read_cordeau(source: Source) -> Problem:
    first, *rest = numbered_lines(source)
    check_size(source, rest)
    heading = rows_in(source, [first], HEADING)[0].tolist()
    kind = _kind(source, first, heading[0])
    vehicles, customers, depots = (
        whole(source, first, name, value, least=1)
        for name, value in zip(HEADING[1:], heading[1:], strict=True)
    )
    depots = depots if kind.several_depots else 1
    limits, body = rest[:depots], rest[depots:]
    check_promise(source, first, customers + depots, len(body), "customers and depots")
    places = [_place(source, line, kind) for line in body]
    check_places(source, body, places)
    bases = places[customers:] if kind.several_depots else places[:1]
    fleet = _fleet(source, limits, vehicles, bases)
    return with_depots(Problem(depots=(), stops=tuple(places), travel=Plane(), fleet=fleet), bases)


def _kind(source: Source, line: Line, number: float) -> Variant:
    code = whole(source, line, "type", number)
    if code not in KINDS:
        what = f" ({REFUSED[code]} routing)" if code in REFUSED else ""
        raise source.error(
            f"Cordeau's type {code}{what} is not supported: use a file of type 0, 2, 4 or 6",
            f"line {line.number}",
        )
    return KINDS[code]


def _place(source: Source, line: Line, kind: Variant) -> Stop:
    """The visit patterns only say that any depot may serve it, and are counted but not kept."""
    words, window = line.text.split(), WINDOW if kind.windows else ()
    if len(words) == 5 and not kind.windows:  # some copies leave the patterns off
        words += ["1", "0"]
    kept = words[: len(COLUMNS)] + words[len(COLUMNS) :][-2:] * kind.windows
    row = rows_in(source, [Line(line.number, " ".join(kept))], (*COLUMNS, *window))[0].tolist()
    number, x, y, service, demand, visits, patterns, *times = row
    if len(words) != (wanted := len(row) + patterns):
        text = f"it should hold {wanted:g} numbers, but has {len(words)}: correct it, {CUT_SHORT}"
        raise source.error(text, f"line {line.number}")
    if visits > 1:
        text = f"{visits:g} visits to one customer are not supported: give each its own line"
        raise source.error(text, f"line {line.number}")
    opens, closes = times or (0.0, math.inf)
    id = str(whole(source, line, "number", number))
    return Stop(id, x, y, demand=(demand,), service=service, window_start=opens, window_end=closes)


def _fleet(
    source: Source, lines: Sequence[Line], count: int, depots: Sequence[Place]
) -> tuple[Vehicle, ...]:
    """One row if every depot has the same vehicles, or else one for each. 0 is no limit.

    A row's id is the number of its first vehicle, counting through the depots.
    """
    rows = rows_in(source, lines, ("longest duration", "capacity")).tolist()
    fleet = [
        Vehicle(count=count, capacity=(capacity or math.inf,), max_duration=longest or math.inf)
        for longest, capacity in rows
    ]
    if len(set(fleet)) == 1:
        return (fleet[0],)
    return tuple(
        replace(vehicle, id=str(at * count + 1), depot=depot.id)
        for at, (vehicle, depot) in enumerate(zip(fleet, depots, strict=True))
    )
