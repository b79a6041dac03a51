"""Withdrawing the notices that an edit has made untrue."""

import math
from collections.abc import Callable
from dataclasses import replace

from vrpstudio.formats.geography import far_places, polar_latitude, position_text
from vrpstudio.formats.headers.contents import look_like_seconds
from vrpstudio.formats.osm.roads import asks_too_much_of_server
from vrpstudio.model import Problem
from vrpstudio.model.day_reasons import beyond_their_days
from vrpstudio.model.notices import DAY_TOPICS, Notice, Topic
from vrpstudio.model.vehicle import ROAD_FIELDS
from vrpstudio.model.words import MINUTES_A_DAY


def without_outdated_warnings(problem: Problem) -> Problem:
    """The very same problem, if all its warnings still hold."""
    kept = tuple(warning for warning in problem.warnings if _holds(warning, problem))
    return problem if len(kept) == len(problem.warnings) else replace(problem, warnings=kept)


def lacks_capacity(problem: Problem, load: str) -> bool:
    """Whether the stops have some of this load, and no vehicle has a limit on it."""
    if load not in problem.loads:
        return False
    dimension = problem.loads.index(load)
    unlimited = all(vehicle.limit(dimension) == math.inf for vehicle in problem.fleet)
    return unlimited and any(
        stop.amount(dimension) or stop.collected(dimension) for stop in problem.stops
    )


def ignores_road_users(problem: Problem) -> bool:
    """Whether a vehicle says which roads it may drive, and the travel takes no account of it."""
    is_said = any(getattr(vehicle, name) for vehicle in problem.fleet for name in ROAD_FIELDS)
    return is_said and not (problem.has_streets or problem.travel.extract_path)


def _holds(warning: str, problem: Problem) -> bool:
    notice = Notice.of(warning)
    return notice.topic not in _CONDITIONS or _CONDITIONS[notice.topic](problem, notice.figures)


def _names_a_depot(problem: Problem, figures: dict[str, str]) -> bool:
    labels = figures["place"]
    return any(f" {d.id} " in f" {labels} " or f"({d.id})" in labels for d in problem.depots)


def _has_place_at(problem: Problem, figures: dict[str, str]) -> bool:
    placed = (place for place in problem.places if place.has_position)
    return figures["position"] in (position_text(p, problem.travel.geographic) for p in placed)


def _is_beyond_the_days(problem: Problem, figures: dict[str, str]) -> bool:
    return any(left.reason == figures["reason"] for left in problem.once(beyond_their_days))


def _window_ends(problem: Problem) -> list[float]:
    return [place.closes for place in problem.places if place.closes < math.inf]


_CONDITIONS: dict[Topic, Callable[[Problem, dict[str, str]], bool]] = {
    Topic.NO_CAPACITY: lambda p, _: lacks_capacity(p, ""),
    Topic.NO_CAPACITY_FOR: lambda p, figures: lacks_capacity(p, figures["load"]),
    **dict.fromkeys(DAY_TOPICS, lambda p, _: not p.horizon),
    Topic.UNUSED_WITH_ONE_DAY: lambda p, _: not p.horizon and (p.even_days or p.one_driver),
    Topic.BEYOND_THE_DAYS: _is_beyond_the_days,
    Topic.NOT_ON_ROADS: lambda p, _: ignores_road_users(p),
    Topic.NO_DEPOT: lambda p, _: len(p.depots) == len(p.tips),
    Topic.DEPOT_BY_ROW: _names_a_depot,
    Topic.DEPOT_BY_NAME: _names_a_depot,
    Topic.DEPOT_HAS_NEEDS: _names_a_depot,
    Topic.DEPOT_IN_MATRIX: lambda p, _: not all(depot.has_position for depot in p.depots),
    Topic.FLEET_AT_EVERY_DEPOT: lambda p, _: len(p.vehicle_types) > len(p.fleet),
    Topic.ONE_MATRIX: lambda p, _: (matrix := p.matrix) is not None and matrix.duration is None,
    Topic.MATRIX_UNIT: lambda p, _: p.matrix is not None,
    Topic.NO_SPEED: lambda p, _: (network := p.network) is not None and not network.speed,
    Topic.UNPLACED_JUNCTION: lambda p, _: p.coordinates == "none",
    Topic.DEGREES_IN_A_PLANE: lambda p, _: not p.travel.geographic,
    Topic.WINDOWS_IN_HOURS: lambda p, _: max(_window_ends(p), default=math.inf) <= 24,
    Topic.WINDOWS_IN_SECONDS: lambda p, _: min(_window_ends(p), default=0) > 7 * MINUTES_A_DAY,
    Topic.SERVICE_IN_SECONDS: lambda p, _: look_like_seconds([s.service for s in p.stops]),
    Topic.SOME_FOUND: lambda p, _: bool(p.unplaced),
    Topic.SERVER_RULES: lambda p, _: asks_too_much_of_server(p),
    Topic.NEAR_A_POLE: lambda p, _: polar_latitude(p) is not None,
    Topic.FAR_PLACE: _has_place_at,
    Topic.STRAY_PLACE: _has_place_at,
    Topic.MORE_FAR_PLACES: lambda p, _: bool(far_places(p)),
}
