"""Where a plan lies on the globe, for the formats that maps and navigators read."""

from collections.abc import Sequence

from vrpstudio.formats.entries import Entry
from vrpstudio.model import InputError, Problem, Street
from vrpstudio.travel import Network

Point = tuple[float, float]
"""Longitude, then latitude."""


def check_on_globe(problem: Problem, format: str) -> None:
    if problem.coordinates == "geographic":
        return
    who = "junctions" if problem.has_streets else "stops"
    have = "have x and y" if problem.coordinates == "planar" else "do not all have them"
    raise InputError(
        f"{format} needs latitudes and longitudes, and these {who} {have}: "
        "give them the columns lat and lon, or export a PDF or a picture."
    )


def points_of(problem: Problem, entry: Entry) -> list[Point]:
    """A street's two ends in driving order, or the one point of any other place."""
    place, network = entry.place, problem.travel
    if not isinstance(network, Network):
        assert place.x is not None and place.y is not None
        points = [(place.x, place.y)]
    elif isinstance(place, Street):
        points = [network.junctions[place.start], network.junctions[place.end]]
    else:
        points = [network.junctions[place.site or place.id]]
    points = [(x if -180 <= x < 180 else (x + 180) % 360 - 180, y) for x, y in points]
    return points[::-1] if entry.turned else points


def track_of(problem: Problem, entries: Sequence[Entry]) -> list[list[Point]]:
    """The lines that a route drives. There is one, unless the streets leave a gap in it."""
    if not problem.has_streets:
        return [[point for entry in entries for point in points_of(problem, entry)]]
    lines: list[list[Point]] = []
    for entry in entries:
        first, *rest = points_of(problem, entry)
        if not lines or lines[-1][-1] != first:
            lines.append([first])
        lines[-1] += rest
    return [line for line in lines if len(line) > 1]
