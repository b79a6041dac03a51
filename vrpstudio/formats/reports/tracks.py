"""Where a plan lies on the globe, for the formats that maps and navigators read."""

import math
from collections.abc import Iterable, Sequence

from vrpstudio.formats.reports.entries import ReportRow
from vrpstudio.maps import CREDIT
from vrpstudio.model import InputError, Plan, Problem, Street
from vrpstudio.model.travel import Floats
from vrpstudio.system import watch
from vrpstudio.travel import Roads
from vrpstudio.travel.extracts import owes_credit

Point = tuple[float, float]
"""Longitude, then latitude."""

LICENCE = "https://www.openstreetmap.org/copyright"
SAME_SPOT = 2e-5  # degrees, about 2 m: a router rounds the ends of its lines


def check_on_globe(problem: Problem, format: str) -> None:
    if problem.coordinates == "geographic":
        return
    who = "junctions" if problem.has_streets else "stops"
    have = "have x and y" if problem.coordinates == "planar" else "do not all have them"
    raise InputError(
        f"{format} needs latitudes and longitudes, and these {who} {have}: "
        "give them the columns lat and lon, or export a PDF or a picture."
    )


def credit_for(problem: Problem) -> str:
    """What OpenStreetMap's licence asks to be shown. Empty if none of its data is used."""
    return f"{CREDIT}, {LICENCE}" if owes_credit(problem) else ""


def road_lines(plan: Plan) -> dict[int, list[Floats]]:
    """By route number, the line of each leg; nothing unless the plan is on roads.

    It blocks, reports to the current `Watch`, and raises InputError if the roads cannot be had.
    """
    roads = plan.problem.travel
    if not isinstance(roads, Roads):
        return {}
    lines = {}
    try:
        for done, route in enumerate(plan.routes):
            if any(line is None for line in roads.known_lines(route.places)):
                watch.report("Tracing the routes along the roads", done / len(plan.routes))
            lines[route.number] = roads.lines(route.places)
    except InputError as error:
        raise InputError(f"The routes cannot be drawn along the roads. {error}") from error
    return lines


def points_of(problem: Problem, entry: ReportRow) -> list[Point]:
    """A street's line in driving order, or the one point of any other place that has one."""
    place, network = entry.place, problem.network
    if not network:
        points = [] if place.x is None or place.y is None else [(place.x, place.y)]
    elif isinstance(place, Street):
        points = list(network.line(place))
    else:
        points = [network.layout[entry.junctions[0]]]
    points = [_wrapped(x, y) for x, y in points]
    return points[::-1] if entry.turned else points


def track_of(
    problem: Problem, entries: Sequence[ReportRow], legs: Sequence[Floats] | None
) -> list[list[Point]]:
    """The lines that a route drives, given its `road_lines`. Where there is no way, they part."""
    if legs is not None:
        return _joined([_wrapped(x, y) for x, y in leg.round(7).tolist()] for leg in legs)
    if problem.has_streets:
        return _joined(points_of(problem, entry) for entry in entries)
    return [[point for entry in entries for point in points_of(problem, entry)]]


def _joined(pieces: Iterable[list[Point]]) -> list[list[Point]]:
    lines: list[list[Point]] = []
    for first, *rest in filter(None, pieces):
        if not lines or math.dist(lines[-1][-1], first) > SAME_SPOT:
            lines.append([first])
        lines[-1] += rest
    return [line for line in lines if len(line) > 1]


def _wrapped(longitude: float, latitude: float) -> Point:
    return longitude if -180 <= longitude < 180 else (longitude + 180) % 360 - 180, latitude
