"""The readers' warnings that an edit can make untrue.

They are known by their words, since a project keeps a warning as plain text.
"""

import math
import re
from collections.abc import Callable
from dataclasses import replace

from vrpstudio.formats.geography import far_places, polar_latitude, position_text
from vrpstudio.model import Problem
from vrpstudio.model.words import MINUTES_A_DAY
from vrpstudio.travel import Matrix, Network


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
    return unlimited and any(stop.amount(dimension) for stop in problem.stops)


def _holds(warning: str, problem: Problem) -> bool:
    for pattern, is_true in _CONDITIONS.items():
        if match := re.search(pattern, warning, re.DOTALL):
            return is_true(problem, *match.groups(""))
    return True


def _names_a_depot(problem: Problem, names: str) -> bool:
    return any(
        f" {depot.id} " in f" {names} " or f"({depot.id})" in names for depot in problem.depots
    )


def _has_place_at(problem: Problem, first: str, second: str) -> bool:
    geographic = problem.travel.geographic
    x = float(second if geographic else first)
    return any(
        position_text(place, geographic) == f"{first}, {second}"
        for place in problem.places
        if place.x is not None and place.y is not None and math.isclose(place.x, x, rel_tol=1e-8)
    )


def _window_ends(problem: Problem) -> list[float]:
    return [place.window_end for place in problem.places if place.window_end < math.inf]


_NUMBER = r"(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)"
_CONDITIONS: dict[str, Callable[..., bool]] = {
    r"^No capacity is given(?: for (.*))?, so a vehicle": lacks_capacity,
    r"^No depot is marked\. ": lambda p: not p.depots,
    r"^No depot is marked, so (?:the first row, )?(.*?),? was taken": _names_a_depot,
    r"^(.*) is a depot, so its [a-z ]+ will not count": _names_a_depot,
    r"is only in this matrix, and has no": lambda p: any(d.x is None for d in p.depots),
    r"There is no depot column, so": lambda p: (
        len(p.depots) > 1 and any(vehicle.depot is None for vehicle in p.fleet)
    ),
    r"^No (?:distance|duration)s are given": lambda p: (
        isinstance(p.travel, Matrix) and p.travel.duration is None
    ),
    r"s look like (?:metres|seconds), but limits": lambda p: isinstance(p.travel, Matrix),
    r"^No speed is given": lambda p: isinstance(p.travel, Network) and not p.travel.speed,
    r"has no coordinates, so the map is drawn from": lambda p: p.coordinates == "none",
    r"look like degrees, but are taken as points": lambda p: not p.travel.geographic,
    r"^Every window closes by 00:24": lambda p: max(_window_ends(p), default=math.inf) <= 24,
    r"^No window closes in the first week": lambda p: (
        min(_window_ends(p), default=0) > 7 * MINUTES_A_DAY
    ),
    r"\. Left without a position: ": lambda p: any(place.x is None for place in p.places),
    r"^The places lie near a pole": lambda p: polar_latitude(p) is not None,
    rf"is far from all the other places, at {_NUMBER}, {_NUMBER}": _has_place_at,
    r"^Also far from the rest: ": lambda p: bool(far_places(p)),
}
