"""The same problem with other travel. Notes on the roads that it leaves go with them."""

from dataclasses import replace

from vrpstudio.formats.osm.roads import is_road_note, on_roads
from vrpstudio.model import Problem
from vrpstudio.travel import Globe, Roads


def on_straight_lines(problem: Problem, globe: Globe | None = None) -> Problem:
    warnings = tuple(warning for warning in problem.warnings if not is_road_note(warning))
    return replace(problem, travel=globe or Globe(), warnings=warnings)


def on_other_roads(problem: Problem, roads: Roads) -> Problem:
    """Blocks while they are measured."""
    left = on_straight_lines(problem) if isinstance(problem.travel, Roads) else problem
    return on_roads(left, roads, placed_later=True)


def why_not_on_roads(problem: Problem | None) -> str:
    """Empty if it could be."""
    if problem is None:
        return (
            "Open your stops first, and then the map of their area. "
            "To serve its streets instead, choose Map, Street job from the map."
        )
    if problem.has_streets:
        return "This job serves streets, which give their own distances."
    if not problem.travel.geographic and any(place.x is not None for place in problem.places):
        return (
            "Roads need latitudes and longitudes, and these stops have x and y. If those are "
            "degrees, say so in File, Import with a look at the columns."
        )
    return ""
